//! A run as an iterator.

use super::notation::configuration_text;
use crate::machine::{Limits, Run};

/// A configuration, and the rule that fires in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    number: u64,
    rule: u8,
    title: String,
    is_beta: bool,
    configuration: String,
}

impl Step {
    /// How many steps came before it.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// The number of the rule.
    pub fn rule(&self) -> u8 {
        self.rule
    }

    /// The title of the rule.
    pub fn title(&self) -> &str {
        &self.title
    }

    /// Whether the rule reduces the term.
    pub fn is_beta(&self) -> bool {
        self.is_beta
    }

    /// The configuration before the rule fires, as the debugger writes it. A large one is shortened with `…`.
    pub fn configuration(&self) -> &str {
        &self.configuration
    }
}

pub(super) struct Steps {
    run: Run,
    limits: Limits,
    has_ended: bool,
}

impl Steps {
    pub fn new(run: Run, limits: Limits) -> Self {
        Self { run, limits, has_ended: false }
    }
}

impl Iterator for Steps {
    type Item = Step;

    fn next(&mut self) -> Option<Step> {
        if self.has_ended {
            return None;
        }
        let run = &mut self.run;
        let number = run.step();
        let mut rule = run.next_rule();
        let configuration = configuration_text(run, rule);
        loop {
            self.has_ended = run.proceed(number + 1, self.limits, None).is_some();
            if run.step() > number {
                break;
            }
            if self.has_ended {
                return None;
            }
            // A rule with a slow condition counts as the next before it is known to match.
            rule = run.next_rule();
        }
        let rule = rule?;
        Some(Step {
            number,
            rule: rule.0,
            title: run.description.rule(rule).title.to_string(),
            is_beta: run.beta_rules.contains(rule),
            configuration,
        })
    }
}
