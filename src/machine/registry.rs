//! The machines that there are, and the choice of one.

use std::fmt;

use anyhow::{Error, Result, anyhow, bail};

use super::engine::Engine;
use super::kn::Kn;
use super::knv::Knv;
use super::{Order, Strategy};
use crate::syntax::Recursion;

pub(crate) struct Model {
    pub name: &'static str,
    pub summary: &'static str,
    build: fn(Order) -> Box<dyn Engine>,
}

/// The first is the default.
pub(crate) static MODELS: &[Model] = &[
    Model {
        name: "knv",
        summary: "strong call by value",
        build: |order| Box::new(Knv::new(order)),
    },
    Model { name: "kn", summary: "normal order", build: |_| Box::new(Kn::default()) },
];

impl Model {
    pub fn named(name: &str) -> Result<&'static Self> {
        MODELS.iter().find(|model| model.name == name).ok_or_else(|| {
            let names: Vec<_> = MODELS.iter().map(|model| model.name).collect();
            anyhow!("there is no machine `{}`; there are {}", name.escape_debug(), names.join(", "))
        })
    }
}

/// A machine and its options.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub model: &'static Model,
    pub order: Order,
    pub weak: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self { model: &MODELS[0], order: Order::default(), weak: false }
    }
}

impl Setup {
    pub(super) fn engine(self) -> Box<dyn Engine> {
        (self.model.build)(self.order)
    }

    pub fn strategy(self) -> Strategy {
        self.engine().description().strategy
    }

    pub fn recursion(self) -> Recursion {
        match self.strategy() {
            Strategy::ByValue(_) => Recursion::ByValue,
            Strategy::NormalOrder => Recursion::ByName,
        }
    }

    pub fn in_order(self, order: Order) -> Result<Self> {
        if self.strategy() == Strategy::NormalOrder {
            bail!(
                "{} has only one order; rr, rl, lr and ll are orders of call by value",
                self.model.name
            );
        }
        Ok(Self { order, ..self })
    }

    /// This setup with another machine (`kn`), another order (`ll`) or both (`knv:ll`).
    pub fn switched_to(self, choice: &str) -> Result<Self> {
        if let Ok(order) = choice.parse() {
            return self
                .in_order(order)
                .or_else(|_| Ok(Self { order, weak: self.weak, ..Self::default() }));
        }
        let (name, order) =
            choice.split_once(':').map_or((choice, None), |(name, order)| (name, Some(order)));
        let setup = Self { model: Model::named(name)?, order: Order::default(), ..self };
        order.map_or(Ok(setup), |order| setup.in_order(order.parse().map_err(Error::msg)?))
    }

    /// Every machine in every order that it has.
    pub fn all() -> impl Iterator<Item = Self> {
        MODELS.iter().flat_map(|model| {
            let plain = Self { model, ..Self::default() };
            let others =
                Order::ALL[1..].iter().filter_map(move |&(_, order)| plain.in_order(order).ok());
            std::iter::once(plain).chain(others)
        })
    }
}

/// As [`Setup::switched_to`] reads it.
impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.order == Order::default() {
            true => f.write_str(self.model.name),
            false => write!(f, "{}:{}", self.model.name, self.order),
        }
    }
}

impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
