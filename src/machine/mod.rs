//! The abstract machines: one trait, one file for each, and the memory that they share.

mod description;
mod engine;
mod kn;
mod knv;
mod knv_shared;
mod limits;
mod operand;
mod registry;
mod rknl;
mod rule;
mod run;
mod state;
mod strategy;

pub(crate) use description::{ContextState, Description, FrameStyle, Holding, Mode, Sharing};
pub(crate) use engine::{Advice, Gate, Machine, Watcher};
#[cfg(test)]
pub(crate) use knv::Knv;
pub(crate) use limits::{End, Interrupted, Limits, Monitor, Progress, Unattended};
pub(crate) use registry::{MODELS, Model, Setup};
pub(crate) use rule::{Access, Duty, Reveals, Rule, RuleCounts, RuleId, RuleSet, StackEffect};
pub(crate) use run::{LAP, Run};
pub(crate) use state::{
    Closure, Control, Cost, Env, Form, FormKind, Forms, Frame, FrameKind, Inert, InertKind,
    Location, LocationName, Meter, Reach, Registers, Snapshot, State, Surround, Value, ValueKind,
};
pub(crate) use strategy::{Order, Side, Strategy};

#[cfg(test)]
mod sharing_tests;
#[cfg(test)]
mod tests;
