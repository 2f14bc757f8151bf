//! Moving the cursor.

use anyhow::Result;

use super::{Debugger, Motion, Reply, Stop};
use crate::history::Direction::{self, Backward, Forward};
use crate::history::{Stretch, Target};
use crate::machine::{End, Interrupted, Monitor, RuleId, State};
use crate::quantity::{counted, grouped};

/// How a move came out.
enum Arrival {
    There,
    AtBreakpoint,
    /// It ran into the end or the start.
    AtEdge(Direction),
}

impl Debugger {
    pub(super) fn travel(&mut self, motion: Motion, monitor: &mut dyn Monitor) -> Result<Reply> {
        if motion == Motion::Difference {
            return self.go_to_difference(monitor);
        }
        let from = self.track.now();
        let arrival = self.make_way(motion, monitor);
        self.track.arrive();
        let failed_check = (self.checking && arrival.is_ok())
            .then(|| self.check_way(from.step, monitor))
            .flatten();
        let arrival =
            arrival.and_then(|arrival| self.bring_rival_along(from, monitor).map(|()| arrival));
        if let Some(reply) = failed_check {
            return Ok(reply);
        }
        Ok(match arrival {
            Ok(Arrival::There) => Reply::default(),
            Ok(Arrival::AtBreakpoint) => self.stop_at_breakpoint().unwrap_or_default(),
            Ok(Arrival::AtEdge(Backward)) => {
                Reply::stopped(Stop::Start, "This is the start of the run.")
            }
            Ok(Arrival::AtEdge(Forward)) => self.stop_at_end(),
            Err(Interrupted) => {
                let step = grouped(self.track.now().step);
                Reply::stopped(Stop::Interrupted, format!("Interrupted at step {step}."))
            }
        })
    }

    /// One step of autoplay, which stops where `continue` would.
    pub fn play_step(&mut self, monitor: &mut dyn Monitor) -> Result<Reply> {
        let reply = self.travel(Motion::Step(Forward, 1), monitor)?;
        Ok(if reply.stop.is_some() { reply } else { self.stop_at_breakpoint().unwrap_or(reply) })
    }

    fn make_way(
        &mut self,
        motion: Motion,
        monitor: &mut dyn Monitor,
    ) -> Result<Arrival, Interrupted> {
        let now = self.track.now();
        let beta = self.track.run().description.beta();
        match motion {
            Motion::Goto(step) => self.go_to(Some(step), monitor),
            Motion::Start => self.go_to(None, monitor),
            Motion::End => self.go_to(Some(u64::MAX), monitor),
            Motion::Step(Forward, count) => {
                self.go_to(Some(now.step.saturating_add(count)), monitor)
            }
            Motion::Step(Backward, count) => self.go_to(now.step.checked_sub(count), monitor),
            Motion::Beta(_, 0) | Motion::Difference => Ok(Arrival::There),
            Motion::Beta(direction, count) => {
                let earlier = match direction {
                    Forward => {
                        now.beta.saturating_add(count - u64::from(now.next_rule != Some(beta)))
                    }
                    Backward => now.beta.checked_sub(count).unwrap_or(u64::MAX),
                };
                self.search(direction, &NthBeta { rule: beta, earlier }, monitor)
            }
            Motion::Continue(direction) => {
                let found = self.track.history.find(direction, &self.breakpoints, monitor)?;
                Ok(if found { Arrival::AtBreakpoint } else { Arrival::AtEdge(direction) })
            }
        }
    }

    /// `None` is a step before the start.
    fn go_to(
        &mut self,
        step: Option<u64>,
        monitor: &mut dyn Monitor,
    ) -> Result<Arrival, Interrupted> {
        self.track.history.seek(step.unwrap_or(0), monitor)?;
        Ok(match step {
            None => Arrival::AtEdge(Backward),
            Some(step) if self.track.history.step() < step => Arrival::AtEdge(Forward),
            Some(_) => Arrival::There,
        })
    }

    fn search(
        &mut self,
        direction: Direction,
        target: &dyn Target,
        monitor: &mut dyn Monitor,
    ) -> Result<Arrival, Interrupted> {
        let found = self.track.history.find(direction, target, monitor)?;
        Ok(if found { Arrival::There } else { Arrival::AtEdge(direction) })
    }

    fn stop_at_breakpoint(&mut self) -> Option<Reply> {
        let hit = self.breakpoints.hit(&self.track.run().state, self.track.now().next_rule)?;
        Some(Reply::stopped(Stop::Breakpoint, hit))
    }

    fn stop_at_end(&self) -> Reply {
        let (now, end) = (self.track.now(), self.track.history.end().unwrap_or(End::MemoryLimit));
        if let Some(why) = self.limits.explain(end) {
            return Reply::stopped(Stop::Limit, format!("The run stops here: {why}."));
        }
        let form = if end == End::Weak { "weak normal form" } else { "normal form" };
        let (steps, beta) = (counted(now.step, "step"), grouped(now.beta));
        Reply::stopped(Stop::End, format!("The {form}, after {steps}, {beta} of them β."))
    }
}

/// The β step that has so many before it.
pub(super) struct NthBeta {
    pub rule: RuleId,
    pub earlier: u64,
}

impl Target for NthBeta {
    fn is_at(&self, state: &State, next_rule: Option<RuleId>) -> bool {
        next_rule == Some(self.rule) && state.fired[self.rule] == self.earlier
    }

    fn may_be_in(&self, stretch: &Stretch) -> bool {
        stretch.betas.contains(&self.earlier)
    }
}
