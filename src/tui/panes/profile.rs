//! Where the steps went, by definition and by rule.

use super::{Pane, PaneState, PaneView};
use crate::debugger::Trigger;
use crate::tui::widgets::{Content, InnerSize, breakpoint_mark, spread};
use crate::view::{ProfileItem, ProfileRow, coverage, profile_rows};

/// The heading and the total come before the first row that can be chosen.
const FIRST_CHOICE: usize = 2;

fn rows(view: &PaneView) -> Vec<ProfileRow> {
    view.cursor
        .profile
        .as_ref()
        .map(|profile| profile_rows(profile, view.cursor.run()))
        .unwrap_or_default()
}

/// What Enter sets a breakpoint on.
pub(super) fn trigger(view: &PaneView, row: usize) -> Option<Trigger> {
    rows(view).get(row).and_then(trigger_of)
}

fn trigger_of(row: &ProfileRow) -> Option<Trigger> {
    Some(match row.item.as_ref()? {
        ProfileItem::Definition(name) => Trigger::Definition(name.clone()),
        ProfileItem::Rule(rule) => Trigger::Rule(rule.0.into()),
    })
}

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let all = rows(view);
    let line = |row: &ProfileRow| {
        let state =
            trigger_of(row).and_then(|trigger| view.debugger.breakpoints.state_of(&trigger));
        vec![spread(
            breakpoint_mark(state).then(row.label.clone()),
            row.figures.clone(),
            size.columns,
        )]
    };
    let (selected, is_active) =
        (state.position.unwrap_or(FIRST_CHOICE), view.pane_states.active == Pane::Profile);
    let content = Content::list(all.len(), selected, is_active, size, |rows| {
        all[rows].iter().map(line).collect()
    });
    let covered = view.cursor.profile.as_ref().map(coverage).unwrap_or_default();
    content.titled("Profile", format!("{covered} · Enter sets a breakpoint"))
}
