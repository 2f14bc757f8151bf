//! The first half of a shortcut: reading words of the state into registers, and testing them.

use std::ops::{Index, IndexMut};

use crate::machine::state::{Closure, Env, Link, State, Value};
use crate::term::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Register(pub(super) u8);

impl Register {
    pub(super) const ZERO: Self = Self(0);
    /// The address of the first cell that a shortcut makes.
    pub(super) const NEW: Self = Self(1);
    /// The environment that it starts with.
    pub(super) const ENV: Self = Self(2);

    /// Where a cell's link goes if its value goes here.
    #[inline(always)]
    pub(super) fn second(self) -> Self {
        Self(self.0.wrapping_add(1))
    }
}

/// Each holds a word with the layout of a [`Value`]. There is one for every index, so none is checked.
pub(super) struct Registers([Value; 256]);

impl Default for Registers {
    fn default() -> Self {
        Self([Value::default(); 256])
    }
}

impl Index<Register> for Registers {
    type Output = Value;

    #[inline(always)]
    fn index(&self, register: Register) -> &Value {
        &self.0[usize::from(register.0)]
    }
}

impl IndexMut<Register> for Registers {
    #[inline(always)]
    fn index_mut(&mut self, register: Register) -> &mut Value {
        &mut self.0[usize::from(register.0)]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Source {
    /// The cell that a register links to. It fills two registers.
    Cell(Register),
    /// The frame that has so many above it.
    Frame(u8),
    /// Whether two registers link to one cell.
    Same(Register, Register),
}

impl Source {
    pub fn registers(self) -> impl Iterator<Item = Register> {
        let registers = match self {
            Self::Cell(address) => [Some(address), None],
            Self::Frame(_) => [None, None],
            Self::Same(a, b) => [Some(a), Some(b)],
        };
        registers.into_iter().flatten()
    }
}

/// How a cell is reached from the one that was read just before. To go on from there directly takes
/// half as long as by way of a register.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Chain {
    None,
    AlongTheLink,
    IntoTheValue,
}

#[derive(Clone, Copy)]
pub(super) struct Read {
    pub source: Source,
    pub into: Register,
    pub chain: Chain,
    /// The bits of the word's low half that are tested, and what they must be.
    pub tested: u32,
    pub expected: u32,
    /// Where the search goes on if the test fails.
    pub otherwise: Next,
}

impl Read {
    pub fn new(source: Source, into: Register) -> Self {
        Self {
            source,
            into,
            chain: Chain::None,
            tested: 0,
            expected: 0,
            otherwise: Next::default(),
        }
    }

    /// The same, when it is made right after another.
    pub fn after(self, before: &Self) -> Self {
        let chain = match (before.source, self.source) {
            (Source::Cell(_), Source::Cell(address)) if address == before.into.second() => {
                Chain::AlongTheLink
            }
            (Source::Cell(_), Source::Cell(address)) if address == before.into => {
                Chain::IntoTheValue
            }
            _ => Chain::None,
        };
        Self { chain, ..self }
    }
    #[inline(always)]
    pub fn passes(&self, word: Value) -> bool {
        word.code() & self.tested == self.expected
    }
}

impl Registers {
    #[inline(always)]
    pub fn start(&mut self, env: Env) {
        self[Register::ENV] = Closure { term: TermId(0), env }.into();
    }

    /// Tells whether the read passes its test. `last` is the cell that was read last.
    #[inline(always)]
    pub fn read(&mut self, read: &Read, state: &State, last: &mut (Value, Link)) -> bool {
        // Asked in turn, these predict better than a jump table.
        *last = if read.chain == Chain::AlongTheLink {
            state.heap.contents(last.1)
        } else if read.chain == Chain::IntoTheValue {
            state.heap.contents(last.0.link())
        } else if let Source::Cell(address) = read.source {
            state.heap.contents(self[address].link())
        } else {
            self[read.into] = match read.source {
                Source::Frame(above) => state.stack.word_under(above.into()),
                Source::Same(a, b) => {
                    Value::new((self[a].link() == self[b].link()).into(), Link::NONE)
                }
                Source::Cell(_) => return false,
            };
            return read.passes(self[read.into]);
        };
        (self[read.into], self[read.into.second()]) = (last.0, Value::new(0, last.1));
        read.passes(last.0)
    }
}

/// A branch, a shortcut or, by default, nothing. As the number of what it is not, it is out of range.
#[derive(Clone, Copy)]
pub(super) struct Next(u32);

const BRANCH: u32 = 1 << 31;

impl Default for Next {
    fn default() -> Self {
        Self(BRANCH - 1)
    }
}

impl Next {
    #[inline(always)]
    pub fn is_nothing(self) -> bool {
        self.0 == Self::default().0
    }

    pub fn to_branch(number: usize) -> Self {
        Self(number as u32 ^ BRANCH)
    }

    pub fn to_shortcut(number: usize) -> Self {
        Self(number as u32)
    }

    #[inline(always)]
    pub fn branch(self) -> usize {
        (self.0 ^ BRANCH) as usize
    }

    #[inline(always)]
    pub fn shortcut(self) -> usize {
        self.0 as usize
    }
}
