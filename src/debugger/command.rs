//! What the debugger can be asked to do.

use super::breakpoints::Trigger;
use crate::history::Direction;

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Command {
    Move(Motion),
    Play,
    Break(Trigger),
    Delete(Option<u32>),
    Enable(u32, bool),
    ListBreakpoints,
    Print(Subject),
    OpenTerm(usize),
    Machine(String),
    Versus(Option<String>),
    Swap,
    Check(bool),
    Help(Option<String>),
    Quit,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Motion {
    Step(Direction, u64),
    Beta(Direction, u64),
    Continue(Direction),
    Goto(u64),
    Start,
    End,
    Difference,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Subject {
    Term,
    Focus,
    Context,
    Prefix,
    Stack,
    Env,
}

impl Subject {
    pub const NAMED: &[(&str, Self)] = &[
        ("term", Self::Term),
        ("focus", Self::Focus),
        ("context", Self::Context),
        ("prefix", Self::Prefix),
        ("stack", Self::Stack),
        ("env", Self::Env),
    ];
}
