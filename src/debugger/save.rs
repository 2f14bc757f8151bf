//! `save` and `export`: what the user takes away.

use std::fs::File;
use std::io::BufWriter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::Debugger;
use super::commands::Reply;
use crate::export::{Format, Output, Selection, Trace};
use crate::machine::Monitor;
use crate::text::{grouped, printable};

/// An export of more steps than this must be asked for with a range.
const MOST_UNASKED: u64 = 100_000;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Destination {
    pub path: PathBuf,
    pub may_replace: bool,
}

impl Destination {
    /// The file appears whole or not at all.
    fn write(
        &self,
        fill: impl FnOnce(&mut Output<BufWriter<&File>>) -> Result<()>,
    ) -> Result<Reply> {
        let name = self.path.display();
        if !self.may_replace && self.path.symlink_metadata().is_ok() {
            bail!("{name} exists; put ! after the command to replace it");
        }
        let folder =
            self.path.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
        let create = |path: &Path| File::create_new(path);
        let draft = tempfile::Builder::new()
            .make_in(folder, create)
            .with_context(|| format!("cannot write {name}"))?;
        let mut output = Output::to_file(draft.as_file());
        (fill(&mut output)
            .and_then(|()| Ok(output.flush().and_then(|()| draft.as_file().sync_all())?)))
        .with_context(|| format!("{name} was not written"))?;
        drop(output);
        let kept = if self.may_replace {
            draft.persist(&self.path)
        } else {
            draft.persist_noclobber(&self.path)
        };
        kept.map_err(|failure| failure.error).with_context(|| format!("cannot write {name}"))?;
        Ok(Reply::note(format!("Wrote {}.", printable(&name.to_string()))))
    }
}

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
        let trace = Trace { format, selection, notation: Some(self.notation) };
        to.write(|output| {
            trace.begin(output)?;
            trace.write(&mut self.cursor.fresh_run(), self.limits, output, monitor)?;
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
        lines.extend(self.evaluated.iter().map(|term| format!("eval {term}")));
        lines.extend(
            (first.entry > 0 && !self.compares_terms())
                .then(|| format!("term {}", first.entry + 1)),
        );
        lines.extend(
            second.filter(|_| !self.compares_terms()).map(|second| format!("vs {}", second.setup)),
        );
        lines.extend(self.second.iter().filter(|second| second.is_first).map(|_| "swap".into()));
        lines.push(format!(
            "notation {}",
            if self.notation.has_names() { "named" } else { "debruijn" }
        ));
        for breakpoint in self.breakpoints.iter().filter(|breakpoint| !breakpoint.is_dormant()) {
            lines.push(format!("break {}", breakpoint.request));
            lines.extend((!breakpoint.enabled).then(|| "disable".into()));
        }
        lines.extend(self.cursor.marks.iter().map(|(name, step)| format!("mark {name} {step}")));
        lines.extend(self.views.shown().map(|view| format!("show {view}")));
        lines.push(format!("goto {}", self.cursor.now().step));
        lines.extend(self.checking.then(|| "check on".into()));
        lines
    }
}
