//! The paper's decoding of a configuration into a context and a focus.
//!
//! A decoded term can be exponentially larger than its configuration, so it is never built: the
//! decoder unfolds one constructor at a time, and its reader decides how far to go.

use crate::machine::{
    Closure, Control, Env, Form, FormKind, Frame, InertKind, Location, Run, State, Surround, Value,
    ValueKind,
};
use crate::term::{Index, Label, Level, Name, Node, TermId, Terms};

/// Whether definitions and numerals show as their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Folding {
    Folded,
    Unfolded,
}

/// A subterm of a decoded configuration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Part {
    /// A term under `binders` abstractions of its own, with its other variables in `env`.
    Code {
        term: TermId,
        env: Env,
        binders: u32,
    },
    Value(Value),
    Normal(Form),
    /// The stack's frames from `height` up, around the focus.
    Context {
        height: usize,
    },
    Prefix(Prefix),
    Hole,
}

impl Part {
    pub const PREFIX: Self = Self::prefix_within(u32::MAX);
    pub const WHOLE: Self = Self::Context { height: 0 };

    /// The prefix, elided where it takes more than `lookahead` frames to tell what comes next.
    pub const fn prefix_within(lookahead: u32) -> Self {
        Self::Prefix(Prefix { height: 0, known: 0, lookahead })
    }
}

/// What the frames from `height` up tell of the normal form. Those below `known` tell all.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Prefix {
    pub(super) height: u32,
    pub(super) known: u32,
    pub(super) lookahead: u32,
}

/// The outermost constructor of a [`Part`].
pub(crate) enum Shape {
    /// With a `level`, it binds the [`Shape::Level`] of that number.
    Lam {
        binder: Name,
        level: Option<Level>,
        body: Part,
    },
    App {
        head: Part,
        arg: Part,
    },
    Index(Index),
    /// A variable of the context, unless an abstraction on the way here binds it.
    Level(Level),
    Free(Name),
    Folded(Name),
    Hole,
    Elided,
}

#[derive(Clone, Copy)]
pub(crate) struct Decoder<'a> {
    pub terms: &'a Terms,
    pub state: &'a State,
    pub folding: Folding,
}

impl<'a> Decoder<'a> {
    pub fn new(terms: &'a Terms, state: &'a State) -> Self {
        Self { terms, state, folding: Folding::Unfolded }
    }

    pub fn of(run: &'a Run) -> Self {
        Self::new(&run.terms, &run.state)
    }

    pub fn with(self, folding: Folding) -> Self {
        Self { folding, ..self }
    }

    pub fn focus(self) -> Part {
        match self.state.control {
            Control::Start(term) => Part::Code { term, env: Env::EMPTY, binders: 0 },
            Control::Eval { term, env, skipped } => match self.terms[term] {
                Node::Var(index) => self.look_up(env, index.0 - skipped),
                _ => Part::Code { term, env, binders: 0 },
            },
            Control::Value(value) => Part::Value(value),
            Control::Normal(form) | Control::Done(form) => Part::Normal(form),
        }
    }

    /// The function and the argument, given that β is next.
    pub fn redex(self) -> Option<[Part; 2]> {
        match self.state.stack.top()?.surround() {
            Surround::Function(function) => Some([Part::Value(function), self.focus()]),
            Surround::Argument(argument) => Some([self.focus(), Part::Value(argument)]),
            Surround::Binder(_) | Surround::Update(_) => None,
        }
    }

    /// The abstraction of the program that the redex applies, given that β is next.
    pub fn applied_abstraction(self) -> Option<TermId> {
        match self.redex()?[0] {
            Part::Code { term, .. } => Some(self.terms.expand(term)),
            Part::Value(function) => self.state.closure(function).map(|closure| closure.term),
            _ => None,
        }
    }

    /// The location that the machine is at: that of the variable or of the value in hand, unless
    /// the top frame is about to be written.
    pub fn location_in_hand(self) -> Option<Location> {
        match (self.state.control, self.state.stack.top()) {
            (Control::Eval { term, env, skipped }, _) => {
                let Node::Var(index) = self.terms[term] else { return None };
                Some(Location::of_variable(self.state.heap.entry(env, Index(index.0 - skipped))))
            }
            (_, Some(Frame::Update(location))) => Some(location),
            (Control::Value(value), _) => Location::of_value(value),
            _ => None,
        }
    }

