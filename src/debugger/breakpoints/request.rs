//! A breakpoint as the user says it. It displays as it is typed.

use std::fmt;
use std::ops::RangeInclusive;

use crate::history::{Interval, Moment};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct BreakpointRequest {
    pub trigger: Trigger,
    /// How many hits to let pass.
    pub after: u64,
    /// All must hold.
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Rule(u64),
    Beta,
    Step(u64),
    Depth(u64),
    Definition(String),
    /// Of the file that was opened, unless another is named.
    Line(Option<String>, usize),
    Anywhere,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Quantity {
    Step,
    Beta,
    Depth,
    Level,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Condition {
    pub quantity: Quantity,
    pub relation: &'static str,
    pub bound: u64,
}

impl Quantity {
    pub const NAMED: [(&str, Self); 4] = [
        ("step", Self::Step),
        ("beta", Self::Beta),
        ("depth", Self::Depth),
        ("level", Self::Level),
    ];
}

impl Condition {
    /// Longest first, for reading.
    pub const RELATIONS: [&str; 7] = ["<=", ">=", "==", "!=", "<", ">", "="];

    pub fn holds_at(self, moment: &Moment) -> bool {
        let value = match self.quantity {
            Quantity::Step => moment.step,
            Quantity::Beta => moment.beta,
            Quantity::Depth => moment.depth as u64,
            Quantity::Level => moment.level.0.into(),
        };
        self.holds_somewhere_in(value..=value)
    }

    pub fn may_hold_in(self, interval: &Interval) -> bool {
        self.holds_somewhere_in(match self.quantity {
            Quantity::Step => interval.steps.start..=interval.steps.end - 1,
            Quantity::Beta => interval.betas.start..=interval.betas.end,
            Quantity::Depth => interval.reach.least as u64..=interval.reach.greatest as u64,
            Quantity::Level => 0..=interval.reach.greatest as u64,
        })
    }

    fn holds_somewhere_in(self, values: RangeInclusive<u64>) -> bool {
        match self.relation {
            "<" => *values.start() < self.bound,
            "<=" => *values.start() <= self.bound,
            ">" => *values.end() > self.bound,
            ">=" => *values.end() >= self.bound,
            "!=" => values != (self.bound..=self.bound),
            _ => values.contains(&self.bound),
        }
    }
}

impl From<Trigger> for BreakpointRequest {
    fn from(trigger: Trigger) -> Self {
        Self { trigger, after: 0, conditions: Vec::new() }
    }
}

impl fmt::Display for BreakpointRequest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words = match &self.trigger {
            Trigger::Rule(rule) => vec![format!("rule {rule}")],
            Trigger::Beta => vec!["beta".into()],
            Trigger::Step(step) => vec![format!("step {step}")],
            Trigger::Depth(depth) => vec![format!("depth {depth}")],
            Trigger::Definition(name) => vec![format!("def {name}")],
            Trigger::Line(None, line) => vec![format!("line {line}")],
            Trigger::Line(Some(file), line) => vec![format!("line \"{file}:{line}\"")],
            Trigger::Anywhere => Vec::new(),
        };
        words.extend((self.after > 0).then(|| format!("after {}", self.after)));
        for (n, Condition { quantity, relation, bound }) in self.conditions.iter().enumerate() {
            let name = Quantity::NAMED[*quantity as usize].0;
            words.push(format!("{} {name} {relation} {bound}", if n == 0 { "if" } else { "and" }));
        }
        f.write_str(&words.join(" "))
    }
}
