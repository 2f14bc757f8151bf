//! What the names of a program mean.

mod builtin_terms;
mod functions;
mod resolve;
mod scopes;

pub(crate) use functions::Definition;
pub(crate) use resolve::{Definitions, ParsedTerm, Resolver};
