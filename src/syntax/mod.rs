//! From text to terms.

mod builtin;
mod diagnostic;
mod lexer;
mod parser;
mod program;
mod resolve;
mod scopes;
mod source;

pub(crate) use diagnostic::{Diagnostic, printable};
pub(crate) use program::{Dialect, Entry, Input, Program, Recursion};
pub(crate) use source::{Source, Sources};

#[cfg(test)]
mod tests;
