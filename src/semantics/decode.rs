//! The paper's decoding of a configuration into a context and a focus.
//!
//! A decoded term can be exponentially larger than its configuration, so it is never built: the
//! decoder unfolds one constructor at a time, and its reader decides how far to go.

use crate::machine::{
    Closure, Control, Env, Form, FormKind, InertKind, Run, State, Surround, Value, ValueKind,
};
use crate::term::{Index, Label, Level, Name, Node, TermId, Terms, Token};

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
    /// What the frames from `height` up tell of the normal form. Those below `known` tell all.
    Prefix {
        height: usize,
        known: usize,
    },
    Hole,
}

impl Part {
    pub const PREFIX: Self = Self::Prefix { height: 0, known: 0 };
    pub const WHOLE: Self = Self::Context { height: 0 };
}

/// The outermost constructor of a [`Part`].
pub(crate) enum Shape {
    Lam {
        binder: Name,
        body: Part,
    },
    App {
        head: Part,
        arg: Part,
    },
    Index(Index),
    /// A variable of the context.
    Level(Level),
    Free(Name),
    Folded(Name),
    Hole,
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
            Surround::Binder(_) => None,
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

    /// The whole term that the configuration stands for.
    pub fn term(self) -> Tokens<'a> {
        self.tokens(Part::WHOLE, Level::TOP)
    }

    /// A part that stands under `level` binders of the context.
    pub fn tokens(self, part: Part, level: Level) -> Tokens<'a> {
        self.tokens_within(part, level, u32::MAX)
    }

    /// Elides the abstractions and applications that lie `reach` or more below the root.
    pub fn tokens_within(self, part: Part, level: Level, reach: u32) -> Tokens<'a> {
        Tokens {
            decoder: self,
            outside: level,
            next: Some(Due { part, level, reach }),
            later: Vec::new(),
        }
    }

    #[inline]
    pub fn shape(self, mut part: Part) -> Shape {
        loop {
            part = match part {
                Part::Hole => return Shape::Hole,
                Part::Prefix { height, known } => return self.prefix_shape(height, known),
                Part::Normal(form) => return self.form_shape(form),
                Part::Code { term, env, binders } => {
                    let code = |term, binders| Part::Code { term, env, binders };
                    match self.terms[term] {
                        Node::Lam { binder, body } => {
                            return Shape::Lam { binder, body: code(body, binders + 1) };
                        }
                        Node::App { head, arg } => {
                            return Shape::App {
                                head: code(head, binders),
                                arg: code(arg, binders),
                            };
                        }
                        Node::Free(name) => return Shape::Free(name),
                        Node::Var(index) if index.0 < binders => return Shape::Index(index),
                        Node::Var(index) => self.look_up(env, index.0 - binders),
                        Node::Defined { name, .. } if self.folding == Folding::Folded => {
                            return Shape::Folded(name);
                        }
                        Node::Defined { body, .. } => {
                            Part::Code { term: body, env: Env::EMPTY, binders: 0 }
                        }
                    }
                }
                Part::Value(value) => match value.kind() {
                    ValueKind::Normal(form) => Part::Normal(form),
                    ValueKind::Closure(Closure { term, env }) => match self.title(term) {
                        Some(title) => return Shape::Folded(title),
                        None => Part::Code { term, env, binders: 0 },
                    },
                    ValueKind::Inert(inert) => {
                        return match inert.kind() {
                            InertKind::Variable(level) => Shape::Level(level),
                            InertKind::Free(name) => Shape::Free(name),
                            InertKind::Applied(application) => {
                                let (head, arg) = self.state.heap.application(application);
                                Shape::App { head: Part::Value(head.into()), arg: Part::Value(arg) }
                            }
                        };
                    }
                },
                Part::Context { height } => {
                    let inside = Part::Context { height: height + 1 };
                    match self.state.stack.at_height(height).map(|frame| frame.surround()) {
                        Some(Surround::Function(head)) => {
                            return Shape::App { head: Part::Value(head), arg: inside };
                        }
                        Some(Surround::Argument(arg)) => {
                            return Shape::App { head: inside, arg: Part::Value(arg) };
                        }
                        Some(Surround::Binder(source)) => {
                            return Shape::Lam { binder: self.terms.binder(source), body: inside };
                        }
                        None => self.focus(),
                    }
                }
            };
        }
    }

    #[inline]
    fn form_shape(self, form: Form) -> Shape {
        match self.state.forms.kind(form) {
            FormKind::Index(index) => Shape::Index(index),
            FormKind::Free(name) => Shape::Free(name),
            FormKind::App { head, arg } => {
                Shape::App { head: Part::Normal(head), arg: Part::Normal(arg) }
            }
            FormKind::Lam { source, body } => {
                Shape::Lam { binder: self.terms.binder(source), body: Part::Normal(body) }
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

#[derive(Clone, Copy)]
struct Due {
    part: Part,
    level: Level,
    reach: u32,
}

/// A decoded term, constructor by constructor.
#[derive(Clone)]
pub(crate) struct Tokens<'a> {
    decoder: Decoder<'a>,
    /// The binders up to this level are not in the stream.
    outside: Level,
    next: Option<Due>,
    later: Vec<Due>,
}

impl Tokens<'_> {
    /// Says that the context's binders beyond `level` are part of the stream after all.
    pub fn inside(self, level: Level) -> Self {
        Self { outside: level, ..self }
    }

    fn variable(&self, index: Index, level: Level) -> Token {
        let binder = level.binder_of(index);
        match (binder <= self.outside).then(|| self.decoder.binder_label(binder)) {
            Some(Some(label)) => Token::Outer(index, label),
            _ => Token::Var(index),
        }
    }
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let Due { part, level, reach } = self.next.take().or_else(|| self.later.pop())?;
        let below = |part, level| Due { part, level, reach: reach - 1 };
        Some(match self.decoder.shape(part) {
            Shape::Lam { .. } | Shape::App { .. } if reach == 0 => Token::Elided,
            Shape::Lam { binder, body } => {
                self.next = Some(below(body, level.deeper()));
                Token::Lam(binder.into())
            }
            Shape::App { head, arg } => {
                self.next = Some(below(head, level));
                self.later.push(below(arg, level));
                Token::App
            }
            Shape::Index(index) => self.variable(index, level),
            Shape::Level(binder) => self.variable(level.index_of(binder), level),
            Shape::Free(name) => Token::Free(name),
            Shape::Folded(name) => Token::Folded(name),
            Shape::Hole => Token::Hole,
        })
    }
}
