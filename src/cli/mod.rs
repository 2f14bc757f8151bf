//! The command line: arguments become commands, and views become text.

mod arguments;
mod check;
mod conv;
mod debug;
mod output;
mod print;
mod progress;
mod run;
mod trace;

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;

use arguments::{Arguments, Task};
use output::Output;

/// The exit statuses. Scripts rely on the numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Exit {
    Done = 0,
    Negative = 1,
    BadInput = 2,
    Undecided = 3,
}

impl Exit {
    /// The status for several terms: a failure counts for more than a limit.
    fn worse(self, other: Self) -> Self {
        if self == Self::Done || other == Self::Negative { other } else { self }
    }
}

/// Runs the `knv-tui` command with this process's arguments.
pub fn main() -> ExitCode {
    let exit = perform(Arguments::parse()).unwrap_or_else(|error| {
        if is_closed_pipe(&error) {
            return Exit::Done;
        }
        remark("error", format_args!("{error:#}"));
        Exit::BadInput
    });
    ExitCode::from(exit as u8)
}

fn perform(arguments: Arguments) -> Result<Exit> {
    match arguments.task {
        None => debug::debug(&arguments.debug),
        Some(Task::Run(arguments)) => run::run(&arguments),
        Some(Task::Trace(arguments)) => trace::trace(&arguments),
        Some(Task::Conv(arguments)) => conv::conv(&arguments),
        Some(Task::Check(arguments)) => check::check(&arguments),
        Some(Task::Print(arguments)) => print::print(&arguments),
    }
}

/// A reader that has seen enough, such as `head`, is no failure.
fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

/// Writes to standard error, where a failure has nowhere left to be reported.
fn remark(kind: &str, message: impl std::fmt::Display) {
    writeln!(io::stderr(), "{kind}: {message}").ok();
}
