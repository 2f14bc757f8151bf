//! The abstract machines: one trait, one file for each, and the memory that they share.

mod description;
mod engine;
mod kn;
mod knv;
mod limits;
mod operand;
mod registry;
mod rule;
mod run;
mod state;
mod strategy;

pub(crate) use description::{ContextState, Description, FrameStyle, Holding, Mode};
pub(crate) use engine::{Gate, Machine, Watcher};
#[cfg(test)]
pub(crate) use knv::Knv;
pub(crate) use limits::{End, Interrupted, Limits, Monitor, Progress, Unattended};
pub(crate) use registry::{MODELS, Model, Setup};
pub(crate) use rule::{Duty, Reveals, Rule, RuleCounts, RuleId, RuleSet, StackEffect};
pub(crate) use run::{LAP, Run};
pub(crate) use state::{
    Closure, Control, Cost, Env, Form, FormKind, Forms, Frame, FrameKind, Inert, InertKind, Meter,
    Reach, Registers, Snapshot, State, Surround, Value, ValueKind,
};
pub(crate) use strategy::{Order, Side, Strategy};

#[cfg(test)]
mod tests;
