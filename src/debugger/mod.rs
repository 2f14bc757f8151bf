//! Commands, breakpoints and the cursor. Nothing here knows of a terminal.

mod breakpoints;
mod checking;
mod command;
mod completion;
mod grammar;
mod moves;
mod printing;
mod reply;
mod rival;
mod script;
mod track;
pub(crate) mod view;
mod vocabulary;

use std::rc::Rc;

use anyhow::{Result, bail};
pub(crate) use breakpoints::{Breakpoint, Breakpoints, Trigger};
pub(crate) use command::{Command, Motion, Subject};
pub(crate) use reply::{Reply, Stop};
pub(crate) use rival::Rival;
pub(crate) use script::Script;
pub(crate) use track::Track;
pub(crate) use vocabulary::{VOCABULARY, parse};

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
        })
    }

    /// A command that fails changes nothing.
    pub fn execute(&mut self, command: Command, monitor: &mut dyn Monitor) -> Result<Reply> {
        Ok(match command {
            Command::Move(motion) => self.travel(motion, monitor)?,
            Command::Play => self.travel(Motion::Continue(Direction::Forward), monitor)?,
            Command::Break(trigger) => {
                let description = &self.track.run().description;
                Reply::note(self.breakpoints.add(trigger, description)?.announcement())
            }
            Command::Delete(None) => Reply::note(self.breakpoints.clear()),
            Command::Delete(Some(number)) => Reply::note(self.breakpoints.delete(number)?),
            Command::Enable(number, on) => Reply::note(self.breakpoints.enable(number, on)?),
            Command::ListBreakpoints => Reply::output(self.breakpoints.listing()),
            Command::Print(subject) => Reply::output(self.print(subject)),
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
            Command::Help(topic) => Reply::output(vocabulary::help(topic.as_deref())?),
            Command::Quit => Reply::default(),
        })
    }

    /// A new run of the input. It is read again if the machine ties recursion differently.
    fn new_track(&self, setup: Setup, entry: usize) -> Result<Track> {
        let program = match setup.recursion() == self.track.setup.recursion() {
            true => self.track.program.clone(),
            false => Rc::new(Program::read(&self.input, setup.recursion())?),
        };
        Track::open(setup, program, entry, self.limits)
    }

    /// Starts again. A second machine follows to another term, and a second term to another machine.
    fn restart(&mut self, setup: Setup, entry: usize) -> Result<()> {
        let track = self.new_track(setup, entry)?;
        if let Some(Rival { track: other, is_first }) = &self.rival {
            let (setup, entry) = if other.entry == self.track.entry {
                (other.setup, entry)
            } else {
                (setup, other.entry)
            };
            self.rival = Some(Rival { track: self.new_track(setup, entry)?, is_first: *is_first });
        }
        self.lead_with(track);
        Ok(())
    }

    /// Gives the run that led before.
    fn lead_with(&mut self, track: Track) -> Track {
        self.breakpoints.move_to(&self.track.run().description, &track.run().description);
        std::mem::replace(&mut self.track, track)
    }

    /// From names to indices, or back.
    pub fn switch_notation(&mut self) {
        self.notation = match self.notation {
            Notation::Named if self.input.dialect.index_base == 1 => Notation::DeBruijnFromOne,
            Notation::Named => Notation::DeBruijn,
            _ => Notation::Named,
        };
    }

    /// Fetches what a screen shows around the cursor.
    pub fn look_around(&mut self, monitor: &mut dyn Monitor) {
        self.track.look_around(monitor);
        self.rival.iter_mut().for_each(|rival| rival.track.look_around(monitor));
    }
}

#[cfg(test)]
mod tests;
