//! Starting again: on another machine, another term, or the file as it is now.

use std::path::Path;
use std::rc::Rc;

use anyhow::{Context, Result, anyhow, bail};

use super::Debugger;
use super::commands::Reply;
use super::cursor::Cursor;
use super::optional_views::OptionalView;
use super::second_run::SecondRun;
use crate::machine::Setup;
use crate::syntax::{Input, Program, Source};

impl Debugger {
    pub(super) fn new_cursor(&self, setup: Setup, entry: usize) -> Result<Cursor> {
        self.cursor.sibling(&self.input, setup, entry, self.limits)
    }

    pub(super) fn restart(&mut self, setup: Setup, entry: usize) -> Result<()> {
        let cursor = self.new_cursor(setup, entry)?;
        self.replace_runs(cursor, self.input.clone())
    }

    /// A second machine follows to another term, and a second term to another machine.
    fn replace_runs(&mut self, cursor: Cursor, input: Input) -> Result<()> {
        if let Some(SecondRun { cursor: other, is_first }) = &self.second {
            let (setup, entry) = if self.compares_terms() {
                (cursor.setup, other.entry)
            } else {
                (other.setup, cursor.entry)
            };
            self.second = Some(SecondRun {
                cursor: cursor.sibling(&input, setup, entry, self.limits)?,
                is_first: *is_first,
            });
        }
        self.input = input;
        self.lead_with(cursor);
        Ok(())
    }

    /// Gives the run that led before.
    pub(super) fn lead_with(&mut self, cursor: Cursor) -> Cursor {
        self.breakpoints.move_to(&self.cursor, &cursor);
        self.views.set(OptionalView::Profile, false);
        std::mem::replace(&mut self.cursor, cursor)
    }

    fn open_input(&mut self, input: Input, entry: usize, news: &str) -> Result<Reply> {
        let program = Rc::new(Program::read(&input, self.cursor.setup.recursion())?);
        let notes = program.notes.iter().map(|note| format!(" Note: {note}.")).collect::<String>();
        let entry = entry.min(program.entries.len() - 1);
        self.replace_runs(Cursor::open(self.cursor.setup, program, entry, self.limits)?, input)?;
        Ok(Reply::note(format!("{news}{notes}")))
    }

    pub(super) fn eval(&mut self, term: String) -> Result<Reply> {
        if self.compares_terms() {
            bail!("two terms are being compared; `vs off` closes the other one");
        }
        let mut input = self.input.clone();
        let earlier = std::mem::replace(&mut input.expressions, vec![Source::new("eval", &term)]);
        // What -e defined stays in scope.
        input.files.extend(earlier.into_iter().filter(|_| self.evaluated.is_none()));
        let reply = self.open_input(input, 0, "Started on the new term.")?;
        self.evaluated = Some(term);
        Ok(reply)
    }

    pub(super) fn reload(&mut self) -> Result<Reply> {
        let mut input = self.input.clone();
        for file in &mut input.files {
            if let Some(path) = &file.path {
                *file = Source::open(path)?;
            }
        }
        self.open_input(input, self.cursor.entry, "Reloaded, and back at the start.")
    }

    /// The editor gets the terminal as it is, so a screen must step aside first.
    pub(super) fn edit(&mut self) -> Result<Reply> {
        let path = self.input.files.iter().rev().find_map(|file| file.path.as_deref());
        run_editor(path.ok_or_else(|| {
            anyhow!("this term is not from a file; `eval TERM` starts on another")
        })?)?;
        self.reload()
    }
}

fn run_editor(path: &Path) -> Result<()> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
    let editor = chosen.unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.into());
    let mut command = std::process::Command::new(if cfg!(unix) { "sh" } else { &editor });
    if cfg!(unix) {
        // The variable may hold arguments too. The file's name never passes through the shell.
        command.args(["-c", &format!("{editor} \"$@\""), "sh"]);
    }
    if let Ok(terminal) = std::fs::File::open("/dev/tty") {
        command.stdin(terminal);
    }
    let status = command
        .arg(Path::new(".").join(path))
        .status()
        .with_context(|| format!("cannot run {editor}"))?;
    if status.success() {
        Ok(())
    } else {
        bail!("{editor} failed ({status}), so nothing was reloaded")
    }
}
