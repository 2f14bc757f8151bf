//! `knv-tui run`

use anyhow::Result;
use serde::Serialize;

use super::arguments::Common;
use super::output::Written;
use super::progress::Spinner;
use super::{Exit, Output, remark};
use crate::machine::{End, Run};
use crate::quantity::{counted, grouped};
use crate::semantics::size;

#[derive(Serialize)]
struct Report<'a> {
    status: &'static str,
    steps: u64,
    beta: u64,
    rules: &'a [u64],
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<Written<'a>>,
}

pub(super) fn run(arguments: &Common) -> Result<Exit> {
    let (program, entries) = arguments.load()?;
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    for entry in entries {
        let mut run = Run::new(arguments.setup(), &program.terms, entry.term);
        let end = run.finish(arguments.limits(), &mut Spinner::new())?;
        let notation = arguments.notation().filter(|_| end.has_result());
        let report = Report {
            status: end.status(),
            steps: run.step(),
            beta: run.betas(),
            rules: run.rule_counts(),
            size: end.has_result().then(|| size(&run)),
            result: notation.map(|notation| Written::new(&run, notation)).transpose()?,
        };
        report.write(arguments.json, &mut output)?;
        exit = exit.max(explain(end, &run, arguments, &program.locate(entry)));
    }
    Ok(exit)
}

impl Report<'_> {
    fn write(&self, json: bool, output: &mut Output) -> std::io::Result<()> {
        match (&self.result, self.size) {
            _ if json => output.json(self)?,
            (Some(result), _) => output.line(result)?,
            (None, Some(size)) => {
                let (steps, size) = (counted(self.steps, "step"), counted(size, "node"));
                output.line(format_args!(
                    "{}: {steps}, {} β, {size}",
                    self.status,
                    grouped(self.beta)
                ))?;
            }
            (None, None) => {}
        }
        output.flush()
    }
}

/// Says on standard error why a run has no result, if it has none.
pub(super) fn explain(end: End, run: &Run, arguments: &Common, place: &str) -> Exit {
    let Some(why) = arguments.limits().explain(end) else { return Exit::Done };
    let (steps, beta) = (counted(run.step(), "step"), grouped(run.betas()));
    remark("note", format_args!("{place}: no result after {steps} ({beta} β): {why}"));
    Exit::Undecided
}
