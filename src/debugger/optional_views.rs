//! The views that show only on request. They are part of a saved position.

use std::fmt;

use super::Debugger;
use super::commands::Reply;
use crate::machine::Monitor;
use crate::view::{coverage, ledger_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Aid {
    Source,
    Profile,
    Tree,
}

impl Aid {
    pub const NAMED: &[(&str, Self)] =
        &[("source", Self::Source), ("profile", Self::Profile), ("tree", Self::Tree)];
}

impl fmt::Display for Aid {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Self::NAMED
            .iter()
            .filter(|(_, aid)| aid == self)
            .try_for_each(|(name, _)| f.write_str(name))
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Aids {
    /// There is room for one pane more.
    pub pane: Option<Aid>,
    pub tree: bool,
}

impl Aids {
    pub fn shown(self) -> impl Iterator<Item = Aid> {
        self.pane.into_iter().chain(self.tree.then_some(Aid::Tree))
    }

    pub fn shows(self, aid: Aid) -> bool {
        self.shown().any(|shown| shown == aid)
    }

    pub(super) fn set(&mut self, aid: Aid, on: bool) {
        match aid {
            Aid::Tree => self.tree = on,
            _ if on => self.pane = Some(aid),
            _ => drop(self.pane.take_if(|shown| *shown == aid)),
        }
    }
}

impl Debugger {
    pub(super) fn show(&mut self, aid: Aid, on: Option<bool>, monitor: &mut dyn Monitor) -> Reply {
        let on = on.unwrap_or(!self.aids.shows(aid));
        if on && aid == Aid::Profile {
            self.track.measure(self.limits, monitor);
        }
        self.aids.set(aid, on);
        Reply::default()
    }

    pub(super) fn profile(&mut self, monitor: &mut dyn Monitor) -> Reply {
        self.track.measure(self.limits, monitor);
        let table = |profile| {
            format!("Profile of {}:\n{}", coverage(profile), ledger_text(profile, self.track.run()))
        };
        Reply { output: self.track.profile.as_ref().map(table), ..Reply::default() }
    }
}
