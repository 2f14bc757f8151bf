//! Files as text, and errors with their place in it.

mod diagnostic;
mod encoding;
mod files;

pub(crate) use diagnostic::{Diagnostic, Fault, printable};
pub(crate) use files::{File, Source, Sources};
