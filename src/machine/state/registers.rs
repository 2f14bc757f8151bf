//! The state's hot parts in local variables, for the fused steps that write out an inert term.

use super::State;
use super::frame::{Frame, FrameKind, Slot};
use super::heap::Cell;
use super::normal_forms::Forms;
use super::stack::Reach;
use super::value::{Application, Form, Inert, Value};

/// Some steps, and two counts of the machine's choosing, in one word. The steps have the high
/// half. A stretch of fused steps is too short to overflow a count, and never reaches a multiple of 2³² steps.
#[derive(Clone, Copy, Default, PartialEq, PartialOrd)]
pub(crate) struct Cost(u64);

impl Cost {
    /// One step, counted in the first place or in the second.
    pub const COUNTED: [Self; 2] = [Self(1 << 32 | 1), Self(1 << 32 | 1 << 16)];

    #[inline(always)]
    pub fn steps(steps: u32) -> Self {
        Self(u64::from(steps) << 32)
    }

    #[inline(always)]
    fn clock(self) -> u32 {
        (self.0 >> 32) as u32
    }
}

impl std::ops::Add for Cost {
    type Output = Self;

    #[inline(always)]
    fn add(self, more: Self) -> Self {
        Self(self.0 + more.0)
    }
}

/// The stack and the heap as plain slices. Pushes cannot fail: the run has made room for them.
pub(crate) struct Registers<'a> {
    slots: &'a mut [Slot],
    depth: usize,
    cells: &'a mut [Cell],
    pub forms: &'a mut Forms,
    paid: Cost,
    seldom: &'a mut Seldom,
}

/// What is often compared and seldom changed. It is better off in memory.
struct Seldom {
    deadline: Cost,
    reach: Reach,
    first_unshared: usize,
}

/// How far the registers came.
#[derive(Clone, Copy)]
pub(crate) struct Moved {
    pub steps: u64,
    pub counted: [u64; 2],
    pub depth: i64,
}

impl State {
    /// Lends the registers to `work`, and takes back what it did to them.
    #[inline(always)]
    pub fn with_registers<T>(
        &mut self,
        deadline: u64,
        work: impl FnOnce(&mut Registers) -> T,
    ) -> (T, Moved) {
        let mut seldom = Seldom {
            deadline: Cost::steps(deadline as u32),
            reach: self.stack.recent,
            first_unshared: self.heap.cells.first_unshared(),
        };
        let mut registers = Registers {
            depth: self.stack.depth(),
            slots: self.stack.slots.with_room(),
            cells: self.heap.cells.with_room(),
            forms: &mut self.forms,
            paid: Cost::steps(self.step as u32),
            // Hidden from the optimiser, which would spill hotter things to keep it in registers.
            seldom: std::hint::black_box(&mut seldom),
        };
        let result = work(&mut registers);
        let Registers { depth, paid, .. } = registers;
        let reach = seldom.reach;
        let moved = Moved {
            steps: (paid.clock() - self.step as u32).into(),
            counted: [paid.0 as u16, (paid.0 >> 16) as u16].map(u64::from),
            depth: depth as i64 - self.stack.depth() as i64,
        };
        self.step += moved.steps;
        self.stack.recent = Reach { untouched: reach.untouched.min(reach.least), ..reach };
        self.stack.slots.set_len(depth);
        (result, moved)
    }
}

impl Registers<'_> {
    #[inline(always)]
    pub fn pay(&mut self, cost: Cost) {
        self.paid = self.paid + cost;
    }

    #[inline(always)]
    pub fn is_late(&self) -> bool {
        self.paid >= self.seldom.deadline
    }

    /// Notes so many frames above the top, whether or not they get written there.
    #[inline(always)]
    pub fn reach_up(&mut self, frames: usize) {
        if self.depth + frames > self.seldom.reach.greatest {
            self.seldom.reach.greatest = self.depth + frames;
        }
    }

    /// To follow [`Registers::reach_up`].
    #[inline(always)]
    pub fn put(&mut self, frame: Frame) {
        self.slots[self.depth] = frame.into();
        self.depth += 1;
    }

    /// The top frame's term, if the frame is of this kind.
    #[inline(always)]
    pub fn peek(&self, kind: FrameKind) -> Option<Value> {
        self.slots.get(self.depth.wrapping_sub(1))?.operand_if(kind)
    }

    /// Takes the top frame off if it is of this kind, and gives its term. It must then be
    /// dropped or replaced.
    #[inline(always)]
    pub fn lift(&mut self, kind: FrameKind) -> Option<Value> {
        let operand = self.peek(kind)?;
        self.depth -= 1;
        Some(operand)
    }

    #[inline(always)]
    pub fn drop_lifted(&mut self) {
        if self.depth < self.seldom.reach.least {
            self.seldom.reach.least = self.depth;
        }
    }

    #[inline(always)]
    pub fn replace_lifted(&mut self, frame: Frame) {
        if self.depth < self.seldom.reach.untouched {
            self.seldom.reach.untouched = self.depth;
        }
        self.put(frame);
    }

    #[inline(always)]
    pub fn application(&self, application: Application) -> (Inert, Value) {
        self.cells[application.0.0 as usize].as_application()
    }

    /// The normal form that has taken an inert application's place.
    #[inline(always)]
    pub fn remembered(&self, application: Application) -> Option<Form> {
        self.cells[application.0.0 as usize].as_remembered()
    }

    /// Writes an inert application's location, unless it is another kind or a snapshot may hold it.
    #[inline(always)]
    pub fn remember(&mut self, location: Value, form: Form) -> Option<()> {
        let address = location.inert()?.0.0 as usize;
        (address >= self.seldom.first_unshared)
            .then(|| self.cells[address] = self.cells[address].remembering(form))
    }
}
