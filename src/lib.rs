//! A time-travel debugger for λ-calculus abstract machines.

mod cli;
mod debugger;
mod history;
mod machine;
mod quantity;
mod semantics;
mod spelling;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod tui;

pub use cli::main;
