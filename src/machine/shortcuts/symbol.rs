//! Values as a shortcut knows them: not what they are, but where it will find them.

use super::reads::Register;
use crate::machine::state::{Closure, Env, Inert, Link, Value};
use crate::term::{Name, Node, TermId, Terms};

/// An environment, or any other link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Address {
    /// One that leads to no cell.
    Fixed(Link),
    Read(Register),
    /// A cell that the shortcut makes, by their order.
    New(usize),
}

impl Address {
    pub const NONE: Self = Self::Fixed(Link::NONE);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Symbol {
    /// A value that was read, and is only passed on.
    Read(Register),
    /// A value's two halves.
    Made { code: u32, address: Address },
}

pub(crate) enum SymbolKind {
    Closure(TermId, Address),
    Tagged(Address),
    Inert(Address),
    Normal,
}

impl Symbol {
    pub fn closure(term: TermId, env: Address) -> Self {
        Self::Made { code: Value::from(Closure { term, env: Env::EMPTY }).code(), address: env }
    }

    /// As [`crate::machine::Location::of_variable`].
    pub fn location_of_variable(entry: Address) -> Self {
        Self::closure(TermId(0), entry)
    }

    pub(super) fn tagged(cell: Address) -> Self {
        Self::Made { code: Value::TAGGED, address: cell }
    }

    pub fn inert(address: Address) -> Self {
        Self::Made { code: Value::INERT, address }
    }

    pub fn free(name: Name) -> Self {
        Self::inert(Address::Fixed(Value::from(Inert::free(name)).link()))
    }

    pub(super) fn address(self) -> Address {
        match self {
            Self::Read(register) => Address::Read(register),
            Self::Made { address, .. } => address,
        }
    }
}

/// What the machine has in hand.
#[derive(Clone, Copy)]
pub(crate) enum Hand {
    Code(TermId, Address),
    Value(Symbol),
}

impl Hand {
    /// As [`Closure::expanded`].
    pub(super) fn expanded(self, terms: &Terms) -> Self {
        if let Self::Code(term, _) = self
            && let Node::Defined { body, .. } = terms[term]
        {
            return Self::Code(body, Address::NONE);
        }
        self
    }
}
