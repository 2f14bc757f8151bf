//! The steps that the moves search for.

use crate::history::{Interval, Moment, Target};
use crate::machine::{Description, RuleId, RuleKind, RuleSet, StackEffect};

/// The β step that has so many before it.
pub(crate) struct NthBeta {
    pub rule: RuleId,
    pub earlier: u64,
}

impl Target for NthBeta {
    fn is_at(&self, moment: &Moment) -> bool {
        moment.next_rule == Some(self.rule) && moment.beta == self.earlier
    }

    fn may_be_in(&self, interval: &Interval) -> bool {
        interval.betas.contains(&self.earlier)
    }
}

/// A step with fewer frames than this.
pub(super) struct Shallower(pub usize);

impl Target for Shallower {
    fn is_at(&self, moment: &Moment) -> bool {
        moment.depth < self.0
    }

    fn may_be_in(&self, interval: &Interval) -> bool {
        interval.reach.least < self.0
    }
}

/// A step outside the evaluation of a subterm over so many frames: its result, or before its start.
pub(super) struct Outside {
    depth: usize,
    descending: RuleSet,
    /// The rules that can follow a result and leave the frames under it alone.
    strong: RuleSet,
}

impl Outside {
    pub fn new(depth: usize, machine: &Description) -> Self {
        let strong = machine.rules_where(|rule| rule.is_strong() || rule.kind == RuleKind::Load);
        Self {
            depth,
            descending: machine.rules_where(|rule| rule.kind == RuleKind::Descend),
            strong,
        }
    }
}

impl Target for Outside {
    fn is_at(&self, moment: &Moment) -> bool {
        moment.depth < self.depth
            || moment.depth == self.depth
                && !moment.next_rule.is_some_and(|rule| self.descending.contains(rule))
    }

    fn may_be_in(&self, interval: &Interval) -> bool {
        interval.reach.untouched < self.depth
            || interval.reach.least <= self.depth && interval.rules.meets(self.strong)
    }
}

/// A step whose transition makes the frame that has so many under it.
pub(super) struct MakesFrame<'a> {
    pub height: usize,
    pub machine: &'a Description,
}

impl Target for MakesFrame<'_> {
    fn is_at(&self, moment: &Moment) -> bool {
        match moment.next_rule.map(|rule| self.machine.rule(rule).stack) {
            Some(StackEffect::Push(frames)) => {
                (moment.depth..moment.depth + usize::from(frames)).contains(&self.height)
            }
            Some(StackEffect::Replace) => moment.depth == self.height + 1,
            _ => false,
        }
    }

    fn may_be_in(&self, interval: &Interval) -> bool {
        interval.reach.untouched <= self.height
    }
}

/// What a search for the end of the run looks for.
pub(crate) struct Nothing;

impl Target for Nothing {
    fn is_at(&self, _: &Moment) -> bool {
        false
    }

    fn may_be_in(&self, _: &Interval) -> bool {
        false
    }
}
