//! The `print` command.

use anyhow::Result;

use super::Debugger;
use super::commands::Subject;
use crate::decode::{Decoder, Part};
use crate::export::WithLets;
use crate::machine::Monitor;
use crate::term::Notation;
use crate::view::{Detail, Scene, Text, whole_as_data};

/// `print` is whole up to a million nodes, which its rows share, and ten thousand rows.
const NODES: usize = 1_000_000;
pub(super) const ROWS: usize = 10_000;

impl Debugger {
    pub(super) fn print(&mut self, subject: Subject, monitor: &mut dyn Monitor) -> Result<String> {
        if (subject, self.notation) == (Subject::Term, Notation::Data)
            && let Some(data) =
                whole_as_data(Decoder::of(self.cursor.run()), self.spare_limits(), monitor)?
        {
            return Ok(data.to_string());
        }
        if subject == Subject::Term && self.notation == Notation::Shared {
            return Ok(
                WithLets::of(Decoder::of(self.cursor.run()), self.spare_limits())?.to_string()
            );
        }
        if subject == Subject::Store {
            self.cursor.fetch_nearby(monitor);
        }
        let whole = Detail::as_written(NODES, self.notation);
        // The scene only settles names, unless it is what is printed.
        let names = if subject == Subject::Term { whole } else { Detail { nodes: ROWS, ..whole } };
        let scene =
            Scene::new(self.cursor.run(), self.cursor.now().next_rule, self.notation, names);
        let rows = match subject {
            Subject::Stack => self.cursor.now().depth,
            Subject::Env => scene.bindings(scene.scope()).count(),
            Subject::Store => scene.store(self.cursor.last(), ROWS).len(),
            _ => 1,
        };
        let row = Detail::folded(NODES / rows.clamp(1, ROWS));
        let (own, entry) = (scene.state().configuration, Detail::folded(NODES / ROWS));
        Ok(match subject {
            Subject::Env if own.is_some() => numbered(scene.item_rows("env", entry)),
            Subject::Store if own.is_some() => listed(
                scene
                    .locations_in_reach(ROWS)
                    .into_iter()
                    .map(|(location, _)| scene.location_row(location, entry).to_string()),
            ),
            Subject::Term => scene.term().to_string(),
            Subject::Store => {
                listed(scene.store(self.cursor.last(), ROWS).into_iter().map(|entry| {
                    format!("{}  {}", scene.store_entry(entry, row), entry.tag()).trim_end().into()
                }))
            }
            Subject::Focus => scene.focus(whole).to_string(),
            Subject::Context => scene.context(Part::Hole, whole).to_string(),
            Subject::Prefix => scene.prefix(whole).to_string(),
            Subject::Stack => numbered(scene.frames().map(|frame| scene.frame(frame, row))),
            Subject::Env => {
                numbered(scene.bindings(scene.scope()).map(|binding| {
                    scene.binding_with_data(binding, &scene.data(binding.value), row)
                }))
            }
        })
    }
}

fn numbered(rows: impl Iterator<Item = Text>) -> String {
    listed(rows.enumerate().map(|(n, row)| format!("{n}  {row}")))
}

fn listed(mut rows: impl Iterator<Item = String>) -> String {
    let mut lines: Vec<_> = rows.by_ref().take(ROWS).collect();
    lines.extend(rows.next().map(|_| "…".into()));
    if lines.is_empty() { "•".into() } else { lines.join("\n") }
}
