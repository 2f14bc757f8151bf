//! The trait that a machine implements, and the loops that drive it.

use super::{Control, Description, RuleId, RuleSet, State};
use crate::term::Terms;

pub(crate) trait Machine {
    /// Makes one transition, and gives what is then in hand. Each rule asks the gate before it
    /// changes anything, so the same function serves to run, to watch and to peek.
    fn transition(&self, s: &mut State, terms: &Terms, gate: &mut impl Gate) -> Option<Control>;

    fn describe(&self) -> Description;
}

pub(crate) trait Gate {
    /// Announces that a rule is about to fire. It may not if the answer is `None`.
    fn fire(&mut self, rule: u8, state: &mut State) -> Option<()>;
}

/// Sees each configuration with its next rule, and answers whether to stop there.
pub(crate) type Watcher<'a> = &'a mut dyn FnMut(&State, RuleId) -> bool;

struct Counter<W> {
    /// The rules that end the run instead of firing on an empty stack.
    halting: RuleSet,
    stops: W,
}

impl<W: FnMut(&State, RuleId) -> bool> Gate for Counter<W> {
    #[inline(always)]
    fn fire(&mut self, rule: u8, state: &mut State) -> Option<()> {
        let halts = self.halting.contains(RuleId(rule)) && state.stack.depth() == 0;
        (!halts && !(self.stops)(state, RuleId(rule)))
            .then(|| state.fired.0[usize::from(rule)] += 1)
    }
}

/// A stretch of steps for which the state has room.
#[derive(Clone, Copy)]
pub(crate) struct Burst<'a> {
    pub terms: &'a Terms,
    pub until: u64,
    pub halting: RuleSet,
}

/// A [`Machine`] behind `dyn`, with its loops compiled for it.
pub(crate) trait Engine {
    /// Stops short of the burst's end only at the end of the run.
    fn run(&self, state: &mut State, burst: Burst);

    fn watch(&self, state: &mut State, burst: Burst, watcher: Watcher);

    fn description(&self) -> Description;
}

impl<M: Machine> Engine for M {
    fn run(&self, state: &mut State, burst: Burst) {
        drive(self, state, burst, |_, _| false);
    }

    fn watch(&self, state: &mut State, burst: Burst, watcher: Watcher) {
        drive(self, state, burst, watcher);
    }

    fn description(&self) -> Description {
        self.describe()
    }
}

#[inline(always)]
fn drive(
    machine: &impl Machine,
    state: &mut State,
    burst: Burst,
    stops: impl FnMut(&State, RuleId) -> bool,
) {
    let mut gate = Counter { halting: burst.halting, stops };
    while state.step < burst.until {
        let Some(control) = machine.transition(state, burst.terms, &mut gate) else { return };
        state.control = control;
        state.step += 1;
    }
}
