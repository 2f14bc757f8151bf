//! A machine file as instructions over a small array of words.

use std::ops::{Index, IndexMut};

use super::word::{Tag, Word};
use crate::machine::rule::{RuleId, RuleKind};

pub(crate) const MOST_REGISTERS: usize = 8;

/// A place for a word while a rule is matched and applied. The registers come first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Temporary(pub u8);

impl Temporary {
    /// Where the second part of a datum goes, if the first goes here.
    #[inline(always)]
    pub fn second(self) -> Self {
        Self(self.0.wrapping_add(1))
    }
}

/// One for each value of a byte, so that no access needs a check.
#[derive(Clone)]
pub(crate) struct Temporaries(pub [Word; 256]);

impl Index<Temporary> for Temporaries {
    type Output = Word;

    #[inline(always)]
    fn index(&self, place: Temporary) -> &Word {
        &self.0[usize::from(place.0)]
    }
}

impl IndexMut<Temporary> for Temporaries {
    #[inline(always)]
    fn index_mut(&mut self, place: Temporary) -> &mut Word {
        &mut self.0[usize::from(place.0)]
    }
}

/// Something that can fail, and that changes nothing but temporaries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Probe {
    Is {
        tag: Tag,
        parts: Temporary,
    },
    Equals(Word),
    AtLeast(u32),
    /// The free variable with this one of the file's quoted names.
    Named(usize),
    Entry {
        index: Temporary,
        into: Temporary,
    },
    Plus {
        other: Temporary,
        into: Temporary,
    },
    Minus {
        other: Temporary,
        into: Temporary,
    },
}

#[derive(Clone)]
pub(crate) struct Requirement {
    pub subject: Temporary,
    pub probe: Probe,
    /// Whether its failure leaves the machine stuck, instead of passing on to the next rule.
    pub is_fatal: bool,
    /// The register that it is about, and the part of the rule that it comes from.
    pub register: Option<usize>,
    /// The datum that is reported if it fails: the whole register, or an item of its list.
    pub reported: Temporary,
    pub written: Box<str>,
}

#[derive(Clone, Copy)]
pub(crate) struct Construction {
    pub tag: Tag,
    pub parts: [Temporary; 2],
    pub into: Temporary,
}

/// What a rule does to the list whose length is the depth.
pub(crate) enum DepthChange {
    /// The new frames are listed from the bottom up.
    AtTheTop {
        popped: usize,
        pushed: Vec<Temporary>,
    },
    Replaced(Temporary),
}

/// The work of a rule or of a `decode` line.
#[derive(Default)]
pub(crate) struct Rewrite {
    /// The constructors that the left side asks for, outermost first.
    pub shape: Vec<Requirement>,
    pub conditions: Vec<Requirement>,
    pub constructions: Vec<Construction>,
    pub results: Vec<Temporary>,
    /// The left side's, in order.
    pub metavariables: Vec<(String, Temporary)>,
}

pub(crate) struct CompiledRule {
    pub number: RuleId,
    pub title: String,
    /// The two sides as they are written.
    pub sides: [String; 2],
    pub kind: RuleKind,
    pub from: usize,
    pub to: usize,
    pub rewrite: Rewrite,
    /// Each place with where its next content is, in an order that overwrites nothing too soon.
    pub moves: Vec<[Temporary; 2]>,
    /// Each location with its new content.
    pub writes: Vec<[Temporary; 2]>,
    pub depth: DepthChange,
}

#[derive(Default)]
pub(crate) struct CompiledMode {
    pub tag: String,
    pub registers: Vec<String>,
    pub depth: Option<usize>,
    /// The root of its decision tree.
    pub root: Decision,
}

impl CompiledMode {
    pub const START: usize = 0;
    pub const END: usize = 1;
    pub const FIRST_WRITTEN: usize = 2;

    pub fn register(&self, name: &str) -> Option<usize> {
        self.registers.iter().position(|own| own == name)
    }

    /// The register that fills the stack's hole, and its environment, if the mode stands for a term.
    pub fn focus(&self) -> Option<(usize, Option<usize>)> {
        let term = self.register("term").map(|term| (term, self.register("env")));
        let has_frames = self.registers.len() == 1
            || self.depth.is_some() && self.depth == self.register("stack");
        term.or(self.register("value").map(|value| (value, None))).filter(|_| has_frames)
    }
}

/// Small, because every step waits for a chain of these.
#[derive(Clone, Copy, Default)]
pub(crate) enum Decision {
    /// Opens a datum, and goes on by its tag: to the decision that is so far after `next`.
    Switch { subject: Temporary, parts: Temporary, next: u32 },
    /// The rule's shape is there, and its conditions decide.
    Try { rule: u8, otherwise: u32 },
    #[default]
    Stuck,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum OwnConstructor {
    /// A tuple has no name.
    Named {
        name: String,
        arity: usize,
    },
    Annotation(String),
}

pub(crate) struct CompiledMachine {
    pub title: String,
    /// The built-in machine that it claims to agree with.
    pub implements: Option<String>,
    pub modes: Vec<CompiledMode>,
    pub rules: Vec<CompiledRule>,
    pub decodings: Vec<Rewrite>,
    pub decisions: Vec<Decision>,
    /// By tag, from [`Tag::FIRST_OWN`].
    pub constructors: Vec<OwnConstructor>,
    pub quoted: Vec<String>,
    /// With the constants in their places.
    pub temporaries: Temporaries,
    pub warnings: Vec<String>,
}

impl CompiledMachine {
    pub fn constructor(&self, tag: Tag) -> Option<&OwnConstructor> {
        self.constructors.get(usize::from(tag.0.checked_sub(Tag::FIRST_OWN.0)?))
    }

    /// Whether every configuration stands for a term.
    pub fn decodes(&self) -> bool {
        self.modes.iter().all(|mode| mode.focus().is_some())
    }

    pub fn has_store(&self) -> bool {
        self.rules.iter().any(|rule| !rule.writes.is_empty())
    }
}
