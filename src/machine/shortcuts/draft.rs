//! A shortcut's effect while it is being recorded, garbage and all.

use super::effect::{CellRecipe, Effect, Recipe, StackMoves};
use super::reads::{Register, Registers};
use super::symbol::{Address, Hand, Symbol};
use crate::machine::state::{FrameKind, Link, Slot, Value};

pub(super) struct DraftCell {
    pub value: Symbol,
    pub next: Address,
    pub made: u32,
}

#[derive(Default)]
pub(super) struct Draft {
    pub cells: Vec<DraftCell>,
    /// To the cells that were there before.
    pub writes: Vec<(Register, Symbol)>,
    pub frames: Vec<(FrameKind, Symbol)>,
    pub moves: StackMoves,
}

impl Draft {
    pub fn push(&mut self, kind: FrameKind, operand: Symbol) {
        self.frames.push((kind, operand));
        self.moves.rise = self.moves.rise.max(self.frames.len().saturating_sub(self.moves.removed));
    }

    pub fn uncover(&mut self) {
        self.moves.removed += usize::from(self.frames.pop().is_none());
    }

    pub fn pop(&mut self) {
        self.uncover();
        self.moves.fall = self.moves.fall.max(self.moves.removed.saturating_sub(self.frames.len()));
    }

    pub fn write(&mut self, entry: Address, value: Symbol) {
        match entry {
            Address::New(cell) => self.cells[cell].value = value,
            Address::Read(register) => self.writes.push((register, value)),
            Address::Fixed(_) => {}
        }
    }

    /// The registers are those of the configuration that was followed.
    pub fn into_effect(self, hand: Hand, registers: &Registers) -> Effect {
        let (term, hand) = match hand {
            Hand::Code(term, env) => (Some(term), Symbol::closure(term, env)),
            Hand::Value(value) => (None, value),
        };
        let is_live = self.live_cells(hand);
        let count = |live: &mut u32, &is_live: &bool| {
            Some(std::mem::replace(live, *live + u32::from(is_live)))
        };
        let recipes = Recipes { registers, offsets: is_live.iter().scan(0, count).collect() };
        let live = || self.cells.iter().enumerate().filter(|&(n, _)| is_live[n]);
        let cell = |(_, cell): (_, &DraftCell)| CellRecipe {
            value: recipes.value(cell.value),
            next: recipes.link(cell.next),
            made: cell.made,
        };
        let write = |&(entry, value)| (recipes.link(Address::Read(entry)), recipes.value(value));
        Effect {
            cells: live().map(cell).collect(),
            writes: self.writes.iter().map(write).collect(),
            points_forward: live()
                .any(|(n, cell)| matches!(cell.value.address(), Address::New(to) if to >= n)),
            moves: self.moves,
            frames: self
                .frames
                .iter()
                .map(|&(kind, operand)| recipes.frame(kind, operand))
                .collect(),
            term,
            hand: recipes.value(hand),
        }
    }

    fn live_cells(&self, hand: Symbol) -> Vec<bool> {
        let (frames, writes) =
            (self.frames.iter().map(|frame| frame.1), self.writes.iter().map(|write| write.1));
        let mut pending: Vec<_> = frames.chain(writes).chain([hand]).map(Symbol::address).collect();
        let mut is_live = vec![false; self.cells.len()];
        while let Some(address) = pending.pop() {
            if let Address::New(cell) = address
                && !std::mem::replace(&mut is_live[cell], true)
            {
                pending.extend([self.cells[cell].value.address(), self.cells[cell].next]);
            }
        }
        is_live
    }
}

/// Finds each recipe's constant as the difference between the word that is wanted and the register,
/// as they are in the configuration that was followed.
struct Recipes<'a> {
    registers: &'a Registers,
    /// How many live cells come before each new one.
    offsets: Vec<u32>,
}

impl Recipes<'_> {
    /// A register, what it holds, and the word that a symbol stands for.
    fn sample(&self, symbol: Symbol) -> (Register, Value, Value) {
        let (code, address) = match symbol {
            Symbol::Made { code, address } => (code, address),
            Symbol::Read(register) => {
                (Slot(self.registers[register]).operand().code(), symbol.address())
            }
        };
        let (register, held, link) = match address {
            Address::Fixed(link) => (Register::ZERO, Value::default(), link),
            Address::New(cell) => {
                (Register::NEW, Value::default(), Link::to_cell(self.offsets[cell]))
            }
            Address::Read(register) => {
                (register, self.registers[register], self.registers[register].link())
            }
        };
        (register, held, Value::new(code, link))
    }

    fn value(&self, symbol: Symbol) -> Recipe {
        let (register, held, wanted) = self.sample(symbol);
        Recipe { register, plus: wanted.minus(held) }
    }

    fn link(&self, address: Address) -> Recipe {
        self.value(Symbol::Made { code: 0, address })
    }

    fn frame(&self, kind: FrameKind, operand: Symbol) -> Recipe {
        let (register, held, wanted) = self.sample(operand);
        Recipe { register, plus: Slot::new(kind, wanted).0.minus(held) }
    }
}
