//! The snapshots that replays start from, thinned by their bytes.

use std::collections::BTreeMap;

use crate::machine::{LAP, Meter, Snapshot, State};

/// Checkpoints may always take this much, and more only in step with the live state.
const ALLOWANCE: usize = 160 << 20;

pub(super) struct Checkpoints {
    /// Step 0 is always there, so every step stays reachable.
    by_step: BTreeMap<u64, Snapshot>,
    meter: Meter,
    /// The limit on the live state and the checkpoints together.
    limit: usize,
    /// The live state at its largest. It keeps that memory.
    peak: usize,
}

impl Checkpoints {
    pub fn new(limit: usize) -> Self {
        Self { by_step: BTreeMap::new(), meter: Meter::default(), limit, peak: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.meter.bytes() + self.by_step.len() * size_of::<Snapshot>()
    }

    fn budget(&self) -> usize {
        ALLOWANCE.max(self.peak + self.peak * 3 / 4).min(self.limit.saturating_sub(self.peak))
    }

    pub fn save(&mut self, state: &mut State) {
        self.peak = self.peak.max(state.bytes());
        if state.step == 0 || state.bytes() <= self.budget() {
            self.by_step.entry(state.step).or_insert_with(|| state.snapshot(&self.meter));
        }
        self.thin(state.step);
    }

    /// Saves at gaps that halve towards the goal, so that going back from it is cheap.
    pub fn save_on_the_way(&mut self, goal: u64, state: &mut State) {
        if (goal / LAP - state.step / LAP + 1).is_power_of_two() {
            self.save(state);
        }
    }

    /// Puts the state at the latest step up to `step` that is to be had without running.
    pub fn approach(&self, step: u64, state: &mut State) {
        if let Some((&saved, snapshot)) = self.by_step.range(..=step).next_back()
            && !(saved..=step).contains(&state.step)
        {
            state.restore(snapshot);
        }
    }

    /// Drops the checkpoints whose loss leaves the shortest gaps, sparing those near `here`.
    fn thin(&mut self, here: u64) {
        while self.bytes() > self.budget() && self.by_step.len() > 1 {
            let mut steps: Vec<u64> = self.by_step.keys().copied().collect();
            steps.push(steps[steps.len() - 1].max(here) + LAP);
            let mut losses: Vec<_> = (steps.windows(3).enumerate())
                .map(|(n, w)| (w[1].abs_diff(here) <= LAP, w[2] - w[0], n % 2, w[1]))
                .collect();
            losses.sort_unstable();
            for (.., step) in &losses[..losses.len().div_ceil(8)] {
                self.by_step.remove(step);
            }
        }
    }
}
