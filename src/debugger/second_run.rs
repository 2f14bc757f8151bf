//! A second run beside the first: another machine on the same term, or another term.

use anyhow::{Result, bail};

use super::Debugger;
use super::commands::{Reply, Stop};
use super::cursor::Track;
use super::moves::{Nothing, NthBeta};
use crate::analysis::{Verdict, compare, partial_form};
use crate::history::{Direction, InALoop, Moment};
use crate::machine::{End, Interrupted, Monitor};
use crate::text::grouped;

pub(crate) struct Rival {
    pub track: Track,
    /// Whether it is the run that was opened first, and so is shown on the left.
    pub is_first: bool,
}

/// The places that two runs have in common.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Landmark {
    Start,
    /// At the redex that has so many β steps before it.
    Redex(u64),
    /// Past so many β steps.
    Past(u64),
    End,
}

impl Landmark {
    fn of(moment: Moment, track: &Track) -> Self {
        match moment.next_rule {
            None => Self::End,
            Some(rule) if rule == track.run().description.beta() => Self::Redex(moment.beta),
            Some(_) if moment.beta == 0 => Self::Start,
            Some(_) => Self::Past(moment.beta),
        }
    }

    fn visit(self, track: &mut Track, monitor: &mut dyn Monitor) -> Result<(), Interrupted> {
        let (earlier, beyond) = match self {
            Self::Start => return track.history.seek(0, monitor),
            Self::End => {
                return track
                    .history
                    .find(Direction::Forward, &Nothing, InALoop::Stop, monitor)
                    .map(drop);
            }
            Self::Redex(earlier) => (earlier, 0),
            Self::Past(count) => (count - 1, 1),
        };
        let (now, rule) = (track.now(), track.run().description.beta());
        if Self::of(now, track) != Self::Redex(earlier) {
            let direction =
                if now.beta <= earlier { Direction::Forward } else { Direction::Backward };
            track.history.find(direction, &NthBeta { rule, earlier }, InALoop::GoOn, monitor)?;
        }
        track.history.seek(track.history.step() + beyond, monitor)
    }
}

impl Debugger {
    pub(super) fn set_rival(
        &mut self,
        choice: Option<&str>,
        monitor: &mut dyn Monitor,
    ) -> Result<Reply> {
        let Some(choice) = choice else {
            self.rival = None;
            return Ok(Reply::default());
        };
        let mut track = self.new_track(self.track.setup.switched_to(choice)?, self.track.entry)?;
        Landmark::of(self.track.now(), &self.track).visit(&mut track, monitor)?;
        track.arrive();
        self.rival = Some(Rival { track, is_first: false });
        Ok(Reply::note("The two runs move together from β to β. s lets the other one lead."))
    }

    /// Opens another term of the program beside this one.
    pub fn compare_with(&mut self, entry: usize) -> Result<()> {
        self.rival =
            Some(Rival { track: self.new_track(self.track.setup, entry)?, is_first: false });
        Ok(())
    }

    pub fn compares_terms(&self) -> bool {
        self.rival.as_ref().is_some_and(|rival| rival.track.entry != self.track.entry)
    }

    pub(super) fn swap(&mut self) -> Result<Reply> {
        let Some(Rival { track, is_first }) = self.rival.take() else {
            bail!("there is only one run; `vs kn` adds another");
        };
        self.rival = Some(Rival { track: self.lead_with(track), is_first: !is_first });
        Ok(Reply::note(format!("The {} run leads.", if is_first { "left" } else { "right" })))
    }

    /// The rival waits while the leader takes silent steps, and catches up at each β.
    pub(super) fn bring_rival_along(
        &mut self,
        from: Moment,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Interrupted> {
        let (now, track) = (self.track.now(), &self.track);
        let landmark = Landmark::of(now, track);
        let is_due = landmark != Landmark::of(from, track) || now.step == 0;
        let Some(rival) = self.rival.as_mut().filter(|_| is_due) else { return Ok(()) };
        let outcome = landmark.visit(&mut rival.track, monitor);
        rival.track.arrive();
        outcome
    }

    pub(super) fn go_to_difference(&mut self, monitor: &mut dyn Monitor) -> Result<Reply> {
        let compares_terms = self.compares_terms();
        let Some(rival) = self.rival.as_mut().filter(|_| compares_terms) else {
            bail!("`difference` compares two terms; open them with `knv-tui conv --debug`");
        };
        let mut tracks = [&mut self.track, &mut rival.track];
        let verdict = compare(
            tracks.each_ref().map(|track| track.fresh_run()).each_mut(),
            self.limits,
            monitor,
        )?;
        let (mut steps, reply) = match verdict {
            Verdict::Unknown(_, end) => {
                let why = self.limits.explain(end).unwrap_or_default();
                return Ok(Reply::stopped(
                    if end == End::Loop { Stop::Loop } else { Stop::Limit },
                    format!("No difference was found: {why}."),
                ));
            }
            Verdict::Convertible => (
                [u64::MAX; 2],
                Reply::stopped(Stop::End, "No difference: the terms are convertible."),
            ),
            Verdict::Different(steps) => {
                let [a, b] = if rival.is_first { [steps[1], steps[0]] } else { steps }.map(grouped);
                (
                    steps,
                    Reply::note(format!(
                        "The results differ from steps {a} and {b} on; see `result` in Context."
                    )),
                )
            }
        };
        for (track, step) in tracks.iter_mut().zip(&mut steps) {
            if verdict != Verdict::Convertible {
                let mut run = track.fresh_run();
                partial_form(&mut run, *step, self.limits, monitor)?;
                *step = run.step();
            }
            let outcome = track.history.seek(*step, monitor);
            track.arrive();
            outcome?;
        }
        Ok(reply)
    }
}
