//! The parts of one configuration, written with one set of names.

use super::styled_text::{Role, Text};
use crate::decode::{Decoder, Folding, Part, Sketch};
use crate::machine::{
    Closure, Control, Description, Env, Frame, Rule, RuleId, RuleKind, Run, Sharing, State,
    Surround, Value, ValueKind,
};
use crate::term::{
    Index, Label, Level, Mark, Name, Naming, Node, Notation, Printer, TermId, Token,
};

/// How much of a term to show.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Detail {
    pub nodes: usize,
    pub folding: Folding,
}

impl Detail {
    pub const fn folded(nodes: usize) -> Self {
        Self { nodes, folding: Folding::Folded }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct PlacedFrame {
    pub frame: Frame,
    /// The level of the stack under the frame.
    pub level: Level,
}

/// An environment, with the term that tells the names of its entries.
#[derive(Clone, Copy)]
pub(crate) struct Scope {
    term: TermId,
    env: Env,
    /// The entries that a look-up has already dropped.
    skipped: usize,
}

#[derive(Clone, Copy)]
pub(crate) struct Binding {
    pub abstraction: TermId,
    pub value: Value,
    /// The step whose transition made it.
    pub made: u64,
}

pub(crate) struct Scene<'a> {
    pub(super) decoder: Decoder<'a>,
    pub machine: &'a Description,
    pub next_rule: Option<&'a Rule>,
    pub(super) notation: Notation,
    /// The decoded term around the focus. It settles the names of the context's binders.
    pub sketch: Sketch,
    labels: Vec<Label>,
}

impl<'a> Scene<'a> {
    pub fn new(
        run: &'a Run,
        next_rule: Option<RuleId>,
        notation: Notation,
        detail: Detail,
    ) -> Self {
        let decoder = Decoder::of(run).with(detail.folding);
        let next_rule = next_rule.map(|rule| run.description.rule(rule));
        let at_redex = next_rule.is_some_and(|rule| rule.kind == RuleKind::Beta);
        let sketch = Sketch::around(decoder, decoder.focus(), at_redex, detail.nodes);
        let labels = sketch.labels_at_focus();
        Self { decoder, machine: &run.description, next_rule, notation, sketch, labels }
    }

    pub fn state(&self) -> &'a State {
        self.decoder.state
    }

    /// The whole term, with the focus and the redex marked.
    pub fn term(&self) -> Text {
        self.write_surrounded(&self.sketch)
    }

    /// The tokens of [`Scene::term`], each with its text as the node of a tree.
    pub fn labelled_tokens(&self) -> impl Iterator<Item = (Token, Text)> {
        let mut naming = Naming::survey(self.sketch.tokens.iter().copied());
        self.sketch.tokens.iter().map(move |&token| {
            let label = naming.label(token).filter(|_| self.notation.has_names());
            let text = match (token, label) {
                (Token::App, _) => Text::new(Role::Dim, "@"),
                (Token::Lam(_), _) => Text::new(
                    Role::Binder,
                    format!("λ{}", label.map(|label| self.spell(label)).unwrap_or_default()),
                ),
                (Token::Var(index), Some(label)) => {
                    self.write_tokens(&[Token::Outer(index, label)], &[])
                }
                _ => self.write_tokens(&[token], &[]),
            };
            (token, text)
        })
    }

    pub fn focus(&self, detail: Detail) -> Text {
        self.part(self.decoder.focus(), self.state().level(), detail)
    }

    /// The context around something in its hole.
    pub fn context(&self, centre: Part, detail: Detail) -> Text {
        let mut sketch =
            Sketch::around(self.decoder.with(detail.folding), centre, false, detail.nodes);
        sketch.relabel_context(|level, label| self.label_at(level, label));
        sketch.tokens.retain(|&token| token != Token::Mark(Mark::Focus));
        self.write_surrounded(&sketch)
    }

    /// What is known of the normal form, with `□` for the rest.
    pub fn prefix(&self, detail: Detail) -> Text {
        const FRAMES_PER_NODE: usize = 256;
        let lookahead = detail.nodes.saturating_mul(FRAMES_PER_NODE).try_into().unwrap_or(u32::MAX);
        self.part(Part::prefix_within(lookahead), Level::TOP, detail)
    }

