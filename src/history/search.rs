//! Finding the nearest step of some kind, in either direction.

use std::iter;
use std::ops::Range;

use super::interval::Interval;
use super::{CHUNK, History, Moment};
use crate::decode::Decoder;
use crate::machine::{Interrupted, LAP, Monitor, State};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    Forward,
    Backward,
}

pub(crate) trait Target {
    fn is_at(&self, moment: &Moment) -> bool;

    /// The last word on a step that [`Target::is_at`] accepts, for which the figures are not enough.
    fn confirms(&self, _: &Moment, _: Decoder) -> bool {
        true
    }

    /// May say `true` in vain, at the cost of a replay, but never `false` in error.
    fn may_be_in(&self, interval: &Interval) -> bool;

    /// Whether it needs [`Moment::depth_before`], which can cost the replay of another lap.
    fn looks_back(&self) -> bool {
        false
    }
}

/// Most searches end close by, and watching steps costs more than replaying them.
const NEARBY: u64 = 4 * CHUNK;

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
    /// At a proven loop, or as far as it was asked to go.
    Horizon,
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
            Direction::Forward => {
                let origin = self.step();
                let horizon = |history: &Self| match history.proof() {
                    Some(_) if in_a_loop == InALoop::GoOn => u64::MAX,
                    Some(proof) if origin < proof.second => proof.second,
                    Some(proof) => origin + (proof.second - proof.first),
                    None => u64::MAX,
                };
                self.find_from(origin + 1, &horizon, target, monitor)
            }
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

    /// The start of the last chunk before step `before` in which the frame at this height was
    /// made, unless that is in a lap that ends before `earliest`.
    pub fn chunk_that_made(
        &mut self,
        height: usize,
        Range { start: earliest, end: before }: Range<u64>,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<u64>, Interrupted> {
        let touches = |interval: &Interval| {
            interval.steps.start < before && interval.reach.untouched <= height
        };
        for lap in (earliest / LAP..before.div_ceil(LAP)).rev() {
            if touches(&self.laps.intervals[lap as usize])
                && let Some(chunk) =
                    self.chunks_of(lap, monitor)?.iter().rfind(|chunk| touches(chunk))
            {
                return Ok(Some(chunk.steps.start));
            }
        }
        Ok(None)
    }

    /// Goes to the first step from `first` up to the horizon that has the target. The horizon may
    /// change as more of the run is known.
    pub fn find_from(
        &mut self,
        first: u64,
        horizon: &dyn Fn(&Self) -> u64,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<Found, Interrupted> {
        for number in (first / LAP) as usize.. {
            while self.laps.intervals.len() <= number && self.extend(monitor)? {}
            let Some(lap) = self.laps.intervals.get(number) else { break };
            let horizon = horizon(self);
            let (start, end) =
                (lap.steps.start.max(first), lap.steps.end.min(horizon.saturating_add(1)));
            let is_last = horizon < lap.steps.end;
            if target.may_be_in(lap) {
                let split = if start == first { end.min(start + NEARBY) } else { start };
                for steps in [start..split, split..end] {
                    if let Some(moment) = self.scan(steps, target, Direction::Forward, monitor)? {
                        return Ok(Found::At(moment));
                    }
                }
            }
            if is_last {
                return self.replay_to(horizon, monitor).map(|()| Found::Horizon);
            }
        }
        let last = self.frontier();
        let moments =
            self.moments(last.saturating_sub(target.looks_back().into())..=last, monitor)?;
        let found = moments.last().filter(|moment| {
            moment.step >= first
                && target.is_at(moment)
                && target.confirms(moment, Decoder::of(&self.run))
        });
        Ok(found.map_or(Found::Edge, |&moment| Found::At(moment)))
    }

    fn find_earlier(
        &mut self,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<Found, Interrupted> {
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

    /// The first match going forward, where it then stands, or the last one going backward. The
    /// steps are in one lap.
    fn scan(
        &mut self,
        steps: Range<u64>,
        target: &dyn Target,
        direction: Direction,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<Moment>, Interrupted> {
        let mut found = None;
        for part in self.parts_worth_watching(steps, target, monitor)? {
            self.replay_to(part.start.saturating_sub(target.looks_back().into()), monitor)?;
            self.watch(part.end, |moment, decoder| {
                if moment.step >= part.start
                    && target.is_at(moment)
                    && target.confirms(moment, decoder)
                {
                    found = Some(*moment);
                }
                found.is_some() && direction == Direction::Forward
            });
            if found.is_some() && direction == Direction::Forward {
                break;
            }
        }
        found.map_or_else(|| self.report(monitor).map(|()| None), |found| Ok(Some(found)))
    }

    fn parts_worth_watching(
        &mut self,
        steps: Range<u64>,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<Vec<Range<u64>>, Interrupted> {
        if steps.end <= steps.start + NEARBY {
            return Ok(iter::once(steps).filter(|steps| !steps.is_empty()).collect());
        }
        let mut parts: Vec<Range<u64>> = Vec::new();
        for chunk in self.chunks_of(steps.start / LAP, monitor)?.iter() {
            let part = chunk.steps.start.max(steps.start)..chunk.steps.end.min(steps.end);
            match parts.last_mut() {
                _ if part.is_empty() || !target.may_be_in(chunk) => {}
                Some(last) if last.end == part.start => last.end = part.end,
                _ => parts.push(part),
            }
        }
        Ok(parts)
    }
}
