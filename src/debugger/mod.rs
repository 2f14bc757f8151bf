//! Commands, breakpoints and the cursor. Nothing here knows of a terminal.

mod breakpoints;
mod check;
mod commands;
mod cursor;
mod moves;
mod optional_views;
mod print;
mod restart;
mod save;
mod second_run;
#[cfg(test)]
mod tests;

use std::rc::Rc;

use anyhow::{Result, bail};

use breakpoints::Breakpoints;
pub(crate) use breakpoints::Trigger;
use commands::help;
pub(crate) use commands::{Command, Motion, Origin, Reply, Script, Stop, VOCABULARY, parse};
pub(crate) use cursor::Track;
pub(crate) use optional_views::{Aid, Aids};
use second_run::Rival;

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
    pub track: Track,
    pub rival: Option<Rival>,
    pub breakpoints: Breakpoints,
    pub checking: bool,
    pub aids: Aids,
    /// The term that `eval` put in place of the input's own.
    evaluated: Option<String>,
}

impl Debugger {
    pub fn open(
        input: Input,
        Settings { setup, limits, notation, entry }: Settings,
    ) -> Result<Self> {
        let program = Rc::new(Program::read(&input, setup.recursion())?);
        let track = Track::open(setup, program, entry, limits)?;
        Ok(Self {
            input,
            limits,
            notation,
            track,
            rival: None,
            breakpoints: Breakpoints::default(),
            checking: false,
            aids: Aids::default(),
            evaluated: None,
        })
    }

    /// A command that fails changes nothing.
    pub fn execute(&mut self, command: Command, monitor: &mut dyn Monitor) -> Result<Reply> {
        Ok(match command {
            Command::Move(motion) => self.travel(motion, monitor)?,
            Command::Play => self.travel(Motion::Continue(Direction::Forward), monitor)?,
            Command::Break(spec) => {
                Reply::note(self.breakpoints.add(spec, &self.track)?.announcement())
            }
            Command::Toggle(trigger) => Reply::note(self.breakpoints.toggle(trigger, &self.track)?),
            Command::Delete(None) => Reply::note(self.breakpoints.clear()),
            Command::Delete(Some(number)) => Reply::note(self.breakpoints.delete(number)?),
            Command::Enable(number, on) => Reply::note(self.breakpoints.enable(number, on)?),
            Command::ListBreakpoints => Reply::output(self.breakpoints.listing()),
            Command::Print(subject) => Reply::output(self.print(subject, monitor)),
            Command::OpenTerm(0) => bail!("terms are numbered from 1"),
            Command::OpenTerm(number) => {
                self.restart(self.track.setup, number - 1)?;
                Reply::note(format!("Term {number} of {}.", self.track.program.entries.len()))
            }
            Command::Machine(choice) => {
                self.restart(self.track.setup.switched_to(&choice)?, self.track.entry)?;
                Reply::note(format!("Started again on {}.", self.track.run().description.title))
            }
            Command::Versus(choice) => self.set_rival(choice.as_deref(), monitor)?,
            Command::Swap => self.swap()?,
            Command::Check(on) => self.set_checking(on, monitor),
            Command::Mark(name, step) => self.track.mark(name, step),
            Command::ListMarks => Reply::output(self.track.list_marks()),
            Command::Profile => self.profile(monitor),
            Command::Show(aid, on) => self.show(aid, on, monitor),
            Command::UseIndices(on) => self.use_indices(on),
            Command::Eval(term) => self.eval(term)?,
            Command::Reload => self.reload()?,
            Command::Edit => self.edit()?,
            Command::Save(to) => self.save(&to)?,
            Command::Export(to, selection) => self.export(&to, selection, monitor)?,
            Command::Help(topic) => Reply::output(help(topic.as_deref())?),
            Command::Quit => Reply::default(),
        })
    }

    fn use_indices(&mut self, on: bool) -> Reply {
        self.notation = match (on, self.input.dialect.index_base) {
            (false, _) => Notation::Named,
            (true, 1) => Notation::DeBruijnFromOne,
            (true, _) => Notation::DeBruijn,
        };
        Reply::default()
    }

    /// Fetches what a screen shows around the cursor.
    pub fn look_around(&mut self, monitor: &mut dyn Monitor) {
        self.track.look_around(monitor);
        self.rival.iter_mut().for_each(|rival| rival.track.look_around(monitor));
    }
}
