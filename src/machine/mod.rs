//! The abstract machines: one trait, one file for each, and the memory that they share.

mod description;
mod engine;
mod knv;
mod limits;
mod registry;
mod rule;
mod run;
mod state;

pub(crate) use description::{Description, FrameStyle, Mode};
pub(crate) use engine::{Gate, Machine};
pub(crate) use limits::{End, Interrupted, Limits, Monitor, Progress, Unattended};
pub(crate) use registry::{MODELS, Model, Setup};
pub(crate) use rule::{Duty, Reveals, Rule, RuleCounts, RuleId, RuleSet, StackEffect};
pub(crate) use run::{LAP, Run};
pub(crate) use state::{
    Closure, Control, Env, Form, FormKind, Frame, FrameKind, Inert, InertKind, Meter, Reach,
    Snapshot, State, Surround, Value, ValueKind,
};

#[cfg(test)]
mod tests;
