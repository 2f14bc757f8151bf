//! From text to terms.

mod advice;
mod alphabet;
mod builtin;
mod diagnostic;
mod encoding;
mod lexer;
mod nameless;
mod parser;
mod program;
mod reader;
mod resolve;
mod scopes;
mod source;

pub(crate) use alphabet::canonical;
pub(crate) use diagnostic::{Diagnostic, printable};
pub(crate) use program::{Dialect, Entry, Input, Program, Recursion, Syntax};
pub(crate) use source::{File, Source, Sources};

#[cfg(test)]
mod tests;
