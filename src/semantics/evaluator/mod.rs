//! The paper's two normalisers by evaluation. They are higher-order, so they do recurse: on a
//! stack that grows as far as the memory limit.

mod by_name;
mod by_value;
mod host;

use host::{Halt, Host};

use crate::machine::{Control, End, Interrupted, Limits, Monitor, State, Strategy};
use crate::syntax::Recursion;
use crate::term::{TermId, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Evaluator {
    ByValue,
    ByName,
}

pub(crate) struct Evaluation {
    pub end: End,
    pub beta: u64,
    pub size: u64,
    /// Holds the normal form, if there is one, for a decoder to read.
    pub state: State,
}

impl Evaluator {
    pub const NAMED: [(&str, Self, &str); 2] = [
        ("nbe-cbv", Self::ByValue, "the evaluator behind knv (for `run` only)"),
        ("nbe-cbn", Self::ByName, "the evaluator behind kn (for `run` only)"),
    ];

    pub fn of(strategy: Strategy) -> Self {
        match strategy {
            Strategy::ByValue(_) => Self::ByValue,
            Strategy::NormalOrder => Self::ByName,
        }
    }

    pub fn recursion(self) -> Recursion {
        match self {
            Self::ByValue => Recursion::ByValue,
            Self::ByName => Recursion::ByName,
        }
    }

    /// The limit on steps bounds the calls of `eval`.
    pub fn normalise(
        self,
        terms: &Terms,
        term: TermId,
        limits: Limits,
        monitor: &mut dyn Monitor,
    ) -> Result<Evaluation, Interrupted> {
        let host = Host::new(terms, limits, monitor);
        let outcome = match self {
            Self::ByValue => by_value::normalise(&host, term),
            Self::ByName => by_name::normalise(&host, term),
        };
        let mut state = State::start(term);
        let end = match outcome {
            Ok(form) => {
                (state.control, state.forms) = (Control::Done(form), host.forms.take());
                End::Normal
            }
            Err(Halt::Limit(end)) => end,
            Err(Halt::Interrupted) => return Err(Interrupted),
        };
        Ok(Evaluation { end, beta: host.betas.get(), size: host.size.get(), state })
    }
}
