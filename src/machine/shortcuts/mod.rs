//! The weak phase, hundreds of steps at a time.
//!
//! Most of what a machine does follows from the program alone: which argument meets which λ, what a
//! variable bound a moment ago holds, how `fix` unrolls. A *shortcut* is a stretch of steps worked out
//! once. What is left of it is a few reads of the heap and the stack, which test that the machine
//! would go the same way again, and an effect: the cells and frames that outlive the stretch.
//!
//! The shortcuts from one term form a tree of reads. Each grows from a shorter one that was often
//! taken, and that one is taken still when a test after it fails.

mod draft;
mod effect;
mod reads;
mod recorder;
mod summary;
mod symbol;
#[cfg(test)]
mod tests;

use effect::Effect;
use reads::{Next, Read, Registers};
pub(super) use recorder::Recorder;
use recorder::Step;
pub(crate) use summary::Summary;
pub(super) use symbol::{Hand, Symbol, SymbolKind};

use super::state::{Control, Env, State};
use crate::term::{TermId, Terms};

/// The steps that a first shortcut aims at, and those from which one grows no further.
const SHORTEST: u64 = if cfg!(test) { 2 } else { 24 };
const LONGEST: u64 = if cfg!(test) { 48 } else { 1024 };

/// How often the search must end in one place before it grows from there. Each recording adds to this,
/// so that they take a dwindling share of the run, and a program with no hot spots is left alone.
const PATIENCE: u32 = if cfg!(test) { 0 } else { 31 };
const RECORDINGS_PER_MISS: u32 = 16;

/// What the shortcuts of one run may take before they are all forgotten.
const MOST_BYTES: usize = if cfg!(test) { 1 << 14 } else { 8 << 20 };

/// How far shortcuts may go.
#[derive(Clone, Copy)]
pub(super) struct Bounds {
    /// None starts from this step on.
    pub until: u64,
    /// None ends beyond this one.
    pub latest: u64,
}

#[derive(Default)]
pub(crate) struct Shortcuts {
    /// One for each node of the program, once the run is long enough to repay that.
    roots: Vec<Root>,
    branches: Vec<Branch>,
    list: Vec<Shortcut>,
    registers: Registers,
    bytes: usize,
    ever_recorded: u32,
}

#[derive(Clone, Copy, Default)]
struct Root {
    next: Next,
    misses: Uses,
}

struct Branch {
    reads: Vec<Read>,
    /// The shortcut to take if they all pass.
    then: Next,
}

struct Shortcut {
    summary: Summary,
    effect: Effect,
    /// The one that it grew from.
    shorter: Next,
    uses: Uses,
}

/// How often the search has ended in one place since it last grew from there.
#[derive(Clone, Copy, Default)]
struct Uses(u32);

impl Uses {
    /// Tells whether to try to grow. Where that was in vain, the next try is twice as far off.
    #[inline(always)]
    fn count(&mut self, patience: u32) -> bool {
        self.0 = self.0.wrapping_add(1);
        self.0 > patience && self.0 & (self.0 - 1) == 0
    }

    /// The same, but it leaves a use that is due to be counted again.
    #[inline(always)]
    fn count_unless_due(&mut self, patience: u32) -> bool {
        let is_due = self.count(patience);
        self.0 -= u32::from(is_due);
        is_due
    }
}

/// Where in a tree the search ended.
enum Place {
    Root,
    FailedRead { branch: usize, position: usize },
    EndOf { branch: usize },
}

impl Shortcuts {
    /// Whether there are shortcuts from this term, or one is due.
    #[inline(always)]
    pub(super) fn start_at(&mut self, term: TermId, state: &State, terms: &Terms) -> bool {
        let patience = self.patience_with_misses();
        let Some(root) = self.roots.get_mut(term.0 as usize) else {
            self.plant_if_due(state, terms);
            return false;
        };
        !root.next.is_nothing() || root.misses.count_unless_due(patience)
    }

    /// Takes one after another from the term in hand. It gives `false` if it stopped at one that
    /// went too far, or that `passes` refused.
    #[inline(never)]
    pub(super) fn take(
        &mut self,
        state: &mut State,
        terms: &Terms,
        bounds: Bounds,
        step: Step,
        mut passes: impl FnMut(&State, &Summary) -> bool,
    ) -> bool {
        let mut control = state.control;
        let mut is_refused = false;
        'taking: while let Control::Eval { term, env, .. } = control
            && state.step < bounds.until
        {
            let mut next = self.search(term, env, state, |_| {}).0;
            if self.count_use(term, next) && self.grow(term, env, state, terms, step) {
                next = self.search(term, env, state, |_| {}).0;
            }
            let longest = next;
            let Shortcut { summary, effect, .. } = loop {
                let Some(found) = self.list.get(next.shortcut()) else {
                    is_refused = !longest.is_nothing();
                    break 'taking;
                };
                if state.step + found.summary.steps <= bounds.latest
                    && passes(state, &found.summary)
                {
                    break found;
                }
                next = found.shorter;
            };
            control = effect.apply(state, &mut self.registers);
            summary.add_to(state);
        }
        state.control = control;
        !is_refused
    }

