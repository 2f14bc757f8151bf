//! The user's breakpoints, and the search for them.

use std::fmt;

use anyhow::{Result, anyhow, bail};

use crate::history::{Stretch, Target};
use crate::machine::{Description, RuleId, State};
use crate::quantity::counted;

/// Where a breakpoint stops, as the user said it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Trigger {
    Rule(u64),
    Beta,
    Step(u64),
}

impl fmt::Display for Trigger {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Rule(rule) => write!(f, "rule {rule}"),
            Self::Beta => write!(f, "beta"),
            Self::Step(step) => write!(f, "step {step}"),
        }
    }
}

/// A [`Trigger`] in the terms of one machine.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Site {
    Rule(RuleId),
    Step(u64),
}

impl Site {
    fn of(trigger: &Trigger, machine: &Description) -> Result<Self> {
        Ok(match *trigger {
            Trigger::Rule(rule) if rule < machine.rules.len() as u64 => {
                Self::Rule(RuleId(rule as u8))
            }
            Trigger::Rule(rule) => {
                bail!(
                    "there is no rule {rule}: {} has rules 0 to {}",
                    machine.title,
                    machine.rules.len() - 1
                )
            }
            Trigger::Beta => Self::Rule(machine.beta()),
            Trigger::Step(step) => Self::Step(step),
        })
    }
}

pub(crate) struct Breakpoint {
    pub number: u32,
    pub trigger: Trigger,
    pub enabled: bool,
    pub hits: u64,
    /// `None` while the machine or the program has no such place.
    site: Option<Site>,
}

impl Breakpoint {
    pub(super) fn announcement(&self) -> String {
        format!("Breakpoint {}: {}.", self.number, self.trigger)
    }

    /// Whether it stops at a step of which no more than this is known.
    pub fn stops_at(&self, step: u64, next_rule: Option<RuleId>) -> bool {
        self.active_site().is_some_and(|site| match *site {
            Site::Rule(rule) => next_rule == Some(rule),
            Site::Step(wanted) => step == wanted,
        })
    }

    pub fn rule(&self) -> Option<RuleId> {
        match self.site {
            Some(Site::Rule(rule)) => Some(rule),
            _ => None,
        }
    }

    fn active_site(&self) -> Option<&Site> {
        self.site.as_ref().filter(|_| self.enabled)
    }
}

impl Target for Breakpoint {
    fn is_at(&self, state: &State, next_rule: Option<RuleId>) -> bool {
        self.stops_at(state.step, next_rule)
    }

    fn may_be_in(&self, stretch: &Stretch) -> bool {
        self.active_site().is_some_and(|site| match *site {
            Site::Rule(rule) => stretch.rules.contains(rule),
            Site::Step(step) => stretch.steps.contains(&step),
        })
    }
}

#[derive(Default)]
pub(crate) struct Breakpoints {
    list: Vec<Breakpoint>,
    ever_set: u32,
}

impl Breakpoints {
    pub fn iter(&self) -> impl Iterator<Item = &Breakpoint> {
        self.list.iter()
    }

    pub(super) fn add(&mut self, trigger: Trigger, machine: &Description) -> Result<&Breakpoint> {
        let site = Some(Site::of(&trigger, machine)?);
        self.ever_set += 1;
        self.list.push(Breakpoint { number: self.ever_set, trigger, enabled: true, hits: 0, site });
        Ok(&self.list[self.list.len() - 1])
    }

    /// Carries the breakpoints over to another machine. One on the β rule stays on β.
    pub(super) fn move_to(&mut self, old: &Description, new: &Description) {
        for breakpoint in &mut self.list {
            if breakpoint.trigger == Trigger::Rule(old.beta().0.into()) && old.beta() != new.beta()
            {
                breakpoint.trigger = Trigger::Beta;
            }
            breakpoint.site = Site::of(&breakpoint.trigger, new).ok();
        }
    }

    fn position(&self, number: u32) -> Result<usize> {
        (self.list.iter().position(|breakpoint| breakpoint.number == number)).ok_or_else(|| {
            anyhow!("there is no breakpoint {number}; `info breakpoints` lists them")
        })
    }

    pub(super) fn delete(&mut self, number: u32) -> Result<String> {
        let deleted = self.list.remove(self.position(number)?);
        Ok(format!("Deleted breakpoint {number}: {}.", deleted.trigger))
    }

    pub(super) fn clear(&mut self) -> String {
        format!("Deleted {}.", counted(std::mem::take(&mut self.list).len() as u64, "breakpoint"))
    }

    pub(super) fn enable(&mut self, number: u32, enabled: bool) -> Result<String> {
        let position = self.position(number)?;
        self.list[position].enabled = enabled;
        Ok(format!("Breakpoint {number} is {}.", if enabled { "on" } else { "off" }))
    }

    /// Counts a hit for each breakpoint that stops here, and names the first.
    pub(super) fn hit(&mut self, state: &State, next_rule: Option<RuleId>) -> Option<String> {
        let mut first = None;
        for breakpoint in self.list.iter_mut().filter(|each| each.is_at(state, next_rule)) {
            breakpoint.hits += 1;
            first.get_or_insert_with(|| {
                format!("Stopped at breakpoint {}: {}.", breakpoint.number, breakpoint.trigger)
            });
        }
        first
    }

    pub(super) fn listing(&self) -> String {
        let line = |Breakpoint { number, trigger, enabled, hits, .. }: &Breakpoint| {
            let state = if *enabled { "on " } else { "off" };
            format!("{number:>2}  {state}  {trigger}  ({})", counted(*hits, "hit"))
        };
        match self.list.as_slice() {
            [] => "No breakpoints.".into(),
            list => list.iter().map(line).collect::<Vec<_>>().join("\n"),
        }
    }
}

impl Target for Breakpoints {
    fn is_at(&self, state: &State, next_rule: Option<RuleId>) -> bool {
        self.list.iter().any(|breakpoint| breakpoint.is_at(state, next_rule))
    }

    fn may_be_in(&self, stretch: &Stretch) -> bool {
        self.list.iter().any(|breakpoint| breakpoint.may_be_in(stretch))
    }
}
