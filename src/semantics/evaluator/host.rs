//! What the evaluators need of their host language: functions, lists, a deep stack, and limits.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use crate::machine::{End, Form, Forms, LAP, Limits, Monitor, Progress};
use crate::term::{Index, Level, Name, TermId, Terms};

const RED_ZONE: usize = 64 << 10;
const LEAST_SEGMENT: usize = 1 << 20;
/// About what a function or a list cell takes, with the allocator's share.
const OBJECT_BYTES: usize = 112;

#[derive(Clone, Copy)]
pub(super) enum Halt {
    Limit(End),
    Interrupted,
}

pub(super) type Outcome<T> = Result<T, Halt>;

const OUT_OF_MEMORY: Halt = Halt::Limit(End::MemoryLimit);

pub(super) struct Host<'a> {
    pub terms: &'a Terms,
    pub forms: RefCell<Forms>,
    pub betas: Cell<u64>,
    pub size: Cell<u64>,
    limits: Limits,
    monitor: RefCell<&'a mut dyn Monitor>,
    steps: Cell<u64>,
    objects: Cell<usize>,
    stack_bytes: Cell<usize>,
}

impl<'a> Host<'a> {
    pub fn new(terms: &'a Terms, limits: Limits, monitor: &'a mut dyn Monitor) -> Self {
        Self {
            terms,
            forms: RefCell::default(),
            betas: Cell::new(0),
            size: Cell::new(0),
            limits,
            monitor: monitor.into(),
            steps: Cell::new(0),
            objects: Cell::new(0),
            stack_bytes: Cell::new(0),
        }
    }

    fn bytes(&self) -> usize {
        self.objects.get() * OBJECT_BYTES + self.stack_bytes.get() + self.forms.borrow().bytes()
    }

    /// Counts a call of `eval`, and makes it within the limits.
    pub fn step<T>(&self, call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        self.tick()?;
        self.deeper(call)
    }

    #[inline(never)]
    fn tick(&self) -> Outcome<()> {
        let step = self.steps.get();
        self.steps.set(step + 1);
        if step >= self.limits.steps {
            return Err(Halt::Limit(End::StepLimit));
        }
        if self.bytes() > self.limits.bytes {
            return Err(OUT_OF_MEMORY);
        }
        if step.is_multiple_of(LAP) {
            let progress = Progress { step, beta: self.betas.get(), bytes: self.bytes() };
            self.monitor.borrow_mut().report(progress).map_err(|_| Halt::Interrupted)?;
        }
        Ok(())
    }

    fn deeper<T>(&self, call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        if stacker::remaining_stack().is_some_and(|left| left > RED_ZONE) {
            call()
        } else {
            self.on_new_segment(call)
        }
    }

    #[cold]
    fn on_new_segment<T>(&self, call: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let before = self.stack_bytes.get();
        let segment = (before / 4).max(LEAST_SEGMENT);
        // The new segment cannot be refused gracefully, so ask the allocator first.
        if self.bytes() + segment > self.limits.bytes
            || Vec::<u8>::new().try_reserve(2 * segment).is_err()
        {
            return Err(OUT_OF_MEMORY);
        }
        self.stack_bytes.set(before + segment);
        let outcome = stacker::grow(segment, call);
        self.stack_bytes.set(before);
        outcome
    }

    pub fn count_beta(&self) {
        self.betas.update(|count| count + 1);
    }

    fn build(&self, make: impl FnOnce(&mut Forms) -> Form) -> Outcome<Form> {
        self.size.update(|size| size + 1);
        let fits = self.bytes() <= self.limits.bytes && self.forms.borrow_mut().make_room(1);
        if fits { Ok(make(&mut self.forms.borrow_mut())) } else { Err(OUT_OF_MEMORY) }
    }

    pub fn variable(&self, level: Level, binder: Level) -> Outcome<Form> {
        self.build(|_| Form::index(level.index_of(binder)))
    }

    pub fn free(&self, name: Name) -> Outcome<Form> {
        self.build(|_| Form::free(name))
    }

    pub fn app(&self, head: Form, arg: Form) -> Outcome<Form> {
        self.build(|forms| forms.app(head, arg))
    }

    pub fn lam(&self, source: TermId, body: Form) -> Outcome<Form> {
        self.build(|forms| forms.lam(source, body))
    }
}

/// A counted heap object that can be dropped however deep its contents go.
struct Object<'h, T> {
    contents: Option<T>,
    objects: &'h Cell<usize>,
}

impl<'h, T> Object<'h, T> {
    fn new(host: &'h Host, contents: T) -> Rc<Self> {
        host.objects.update(|count| count + 1);
        Rc::new(Self { contents: Some(contents), objects: &host.objects })
    }
}

impl<T> Drop for Object<'_, T> {
    fn drop(&mut self) {
        self.objects.update(|count| count - 1);
        stacker::maybe_grow(RED_ZONE / 2, LEAST_SEGMENT, || self.contents = None);
    }
}

type Code<'h, A, R> = Box<dyn Fn(A) -> Outcome<R> + 'h>;

pub(super) struct Function<'h, A, R>(Rc<Object<'h, Code<'h, A, R>>>);

impl<'h, A, R> Function<'h, A, R> {
    pub fn new(host: &'h Host, code: impl Fn(A) -> Outcome<R> + 'h) -> Self {
        Self(Object::new(host, Box::new(move |argument| host.deeper(|| code(argument)))))
    }

    pub fn call(&self, argument: A) -> Outcome<R> {
        self.0.contents.as_ref().ok_or(Halt::Interrupted)?(argument)
    }
}

impl<A, R> Clone for Function<'_, A, R> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

#[derive(Clone)]
pub(super) struct List<'h, T>(Option<Rc<Object<'h, (T, Self)>>>);

impl<'h, T: Clone> List<'h, T> {
    pub const EMPTY: Self = Self(None);

    pub fn with(&self, host: &'h Host, head: T) -> Self {
        Self(Some(Object::new(host, (head, self.clone()))))
    }

    fn split(&self) -> Option<&(T, Self)> {
        self.0.as_ref()?.contents.as_ref()
    }

    /// Terms are closed, so the entry is there.
    pub fn nth(&self, index: Index) -> Outcome<T> {
        let mut cells = std::iter::successors(self.split(), |(_, tail)| tail.split());
        cells.nth(index.0 as usize).map(|(head, _)| head.clone()).ok_or(Halt::Interrupted)
    }
}
