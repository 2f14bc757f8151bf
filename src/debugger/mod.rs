//! Commands, breakpoints and the cursor. Nothing here knows of a terminal.

mod breakpoints;
mod calls;
mod check;
mod commands;
mod cursor;
mod destination;
mod moves;
mod optional_views;
mod print;
mod restart;
mod save;
mod second_run;
mod targets;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use anyhow::{Result, bail};

use breakpoints::Breakpoints;
pub(crate) use breakpoints::Trigger;
pub(crate) use calls::{
    Backtrace, CallOutcome, CodeSite, Effort, Holder, TreeEntry, TreeRow, Variable,
};
pub(crate) use commands::{
    COMMANDS, CallReport, Command, Motion, Origin, Reply, Script, Stop, parse,
};
use commands::{Subject, help};
pub(crate) use cursor::Cursor;
pub(crate) use optional_views::{Layout, OptionalView, ShownViews};
use second_run::SecondRun;

use crate::history::Direction;
use crate::machine::{Limits, Monitor, Setup};
use crate::syntax::{Input, Program};
use crate::term::Notation;

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub setup: Setup,
    pub limits: Limits,
    pub notation: Notation,
    /// Which of the program's terms to open, from 0.
    pub entry: usize,
}

pub(crate) struct Debugger {
    pub input: Input,
    pub limits: Limits,
    pub notation: Notation,
    /// The run that commands move.
    pub cursor: Cursor,
    pub second: Option<SecondRun>,
    pub breakpoints: Breakpoints,
    pub checking: bool,
    pub views: ShownViews,
    /// The term that `eval` put in place of the input's own.
    evaluated: Option<String>,
}

impl Debugger {
    pub fn open(
        input: Input,
        Settings { setup, limits, notation, entry }: Settings,
    ) -> Result<Self> {
        let program = Rc::new(Program::read(&input, setup.recursion())?);
        let cursor = Cursor::open(setup, program, entry, limits)?;
        Ok(Self {
            input,
            limits,
            notation,
            cursor,
            second: None,
            breakpoints: Breakpoints::default(),
            checking: false,
            views: ShownViews::default(),
            evaluated: None,
        })
    }

    /// A command that fails changes nothing.
    pub fn execute(&mut self, command: Command, monitor: &mut dyn Monitor) -> Result<Reply> {
        Ok(match command {
            Command::Move(motion) => self.travel(motion, monitor)?,
            Command::Play => self.travel(Motion::Continue(Direction::Forward), monitor)?,
            Command::Break(request) => {
                Reply::note(self.breakpoints.add(request, &self.cursor)?.announcement())
            }
            Command::Toggle(trigger) => {
                Reply::note(self.breakpoints.toggle(trigger, &self.cursor)?)
            }
            Command::Delete(None) => Reply::note(self.breakpoints.clear()),
            Command::Delete(Some(number)) => Reply::note(self.breakpoints.delete(number)?),
            Command::Enable(number, on) => Reply::note(self.breakpoints.enable(number, on)?),
            Command::ListBreakpoints => Reply::output(self.breakpoints.listing()),
            Command::Print(subject) => Reply::output(self.print(subject, monitor)?),
            Command::PrintAbbreviated(subject, word) => {
                let (part, _) = Subject::NAMED[subject as usize];
                let is_a_name = self.cursor.program.terms.names.find(&word).is_some();
                let note =
                    format!("`{word}` is short for `{part}`; `print ({word})` gives the variable.");
                Reply {
                    note: is_a_name.then_some(note),
                    ..Reply::output(self.print(subject, monitor)?)
                }
            }
            Command::PrintValue(term) => self.print_value(&term, monitor)?,
            Command::Backtrace(most) => self.list_calls(most, monitor)?,
            Command::SelectCall(choice) => self.select_call(choice, monitor)?,
            Command::ListLocals => self.list_locals(monitor)?,
            Command::Layout(layout) => {
                self.views.layout = layout;
                Reply::default()
            }
            Command::OpenTerm(0) => bail!("terms are numbered from 1"),
            Command::OpenTerm(number) => {
                self.restart(self.cursor.setup, number - 1)?;
                Reply::note(format!("Term {number} of {}.", self.cursor.program.entries.len()))
            }
            Command::Machine(choice) => {
                self.restart(self.cursor.setup.switched_to(&choice)?, self.cursor.entry)?;
                Reply::note(format!("Started again on {}.", self.cursor.run().description.title))
            }
            Command::Versus(choice) => self.set_second_run(choice.as_deref(), monitor)?,
            Command::Swap => self.swap()?,
            Command::Check(on) => self.set_checking(on, monitor),
            Command::Mark(name, step) => self.cursor.mark(name, step),
            Command::ListMarks => Reply::output(self.cursor.list_marks()),
            Command::Profile => self.profile(monitor),
            Command::Show(view, on) => self.show(view, on, monitor),
            Command::Notation(notation) => self.set_notation(notation),
            Command::Eval(term) => self.eval(term)?,
            Command::Reload => self.reload()?,
            Command::Edit => self.edit()?,
            Command::Save(to) => self.save(&to)?,
            Command::Export(to, selection) => self.export(&to, selection, monitor)?,
            Command::Help(topic) => Reply::output(help(topic.as_deref())?),
            Command::Quit => Reply::default(),
        })
    }

    fn set_notation(&mut self, notation: Notation) -> Reply {
        self.notation = match (notation, self.input.dialect.index_base) {
            (Notation::DeBruijn, 1) => Notation::DeBruijnFromOne,
            _ => notation,
        };
        Reply::default()
    }

    /// Fetches what a screen shows around the cursor.
    pub fn fetch_nearby(&mut self, monitor: &mut dyn Monitor) {
        self.cursor.fetch_nearby(monitor);
        self.second.iter_mut().for_each(|second| second.cursor.fetch_nearby(monitor));
    }
}
