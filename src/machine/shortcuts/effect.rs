//! The second half of a shortcut: what it leaves in the heap, on the stack and in hand.

use super::reads::{Register, Registers};
use crate::machine::state::{Cell, Control, Location, Slot, State, Value};
use crate::term::TermId;

/// A word to be made: what a register holds, plus a constant. The tests have fixed enough of the
/// register for one addition to change a closure's term, or the kind of a frame.
#[derive(Clone, Copy)]
pub(super) struct Recipe {
    pub register: Register,
    pub plus: u64,
}

impl Recipe {
    #[inline(always)]
    fn make(self, registers: &Registers) -> Value {
        registers[self.register].plus(self.plus)
    }
}

pub(super) struct CellRecipe {
    pub value: Recipe,
    pub next: Recipe,
    /// How many of the shortcut's steps come before the one that makes it.
    pub made: u32,
}

/// How far the stack moves from where it starts.
#[derive(Clone, Copy, Default)]
pub(super) struct StackMoves {
    /// The frames that are popped or replaced.
    pub removed: usize,
    pub fall: usize,
    pub rise: usize,
}

pub(super) struct Effect {
    pub cells: Box<[CellRecipe]>,
    /// The older cells of variables, each with the value that it gets.
    pub writes: Box<[(Recipe, Recipe)]>,
    /// Whether one of the new cells points to a later one.
    pub points_forward: bool,
    pub moves: StackMoves,
    pub frames: Box<[Recipe]>,
    /// The term in hand afterwards, if it is not a value.
    pub term: Option<TermId>,
    /// The term's closure, or the value.
    pub hand: Recipe,
}

impl Effect {
    #[inline(always)]
    pub fn apply(&self, state: &mut State, registers: &mut Registers) -> Control {
        registers[Register::NEW] = Value::new(0, state.heap.next_address());
        let (registers, clock) = (&*registers, state.step as u32);
        state.heap.extend(self.cells.iter().map(|cell| Cell {
            value: cell.value.make(registers),
            next: cell.next.make(registers).link(),
            made: clock + cell.made,
        }));
        for (entry, value) in &self.writes {
            let location = Location::of_variable(entry.make(registers).as_closure().env);
            state.heap.store(location, value.make(registers));
        }
        state.heap.points_forward |= self.points_forward;
        let StackMoves { removed, fall, rise } = self.moves;
        state.stack.reach(fall, rise);
        state
            .stack
            .replace_top(removed, self.frames.iter().map(|frame| Slot(frame.make(registers))));
        let hand = self.hand.make(registers);
        self.term.map_or(Control::Value(hand), |term| Control::eval(term, hand.as_closure().env))
    }

    pub fn recipes(&self) -> impl Iterator<Item = Recipe> {
        let cells = self.cells.iter().flat_map(|cell| [cell.value, cell.next]);
        let writes = self.writes.iter().flat_map(|&(entry, value)| [entry, value]);
        cells.chain(writes).chain(self.frames.iter().copied()).chain([self.hand])
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&*self.cells) + size_of_val(&*self.writes) + size_of_val(&*self.frames)
    }
}