    /// The same subterm, past the variables, definitions and locations that only lead to it.
    #[inline(always)]
    pub fn resolve(self, mut part: Part) -> Part {
        loop {
            part = match part {
                Part::Normal(_) | Part::Prefix(_) | Part::Hole => return part,
                Part::Code { term, env, binders } => match self.terms[term] {
                    Node::Var(index) if index.0 >= binders => self.look_up(env, index.0 - binders),
                    Node::Defined { body, .. } if self.folding == Folding::Unfolded => {
                        Part::Code { term: body, env: Env::EMPTY, binders: 0 }
                    }
                    _ => return part,
                },
                Part::Value(value) => match value.kind() {
                    ValueKind::Normal(form) => Part::Normal(form),
                    ValueKind::Tagged(tagged) => Part::Value(self.state.heap.untag(tagged).into()),
                    ValueKind::Closure(Closure { term, .. }) if self.title(term).is_some() => {
                        return part;
                    }
                    ValueKind::Closure(Closure { term, env }) => {
                        Part::Code { term, env, binders: 0 }
                    }
                    ValueKind::Inert(_) => {
                        return self.state.heap.remembered(value).map_or(part, Part::Normal);
                    }
                },
                Part::Context { height } => match self.state.stack.at_height(height) {
                    Some(Frame::Update(_)) => Part::Context { height: height + 1 },
                    Some(_) => return part,
                    None => self.focus(),
                },
            };
        }
    }

    #[inline]
    pub fn shape(self, part: Part) -> Shape {
        match self.resolve(part) {
            Part::Normal(form) => self.form_shape(form),
            Part::Code { term, env, binders } => self.code_shape(term, env, binders),
            Part::Value(value) => self.value_shape(value),
            Part::Context { height } => {
                self.frame_shape(height, Part::Context { height: height + 1 }, Part::Value)
            }
            Part::Prefix(prefix) => self.prefix_shape(prefix),
            Part::Hole => Shape::Hole,
        }
    }

    #[inline]
    fn code_shape(self, term: TermId, env: Env, binders: u32) -> Shape {
        let code = |term, binders| Part::Code { term, env, binders };
        match self.terms[term] {
            Node::Lam { binder, body } => {
                Shape::Lam { binder, level: None, body: code(body, binders + 1) }
            }
            Node::App { head, arg } => {
                Shape::App { head: code(head, binders), arg: code(arg, binders) }
            }
            Node::Var(index) => Shape::Index(index),
            Node::Free(name) => Shape::Free(name),
            Node::Defined { name, .. } => Shape::Folded(name),
        }
    }

    fn value_shape(self, value: Value) -> Shape {
        match value.inert().map(|inert| inert.kind()) {
            Some(InertKind::Variable(level)) => Shape::Level(level),
            Some(InertKind::Free(name)) => Shape::Free(name),
            Some(InertKind::Applied(application)) => {
                let (head, arg) = self.state.heap.application(application);
                Shape::App { head: Part::Value(head.into()), arg: Part::Value(arg) }
            }
            None => self.title(value.as_closure().term).map_or(Shape::Hole, Shape::Folded),
        }
    }

    /// The frame at this height, with `inside` in its hole.
    pub(super) fn frame_shape(
        self,
        height: usize,
        inside: Part,
        operand: impl Fn(Value) -> Part,
    ) -> Shape {
        match self.state.stack.at_height(height).map(Frame::surround) {
            Some(Surround::Function(head)) => Shape::App { head: operand(head), arg: inside },
            Some(Surround::Argument(arg)) => Shape::App { head: inside, arg: operand(arg) },
            Some(Surround::Binder(source)) => {
                Shape::Lam { binder: self.terms.binder(source), level: None, body: inside }
            }
            Some(Surround::Update(_)) | None => self.shape(inside),
        }
    }

    #[inline]
    fn form_shape(self, form: Form) -> Shape {
        match self.state.forms.kind(form) {
            FormKind::Index(index) => Shape::Index(index),
            FormKind::Level(level) => Shape::Level(level),
            FormKind::Free(name) => Shape::Free(name),
            FormKind::App { head, arg } => {
                Shape::App { head: Part::Normal(head), arg: Part::Normal(arg) }
            }
            FormKind::Lam { source, level, body } => {
                Shape::Lam { binder: self.terms.binder(source), level, body: Part::Normal(body) }
            }
        }
    }

    fn title(self, term: TermId) -> Option<Name> {
        (self.folding == Folding::Folded).then(|| self.terms.title(term)).flatten()
    }

    fn look_up(self, env: Env, index: u32) -> Part {
        let entry = self.state.heap.entries(env).nth(index as usize);
        entry.map_or(Part::Hole, |entry| Part::Value(self.state.heap.split(entry).0))
    }

    /// The name that the context's binder at this level has in the source.
    pub fn binder_label(self, level: Level) -> Option<Label> {
        self.state.binder_at(level).map(|source| self.terms.binder(source).into())
    }
}