    #[inline(always)]
    fn plant_if_due(&mut self, state: &State, terms: &Terms) {
        if state.step >= terms.len() as u64 / 2 && self.roots.try_reserve_exact(terms.len()).is_ok()
        {
            self.roots.resize(terms.len(), Root::default());
        }
    }

    #[inline(always)]
    fn patience_with_misses(&self) -> u32 {
        PATIENCE + self.ever_recorded / RECORDINGS_PER_MISS
    }

    /// Tells whether to try to grow.
    #[inline(always)]
    fn count_use(&mut self, term: TermId, found: Next) -> bool {
        let patience = match found.is_nothing() {
            true => self.patience_with_misses(),
            false => PATIENCE + self.ever_recorded,
        };
        self.uses(term, found).count(patience)
    }

    /// Makes the reads, and finds the longest shortcut whose tests all pass.
    #[inline(always)]
    fn search(
        &mut self,
        term: TermId,
        env: Env,
        state: &State,
        mut made: impl FnMut(&Read),
    ) -> (Next, Place) {
        self.registers.start(env);
        let (mut next, mut place) = (self.roots[term.0 as usize].next, Place::Root);
        while let branch = next.branch()
            && let Some(Branch { reads, then }) = self.branches.get(branch)
        {
            let mut last = Default::default();
            let fails = |(_, read): &(usize, &Read)| {
                made(read);
                !self.registers.read(read, state, &mut last)
            };
            (next, place) = match reads.iter().enumerate().find(fails) {
                Some((position, read)) => (read.otherwise, Place::FailedRead { branch, position }),
                None => return (*then, Place::EndOf { branch }),
            };
        }
        (next, place)
    }

    #[inline(always)]
    fn uses(&mut self, term: TermId, found: Next) -> &mut Uses {
        match self.list.get_mut(found.shortcut()) {
            Some(shortcut) => &mut shortcut.uses,
            None => &mut self.roots[term.0 as usize].misses,
        }
    }

    /// Records a longer shortcut than the one that the search finds here, if there is one.
    #[cold]
    #[inline(never)]
    fn grow(&mut self, term: TermId, env: Env, state: &State, terms: &Terms, step: Step) -> bool {
        if self.bytes > MOST_BYTES {
            self.forget();
        }
        let mut made = Vec::new();
        let (shorter, place) = self.search(term, env, state, |&read| made.push(read));
        let had = self.list.get(shorter.shortcut()).map_or(0, |shorter| shorter.summary.steps);
        if had >= LONGEST {
            return false;
        }
        let mut recorder = Recorder::new(state, terms, &mut self.registers, made);
        let hand = recorder.follow(term, (had + had.max(SHORTEST)).min(LONGEST), step);
        if recorder.steps() <= had {
            return false;
        }
        let (mut reads, summary, effect) = recorder.finish(hand);
        reads.iter_mut().for_each(|read| read.otherwise = shorter);
        self.bytes +=
            size_of::<Shortcut>() + size_of_val(&*reads) + summary.bytes() + effect.bytes();
        *self.uses(term, shorter) = Uses::default();
        let then = Next::to_shortcut(self.list.len());
        self.list.push(Shortcut { summary, effect, shorter, uses: Uses::default() });
        self.graft(term, place, Branch { reads, then });
        self.ever_recorded = (self.ever_recorded + 1).min(1 << 30);

        true
    }

    fn graft(&mut self, term: TermId, place: Place, new: Branch) {
        let next = Next::to_branch(self.branches.len());
        match place {
            Place::Root => self.roots[term.0 as usize].next = next,
            Place::FailedRead { branch, position } => {
                self.branches[branch].reads[position].otherwise = next
            }
            Place::EndOf { branch } => {
                self.branches[branch].reads.extend(new.reads);
                self.branches[branch].then = new.then;
                return;
            }
        }
        self.branches.push(new);
    }

    fn forget(&mut self) {
        self.roots.fill(Root::default());
        self.branches.clear();
        self.list.clear();
        self.bytes = 0;
    }
}
