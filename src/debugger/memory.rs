//! One memory limit, shared by the runs and by the work that is done beside them.

use std::rc::Rc;

use super::Debugger;
use super::cursor::Cursor;
use crate::machine::Limits;

impl Debugger {
    pub(super) fn cursors(&mut self) -> impl Iterator<Item = &mut Cursor> {
        std::iter::once(&mut self.cursor)
            .chain(self.second.as_mut().map(|second| &mut second.cursor))
    }

    fn limits_for_runs(&self) -> Limits {
        let program = &self.cursor.program;
        let other = self.second.as_ref().map(|second| &second.cursor.program);
        let other = other.filter(|other| !Rc::ptr_eq(other, program));
        self.limits.beside_program(program.bytes() + other.map_or(0, |other| other.bytes()))
    }

    /// What the runs leave.
    pub(super) fn spare_limits(&self) -> Limits {
        let second = self.second.as_ref().map_or(0, |second| second.cursor.run().state.footprint());
        self.limits_for_runs()
            .beside_checkpoints()
            .beside(self.cursor.run().state.footprint() + second)
    }

    /// Two runs get half each, unless the leader needs more to reach a step that it has been at.
    pub(super) fn share_memory(&mut self) {
        let limits = self.limits_for_runs();
        let Some(second) = &mut self.second else {
            return self.cursor.history.set_limit(limits.bytes);
        };
        let share = self.cursor.history.least_limit().clamp(limits.bytes / 2, limits.bytes);
        self.cursor.history.set_limit(share);
        second.cursor.history.set_limit(limits.beside(share).bytes);
    }

    /// Frees a run that may yet be wanted back, unless it is too small to matter.
    pub(super) fn set_aside(&self, cursor: &mut Cursor) {
        if cursor.history.bytes() > self.limits.bytes / 32 {
            cursor.history.release();
        }
    }

    /// Does work that makes runs of its own. Histories that would crowd it give their memory up,
    /// and are replayed afterwards.
    pub(super) fn aside<T>(&mut self, work: impl FnOnce(Limits) -> T) -> T {
        let whole = self.limits_for_runs().beside_checkpoints().bytes;
        if self.spare_limits().bytes < whole - whole / 4 {
            self.cursors().for_each(|cursor| cursor.history.release());
        }
        let outcome = work(self.spare_limits());
        self.cursors().for_each(|cursor| cursor.return_to(cursor.now().step));
        outcome
    }
}
