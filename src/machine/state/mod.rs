//! A configuration of a built-in machine, and the memory behind it.

mod collector;
mod frame;
mod heap;
mod memory_meter;
mod normal_forms;
mod paged_vector;
mod registers;
mod scratch;
mod spine;
mod stack;
mod store;
mod value;

use std::cell::RefCell;

use collector::Collector;
use foldhash::HashMap;
pub(super) use frame::Slot;
pub(crate) use frame::{Frame, FrameKind, Surround};
pub(super) use heap::Cell;
use heap::{Heap, HeapSnapshot};
pub(super) use memory_meter::Charge;
pub(crate) use memory_meter::Meter;
pub(crate) use normal_forms::{FormKind, Forms};
pub(super) use paged_vector::{Paged, Pages};
pub(super) use registers::{Cost, Registers};
pub(crate) use scratch::Scratch;
use spine::Spine;
pub(crate) use stack::Reach;
use stack::Stack;
pub(crate) use store::{Location, LocationName};
pub(super) use value::Link;
use value::PAYLOAD;
pub(crate) use value::{Closure, Env, Form, Inert, InertKind, Value, ValueKind};

use super::limits::Tick;
use super::rule::RuleCounts;
use crate::term::{Index, Level, Node, TermId, Terms};

/// More than is made ready for a burst of steps, so that trimming does not undo that each time.
const UNUSED_ROOM: usize = if cfg!(test) { 1 << 12 } else { 3 << 20 };

/// An entry of an environment is near if its index is less than this.
const FAR: u32 = if cfg!(test) { 3 } else { 48 };

/// What the machine has in hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Control {
    /// The term, before it is loaded.
    Start(TermId),
    /// A term to evaluate. If it is a variable, `skipped` entries have been dropped from `env`
    /// so far, and its index is that much less.
    Eval {
        term: TermId,
        env: Env,
        skipped: u32,
    },
    Value(Value),
    Normal(Form),
    /// The normal form, unloaded.
    Done(Form),
}

impl Control {
    #[inline(always)]
    pub fn eval(term: TermId, env: Env) -> Self {
        Self::Eval { term, env, skipped: 0 }
    }

    /// The same, with its link into the heap passed through `visit`.
    fn map_link(self, visit: impl FnOnce(Link) -> Link) -> Self {
        match self {
            Self::Eval { term, env, skipped } => {
                Self::Eval { term, env: Env(visit(env.0)), skipped }
            }
            Self::Value(value) => Self::Value(value.with_link(visit(value.link()))),
            Self::Start(_) | Self::Normal(_) | Self::Done(_) => self,
        }
    }
}

impl Closure {
    /// A definition's body is closed, so it is entered with no environment and at no cost.
    #[inline(always)]
    pub fn expanded(self, terms: &Terms) -> Self {
        match terms[self.term] {
            Node::Defined { body, .. } => Self { term: body, env: Env::EMPTY },
            _ => self,
        }
    }
}

pub(crate) struct State {
    pub step: u64,
    pub fired: RuleCounts,
    pub control: Control,
    /// The memory that it and the work beside it may take together.
    pub(super) allowance: usize,
    chain_ends: RefCell<ChainEnds>,
    spine: Spine,
    pub stack: Stack,
    pub heap: Heap,
    pub forms: Forms,
    /// The abstractions of the `λ□` frames, outermost first. Their number is the register m.
    binders: Paged<u32>,
    collector: Collector,
}

/// What the decoder has found of one configuration, which is known by its step and its heap's
/// rearrangements.
#[derive(Default)]
struct ChainEnds {
    of: (u64, u64),
    ends: HashMap<Value, Value>,
}

/// A [`State`] at one step. It shares what it can with the snapshot before it.
pub(super) struct StateSnapshot {
    step: u64,
    fired: RuleCounts,
    control: Control,
    stack: Pages<Slot>,
    heap: HeapSnapshot,
    /// Forms never change and a replay makes the same ones, so their number is all that is kept.
    forms: usize,
    binders: Pages<u32>,
    _charge: Charge,
}

