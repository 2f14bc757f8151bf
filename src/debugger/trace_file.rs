//! `export`: a trace of the run, in a file.

use anyhow::{Result, bail};

use super::Debugger;
use super::commands::Reply;
use super::destination::Destination;
use crate::export::{Format, Selection, Trace};
use crate::machine::Monitor;
use crate::text::grouped;

/// An export of more steps than this must be asked for with a range.
const MOST_UNASKED: u64 = 100_000;

impl Debugger {
    pub(super) fn export(
        &mut self,
        to: &Destination,
        mut selection: Selection,
        monitor: &mut dyn Monitor,
    ) -> Result<Reply> {
        let ending = to.path.extension().and_then(|ending| ending.to_str());
        let format = match ending.unwrap_or_default() {
            "tex" => Format::Latex,
            "md" => Format::Markdown,
            "jsonl" | "json" => Format::Json,
            "txt" => Format::Text,
            _ => bail!(
                "the file's ending gives the format: .tex, .md, .jsonl or .txt; for a picture, use `screenshot FILE.svg`"
            ),
        };
        if selection.steps.is_none() {
            let history = &self.cursor.history;
            let known_end = history
                .proof()
                .map(|proof| proof.second)
                .or(history.end().map(|_| history.frontier()));
            let last = known_end.unwrap_or(0).max(self.cursor.now().step);
            if last > MOST_UNASKED {
                bail!("that is {} steps; give a range such as 0..100", grouped(last));
            }
            selection.steps = Some(0..=last);
        }
        let (mut run, inputs, notation) =
            (self.cursor.fresh_run(), self.inputs(), Some(self.notation));
        self.aside(move |limits| {
            let trace = Trace { format, selection, notation, limits };
            to.write(&inputs, |output| {
                trace.begin(output)?;
                trace.write(&mut run, output, monitor)?;
                Ok(trace.finish(output)?)
            })
        })
    }
}
