//! The store of a machine that has one, with the location that was just written or reused.

use super::rows::Row;
use super::{Pane, PaneState, PaneView};
use crate::debugger::Origin;
use crate::tui::widgets::{Content, InnerSize};
use crate::view::StoreEntry;

const MOST_ROWS: usize = 200;

/// The entries, and the row that is selected: the user's, or else the one that the machine is at.
fn entries(view: &PaneView, state: PaneState) -> (Vec<StoreEntry>, usize) {
    let entries = view.scene.store(view.cursor.last(), MOST_ROWS);
    let touched = entries.iter().position(|entry| entry.touched.is_some());
    let next = || entries.iter().position(|entry| Some(entry.name) == view.cursor.now().location);
    let selected = state.position.or(touched).or_else(next).unwrap_or(0);
    let selected = selected.min(entries.len().saturating_sub(1));
    (entries, selected)
}

pub(super) fn origin(view: &PaneView, state: PaneState) -> Option<Origin> {
    let (entries, selected) = entries(view, state);
    entries.get(selected).map(|entry| Origin::Cell(entry.name.made))
}

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let (scene, (entries, selected)) = (&view.scene, entries(view, state));
    if entries.is_empty() {
        let remark = if scene.machine.has_store() {
            "• nothing in reach"
        } else {
            "none: this machine has no store"
        };
        return Content::remark(remark, size).titled("Store", "");
    }
    let lines = |number: usize| {
        let entry = entries[number];
        let is_new = entry.name.made + 1 == view.cursor.now().step;
        let row = Row {
            number: None,
            is_new,
            draw: |detail| scene.store_entry(entry, detail),
            tag: entry.tag(),
        };
        match state.unfolded > 0 && number == selected {
            true => row.unfolded(scene, Some(entry.value), size),
            false => row.folded(size),
        }
    };
    let is_active = view.pane_states.active == Pane::Store;
    let content =
        Content::list(entries.len(), selected, is_active, size, |rows| rows.map(lines).collect());
    let aside = if entries.len() >= MOST_ROWS { "the nearest" } else { "" };
    Content { abridged: state.unfolded == 0, ..content.titled("Store", aside) }
}
