//! The data of a machine from a file. Each datum is one word.

use crate::term::{Node, TermId, Terms};

/// The outermost constructor of a datum.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Tag(pub u8);

impl Tag {
    pub const NUMBER: Self = Self(0);
    pub const CONSTANT: Self = Self(1);
    pub const APPLICATION: Self = Self(2);
    /// Its body, and either the program's abstraction that names it or the level that it binds.
    pub const ABSTRACTION: Self = Self(3);
    pub const HOLE: Self = Self(4);
    pub const CLOSURE: Self = Self(5);
    pub const EMPTY: Self = Self(6);
    pub const CONS: Self = Self(7);
    pub const UPDATE: Self = Self(8);
    pub const LOCATION: Self = Self(9);
    /// The further arguments of a constructor that has over two.
    pub const REST: Self = Self(10);
    pub const VARIABLE: Self = Self(11);
    pub const FIRST_OWN: Self = Self(12);
}

/// The address of a heap cell or, with the top bit set, a datum that needs none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Word(pub u32);

pub(crate) enum WordKind {
    Cell(usize),
    /// A subterm of the program, but not a bound variable.
    Term(TermId),
    Number,
    /// A constructor with no arguments, or a quoted name with its place among those of the file.
    Atom(Tag, usize),
    /// A cell that a `decode` line made, beside the heap.
    Decoded(usize),
}

const PAYLOAD_BITS: u32 = 29;
const TERM: u32 = 4;
const NUMBER: u32 = 5;
const ATOM: u32 = 6;
const DECODED: u32 = 7;

impl Word {
    pub const GREATEST_NUMBER: u32 = (1 << PAYLOAD_BITS) - 1;
    pub const EMPTY: Self = Self::atom(Tag::EMPTY, 0);
    /// Fills a place that holds no datum.
    pub const NOTHING: Self = Self::atom(Tag::REST, 0);

    pub const fn atom(tag: Tag, number: usize) -> Self {
        Self(ATOM << PAYLOAD_BITS | (number as u32) << u8::BITS | tag.0 as u32)
    }

    #[inline(always)]
    pub fn number(value: u32) -> Self {
        Self(NUMBER << PAYLOAD_BITS | value)
    }

    pub fn decoded(position: usize) -> Self {
        Self(DECODED << PAYLOAD_BITS | position as u32)
    }

    /// A variable is its index.
    #[inline(always)]
    pub fn of_term(term: TermId, terms: &Terms) -> Self {
        match terms[term] {
            Node::Var(index) => Self::number(index.0),
            _ => Self(TERM << PAYLOAD_BITS | term.0),
        }
    }

    #[inline(always)]
    pub fn kind(self) -> WordKind {
        let payload = self.0 & Self::GREATEST_NUMBER;
        match self.0 >> PAYLOAD_BITS {
            ..TERM => WordKind::Cell(self.0 as usize),
            TERM => WordKind::Term(TermId(payload)),
            NUMBER => WordKind::Number,
            ATOM => WordKind::Atom(Tag(payload as u8), (payload >> u8::BITS) as usize),
            _ => WordKind::Decoded(payload as usize),
        }
    }

    #[inline(always)]
    pub fn as_number(self) -> Option<u32> {
        (self.0 >> PAYLOAD_BITS == NUMBER).then_some(self.0 & Self::GREATEST_NUMBER)
    }

    pub fn as_term(self) -> Option<TermId> {
        if let WordKind::Term(term) = self.kind() { Some(term) } else { None }
    }
}
