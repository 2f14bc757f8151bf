//! From text to terms.

mod alphabet;
mod builtin_terms;
mod dialects;
mod free_variables;
mod lexer;
mod parser;
mod program;
mod reader;
mod resolve;
mod scopes;
mod source;
#[cfg(test)]
mod tests;

pub(crate) use alphabet::canonical;
pub(crate) use program::{Dialect, Entry, Input, Program, Recursion, Syntax};
pub(crate) use source::{File, Source, printable};
