//! The command line's grammar.

use std::path::PathBuf;

use anyhow::Result;
use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, Subcommand, ValueEnum};

use super::remark;
use crate::machine::{Limits, MODELS, Model, Setup};
use crate::quantity::{parse_bytes, parse_count};
use crate::syntax::{Dialect, Entry, Input, Program, Source};
use crate::term::Notation;

/// A time-travel debugger for λ-calculus abstract machines
#[derive(Parser)]
#[command(name = "knv-tui", version, args_conflicts_with_subcommands = true, max_term_width = 100)]
pub(super) struct Arguments {
    #[command(subcommand)]
    pub task: Option<Task>,
    #[command(flatten)]
    pub debug: DebugArguments,
}

#[derive(Subcommand)]
pub(super) enum Task {
    /// Print the normal form of each term
    Run(Common),
    /// Print one line for each step
    Trace(TraceArguments),
    /// Print the terms unreduced, in any notation
    Print(Common),
}

#[derive(Args)]
pub(super) struct DebugArguments {
    /// Set a breakpoint, such as "rule 6", "beta" or "step 120"
    #[arg(short, long = "break", value_name = "SPEC", help_heading = "Debugger")]
    pub breakpoints: Vec<String>,
    /// Run a debugger command at the start
    #[arg(short = 'x', long = "execute", value_name = "CMD", help_heading = "Debugger")]
    pub execute: Vec<String>,
    /// Run the debugger commands in a file, before those of -x
    #[arg(long, value_name = "FILE", help_heading = "Debugger")]
    pub commands: Vec<PathBuf>,
    /// Run the commands without a screen, and exit
    #[arg(long, help_heading = "Debugger")]
    pub batch: bool,
    /// dark, light, mono, or a theme file
    #[arg(long, value_name = "NAME|FILE", help_heading = "Debugger")]
    pub theme: Option<String>,
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct TraceArguments {
    #[command(flatten)]
    pub common: Common,
}

#[derive(Args)]
pub(super) struct Common {
    /// A .lam file, or - for standard input
    #[arg(value_name = "INPUT")]
    pub files: Vec<PathBuf>,
    /// A term to run; INPUT then only supplies definitions
    #[arg(
        short,
        long = "expr",
        value_name = "TERM",
        allow_hyphen_values = true,
        help_heading = "Input"
    )]
    pub expressions: Vec<String>,
    /// Take only the Nth term of the input
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..), help_heading = "Input")]
    pub term: Option<u32>,

    /// The machine
    #[arg(short, long, default_value = "knv", value_parser = models(), help_heading = "Machine")]
    pub machine: &'static Model,
    /// Stop each term after so many steps
    #[arg(long, value_name = "N", default_value = "1e10", value_parser = parse_count, help_heading = "Machine")]
    pub max_steps: u64,
    /// Stop a term that needs more memory
    #[arg(long, value_name = "SIZE", default_value = "4G", value_parser = parse_bytes, help_heading = "Machine")]
    pub max_memory: usize,

    /// The notation of the terms printed [default: named]
    #[arg(long, value_name = "NOTATION", help_heading = "Output")]
    pub to: Option<To>,
    /// Print one JSON object per line
    #[arg(long, help_heading = "Output")]
    pub json: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum To {
    Named,
    Debruijn,
    Blc,
    None,
}

fn models() -> impl TypedValueParser<Value = &'static Model> {
    let names = MODELS.iter().map(|model| PossibleValue::new(model.name).help(model.summary));
    PossibleValuesParser::new(names).try_map(|name| Model::named(&name))
}

impl Common {
    pub fn setup(&self) -> Setup {
        Setup { model: self.machine, weak: false }
    }

    pub fn limits(&self) -> Limits {
        Limits { steps: self.max_steps, bytes: self.max_memory }
    }

    /// `None` if terms are not to be printed.
    pub fn notation(&self) -> Option<Notation> {
        match self.to.unwrap_or(To::Named) {
            To::Named => Some(Notation::Named),
            To::Debruijn => Some(Notation::DeBruijn),
            To::Blc => Some(Notation::Blc),
            To::None => None,
        }
    }

    pub fn input(&self) -> Result<Input> {
        let files = self.files.iter().map(|path| match path.to_str() {
            Some("-") => Source::read("<stdin>", std::io::stdin()),
            _ => Source::open(path),
        });
        Ok(Input {
            files: files.collect::<Result<_, _>>()?,
            expressions: self.expressions.iter().map(|text| Source::new("-e", text)).collect(),
            dialect: Dialect::default(),
        })
    }

    /// Reads the program, passes its notes on, and picks the terms to run.
    pub fn load(&self) -> Result<(Program, Vec<Entry>)> {
        let program = Program::read(&self.input()?, self.setup().model.recursion)?;
        let entries = match self.term {
            Some(number) => vec![program.entry(number as usize - 1)?],
            None => program.entries.clone(),
        };
        program.notes.iter().for_each(|note| remark("note", note));
        Ok((program, entries))
    }
}
