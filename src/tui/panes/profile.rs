//! Where the steps went, by definition and by rule.

use super::{Pane, Spot, View};
use crate::debugger::Trigger;
use crate::tui::widgets::{Content, Room, breakpoint_mark, spread};
use crate::view::{LedgerRow, coverage, ledger};

/// The heading and the total come before the first row that can be chosen.
const FIRST_CHOICE: usize = 2;

fn rows(view: &View) -> Vec<LedgerRow> {
    view.track.profile.as_ref().map(|profile| ledger(profile, view.track.run())).unwrap_or_default()
}

/// What Enter sets a breakpoint on.
pub(super) fn trigger(view: &View, row: usize) -> Option<Trigger> {
    rows(view).into_iter().nth(row)?.trigger
}

pub(super) fn content(view: &View, spot: Spot, room: Room) -> Content {
    let all = rows(view);
    let line = |row: &LedgerRow| {
        let state =
            row.trigger.as_ref().and_then(|trigger| view.debugger.breakpoints.state_of(trigger));
        vec![spread(
            breakpoint_mark(state).then(row.label.clone()),
            row.figures.clone(),
            room.columns,
        )]
    };
    let (selected, is_active) =
        (spot.position.unwrap_or(FIRST_CHOICE), view.desk.active == Pane::Profile);
    let content = Content::list(all.len(), selected, is_active, room, |rows| {
        all[rows].iter().map(line).collect()
    });
    let covered = view.track.profile.as_ref().map(coverage).unwrap_or_default();
    content.titled("Profile", format!("{covered} · Enter sets a breakpoint"))
}
