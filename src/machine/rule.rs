//! Rules as data: what the debugger can say about a machine without knowing which one it is.

use std::fmt;

/// No machine has more rules.
pub(crate) const MOST_RULES: usize = 64;

/// A rule's number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize)]
pub(crate) struct RuleId(pub u8);

impl fmt::Display for RuleId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct RuleSet(u64);

impl RuleSet {
    #[inline(always)]
    pub fn contains(self, rule: RuleId) -> bool {
        self.0 >> rule.0 & 1 == 1
    }

    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl From<RuleId> for RuleSet {
    fn from(rule: RuleId) -> Self {
        Self(1 << rule.0)
    }
}

impl FromIterator<RuleId> for RuleSet {
    fn from_iter<I: IntoIterator<Item = RuleId>>(rules: I) -> Self {
        Self(rules.into_iter().fold(0, |bits, rule| bits | 1 << rule.0))
    }
}

/// How often each rule has fired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct RuleCounts(pub [u64; MOST_RULES]);

impl Default for RuleCounts {
    fn default() -> Self {
        Self([0; MOST_RULES])
    }
}

impl RuleCounts {
    pub fn total(&self, RuleSet(mut rules): RuleSet) -> u64 {
        let mut total = 0;
        while rules != 0 {
            total += self.0[rules.trailing_zeros() as usize];
            rules &= rules - 1;
        }
        total
    }

    /// The rules that fired after `earlier` was counted.
    pub fn since(&self, earlier: &Self) -> RuleSet {
        (0..MOST_RULES as u8).map(RuleId).filter(|&rule| self[rule] > earlier[rule]).collect()
    }
}

impl std::ops::Index<RuleId> for RuleCounts {
    type Output = u64;

    fn index(&self, rule: RuleId) -> &u64 {
        &self.0[usize::from(rule.0)]
    }
}

/// A rule's part in the run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum RuleKind {
    Load,
    /// Takes the term apart, whatever is on the stack.
    Descend,
    /// Hands a weak result to the frame on top.
    Return,
    Beta,
    /// Goes on from a weak normal form to a strong one.
    Normalise,
    Unload,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum StackEffect {
    Keep,
    Push(u8),
    Replace,
    Pop,
}

impl StackEffect {
    /// How many of the frames on top afterwards are new.
    pub fn made(self) -> usize {
        match self {
            Self::Keep | Self::Pop => 0,
            Self::Replace => 1,
            Self::Push(frames) => frames.into(),
        }
    }

    /// Whether, on a stack of this depth, it makes the frame that has `height` frames under it.
    pub fn makes(self, height: usize, depth: usize) -> bool {
        let lowest = depth - usize::from(self == Self::Replace);
        (lowest..lowest + self.made()).contains(&height)
    }
}

/// The constructor of the normal form that a rule brings to light.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reveals {
    Abstraction,
    Application,
    Variable,
}

/// What a rule does with a location. Either can put a reduct in place of a decoded subterm.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    Write,
    Reuse,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Rule {
    pub title: &'static str,
    pub kind: RuleKind,
    pub stack: StackEffect,
    pub reveals: Option<Reveals>,
    pub access: Option<Access>,
    /// The configurations before and after, as the paper writes them.
    pub from: &'static str,
    pub to: &'static str,
    /// What the rule is about to do, in words. The debugger fills in the `{slots}`.
    pub sentence: &'static str,
}

impl Rule {
    pub const fn new(title: &'static str, kind: RuleKind, stack: StackEffect) -> Self {
        Self { title, kind, stack, reveals: None, access: None, from: "", to: "", sentence: "" }
    }

    pub const fn schema(self, from: &'static str, to: &'static str) -> Self {
        Self { from, to, ..self }
    }

    pub const fn revealing(self, constructor: Reveals) -> Self {
        Self { reveals: Some(constructor), ..self }
    }

    pub const fn accessing(self, access: Access) -> Self {
        Self { access: Some(access), ..self }
    }

    pub const fn says(self, sentence: &'static str) -> Self {
        Self { sentence, ..self }
    }

    pub fn is_strong(&self) -> bool {
        matches!(self.kind, RuleKind::Normalise | RuleKind::Unload)
    }
}