impl StateSnapshot {
    /// What dropping it would free.
    pub fn own_bytes(&self) -> usize {
        size_of::<Self>()
            + self.stack.own_bytes()
            + self.heap.cells.own_bytes()
            + self.binders.own_bytes()
    }

    /// A snapshot loses a page if there is no memory to copy it to. It cannot be restored then.
    pub fn is_intact(&self) -> bool {
        self.stack.is_intact() && self.heap.cells.is_intact() && self.binders.is_intact()
    }
}

impl State {
    pub fn start(term: TermId) -> Self {
        Self {
            step: 0,
            fired: RuleCounts::default(),
            control: Control::Start(term),
            allowance: usize::MAX,
            chain_ends: Default::default(),
            spine: Spine::default(),
            stack: Stack::default(),
            heap: Heap::default(),
            forms: Forms::default(),
            binders: Paged::default(),
            collector: Collector::default(),
        }
    }

    #[inline(always)]
    pub fn level(&self) -> Level {
        Level(self.binders.len() as u32)
    }

    /// The abstraction whose `λ□` frame raised the level to `level`.
    pub fn binder_at(&self, level: Level) -> Option<TermId> {
        self.binders.as_slice().get(level.0.checked_sub(1)? as usize).map(|&term| TermId(term))
    }

    /// The code and the environment of a value that has them.
    #[inline(always)]
    pub fn closure(&self, value: Value) -> Option<Closure> {
        match value.kind() {
            ValueKind::Closure(closure) => Some(closure),
            ValueKind::Tagged(tagged) => Some(self.heap.untag(tagged)),
            _ => None,
        }
    }

    /// The abstraction that is about to be applied, given that β is next. It is in the top frame or in hand.
    #[inline]
    pub(super) fn function_of_redex(&self) -> Option<TermId> {
        let function = match (self.stack.top()?.surround(), self.control) {
            (Surround::Function(function), _)
            | (Surround::Argument(_), Control::Value(function)) => function,
            (Surround::Argument(_), Control::Eval { term, .. }) => return Some(term),
            _ => return None,
        };
        self.closure(function).map(|closure| closure.term)
    }

    /// The program's term that a closure has, or that a normal form's λ came from.
    pub fn source_of(&self, value: Value) -> Option<TermId> {
        match value.kind() {
            ValueKind::Normal(form) => match self.forms.kind(form) {
                FormKind::Lam { source, .. } => Some(source),
                _ => None,
            },
            _ => self.closure(value).map(|closure| closure.term),
        }
    }

    /// Remembers where a chain of variables leads, for as long as nothing changes.
    pub fn end_of_chain(&self, start: Value, find: impl FnOnce() -> Value) -> Value {
        let (mut known, now) =
            (self.chain_ends.borrow_mut(), (self.step, self.heap.rearrangements()));
        if std::mem::replace(&mut known.of, now) != now {
            known.ends.clear();
        }
        *known.ends.entry(start).or_insert_with(find)
    }

    /// The tail of an environment that starts at this index, which must be in it.
    #[inline(always)]
    pub(super) fn entry(&mut self, env: Env, index: Index) -> Env {
        if index.0 < FAR {
            return self.heap.entry(env, index);
        }
        self.spine.tail(&self.heap, env, index.0 as usize)
    }

    /// What tells a closure from every other of its run, whatever collections and replays do to addresses.
    pub fn identity(&self, value: Value) -> Option<(TermId, Option<u64>)> {
        let Closure { term, env } = self.closure(value)?;
        if env == Env::EMPTY {
            return Some((term, None));
        }
        // The environments of a projection are in no heap.
        if self.heap.has(env.0) { Some((term, Some(self.heap.bound_at(env)))) } else { None }
    }

    /// `W :: E`
    #[inline(always)]
    pub fn bind(&mut self, value: Value, env: Env) -> Env {
        Env(self.heap.add(value, env.0, self.step))
    }

    /// `I W`
    #[inline(always)]
    pub fn apply_inert(&mut self, head: Inert, arg: Value) -> Inert {
        Inert(self.heap.add(arg, head.0, self.step))
    }

