//! From text to terms.

mod alphabet;
mod builtin_terms;
mod dialects;
mod free_variables;
mod input;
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
pub(crate) use input::{Dialect, Input, Recursion, Syntax};
pub(crate) use program::{Entry, Program};
pub(crate) use source::{File, Source};
