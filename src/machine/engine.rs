//! The trait that a machine implements, and the loops that drive it.

use super::description::Description;
use super::rule::{RuleCounts, RuleId, RuleSet};
use super::state::{Control, State, Value};
use crate::term::Terms;

pub(crate) trait Machine {
    /// Makes one transition from `control`, which is `s.control`, and gives the next one. Each rule
    /// asks the gate before it changes anything, so one function serves to run, watch and peek.
    fn transition(
        &self,
        control: Control,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control>;

    /// From a term in hand, makes any number of weak transitions at once, but none from step
    /// `until` on. The result must be that of single steps.
    fn run_fused(&self, _state: &mut State, _terms: &Terms, _until: u64) {}

    /// The same for the strong phase, from an inert term in hand.
    fn run_fused_strong(&self, _state: &mut State, _inert: Value, _until: u64) {}

    fn advice(&self, _fired: &RuleCounts) -> Option<Advice> {
        None
    }

    fn describe(&self) -> Description;
}

/// Why another machine would plainly do better on a run.
#[derive(Clone, Copy)]
pub(crate) struct Advice {
    pub trouble: &'static str,
    pub machine: &'static str,
}

pub(crate) trait Gate {
    /// Announces that a rule is about to fire. It may not if the answer is `None`.
    fn fire(&mut self, rule: u8, state: &mut State) -> Option<()>;
}

/// Sees configurations with their next rule, and answers whether to stop there.
pub(crate) struct Watcher<'a> {
    pub stops: &'a mut dyn FnMut(&State, RuleId) -> bool,
    /// Whether it must see the weak phase too, or only the rules that reveal the normal form.
    pub sees_all: bool,
}

impl<'a> Watcher<'a> {
    pub fn of_all(stops: &'a mut dyn FnMut(&State, RuleId) -> bool) -> Option<Self> {
        Some(Self { stops, sees_all: true })
    }
}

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

    fn watch(&self, state: &mut State, burst: Burst, watcher: &mut Watcher);

    fn advice(&self, fired: &RuleCounts) -> Option<Advice>;
    fn description(&self) -> Description;

    /// How many times as much room a step needs as one of a built-in machine.
    fn most_per_step(&self) -> usize {
        1
    }
}

impl<M: Machine> Engine for M {
    fn run(&self, state: &mut State, burst: Burst) {
        drive(self, state, burst, Fusing::Everything, |_, _| false);
    }

    fn watch(&self, state: &mut State, burst: Burst, watcher: &mut Watcher) {
        let fusing = if watcher.sees_all { Fusing::Nothing } else { Fusing::WeakPhase };
        drive(self, state, burst, fusing, &mut watcher.stops);
    }

    fn advice(&self, fired: &RuleCounts) -> Option<Advice> {
        Machine::advice(self, fired)
    }

    fn description(&self) -> Description {
        self.describe()
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Fusing {
    Nothing,
    WeakPhase,
    Everything,
}

#[inline(always)]
fn drive(
    machine: &impl Machine,
    state: &mut State,
    burst: Burst,
    fusing: Fusing,
    stops: impl FnMut(&State, RuleId) -> bool,
) {
    let mut gate = Counter { halting: burst.halting, stops };
    // Reading back what was just written to `state.control` would stall every step.
    let mut control = state.control;
    while state.step < burst.until {
        let Some(next) = machine.transition(control, state, burst.terms, &mut gate) else { return };
        (control, state.control) = (next, next);
        state.step += 1;
        match control {
            _ if fusing == Fusing::Nothing || state.step >= burst.until => continue,
            Control::Eval { .. } => machine.run_fused(state, burst.terms, burst.until),
            Control::Value(value) if fusing == Fusing::Everything && value.inert().is_some() => {
                machine.run_fused_strong(state, value, burst.until);
            }
            _ => continue,
        }
        control = state.control;
    }
}
