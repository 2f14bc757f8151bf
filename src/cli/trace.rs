//! `knv-tui trace`

use std::path::PathBuf;

use anyhow::{Result, bail};

use super::Exit;
use super::arguments::{FormatName, TraceArguments};
use super::run::explain;
use crate::analysis::CallFilter;
use crate::export::{Events, Format, Output, Selection, Trace};
use crate::machine::{Run, Unattended};

pub(super) fn trace(arguments: &TraceArguments) -> Result<Exit> {
    let (common, setup) = (&arguments.common, arguments.common.setup()?);
    let is_a_word =
        |path: &&PathBuf| !path.exists() && path.extension().is_none() && path.as_os_str() != "-";
    if let Some(word) = common.files.iter().find(is_a_word).filter(|_| arguments.calls.is_some()) {
        bail!("there is no file {0}; to name functions, write --calls={0}", word.display());
    }
    let (program, entries) = common.load(setup.recursion())?;
    let format = match arguments.format {
        _ if common.json => Format::Json,
        FormatName::Text => Format::Text,
        FormatName::Latex => Format::Latex,
        FormatName::Markdown => Format::Markdown,
    };
    let events = match &arguments.calls {
        Some(names) => {
            CallFilter::named(&program.terms, names).map(|_| Events::Calls(names.clone()))?
        }
        None if arguments.beta => Events::Reductions,
        None => Events::Steps,
    };
    let selection = Selection { steps: arguments.range.clone(), events };
    let trace = Trace { format, selection, notation: common.notation(), limits: common.limits() };
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    trace.begin(&mut output)?;
    for entry in entries {
        let mut run = Run::new(setup, &program.terms, entry.term);
        // The lines are the progress.
        let end = trace.write(&mut run, &mut output, &mut Unattended)?;
        output.flush()?;
        exit = exit.worse(
            end.map_or(Exit::Done, |end| explain(end, &run, common, &program.locate(entry))),
        );
    }
    trace.finish(&mut output)?;
    Ok(exit)
}
