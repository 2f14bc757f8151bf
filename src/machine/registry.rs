//! The machines that there are, and the choice of one.

use std::fmt;
use std::sync::OnceLock;

use anyhow::{Result, bail};

use super::builtin::{Kn, Knv, KnvShared, Rknl};
use super::description::FileMachine;
use super::engine::Engine;
use super::file::{CompiledMachine, SHIPPED, compile_machine};
use super::strategy::{Order, Strategy};
use crate::syntax::{Recursion, Source};
use crate::text::expand_home;

pub(crate) struct KnownMachine {
    pub name: &'static str,
    pub summary: &'static str,
    making: Making,
}

enum Making {
    BuiltIn(fn(Order) -> Box<dyn Engine>),
    File(FileMachine),
}

/// The first is the default.
pub(crate) static BUILTINS: &[KnownMachine] = &[
    KnownMachine {
        name: "knv",
        summary: "strong call by value",
        making: Making::BuiltIn(|order| Box::new(Knv::new(order))),
    },
    KnownMachine { name: "kn", summary: "normal order", making: Making::BuiltIn(|_| Box::new(Kn)) },
    KnownMachine {
        name: "knv-shared",
        summary: "KNV that remembers normal forms",
        making: Making::BuiltIn(|order| Box::new(KnvShared::new(order))),
    },
    KnownMachine {
        name: "rknl",
        summary: "strong call by need",
        making: Making::BuiltIn(|_| Box::new(Rknl)),
    },
];

impl KnownMachine {
    /// A built-in machine, one that ships as a file, or the path of a file.
    pub fn named(name: &str) -> Result<&'static Self> {
        static COMPILED: [OnceLock<&KnownMachine>; SHIPPED.len()] =
            [const { OnceLock::new() }; SHIPPED.len()];
        if let Some(built_in) = BUILTINS.iter().find(|machine| machine.name == name) {
            return Ok(built_in);
        }
        if let Some((shipped, compiled)) =
            SHIPPED.iter().zip(&COMPILED).find(|(shipped, _)| shipped.name == name)
        {
            let machine = compiled.get().copied().map_or_else(
                || Self::from_source(shipped.name, shipped.summary(), &shipped.source()),
                Ok,
            )?;
            return Ok(compiled.get_or_init(|| machine));
        }
        if is_a_path(name) {
            return Self::from_source(
                String::from(name).leak(),
                "",
                &Source::open(&expand_home(name))?,
            );
        }
        let names: Vec<_> = BUILTINS
            .iter()
            .map(|machine| machine.name)
            .chain(SHIPPED.iter().map(|shipped| shipped.name))
            .collect();
        bail!(
            "there is no machine `{}`; there are {}, and your own .machine files",
            name.escape_debug(),
            names.join(", ")
        )
    }

    /// It is never freed, so that a [`Setup`] stays a plain value. That costs a few kilobytes at
    /// each reload.
    pub fn from_source(
        name: &'static str,
        summary: &'static str,
        source: &Source,
    ) -> Result<&'static Self> {
        let machine = &*Box::leak(Box::new(compile_machine(source, |claim| {
            Setup::default().built_in(claim).map(drop)
        })?));
        let claim = machine
            .implements
            .as_ref()
            .map(|claim| Setup::default().built_in(claim))
            .transpose()?;
        let (strategy, is_weak) =
            claim.map_or((Strategy::NormalOrder, true), |claim| (claim.strategy(), claim.weak));
        Ok(Box::leak(Box::new(Self {
            name,
            summary,
            making: Making::File(FileMachine { machine, strategy, is_weak }),
        })))
    }

    pub fn compiled(&self) -> Option<&'static CompiledMachine> {
        if let Making::File(file) = self.making { Some(file.machine) } else { None }
    }

    /// The user's file that it was read from.
    pub fn path(&self) -> Option<std::path::PathBuf> {
        is_a_path(self.name).then(|| expand_home(self.name))
    }
}

fn is_a_path(name: &str) -> bool {
    name.contains(['.', '/'])
}

/// A machine and its options.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub machine: &'static KnownMachine,
    pub order: Order,
    pub weak: bool,
}

impl Default for Setup {
    fn default() -> Self {
        Self { machine: &BUILTINS[0], order: Order::default(), weak: false }
    }
}

impl Setup {
    pub fn engine(self) -> Box<dyn Engine> {
        match self.machine.making {
            Making::BuiltIn(build) => build(self.order),
            Making::File(file) => Box::new(file),
        }
    }

    pub fn strategy(self) -> Strategy {
        self.engine().description().strategy
    }

    pub fn shares(self) -> bool {
        self.engine().description().has_store()
    }

    pub fn recursion(self) -> Recursion {
        match self.strategy() {
            Strategy::ByValue(_) => Recursion::ByValue,
            Strategy::NormalOrder => Recursion::ByName,
        }
    }

    pub fn in_order(self, order: Order) -> Result<Self> {
        self.has_options()?;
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
        if is_a_path(choice) {
            return Ok(Self { machine: KnownMachine::named(choice)?, ..Self::default() });
        }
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
                    setup.has_options().map(|()| Self { weak: part == "weak", ..setup })?
                }
                Err(_) => {
                    Self { machine: KnownMachine::named(part)?, order: Order::default(), ..setup }
                }
            };
            setup.weak &= setup.machine.compiled().is_none();
        }
        Ok(setup)
    }

    /// The same, among the built-in machines alone.
    pub fn built_in(self, choice: &str) -> Result<Self> {
        let is_a_file = is_a_path(choice)
            || SHIPPED.iter().any(|shipped| choice.split(':').any(|part| part == shipped.name));
        if is_a_file {
            bail!(
                "`{}` is itself a file; name knv, kn, knv-shared or rknl, as in knv:ll:weak",
                choice.escape_debug()
            );
        }
        self.switched_to(choice)
    }

    pub fn has_options(self) -> Result<()> {
        match self.machine.compiled() {
            Some(file) => bail!(
                "{} is from a file, so its rules settle its order and where it stops",
                file.title
            ),
            None => Ok(()),
        }
    }

    /// The built-in machine that one from a file claims to agree with.
    pub fn claimed_by(machine: &CompiledMachine) -> Option<Self> {
        Self::default().built_in(machine.implements.as_ref()?).ok()
    }

    pub fn warnings(self) -> &'static [String] {
        self.machine.compiled().map_or(&[], |machine| &machine.warnings)
    }

    /// With its machine's file as it is now.
    pub fn reloaded(self) -> Result<Self> {
        if is_a_path(self.machine.name) { self.switched_to(self.machine.name) } else { Ok(self) }
    }

    pub fn shipped() -> impl Iterator<Item = Self> {
        SHIPPED.iter().filter_map(|shipped| Self::default().switched_to(shipped.name).ok())
    }

    /// The machine that follows a strategy and shares nothing.
    pub fn plain(strategy: Strategy) -> Self {
        let is_it = |setup: &Self| {
            let machine = setup.engine().description();
            machine.strategy == strategy && !machine.has_store()
        };
        Self::all().find(is_it).unwrap_or_default()
    }

    /// Every built-in machine in every order that it has.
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