    pub fn part(&self, part: Part, level: Level, detail: Detail) -> Text {
        self.write(&self.sketch_of(part, level, detail))
    }

    /// The frames, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = PlacedFrame> + use<'a> {
        self.state().stack.frames().scan(self.state().level(), |level, frame| {
            level.0 -= u32::from(matches!(frame.surround(), Surround::Binder(_)));
            Some(PlacedFrame { frame, level: *level })
        })
    }

    pub fn frame(&self, PlacedFrame { frame, level }: PlacedFrame, detail: Detail) -> Text {
        let hole = || Text::new(Role::Hole, "□");
        let operand = |value| self.operand(frame, value, level, detail);
        match frame.surround() {
            Surround::Function(head) => operand(head).and(Role::Text, " ").then(hole()),
            Surround::Argument(arg) => hole().and(Role::Text, " ").then(operand(arg)),
            Surround::Binder(source) => {
                let label = self.label_at(level.deeper(), self.decoder.terms.binder(source).into());
                let binder = match self.notation.has_names() {
                    true => format!("λ{}. ", self.spell(label)),
                    false => "λ".into(),
                };
                Text::new(Role::Binder, binder).then(hole())
            }
            Surround::Update(location) => {
                self.location(location).and(Role::Text, " := ").then(hole())
            }
        }
    }

    /// A frame's term, in the paper's annotation if the frame knows it to be normal.
    fn operand(&self, frame: Frame, value: Value, level: Level, detail: Detail) -> Text {
        match frame.kind().annotation() {
            Some(letter) => annotated(self.part(Part::Value(value), level, detail), letter),
            None => self.value(value, level, detail),
        }
    }

    /// A closure in square brackets; anything else as it would stand in an application.
    pub fn value(&self, value: Value, level: Level, detail: Detail) -> Text {
        let sketch = self.sketch_of(Part::Value(value), level, detail);
        let (open, close) = match value.kind() {
            ValueKind::Closure(_) | ValueKind::Tagged(_) => ("[", "]"),
            _ if sketch.tokens.len() > 1 => ("(", ")"),
            _ => return self.write(&sketch),
        };
        Text::new(Role::Dim, open).then(self.write(&sketch)).and(Role::Dim, close)
    }

    /// The environment of the term or the closure in hand.
    pub fn scope(&self) -> Option<Scope> {
        match self.state().control {
            Control::Eval { term, env, skipped } => {
                Some(Scope { term, env, skipped: skipped as usize })
            }
            Control::Value(value) => self.scope_of(value),
            Control::Start(_) | Control::Normal(_) | Control::Done(_) => None,
        }
    }

    pub fn scope_of(&self, value: Value) -> Option<Scope> {
        self.state().closure(value).map(|Closure { term, env }| Scope { term, env, skipped: 0 })
    }

    /// An environment's entries, innermost first.
    pub fn bindings(&self, scope: Option<Scope>) -> impl Iterator<Item = Binding> + use<'a> {
        let (terms, heap) = (self.decoder.terms, &self.state().heap);
        scope.into_iter().flat_map(move |Scope { term, env, skipped }| {
            (terms.abstractions_around(term).skip(skipped).zip(heap.entries(env))).map(
                |(abstraction, entry)| Binding {
                    abstraction,
                    value: heap.split(entry).0,
                    made: heap.bound_at(entry),
                },
            )
        })
    }

    /// The name of a binding's variable. A binder of the context goes by its name there.
    pub(super) fn variable_of(&self, Binding { abstraction, value, .. }: Binding) -> String {
        let written = self.decoder.terms.binder(abstraction).into();
        let entered =
            value.level().filter(|&level| self.state().binder_at(level) == Some(abstraction));
        self.spell(entered.map_or(written, |level| self.label_at(level, written)))
    }

    pub fn binding(&self, binding @ Binding { value, .. }: Binding, detail: Detail) -> Text {
        let mut text = Text::new(Role::Binder, self.variable_of(binding)).and(Role::Dim, " ↦ ");
        if self.machine.sharing == Sharing::Arguments {
            text = text.and(Role::Text, format!("ℓ{}", binding.made)).and(Role::Dim, " ↦ ");
        }
        let decoded = self.value(value, self.state().level(), detail);
        match value.level() {
            Some(Level(level)) => {
                text.and(Role::Text, format!("V({level})")).and(Role::Dim, " = ").then(decoded)
            }
            None => text.then(decoded),
        }
    }

    /// A closure's own code, with its variables left as they are written.
    pub fn code(&self, Scope { term, skipped, .. }: Scope, detail: Detail) -> Text {
        let terms = self.decoder.terms;
        let outer: Vec<Name> = terms
            .abstractions_around(term)
            .take(detail.nodes)
            .map(|lam| terms.binder(lam))
            .collect();
        let code = Part::Code { term, env: Env::EMPTY, binders: u32::MAX / 2 };
        let mut sketch = self.sketch_of(code, Level::TOP, detail);
        sketch.map_variables(|token, index, inner| match index.0.checked_sub(inner) {
            Some(entry) => outer.get(entry as usize).map_or(Token::Elided, |&name| {
                Token::Outer(Index(index.0 - skipped as u32), name.into())
            }),
            None => token,
        });
        self.write_tokens(&sketch.tokens, &[])
    }

    /// The variable in hand, and whether it is free.
    pub(super) fn variable_in_hand(&self) -> Option<(String, bool)> {
        let scope = self.scope()?;
        match self.decoder.terms[self.decoder.terms.expand(scope.term)] {
            Node::Var(index) => {
                let binding = self.bindings(Some(scope)).nth(index.0 as usize - scope.skipped)?;
                Some((self.variable_of(binding), false))
            }
            Node::Free(name) => Some((self.spell(name.into()), true)),
            _ => None,
        }
    }

    pub(super) fn spell(&self, label: Label) -> String {
        self.decoder.terms.names.spell(label).into()
    }

    pub(super) fn sketch_of(&self, part: Part, level: Level, detail: Detail) -> Sketch {
        Sketch::of(self.decoder.with(detail.folding), part, level, detail.nodes)
    }

    fn label_at(&self, level: Level, unsettled: Label) -> Label {
        let position = level.0.checked_sub(self.sketch.level.0 + 1);
        position
            .and_then(|position| self.labels.get(position as usize))
            .copied()
            .unwrap_or(unsettled)
    }

    fn write_surrounded(&self, sketch: &Sketch) -> Text {
        let text = self.write(sketch);
        match sketch.frames_left_out {
            0 => text,
            _ => Text::new(Role::Elision, "… ").then(text).and(Role::Elision, " …"),
        }
    }

    pub(super) fn write(&self, sketch: &Sketch) -> Text {
        self.write_tokens(&self.settled(sketch).tokens, self.labels_around(sketch))
    }

    /// The sketch with the context's variables under the names that they have in the whole term.
    pub(super) fn settled(&self, sketch: &Sketch) -> Sketch {
        let mut settled = sketch.clone();
        settled.map_variables(|token, index, inner| match token {
            Token::Outer(_, label) => Token::Outer(
                index,
                self.label_at(Level(sketch.level.0 + inner).binder_of(index), label),
            ),
            other => other,
        });
        settled
    }

    pub(super) fn labels_around(&self, sketch: &Sketch) -> &[Label] {
        let around = sketch.level.0.saturating_sub(self.sketch.level.0) as usize;
        &self.labels[..around.min(self.labels.len())]
    }

    pub(super) fn write_tokens(&self, tokens: &[Token], context: &[Label]) -> Text {
        let printer = Printer { context, ..Printer::new(&self.decoder.terms.names, self.notation) };
        let mut text = Text::default();
        printer.print(tokens.iter().copied(), &mut text).map(|()| text).unwrap_or_default()
    }
}

pub(super) fn annotated(term: Text, letter: char) -> Text {
    Text::new(Role::Dim, "{").then(term).and(Role::Dim, format!("}}{letter}"))
}
