//! The figures of one step, and the watcher that gives them.

use crate::decode::Decoder;
use crate::machine::{Description, Fusing, LocationName, RuleId, RuleSet, State, Summary, Watcher};
use crate::term::{Level, TermId, TermSet, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Moment {
    pub step: u64,
    pub beta: u64,
    pub next_rule: Option<RuleId>,
    pub depth: usize,
    /// The depth at the step that was seen before this one or, if none was, at this one.
    pub depth_before: usize,
    pub level: Level,
    /// The abstraction that is about to be applied, if β is next.
    pub applied: Option<TermId>,
    /// The location that is about to be written or reused.
    pub location: Option<LocationName>,
}

impl Moment {
    pub(super) fn of(
        decoder: Decoder,
        next_rule: Option<RuleId>,
        machine: &Description,
        betas: RuleSet,
        depth_before: usize,
    ) -> Self {
        let state = decoder.state;
        let accesses = next_rule.is_some_and(|rule| machine.rule(rule).access.is_some());
        let location = accesses.then(|| decoder.location_in_hand()).flatten();
        Self {
            step: state.step,
            beta: state.fired.total(betas),
            next_rule,
            depth: state.stack.depth(),
            depth_before,
            level: state.level(),
            applied: next_rule
                .is_some_and(|rule| betas.contains(rule))
                .then(|| decoder.applied_abstraction())
                .flatten(),
            location: location.map(|location| state.heap.name_of(location)),
        }
    }
}

pub(super) struct MomentWatcher<'a, F> {
    pub terms: &'a Terms,
    pub machine: &'a Description,
    pub beta_rules: RuleSet,
    /// If there are any, it need see only the β steps that apply one of these.
    pub code: Option<&'a TermSet>,
    pub depth_before: usize,
    pub stops: F,
}

impl<F: FnMut(&Moment, Decoder) -> bool> Watcher for MomentWatcher<'_, F> {
    fn stops(&mut self, state: &State, rule: RuleId) -> bool {
        if self.code.is_some() && !self.beta_rules.contains(rule) {
            return false;
        }
        let decoder = Decoder::new(self.terms, state);
        let moment =
            Moment::of(decoder, Some(rule), self.machine, self.beta_rules, self.depth_before);
        self.depth_before = moment.depth;
        (self.stops)(&moment, decoder)
    }

    fn fusing(&self) -> Fusing {
        if self.code.is_some() { Fusing::Everything } else { Fusing::Nothing }
    }

    fn passes(&mut self, _: &State, summary: &Summary) -> bool {
        self.code.is_some_and(|code| !summary.applies_any(code))
    }
}
