//! The store, as far as a configuration can still reach it.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::scene::{Detail, Scene, annotated};
use super::styled_text::{Role, Text};
use crate::decode::Part;
use crate::history::Moment;
use crate::machine::{
    Access, Control, Env, Frame, InertKind, Location, LocationName, Sharing, Value, ValueKind,
};

#[derive(Clone, Copy)]
pub(crate) struct StoreEntry {
    pub name: LocationName,
    pub status: CellStatus,
    /// The result that it holds, or else what it is to get the result of.
    pub value: Value,
    /// What the last transition did with it.
    pub touched: Option<Access>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum CellStatus {
    Empty,
    Unevaluated,
    /// Its `ℓ := □` is on the stack.
    Pending,
    Filled,
}

impl StoreEntry {
    pub fn tag(&self) -> Text {
        match (self.touched, self.status) {
            (Some(Access::Write), _) => Text::new(Role::Changed, "written"),
            (Some(Access::Reuse), _) => Text::new(Role::Changed, "reused"),
            (None, CellStatus::Pending) => Text::new(Role::Dim, "pending"),
            (None, CellStatus::Unevaluated) => Text::new(Role::Dim, "thunk"),
            (None, CellStatus::Empty | CellStatus::Filled) => Text::default(),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Lead {
    Value(Value),
    Env(Env),
    Location(Location),
}

impl Scene<'_> {
    pub(super) fn location(&self, location: Location) -> Text {
        Text::plain(self.state().heap.name_of(location).to_string())
    }

    /// The locations nearest to the focus, at most about so many, newest first. `last` is the step
    /// before, whose location is listed even if nothing leads to it any more.
    pub fn store(&self, last: Option<Moment>, most: usize) -> Vec<StoreEntry> {
        let state = self.state();
        let touched =
            last.and_then(|last| last.location.zip(self.machine.rule(last.next_rule?).access));
        let pending: HashSet<_> = state.stack.frames().take(most).filter_map(updated).collect();
        let entry = |location: Location| {
            let stored = state.heap.stored(location);
            let status = match stored {
                Some(_) => CellStatus::Filled,
                None if pending.contains(&location) => CellStatus::Pending,
                None if location.is_of_variable() => CellStatus::Unevaluated,
                None => CellStatus::Empty,
            };
            let value = stored.unwrap_or_else(|| state.heap.awaited(location));
            StoreEntry { name: state.heap.name_of(location), status, value, touched: None }
        };
        // What was just written or reused is in hand.
        let just_touched = touched.zip(self.value_in_hand()).map(|((name, access), value)| {
            StoreEntry { name, status: CellStatus::Filled, value, touched: Some(access) }
        });
        let mut entries: Vec<_> =
            just_touched.into_iter().chain(self.locations(most).into_iter().map(entry)).collect();
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.name.made));
        entries.dedup_by_key(|entry| entry.name);
        entries
    }

    pub fn store_entry(&self, entry: StoreEntry, detail: Detail) -> Text {
        let (name, level) = (Text::plain(entry.name.to_string()), self.state().level());
        let awaits_a_form =
            matches!(entry.value.kind(), ValueKind::Tagged(_) | ValueKind::Inert(_))
                && entry.status != CellStatus::Filled;
        match entry.value.kind() {
            _ if awaits_a_form => {
                name.and(Role::Dim, " for ").then(self.value(entry.value, level, detail))
            }
            ValueKind::Normal(form) => name
                .and(Role::Dim, " ↦ ")
                .then(annotated(self.part(Part::Normal(form), level, detail), 'n')),
            _ => name.and(Role::Dim, " ↦ ").then(self.value(entry.value, level, detail)),
        }
    }

    fn value_in_hand(&self) -> Option<Value> {
        match self.state().control {
            Control::Value(value) => Some(value),
            Control::Normal(form) => Some(form.into()),
            _ => None,
        }
    }

    /// Breadth first, so that the list does not depend on what the collector has got round to.
    fn locations(&self, most: usize) -> Vec<Location> {
        if !self.machine.has_store() {
            return Vec::new();
        }
        let (state, heap) = (self.state(), &self.state().heap);
        let in_hand = match state.control {
            Control::Eval { env, .. } => Some(Lead::Env(env)),
            _ => self.value_in_hand().map(Lead::Value),
        };
        let in_frame =
            |frame: Frame| updated(frame).map(Lead::Location).or(frame.operand().map(Lead::Value));
        let mut leads: VecDeque<_> = in_hand
            .into_iter()
            .chain(state.stack.frames().take(most / 2).filter_map(in_frame))
            .collect();
        let (mut seen, mut found) = (HashSet::default(), Vec::new());
        while let Some(lead) =
            leads.pop_front().filter(|_| found.len() < most && seen.len() < 8 * most)
        {
            match lead {
                _ if !seen.insert(lead) => {}
                Lead::Env(Env::EMPTY) => {}
                Lead::Env(entry) => {
                    let (value, rest) = heap.split(entry);
                    let is_a_location = self.machine.sharing == Sharing::Arguments;
                    leads.push_front(if is_a_location {
                        Lead::Location(Location::of_variable(entry))
                    } else {
                        Lead::Value(value)
                    });
                    leads.push_back(Lead::Env(rest));
                }
                Lead::Location(location) => {
                    found.push(location);
                    leads.push_back(Lead::Value(heap.awaited(location)));
                }
                Lead::Value(value) => {
                    if let Some(location) = Location::of_value(value) {
                        leads.push_front(Lead::Location(location));
                    }
                    leads.extend(state.closure(value).map(|closure| Lead::Env(closure.env)));
                    if let Some(InertKind::Applied(application)) =
                        value.inert().map(|inert| inert.kind())
                        && heap.remembered(value).is_none()
                    {
                        let (head, arg) = heap.application(application);
                        leads.extend([head.into(), arg].map(Lead::Value));
                    }
                }
            }
        }
        found
    }
}

fn updated(frame: Frame) -> Option<Location> {
    if let Frame::Update(location) = frame { Some(location) } else { None }
}
