//! The machines that there are, and the choice of one.

use super::engine::Engine;
use super::knv::Knv;
use crate::syntax::Recursion;

pub(crate) struct Model {
    pub name: &'static str,
    pub summary: &'static str,
    pub recursion: Recursion,
    build: fn() -> Box<dyn Engine>,
}

/// The first is the default.
pub(crate) static MODELS: [Model; 1] = [Model {
    name: "knv",
    summary: "strong call by value",
    recursion: Recursion::ByValue,
    build: || Box::new(Knv),
}];

impl Model {
    pub fn named(name: &str) -> anyhow::Result<&'static Self> {
        MODELS.iter().find(|model| model.name == name).ok_or_else(|| {
            let names: Vec<_> = MODELS.iter().map(|model| model.name).collect();
            anyhow::anyhow!("there is no machine `{name}`; there are {}", names.join(", "))
        })
    }
}

/// A machine and its options.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub model: &'static Model,
    pub weak: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self { model: &MODELS[0], weak: false }
    }
}

impl Setup {
    pub(super) fn engine(self) -> Box<dyn Engine> {
        (self.model.build)()
    }
}
