//! Finding the nearest step of some kind, in either direction.

use std::ops::Range;

use super::{History, Stretch};
use crate::machine::{Interrupted, LAP, Monitor, RuleId, State, Watcher};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) trait Target {
    fn is_at(&self, state: &State, next_rule: Option<RuleId>) -> bool;

    /// May say `true` in vain, at the cost of a replay, but never `false` in error.
    fn may_be_in(&self, stretch: &Stretch) -> bool;
}

impl History {
    /// Goes to the nearest other step that has the target. If there is none, it gives `false`
    /// and stands at the end or the start.
    pub fn find(
        &mut self,
        direction: Direction,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Interrupted> {
        match direction {
            Direction::Forward => self.find_later(target, monitor),
            Direction::Backward => self.find_earlier(target, monitor),
        }
    }

    fn find_later(
        &mut self,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Interrupted> {
        let first = self.step() + 1;
        let mut number = (first / LAP) as usize;
        loop {
            while self.laps.stretches.len() <= number && self.extend(monitor)? {}
            let Some(lap) = self.laps.stretches.get(number) else { break };
            let Range { start, end } = lap.steps;
            if target.may_be_in(lap) && first < end {
                self.replay_to(start.max(first), monitor)?;
                self.run.advance(
                    end,
                    Watcher::of_all(&mut |state, rule| target.is_at(state, Some(rule))),
                );
                if self.step() < end {
                    return Ok(true);
                }
                self.report(monitor)?;
            }
            number += 1;
        }
        self.replay_to(self.frontier(), monitor)?;
        let next_rule = self.run.next_rule();
        Ok(self.step() >= first && target.is_at(&self.run.state, next_rule))
    }

    fn find_earlier(
        &mut self,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<bool, Interrupted> {
        /// Most searches end close by, and watching steps costs more than replaying them.
        const NEARBY: u64 = LAP / 64;
        let origin = self.step();
        for number in (0..origin.div_ceil(LAP) as usize).rev() {
            let lap = &self.laps.stretches[number];
            if !target.may_be_in(lap) {
                continue;
            }
            let (start, end) = (lap.steps.start, lap.steps.end.min(origin));
            let split = if end == origin { end.saturating_sub(NEARBY).max(start) } else { start };
            for steps in [split..end, start..split] {
                if let Some(step) = self.last_match(steps, target, monitor)? {
                    return self.replay_to(step, monitor).map(|()| true);
                }
            }
            self.report(monitor)?;
        }
        self.replay_to(0, monitor).map(|()| false)
    }

    fn last_match(
        &mut self,
        steps: Range<u64>,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<u64>, Interrupted> {
        let mut last = None;
        if !steps.is_empty() {
            self.replay_to(steps.start, monitor)?;
            let mut note = |state: &State, rule| {
                if target.is_at(state, Some(rule)) {
                    last = Some(state.step);
                }
                false
            };
            self.run.advance(steps.end, Watcher::of_all(&mut note));
        }
        Ok(last)
    }
}
