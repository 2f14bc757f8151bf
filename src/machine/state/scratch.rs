//! Cells beside a run's heap, for work that must leave the run as it is.

use super::heap::Heap;
use super::value::{Env, Inert, Link, Value};

/// Its addresses follow the heap's, so a value may point into either.
pub(crate) struct Scratch {
    first: u32,
    cells: Vec<(Value, Link)>,
}

impl Scratch {
    pub fn beside(heap: &Heap) -> Self {
        Self { first: heap.cells.len() as u32, cells: Vec::new() }
    }

    fn add(&mut self, value: Value, next: Link) -> Link {
        self.cells.push((value, next));
        Link(self.first + self.cells.len() as u32 - 1)
    }

    #[inline]
    fn get(&self, link: Link) -> Option<(Value, Link)> {
        self.cells.get(link.0.wrapping_sub(self.first) as usize).copied()
    }

    pub fn bind(&mut self, value: Value, env: Env) -> Env {
        Env(self.add(value, env.0))
    }

    pub fn apply_inert(&mut self, head: Inert, arg: Value) -> Inert {
        Inert(self.add(arg, head.0))
    }

    /// The head and the tail of an environment that was made here.
    #[inline]
    pub fn split(&self, env: Env) -> Option<(Value, Env)> {
        self.get(env.0).map(|(value, next)| (value, Env(next)))
    }

    /// The two sides of an inert application that was made here.
    #[inline]
    pub fn application(&self, inert: Inert) -> Option<(Inert, Value)> {
        self.get(inert.0).map(|(arg, head)| (Inert(head), arg))
    }

    /// Replaces the head of an environment, if that was made here.
    pub fn overwrite(&mut self, env: Env, value: Value) -> Option<()> {
        self.cells.get_mut(env.0.0.wrapping_sub(self.first) as usize).map(|cell| cell.0 = value)
    }
}
