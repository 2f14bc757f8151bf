//! How often each rule fired in a lap, and how often each abstraction was applied.

use std::sync::Arc;

use crate::decode::Decoder;
use crate::machine::{Fusing, Limits, RuleCounts, RuleId, RuleSet, Run, State, Summary, Watcher};
use crate::term::{TermId, TermSet, Terms};

/// Later laps go without a tally, and are replayed instead.
const MOST_BYTES: usize = if cfg!(test) { 1 << 11 } else { 16 << 20 };

pub(crate) struct Tally {
    fired: Box<[u32]>,
    /// A machine from a file has no such count.
    applied: Option<Box<[(TermId, u32)]>>,
}

impl Tally {
    pub fn firings(&self, rules: RuleSet) -> u64 {
        let numbered = (0..).map(RuleId).zip(&self.fired);
        numbered.filter(|&(rule, _)| rules.contains(rule)).map(|(_, &times)| u64::from(times)).sum()
    }

    pub fn applications(&self, abstractions: &TermSet) -> Option<u64> {
        let wanted = self.applied.as_ref()?.iter().filter(|(each, _)| abstractions.contains(each));
        Some(wanted.map(|&(_, times)| u64::from(times)).sum())
    }
}

/// The tallies of the first laps, and a watcher that counts for the next one.
pub(super) struct Tallies {
    by_lap: Vec<Tally>,
    bytes: usize,
    most_bytes: usize,
    terms: Arc<Terms>,
    beta_rules: RuleSet,
    is_from_a_file: bool,
    /// Of the lap under way: the counts at its start, its applications by term, and those terms.
    fired: RuleCounts,
    times: Vec<u32>,
    applied: Vec<TermId>,
}

impl Tallies {
    pub fn new(run: &Run, limits: Limits) -> Self {
        Self {
            by_lap: Vec::new(),
            bytes: 0,
            most_bytes: MOST_BYTES.min(limits.bytes / 64),
            terms: run.terms.clone(),
            beta_rules: run.beta_rules,
            is_from_a_file: run.description.file.is_some(),
            fired: RuleCounts::default(),
            times: vec![0; run.terms.len()],
            applied: Vec::new(),
        }
    }

    pub fn of_lap(&self, lap: usize) -> Option<&Tally> {
        self.by_lap.get(lap)
    }

    /// It must see every new step once.
    pub fn watcher(&mut self) -> Option<&mut dyn Watcher> {
        (!self.is_from_a_file && self.bytes < self.most_bytes).then_some(self)
    }

    /// To be called once for each lap, when it has all its steps.
    pub fn close_lap(&mut self, run: &Run) {
        if self.bytes >= self.most_bytes {
            return;
        }
        let before = std::mem::replace(&mut self.fired, run.state.fired);
        let fired: Box<[_]> = run
            .rule_counts()
            .iter()
            .zip(before.0)
            .map(|(now, before)| (now - before) as u32)
            .collect();
        let with_times = |term: TermId| (term, std::mem::take(&mut self.times[term.0 as usize]));
        let applied: Box<[_]> = self.applied.drain(..).map(with_times).collect();
        self.bytes += size_of::<Tally>() + size_of_val(&*fired) + size_of_val(&*applied);
        self.by_lap.push(Tally { fired, applied: (!self.is_from_a_file).then_some(applied) });
    }

    #[inline(always)]
    fn count(&mut self, abstraction: TermId, more: u32) {
        let times = &mut self.times[abstraction.0 as usize];
        if *times == 0 {
            self.applied.push(abstraction);
        }
        *times += more;
    }
}

impl Watcher for Tallies {
    fn stops(&mut self, state: &State, rule: RuleId) -> bool {
        if self.beta_rules.contains(rule)
            && let Some(abstraction) = Decoder::new(&self.terms, state).applied_abstraction()
        {
            self.count(abstraction, 1);
        }
        false
    }

    fn fusing(&self) -> Fusing {
        Fusing::Everything
    }

    fn passes(&mut self, _: &State, summary: &Summary) -> bool {
        summary.applied.iter().for_each(|&(abstraction, times)| self.count(abstraction, times));
        true
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{busy_terms, programs, seeded, setups, single_stepping, start_on};

    proptest! {
        #![proptest_config(seeded(200))]

        #[test]
        fn fused_steps_are_tallied_as_single_steps_are(source in prop_oneof![busy_terms(), programs()], setup in setups()) {
            let [fused, single] = [start_on, single_stepping].map(|start| {
                let mut run = start(setup, &source);
                let mut tallies = Tallies::new(&run, Limits::default());
                run.advance(4000, tallies.watcher());
                (tallies.times, run.betas())
            });
            prop_assert_eq!(fused.0.iter().copied().map(u64::from).sum::<u64>(), fused.1);
            prop_assert_eq!(fused, single);
        }
    }
}
