//! `save` and `export`: what the user takes away.

use anyhow::{Result, bail};

use super::Debugger;
use super::commands::{NOTATIONS, Reply};
use super::destination::Destination;
use crate::export::{Format, Selection, Trace};
use crate::machine::Monitor;
use crate::text::grouped;

/// An export of more steps than this must be asked for with a range.
const MOST_UNASKED: u64 = 100_000;

impl Debugger {
    pub(super) fn export(
        &self,
        to: &Destination,
        mut selection: Selection,
        monitor: &mut dyn Monitor,
    ) -> Result<Reply> {
        let format =
            match to.path.extension().and_then(|ending| ending.to_str()).unwrap_or_default() {
                "tex" => Format::Latex,
                "md" => Format::Markdown,
                "jsonl" | "json" => Format::Json,
                "txt" => Format::Text,
                _ => bail!("the file's ending gives the format: .tex, .md, .jsonl or .txt"),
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
        let trace = Trace { format, selection, notation: Some(self.notation), limits: self.limits };
        to.write(|output| {
            trace.begin(output)?;
            trace.write(&mut self.cursor.fresh_run(), output, monitor)?;
            Ok(trace.finish(output)?)
        })
    }

    pub(super) fn save(&self, to: &Destination) -> Result<Reply> {
        to.write(|output| {
            Ok(self.position_as_commands().iter().try_for_each(|line| output.term(line))?)
        })
    }

    fn position_as_commands(&self) -> Vec<String> {
        let (first, second) = match &self.second {
            Some(second) if second.is_first => (&second.cursor, Some(&self.cursor)),
            second => (&self.cursor, second.as_ref().map(|second| &second.cursor)),
        };
        let mut lines =
            vec!["# A position in knv-tui. Give it to --commands, with the same input.".to_owned()];
        lines.push(format!("machine {}", first.setup));
        lines.extend(self.input.dialect.prelude.then(|| "import prelude".into()));
        lines
            .extend(self.input.imports.iter().map(|path| format!("import \"{}\"", path.display())));
        lines.extend(self.input.evaluated.iter().map(|source| format!("eval {}", source.text)));
        lines.extend((!self.compares_terms()).then(|| format!("term {}", first.entry + 1)));
        lines.extend(
            second.filter(|_| !self.compares_terms()).map(|second| format!("vs {}", second.setup)),
        );
        lines.extend(self.second.iter().filter(|second| second.is_first).map(|_| "swap".into()));
        let named = NOTATIONS.iter().find(|(_, notation)| *notation == self.notation);
        let unnamed = if self.notation.has_names() { "named" } else { "debruijn" };
        lines.push(format!("notation {}", named.map_or(unnamed, |(name, _)| name)));
        for breakpoint in self.breakpoints.iter().filter(|breakpoint| !breakpoint.is_dormant()) {
            lines.push(format!("break {}", breakpoint.request));
            lines.extend((!breakpoint.enabled).then(|| "disable".into()));
        }
        lines.extend(self.cursor.marks.iter().map(|(name, step)| format!("mark {name} {step}")));
        lines.extend(self.arrangement.as_commands());
        lines.push(format!("goto {}", self.cursor.now().step));
        lines.extend(self.checking.then(|| "check on".into()));
        lines
    }
}