    /// Pushes `λ□`, and gives the abstract variable `V(m+1)`.
    #[inline(always)]
    pub fn enter_binder(&mut self, abstraction: TermId) -> Inert {
        self.stack.push(Frame::Lambda(abstraction));
        self.binders.push(abstraction.0);
        Inert::variable(self.level())
    }

    /// Pops `λ□`.
    #[inline(always)]
    pub fn leave_binder(&mut self) {
        self.stack.pop();
        self.binders.set_len(self.binders.len() - 1);
        self.binders.changed_from(self.binders.len());
    }

    /// Pops `λ□`, and gives `λV(m). T`.
    #[inline(always)]
    pub fn close_binder(&mut self, source: TermId, body: Form) -> Form {
        let level = self.level();
        self.leave_binder();
        self.forms.named_lam(source, level, body)
    }

    pub fn bytes(&self) -> usize {
        self.stack.slots.bytes()
            + self.heap.cells.bytes()
            + self.forms.bytes()
            + self.binders.bytes()
    }

    pub fn cells(&self) -> usize {
        self.heap.cells.len()
    }

    /// The memory that it holds. Each part keeps what it took at its largest.
    pub fn footprint(&self) -> usize {
        self.stack.slots.footprint()
            + self.heap.cells.footprint()
            + self.forms.nodes.footprint()
            + self.binders.footprint()
    }

    /// Gives back what the parts hold unused, if that takes it over the limit. Forms stay, because
    /// snapshots of later steps have no copy of them.
    pub(super) fn trim_to(&mut self, limit: usize) {
        let unused =
            self.footprint() - self.bytes() - (self.forms.nodes.footprint() - self.forms.bytes());
        if self.footprint() > limit && unused > UNUSED_ROOM.max(limit / 64) {
            self.stack.slots.trim();
            self.heap.cells.trim();
            self.binders.trim();
        }
    }

    /// Gets ready for so many steps, unless memory or the words' address space would run out.
    pub(super) fn make_room(&mut self, steps: usize) -> bool {
        // No rule makes more than two of anything.
        let most = 2 * steps;
        self.heap.reach_step(self.step);
        self.binders.len() + most < PAYLOAD as usize
            && self.stack.depth() + most < u32::MAX as usize
            && self.heap.cells.len() + most < i32::MAX as usize
            && self.heap.cells.make_room(0, most).is_ok()
            && self.stack.slots.make_room(steps, most).is_ok()
            && self.forms.make_room(most)
            && self.binders.make_room(steps, steps).is_ok()
    }

    pub(super) fn snapshot(&mut self, meter: &Meter) -> StateSnapshot {
        self.collect_young();
        StateSnapshot {
            step: self.step,
            fired: self.fired,
            control: self.control,
            stack: self.stack.snapshot(meter),
            heap: self.heap.snapshot(meter),
            forms: self.forms.len(),
            binders: self.binders.snapshot(meter),
            _charge: meter.charge(size_of::<StateSnapshot>()),
        }
    }

    /// At most, by restoring this snapshot and running on from it.
    pub(super) fn bytes_overwritten_by(&self, snapshot: &StateSnapshot) -> usize {
        self.stack.slots.resident_bytes_outside(&snapshot.stack)
            + self.heap.cells.resident_bytes_outside(&snapshot.heap.cells)
    }

    pub(super) fn restore(&mut self, snapshot: &StateSnapshot, limit: usize, tick: Tick) {
        let growth = snapshot.stack.bytes().saturating_sub(self.stack.slots.footprint())
            + snapshot.heap.cells.bytes().saturating_sub(self.heap.cells.footprint());
        if growth > 0 && self.footprint() + growth > limit {
            self.stack.slots.shorten_to(&snapshot.stack, tick);
            self.heap.cells.shorten_to(&snapshot.heap.cells, tick);
        }
        (self.step, self.fired, self.control) = (snapshot.step, snapshot.fired, snapshot.control);
        self.stack.restore(&snapshot.stack, tick);
        self.heap.restore(&snapshot.heap, tick);
        self.forms.nodes.set_len(snapshot.forms);
        self.binders.restore(&snapshot.binders, tick);
    }
}
