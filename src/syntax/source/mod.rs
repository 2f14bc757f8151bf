//! Files as text, and errors with their place in it.

mod diagnostic;
mod encoding;
mod fault;
mod files;

pub(crate) use diagnostic::Diagnostic;
pub(crate) use fault::Fault;
pub(crate) use files::{File, Source, Sources};
