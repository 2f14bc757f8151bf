//! Finding the nearest step of some kind, in either direction.

use std::ops::Range;

use super::interval::Interval;
use super::{History, Moment};
use crate::machine::{Interrupted, LAP, Monitor, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) trait Target {
    fn is_at(&self, moment: &Moment) -> bool;

    /// May say `true` in vain, at the cost of a replay, but never `false` in error.
    fn may_be_in(&self, interval: &Interval) -> bool;

    /// Whether it needs [`Moment::depth_before`], which can cost the replay of another lap.
    fn looks_back(&self) -> bool {
        false
    }
}

/// What a forward search does about a proven loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum InALoop {
    /// At the proof's second step or, from beyond that, after one more round.
    Stop,
    GoOn,
}

pub(crate) enum Found {
    At(Moment),
    /// The search stands at the end or the start.
    Edge,
    Loop,
}

impl History {
    /// Goes to the nearest other step that has the target.
    pub fn find(
        &mut self,
        direction: Direction,
        target: &dyn Target,
        in_a_loop: InALoop,
        monitor: &mut dyn Monitor,
    ) -> Result<Found, Interrupted> {
        match direction {
            Direction::Forward => self.find_later(target, in_a_loop, monitor),
            Direction::Backward => self.find_earlier(target, monitor),
        }
    }

    /// Goes to the step whose transition made something true. It must be false at the start of
    /// `steps`, true at their end, and change once.
    pub fn bisect(
        &mut self,
        mut steps: Range<u64>,
        holds: impl Fn(&State) -> bool,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Interrupted> {
        while steps.end - steps.start > 1 {
            let middle = steps.start.midpoint(steps.end);
            self.replay_to(middle, monitor)?;
            if holds(&self.run.state) { steps.end = middle } else { steps.start = middle }
        }
        self.replay_to(steps.start, monitor)
    }

    fn find_later(
        &mut self,
        target: &dyn Target,
        in_a_loop: InALoop,
        monitor: &mut dyn Monitor,
    ) -> Result<Found, Interrupted> {
        let origin = self.step();
        for number in ((origin + 1) / LAP) as usize.. {
            while self.laps.intervals.len() <= number && self.extend(monitor)? {}
            let Some(lap) = self.laps.intervals.get(number) else { break };
            let horizon =
                self.proof().filter(|_| in_a_loop == InALoop::Stop).map_or(u64::MAX, |proof| {
                    if origin < proof.second {
                        proof.second
                    } else {
                        origin + (proof.second - proof.first)
                    }
                });
            let (steps, is_last) = (
                lap.steps.start.max(origin + 1)..lap.steps.end.min(horizon.saturating_add(1)),
                horizon < lap.steps.end,
            );
            if target.may_be_in(lap)
                && let Some(moment) = self.scan(steps, target, Direction::Forward, monitor)?
            {
                return Ok(Found::At(moment));
            }
            if is_last {
                return self.replay_to(horizon, monitor).map(|()| Found::Loop);
            }
        }
        let last = self.frontier();
        let moments =
            self.moments(last.saturating_sub(target.looks_back().into())..=last, monitor)?;
        let found = moments.last().filter(|moment| moment.step > origin && target.is_at(moment));
        Ok(found.map_or(Found::Edge, |&moment| Found::At(moment)))
    }

    fn find_earlier(
        &mut self,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<Found, Interrupted> {
        /// Most searches end close by, and watching steps costs more than replaying them.
        const NEARBY: u64 = LAP / 64;
        let origin = self.step();
        for number in (0..origin.div_ceil(LAP) as usize).rev() {
            let lap = &self.laps.intervals[number];
            if !target.may_be_in(lap) {
                continue;
            }
            let (start, end) = (lap.steps.start, lap.steps.end.min(origin));
            let split = if end == origin { end.saturating_sub(NEARBY).max(start) } else { start };
            for steps in [split..end, start..split] {
                if let Some(moment) = self.scan(steps, target, Direction::Backward, monitor)? {
                    return self.replay_to(moment.step, monitor).map(|()| Found::At(moment));
                }
            }
        }
        self.replay_to(0, monitor).map(|()| Found::Edge)
    }

    /// The first match going forward, where it then stands, or the last one going backward.
    fn scan(
        &mut self,
        steps: Range<u64>,
        target: &dyn Target,
        direction: Direction,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<Moment>, Interrupted> {
        let mut found = None;
        if !steps.is_empty() {
            self.replay_to(steps.start.saturating_sub(target.looks_back().into()), monitor)?;
            self.watch(steps.end, |moment| {
                if moment.step >= steps.start && target.is_at(moment) {
                    found = Some(*moment);
                }
                found.is_some() && direction == Direction::Forward
            });
        }
        found.map_or_else(|| self.report(monitor).map(|()| None), |found| Ok(Some(found)))
    }
}
