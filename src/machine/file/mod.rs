//! Machines from files: a paper's figure, read, compiled and run.

mod compiled;
mod compiler;
mod decision_tree;
mod figure;
mod interpreter;
mod items;
mod phrases;
mod rewrites;
mod shipped;
mod suspicions;
mod symbols;
#[cfg(test)]
mod tests;
mod word;

pub(crate) use compiled::{
    CompiledMachine, CompiledMode, CompiledRule, Construction, MOST_REGISTERS, OwnConstructor,
    Probe, Requirement, Temporaries,
};
pub(crate) use compiler::compile_machine;
pub(crate) use interpreter::Attempt;
pub(crate) use shipped::{SHIPPED, ShippedMachine};
pub(crate) use symbols::is_a_metavariable;
pub(crate) use word::{Tag, Word, WordKind};
