//! Terms, their names and source spans, and the printers.

mod arena;
mod binding;
pub(crate) mod latex;
mod name;
mod naming;
mod print;
mod token;

pub(crate) use arena::{Node, Provenance, Span, TermId, Terms};
pub(crate) use binding::{Index, Level};
pub(crate) use name::{Label, Name, Names};
pub(crate) use naming::Naming;
pub(crate) use print::{Class, Ink, Notation, Place, Printer, Sink};
pub(crate) use token::{Mark, Nesting, Token};
