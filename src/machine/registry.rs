//! The machines that there are, and the choice of one.

use std::fmt;

use anyhow::{Result, anyhow, bail};

use super::builtin::{Kn, Knv, KnvShared, Rknl};
use super::engine::Engine;
use super::strategy::{Order, Strategy};
use crate::syntax::Recursion;

pub(crate) struct Builtin {
    pub name: &'static str,
    pub summary: &'static str,
    build: fn(Order) -> Box<dyn Engine>,
}

/// The first is the default.
pub(crate) static BUILTINS: &[Builtin] = &[
    Builtin {
        name: "knv",
        summary: "strong call by value",
        build: |order| Box::new(Knv::new(order)),
    },
    Builtin { name: "kn", summary: "normal order", build: |_| Box::new(Kn::default()) },
    Builtin {
        name: "knv-shared",
        summary: "KNV that remembers normal forms",
        build: |order| Box::new(KnvShared::new(order)),
    },
    Builtin { name: "rknl", summary: "strong call by need", build: |_| Box::new(Rknl) },
];

impl Builtin {
    pub fn named(name: &str) -> Result<&'static Self> {
        BUILTINS.iter().find(|machine| machine.name == name).ok_or_else(|| {
            let names: Vec<_> = BUILTINS.iter().map(|machine| machine.name).collect();
            anyhow!("there is no machine `{}`; there are {}", name.escape_debug(), names.join(", "))
        })
    }
}

/// A machine and its options.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub machine: &'static Builtin,
    pub order: Order,
    pub weak: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self { machine: &BUILTINS[0], order: Order::default(), weak: false }
    }
}

impl Setup {
    pub(super) fn engine(self) -> Box<dyn Engine> {
        (self.machine.build)(self.order)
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
                self.machine.name
            );
        }
        Ok(Self { order, ..self })
    }

    /// This setup with another machine (`kn`), another order (`ll`), or more: `knv:ll:weak`.
    pub fn switched_to(self, choice: &str) -> Result<Self> {
        let mut setup = self;
        for (position, part) in choice.split(':').enumerate() {
            setup = match part.parse() {
                Ok(order) if position == 0 => setup.in_order(order).unwrap_or(Self {
                    order,
                    weak: self.weak,
                    ..Self::default()
                }),
                Ok(order) => setup.in_order(order)?,
                Err(_) if matches!(part, "weak" | "strong") => {
                    Self { weak: part == "weak", ..setup }
                }
                Err(_) => Self { machine: Builtin::named(part)?, order: Order::default(), ..setup },
            };
        }
        Ok(setup)
    }

    /// The machine that follows a strategy and shares nothing.
    pub fn plain(strategy: Strategy) -> Self {
        let is_it = |setup: &Self| {
            let machine = setup.engine().description();
            machine.strategy == strategy && !machine.has_store()
        };
        Self::all().find(is_it).unwrap_or_default()
    }

    /// Every machine in every order that it has.
    pub fn all() -> impl Iterator<Item = Self> {
        BUILTINS.iter().flat_map(|machine| {
            let plain = Self { machine, ..Self::default() };
            let others =
                Order::ALL[1..].iter().filter_map(move |&(_, order)| plain.in_order(order).ok());
            std::iter::once(plain).chain(others)
        })
    }
}

/// As [`Setup::switched_to`] reads it.
impl fmt::Display for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let order =
            if self.order == Order::default() { String::new() } else { format!(":{}", self.order) };
        write!(f, "{}{order}{}", self.machine.name, if self.weak { ":weak" } else { "" })
    }
}

impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
