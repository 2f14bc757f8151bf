//! The abstract machines: one trait, one file for each, and the memory that they share.

mod builtin;
mod description;
mod engine;
mod file;
mod limits;

mod registry;
mod rule;
mod run;
mod shortcuts;
mod state;
mod strategy;
#[cfg(test)]
mod tests;
mod watcher;

#[cfg(test)]
pub(crate) use builtin::Knv;
pub(crate) use description::{Description, FileMachine, Holding, Sharing};
pub(crate) use engine::Advice;
#[cfg(test)]
pub(crate) use engine::{Burst, Engine, Gate, Machine};
pub(crate) use file::{
    Attempt, CompiledMachine, CompiledMode, CompiledRule, OwnConstructor, Probe, Requirement,
    SHIPPED, ShippedMachine, Tag, Word, WordKind, is_a_metavariable,
};
pub(crate) use limits::{End, Interrupted, Limits, Monitor, OutOfMemory, Progress, Unattended};
pub(crate) use registry::{BUILTINS, KnownMachine, Setup};
pub(crate) use rule::{
    Access, MOST_RULES, Reveals, Rule, RuleCounts, RuleId, RuleKind, RuleSet, StackEffect,
};
pub(crate) use run::{LAP, Run};
pub(crate) use shortcuts::Summary;
pub(crate) use state::{
    Closure, Configuration, Control, Env, Form, FormKind, Forms, Frame, FrameKind, Inert,
    InertKind, Location, LocationName, Meter, Reach, Scratch, Snapshot, State, Surround, Value,
    ValueKind,
};
pub(crate) use strategy::{Order, Side, Strategy};
pub(crate) use watcher::{Fusing, Watcher, every_step, strong_steps};
