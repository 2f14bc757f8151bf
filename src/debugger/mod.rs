//! Commands, breakpoints and the cursor. Nothing here knows of a terminal.

mod breakpoints;
mod command;
mod grammar;
mod moves;
mod printing;
mod reply;
mod script;
mod track;
pub(crate) mod view;
mod vocabulary;

use anyhow::{Result, bail};

pub(crate) use breakpoints::{Breakpoint, Breakpoints, Trigger};
pub(crate) use command::{Command, Motion, Subject};
pub(crate) use reply::{Reply, Stop};
pub(crate) use script::Script;
pub(crate) use track::Track;
pub(crate) use vocabulary::{VOCABULARY, parse};

use crate::machine::{Limits, Monitor, Setup};
use crate::syntax::{Input, Program};
use crate::term::Notation;

#[derive(Clone, Copy, Default)]
pub(crate) struct Settings {
    pub setup: Setup,
    pub limits: Limits,
    pub notation: Notation,
    /// Which of the program's terms is open, from 0.
    pub entry: usize,
}

pub(crate) struct Debugger {
    pub input: Input,
    pub settings: Settings,
    pub program: Program,
    pub track: Track,
    pub breakpoints: Breakpoints,
}

impl Debugger {
    pub fn open(input: Input, settings: Settings) -> Result<Self> {
        let program = Program::read(&input, settings.setup.model.recursion)?;
        let track = Track::open(&program, settings)?;
        Ok(Self { input, settings, program, track, breakpoints: Breakpoints::default() })
    }

    /// A command that fails changes nothing.
    pub fn execute(&mut self, command: Command, monitor: &mut dyn Monitor) -> Result<Reply> {
        Ok(match command {
            Command::Move(motion) => self.travel(motion, monitor)?,
            Command::Play => {
                self.travel(Motion::Continue(crate::history::Direction::Forward), monitor)?
            }
            Command::Break(condition) => {
                let description = &self.track.run().description;
                Reply::note(self.breakpoints.add(condition, description)?.announcement())
            }
            Command::Delete(None) => Reply::note(self.breakpoints.clear()),
            Command::Delete(Some(number)) => Reply::note(self.breakpoints.delete(number)?),
            Command::Enable(number, on) => Reply::note(self.breakpoints.enable(number, on)?),
            Command::ListBreakpoints => Reply::output(self.breakpoints.listing()),
            Command::Print(subject) => Reply::output(self.print(subject)),
            Command::OpenTerm(number) => self.open_term(number)?,
            Command::Help(topic) => Reply::output(vocabulary::help(topic.as_deref())?),
            Command::Quit => Reply::default(),
        })
    }

    fn open_term(&mut self, number: usize) -> Result<Reply> {
        if number == 0 {
            bail!("terms are numbered from 1");
        }
        let settings = Settings { entry: number - 1, ..self.settings };
        self.track = Track::open(&self.program, settings)?;
        self.settings = settings;
        Ok(Reply::note(format!("Term {number} of {}.", self.program.entries.len())))
    }
}

#[cfg(test)]
mod tests;
