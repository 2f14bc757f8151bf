//! The heap as a store: cells that are written once more after they are made.

use std::cmp::Ordering;
use std::fmt;

use super::State;
use super::heap::{Cell, Heap};
use super::value::{Closure, Env, Form, InertKind, Link, Tagged, Value, ValueKind};
use crate::term::TermId;

/// ℓ: the place for a value's normal form, or for the value of a variable.
///
/// It is the value whose cell it is. A variable's has the shape of a closure, with the binding as
/// its environment.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Location(pub(super) Value);

/// What a location is known by from step to step, as its address changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct LocationName {
    /// The step whose transition made it.
    pub made: u64,
    without_address: Value,
}

impl fmt::Display for LocationName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ℓ{}", self.made)
    }
}

impl Location {
    /// The location of an environment's head.
    #[inline(always)]
    pub fn of_variable(entry: Env) -> Self {
        Self(Closure { term: TermId(0), env: entry }.into())
    }

    /// Tagged closures and inert applications have one.
    #[inline(always)]
    pub fn of_value(value: Value) -> Option<Self> {
        match value.kind() {
            ValueKind::Tagged(_) => Some(Self(value)),
            ValueKind::Inert(inert) if matches!(inert.kind(), InertKind::Applied(_)) => {
                Some(Self(value))
            }
            _ => None,
        }
    }

    pub fn is_of_variable(self) -> bool {
        matches!(self.0.kind(), ValueKind::Closure(_))
    }

    #[inline(always)]
    fn address(self) -> usize {
        self.0.link().0 as usize
    }
}

impl State {
    /// `[λT, E]ℓ`, with ℓ fresh and empty.
    #[inline(always)]
    pub fn tag(&mut self, closure: Closure) -> Value {
        Tagged(self.heap.add(closure.into(), Link::NONE, self.step)).into()
    }

    /// Pops `ℓ := □`, and writes ℓ.
    #[inline(always)]
    pub fn update(&mut self, location: Location, result: Value) {
        self.stack.pop();
        self.heap.store(location, result);
    }
}

impl Heap {
    #[inline(always)]
    pub fn untag(&self, tagged: Tagged) -> Closure {
        self.cells[tagged.0.0 as usize].value.as_closure()
    }

    /// The result that a location holds, once it has one.
    #[inline(always)]
    pub fn stored(&self, location: Location) -> Option<Value> {
        let cell = self.cells[location.address()];
        match location.0.kind() {
            ValueKind::Tagged(_) => (cell.next != Link::NONE).then_some(Form(cell.next).into()),
            ValueKind::Inert(_) => cell.as_remembered().map(Value::from),
            _ => (!matches!(cell.value.kind(), ValueKind::Closure(_))).then_some(cell.value),
        }
    }

    /// The normal form that is remembered for a value.
    #[inline(always)]
    pub fn remembered(&self, value: Value) -> Option<Form> {
        Some(Form(self.stored(Location::of_value(value)?)?.link()))
    }

    /// What a location that has no result yet is to get the result of.
    pub fn awaited(&self, location: Location) -> Value {
        if location.is_of_variable() { self.cells[location.address()].value } else { location.0 }
    }

    /// A closure stays beside its normal form, as it may yet be applied. All else is replaced.
    #[inline(always)]
    pub(in crate::machine) fn store(&mut self, location: Location, result: Value) {
        let (address, cell) = (location.address(), self.cells[location.address()]);
        let written = match location.0.kind() {
            ValueKind::Tagged(_) => Cell { next: result.link(), ..cell },
            ValueKind::Inert(_) => cell.remembering(Form(result.link())),
            _ => Cell { value: result, ..cell },
        };
        self.cells.set(address, written);
        if self.has(result.link()) && result.link().0 as usize >= address {
            self.points_forward = true;
            self.written.extend((address < self.ages.young).then_some(address));
        }
    }

    pub fn name_of(&self, location: Location) -> LocationName {
        LocationName {
            made: self.made_at(location.0.link()),
            without_address: location.0.with_link(Link(0)),
        }
    }

    /// A location that was seen at another step of the run, if it is there at this one.
    pub fn find(&self, name: LocationName) -> Option<Location> {
        let (mut low, mut high) = (0, self.cells.len() as u32);
        while low < high {
            let middle = Link(low.midpoint(high));
            match self.made_at(middle).cmp(&name.made) {
                Ordering::Less => low = middle.0 + 1,
                Ordering::Equal => return Some(Location(name.without_address.with_link(middle))),
                Ordering::Greater => high = middle.0,
            }
        }
        None
    }
}
