//! A second run beside the first: another machine on the same term, or another term.

use anyhow::{Result, bail};

use super::Debugger;
use super::commands::{Reply, Stop};
use super::cursor::Cursor;
use super::targets::{Nothing, NthBeta};
use crate::analysis::{Verdict, compare, partial_form};
use crate::history::{Direction, InALoop, Moment};
use crate::machine::{End, Interrupted, Monitor};
use crate::text::grouped;

pub(crate) struct SecondRun {
    pub cursor: Cursor,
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
    fn of(moment: Moment, cursor: &Cursor) -> Self {
        match moment.next_rule {
            None => Self::End,
            Some(rule) if rule == cursor.run().description.beta() => Self::Redex(moment.beta),
            Some(_) if moment.beta == 0 => Self::Start,
            Some(_) => Self::Past(moment.beta),
        }
    }

    fn visit(self, cursor: &mut Cursor, monitor: &mut dyn Monitor) -> Result<(), Interrupted> {
        let (earlier, beyond) = match self {
            Self::Start => return cursor.history.seek(0, monitor),
            Self::End => {
                return cursor
                    .history
                    .find(Direction::Forward, &Nothing, InALoop::Stop, monitor)
                    .map(drop);
            }
            Self::Redex(earlier) => (earlier, 0),
            Self::Past(count) => (count - 1, 1),
        };
        let (now, rule) = (cursor.now(), cursor.run().description.beta());
        if Self::of(now, cursor) != Self::Redex(earlier) {
            let direction =
                if now.beta <= earlier { Direction::Forward } else { Direction::Backward };
            cursor.history.find(direction, &NthBeta { rule, earlier }, InALoop::GoOn, monitor)?;
        }
        cursor.history.seek(cursor.history.step() + beyond, monitor)
    }
}

impl Debugger {
    pub(super) fn set_second_run(
        &mut self,
        choice: Option<&str>,
        monitor: &mut dyn Monitor,
    ) -> Result<Reply> {
        let Some(choice) = choice else {
            self.second = None;
            return Ok(Reply::default());
        };
        let mut cursor =
            self.new_cursor(self.cursor.setup.switched_to(choice)?, self.cursor.entry)?;
        Landmark::of(self.cursor.now(), &self.cursor).visit(&mut cursor, monitor)?;
        cursor.arrive();
        self.second = Some(SecondRun { cursor, is_first: false });
        Ok(Reply::note("The two runs move together from β to β. s lets the other one lead."))
    }

    /// Opens another term of the program beside this one.
    pub fn compare_with(&mut self, entry: usize) -> Result<()> {
        self.second =
            Some(SecondRun { cursor: self.new_cursor(self.cursor.setup, entry)?, is_first: false });
        Ok(())
    }

    pub fn compares_terms(&self) -> bool {
        self.second.as_ref().is_some_and(|second| second.cursor.entry != self.cursor.entry)
    }

    pub(super) fn swap(&mut self) -> Result<Reply> {
        let Some(SecondRun { cursor, is_first }) = self.second.take() else {
            bail!("there is only one run; `vs kn` adds another");
        };
        self.own_entry =
            if cursor.entry < cursor.program.own_entries { cursor.entry } else { self.own_entry };
        self.second = Some(SecondRun { cursor: self.lead_with(cursor).0, is_first: !is_first });
        Ok(Reply::note(format!("The {} run leads.", if is_first { "left" } else { "right" })))
    }

    /// The second run waits while the leader takes silent steps, and catches up at each β.
    pub(super) fn bring_second_run_along(
        &mut self,
        from: Moment,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Interrupted> {
        let (now, cursor) = (self.cursor.now(), &self.cursor);
        let landmark = Landmark::of(now, cursor);
        let is_due = landmark != Landmark::of(from, cursor) || now.step == 0;
        let Some(second) = self.second.as_mut().filter(|_| is_due) else { return Ok(()) };
        let outcome = landmark.visit(&mut second.cursor, monitor);
        second.cursor.arrive();
        outcome
    }

    pub(super) fn go_to_difference(&mut self, monitor: &mut dyn Monitor) -> Result<Reply> {
        let compares_terms = self.compares_terms();
        let Some(second) = self.second.as_mut().filter(|_| compares_terms) else {
            bail!("`difference` compares two terms; open them with `knv-tui conv --debug`");
        };
        let mut cursors = [&mut self.cursor, &mut second.cursor];
        let verdict = compare(
            cursors.each_ref().map(|cursor| cursor.fresh_run()).each_mut(),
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
                let [a, b] =
                    if second.is_first { [steps[1], steps[0]] } else { steps }.map(grouped);
                (
                    steps,
                    Reply::note(format!(
                        "The results differ from steps {a} and {b} on; see `result` in Context."
                    )),
                )
            }
        };
        for (cursor, step) in cursors.iter_mut().zip(&mut steps) {
            if verdict != Verdict::Convertible {
                let mut run = cursor.fresh_run();
                partial_form(&mut run, *step, self.limits, monitor)?;
                *step = run.step();
            }
            let outcome = cursor.history.seek(*step, monitor);
            cursor.arrive();
            outcome?;
        }
        Ok(reply)
    }
}
