//! What a machine says about itself.

use super::file::CompiledMachine;
use super::rule::{Rule, RuleId, RuleKind, RuleSet};
use super::state::{Control, FrameKind};
use super::strategy::Strategy;

pub(crate) struct Description {
    pub title: String,
    pub strategy: Strategy,
    pub rules: Vec<Rule>,
    /// The modes in which the machine holds a term, a value and a normal form.
    pub modes: [Mode; 3],
    pub frames: Vec<FrameStyle>,
    /// The outside-in grammar of contexts. From the first state, ε leads to each of the others.
    pub automaton: &'static [ContextState],
    pub sharing: Sharing,
    /// For a machine from a file, its rules.
    pub file: Option<FileMachine>,
}

#[derive(Clone, Copy)]
pub(crate) struct FileMachine {
    pub machine: &'static CompiledMachine,
    /// Those of the machine that it implements.
    pub strategy: Strategy,
    pub is_weak: bool,
}

/// What a machine keeps in its store, so as not to compute it twice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sharing {
    Nothing,
    NormalForms,
    /// The value of each variable too.
    Arguments,
}

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub symbol: &'static str,
    pub meaning: &'static str,
    /// The paper's annotation on what is in hand: `w`, `n` or none.
    pub annotation: Option<char>,
    /// Its place in the order on annotated decompositions.
    pub rank: u8,
}

/// One kind of frame in the grammars of contexts.
#[derive(Clone, Copy)]
pub(crate) struct FrameStyle {
    pub kind: FrameKind,
    pub symbol: &'static str,
    /// Inside-out: the kind of stack that has this frame on top.
    pub stack: &'static str,
    /// Outside-in: the automaton's states before and after the frame.
    pub edge: (&'static str, &'static str),
    /// Its place in the order on annotated decompositions.
    pub rank: u8,
}

pub(crate) struct ContextState {
    pub name: &'static str,
    /// What may be in the hole of a context that ends in this state.
    pub admits: &'static [Holding],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Holding {
    Term,
    Closure,
    Inert,
    Neutral,
    NormalAbstraction,
}

impl Holding {
    pub const ANY: &[Self] =
        &[Self::Term, Self::Closure, Self::Inert, Self::Neutral, Self::NormalAbstraction];
}

impl Mode {
    pub const fn new(
        symbol: &'static str,
        meaning: &'static str,
        annotation: Option<char>,
        rank: u8,
    ) -> Self {
        Self { symbol, meaning, annotation, rank }
    }
}

impl FrameStyle {
    pub const fn new(
        kind: FrameKind,
        symbol: &'static str,
        stack: &'static str,
        edge: (&'static str, &'static str),
        rank: u8,
    ) -> Self {
        Self { kind, symbol, stack, edge, rank }
    }
}

impl Description {
    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[usize::from(rule.0)]
    }

    pub fn has_store(&self) -> bool {
        self.sharing != Sharing::Nothing || self.file.is_some_and(|file| file.machine.has_store())
    }

    pub fn numbered_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        (0..).map(RuleId).zip(&self.rules)
    }

    pub fn rules_where(&self, wanted: impl Fn(&Rule) -> bool) -> RuleSet {
        self.numbered_rules().filter(|(_, rule)| wanted(rule)).map(|(id, _)| id).collect()
    }

    pub fn betas(&self) -> RuleSet {
        self.rules_where(|rule| rule.kind == RuleKind::Beta)
    }

    /// The first β rule, which on a built-in machine is the only one.
    pub fn beta(&self) -> RuleId {
        RuleId(self.rules.iter().take_while(|rule| rule.kind != RuleKind::Beta).count() as u8)
    }

    /// There is no mode before loading or after unloading.
    pub fn mode(&self, control: Control) -> Option<Mode> {
        match control {
            Control::Start(_) | Control::Done(_) | Control::Registers => None,
            Control::Eval { .. } => Some(self.modes[0]),
            Control::Value(_) => Some(self.modes[1]),
            Control::Normal(_) => Some(self.modes[2]),
        }
    }

    pub fn frame(&self, kind: FrameKind) -> Option<&FrameStyle> {
        self.frames.iter().find(|style| style.kind == kind)
    }
}
