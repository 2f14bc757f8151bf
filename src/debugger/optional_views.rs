//! The views that show only on request. They are part of a saved position.

use std::fmt;

use super::Debugger;
use super::commands::Reply;
use crate::machine::Monitor;
use crate::view::{coverage, profile_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OptionalView {
    Source,
    Profile,
    Tree,
}

impl OptionalView {
    pub const NAMED: &[(&str, Self)] =
        &[("source", Self::Source), ("profile", Self::Profile), ("tree", Self::Tree)];
}

impl fmt::Display for OptionalView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::NAMED
            .iter()
            .filter(|(_, view)| view == self)
            .try_for_each(|(name, _)| f.write_str(name))
    }
}

/// A set of panes, for one way to read a run.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Layout {
    #[default]
    Machine,
    Program,
}

impl Layout {
    pub const NAMED: &[(&str, Self)] = &[("machine", Self::Machine), ("program", Self::Program)];
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ShownViews {
    pub layout: Layout,
    /// There is room for one pane more.
    pub pane: Option<OptionalView>,
    pub tree: bool,
}

impl ShownViews {
    pub fn shown(self) -> impl Iterator<Item = OptionalView> {
        self.pane.into_iter().chain(self.tree.then_some(OptionalView::Tree))
    }

    pub fn shows(self, view: OptionalView) -> bool {
        self.shown().any(|shown| shown == view)
    }

    pub(super) fn set(&mut self, view: OptionalView, on: bool) {
        match view {
            OptionalView::Tree => self.tree = on,
            _ if on => self.pane = Some(view),
            _ => drop(self.pane.take_if(|shown| *shown == view)),
        }
    }
}

impl Debugger {
    pub(super) fn show(
        &mut self,
        view: OptionalView,
        on: Option<bool>,
        monitor: &mut dyn Monitor,
    ) -> Reply {
        let on = on.unwrap_or(!self.views.shows(view));
        if on && view == OptionalView::Profile {
            self.cursor.measure(self.limits, monitor);
        }
        self.views.set(view, on);
        self.views.layout = if on { Layout::Machine } else { self.views.layout };
        Reply::default()
    }

    pub(super) fn profile(&mut self, monitor: &mut dyn Monitor) -> Reply {
        self.cursor.measure(self.limits, monitor);
        let table = |profile| {
            format!(
                "Profile of {}:\n{}",
                coverage(profile),
                profile_text(profile, self.cursor.run())
            )
        };
        Reply { output: self.cursor.profile.as_ref().map(table), ..Reply::default() }
    }
}
