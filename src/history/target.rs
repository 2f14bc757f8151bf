//! What a search looks for, and which of the matches it stops at.

use super::interval::Interval;
use super::moment::Moment;
use super::tally::Tally;
use crate::decode::Decoder;
use crate::term::TermSet;

pub(crate) trait Target {
    fn is_at(&self, moment: &Moment) -> bool;

    /// May say `true` in vain, at the cost of a replay, but never `false` in error.
    fn may_be_in(&self, interval: &Interval) -> bool;

    /// The abstractions, if it is only ever at β steps that apply one of them.
    fn code(&self) -> Option<&TermSet> {
        None
    }

    /// Whether it needs [`Moment::depth_before`], which can cost the replay of another lap.
    fn looks_back(&self) -> bool {
        false
    }
}

/// Is given the matches in the order of the search, and may let it go past them.
pub(crate) trait HitCounter {
    type Hit;

    /// The last word on a step that [`Target::is_at`] accepts. It is asked in any order.
    fn hit_at(&self, moment: &Moment, decoder: Decoder) -> Option<Self::Hit>;

    fn stops_at(&mut self, step: u64, hit: Self::Hit) -> bool;

    fn lets_some_pass(&self) -> bool;

    /// Counts all the hits of a lap, if its tally tells them and the search would stop at none.
    fn passes(&mut self, lap: &Interval, tally: &Tally) -> bool;
}

pub(super) struct FirstHit;

impl HitCounter for FirstHit {
    type Hit = ();

    fn hit_at(&self, _: &Moment, _: Decoder) -> Option<()> {
        Some(())
    }

    fn stops_at(&mut self, _: u64, (): ()) -> bool {
        true
    }

    fn lets_some_pass(&self) -> bool {
        false
    }

    fn passes(&mut self, _: &Interval, _: &Tally) -> bool {
        false
    }
}
