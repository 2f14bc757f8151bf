//! The panes, one file each. None of them knows which machine it shows.

mod context;
mod environment;
mod history;
mod next;
mod profile;
mod rows;
mod source;
mod stack;
mod store;
mod term;
mod tree;

use std::collections::HashMap;

use super::widgets::{Content, Room};
use crate::debugger::{Aid, Aids, Debugger, Origin, Track, Trigger};
use crate::view::Scene;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) enum Pane {
    #[default]
    Term,
    Context,
    Next,
    Stack,
    Environment,
    History,
    Store,
    Source,
    Profile,
}

impl Pane {
    pub const DEFAULT: [Self; 6] =
        [Self::Term, Self::Context, Self::Next, Self::Stack, Self::Environment, Self::History];

    /// The pane that was asked for, if one was.
    pub fn extra(aids: Aids) -> Option<Self> {
        match aids.pane? {
            Aid::Source => Some(Self::Source),
            Aid::Profile => Some(Self::Profile),
            Aid::Tree => None,
        }
    }
}

/// Where the user is within a pane.
#[derive(Clone, Copy, Default)]
pub(super) struct Spot {
    /// `None` until the user scrolls or selects.
    pub position: Option<usize>,
    /// How many times it has been unfolded.
    pub unfolded: u32,
}

/// Which pane is active, and where the user is in each.
#[derive(Default)]
pub(super) struct Desk {
    pub active: Pane,
    pub zoomed: bool,
    pub spots: HashMap<Pane, Spot>,
}

impl Desk {
    pub fn spot(&self, pane: Pane) -> Spot {
        self.spots.get(&pane).copied().unwrap_or_default()
    }

    pub fn spot_mut(&mut self, pane: Pane) -> &mut Spot {
        self.spots.entry(pane).or_default()
    }
}

/// Everything that a pane may look at.
pub(super) struct View<'a> {
    debugger: &'a Debugger,
    track: &'a Track,
    desk: &'a Desk,
    scene: Scene<'a>,
}

impl<'a> View<'a> {
    /// The Term pane's room decides how much of the term is decoded, and so the binders' names.
    pub fn new(debugger: &'a Debugger, track: &'a Track, desk: &'a Desk, term_room: Room) -> Self {
        let scene = term::scene(debugger, track, desk.spot(Pane::Term), term_room);
        Self { debugger, track, desk, scene }
    }

    pub fn content(&self, pane: Pane, room: Room) -> Content {
        let spot = self.desk.spot(pane);
        match pane {
            Pane::Term => term::content(self, spot, room),
            Pane::Context => context::content(self, spot, room),
            Pane::Next => next::content(self, spot, room),
            Pane::Stack => stack::content(self, spot, room),
            Pane::Environment => environment::content(self, spot, room),
            Pane::History => history::content(self, room),
            Pane::Store => store::content(self, spot, room),
            Pane::Source => source::content(self, spot, room),
            Pane::Profile => profile::content(self, spot, room),
        }
    }

    /// The frame, the binding or the location that is selected.
    pub fn origin(&self) -> Option<Origin> {
        let row = self.desk.spot(self.desk.active).position.unwrap_or(0);
        match self.desk.active {
            Pane::Stack => Some(Origin::Frame(row)),
            Pane::Store => store::origin(self, self.desk.spot(Pane::Store)),
            Pane::Environment => {
                Some(Origin::Binding { entry: row, frame: environment::shown(self).1 })
            }
            _ => None,
        }
    }

    /// What a breakpoint on this row of the active pane would be on.
    pub fn trigger(&self, row: usize) -> Option<Trigger> {
        match self.desk.active {
            Pane::Source => source::trigger(self, row),
            Pane::Profile => profile::trigger(self, row),
            _ => None,
        }
    }
}
