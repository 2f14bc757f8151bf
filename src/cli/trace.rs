//! `knv-tui trace`

use anyhow::Result;

use super::Exit;
use super::arguments::{FormatName, TraceArguments};
use super::run::explain;
use crate::export::{Format, Output, Selection, Trace};
use crate::machine::{Run, Unattended};

pub(super) fn trace(arguments: &TraceArguments) -> Result<Exit> {
    let (common, setup) = (&arguments.common, arguments.common.setup()?);
    let (program, entries) = common.load(setup.recursion())?;
    let format = match arguments.format {
        _ if common.json => Format::Json,
        FormatName::Text => Format::Text,
        FormatName::Latex => Format::Latex,
        FormatName::Markdown => Format::Markdown,
    };
    let selection = Selection { steps: arguments.range.clone(), beta_only: arguments.beta };
    let trace = Trace { format, selection, notation: common.notation() };
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    trace.begin(&mut output)?;
    for entry in entries {
        let mut run = Run::new(setup, &program.terms, entry.term);
        // The lines are the progress.
        let end = trace.write(&mut run, common.limits(), &mut output, &mut Unattended)?;
        output.flush()?;
        exit = exit.worse(
            end.map_or(Exit::Done, |end| explain(end, &run, common, &program.locate(entry))),
        );
    }
    trace.finish(&mut output)?;
    Ok(exit)
}
