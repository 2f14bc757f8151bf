//! Terms, their names and source spans, and the printers.

mod arena;
mod de_bruijn;
mod latex;
mod name;
mod print;
mod renaming;
mod token;

pub(crate) use arena::{Node, Provenance, Span, TermId, Terms};
pub(crate) use de_bruijn::{Index, Level};
pub(crate) use latex::math;
pub(crate) use name::{Label, Name, Names};
pub(crate) use print::{Class, Highlight, Notation, Place, Printer, Sink};
pub(crate) use renaming::Naming;
pub(crate) use token::{Mark, Nesting, Token};
