//! The registers and the store of a machine from a file.

use std::collections::VecDeque;

use foldhash::HashSet;

use super::scene::{Detail, Scene};
use super::styled_text::{Role, Text};
use crate::decode::Decoder;
use crate::machine::{CompiledMode, FileMachine, OwnConstructor, Run, Tag, Word, WordKind};
use crate::term::{Level, Notation, Token};

/// The fewest nodes that a term inside a datum gets.
const FEWEST_NODES: usize = 3;
const CELLS_SEARCHED: usize = 20_000;

/// Writes a datum within a budget, which also bounds the recursion.
struct DatumWriter<'a> {
    scene: &'a Scene<'a>,
    level: Level,
    detail: Detail,
    text: Text,
}

impl DatumWriter<'_> {
    fn put(&mut self, role: Role, text: &str) {
        self.text.push(text, role, None);
    }

    fn add(&mut self, text: Text) {
        self.text.0.extend(text.0);
    }

    fn sequence(&mut self, items: &[Word], nodes: usize) {
        for (position, &item) in items.iter().enumerate() {
            self.put(Role::Dim, if position > 0 { ", " } else { "" });
            self.write(item, nodes / items.len(), false);
        }
    }

    fn write(&mut self, word: Word, nodes: usize, is_an_operand: bool) {
        let (scene, Decoder { state, terms, .. }) = (self.scene, self.scene.decoder);
        let ((tag, [first, second]), detail) =
            (state.open(word, terms), Detail { nodes: nodes.max(FEWEST_NODES), ..self.detail });
        let code = word.as_term().map(|term| scene.bare_code(term, detail));
        let is_compound = code.as_ref().map_or(
            matches!(tag, Tag::APPLICATION | Tag::ABSTRACTION | Tag::CONS | Tag::UPDATE),
            |code| code.to_string().contains([' ', 'λ']),
        );
        if nodes == 0 && matches!(word.kind(), WordKind::Cell(_)) && tag != Tag::LOCATION {
            return self.put(Role::Elision, "…");
        }
        let brackets = if is_an_operand && is_compound { ["(", ")"] } else { [""; 2] };
        self.put(Role::Dim, brackets[0]);
        match (code, tag) {
            (Some(code), _) => self.add(code),
            (_, Tag::NUMBER) => self.put(Role::Text, &word.as_number().unwrap_or(0).to_string()),
            (_, Tag::HOLE) => self.put(Role::Hole, "□"),
            (_, Tag::EMPTY) => self.put(Role::Dim, "•"),
            (_, Tag::LOCATION) => {
                self.put(Role::Text, &format!("ℓ{}", state.step_that_made(word).unwrap_or(0)))
            }
            (_, Tag::CLOSURE) => {
                let term = scene.part(word.into(), self.level, detail);
                self.put(Role::Dim, "[");
                match term.to_string().contains(&terms.names[terms.names.undecodable()]) {
                    true => self.sequence(&[first, second], nodes - 1),
                    false => self.add(term),
                }
                self.put(Role::Dim, "]");
            }
            (_, Tag::APPLICATION) => {
                let has_hole = [first, second].contains(&Word::atom(Tag::HOLE, 0));
                let share = if has_hole { nodes * 7 / 8 } else { nodes / 2 };
                self.write(first, share, state.open(first, terms).0 != Tag::APPLICATION);
                self.put(Role::Text, " ");
                self.write(second, share, true);
            }
            (_, Tag::ABSTRACTION) => {
                let level = second.as_number().map(|level| format!("V({level}). "));
                self.put(Role::Binder, &format!("λ{}", level.unwrap_or_default()));
                self.write(first, nodes * 7 / 8, false);
            }
            (_, Tag::CONS) => {
                self.write(
                    first,
                    nodes.div_ceil(2).min(nodes - 1),
                    state.open(first, terms).0 == Tag::CONS,
                );
                self.put(Role::Dim, " :: ");
                self.write(second, nodes / 3, false);
            }
            (_, Tag::UPDATE) => {
                self.write(first, nodes / 2, true);
                self.add(Text::plain(" := ").and(Role::Hole, "□"));
            }
            _ => self.write_own(word, tag, [first, second], nodes * 7 / 8),
        }
        self.put(Role::Dim, brackets[1]);
    }

    fn write_own(&mut self, word: Word, tag: Tag, [first, mut rest]: [Word; 2], nodes: usize) {
        let (Decoder { state, terms, .. }, Some(FileMachine { machine, .. })) =
            (self.scene.decoder, self.scene.machine.file)
        else {
            return;
        };
        let (name, arity) = match machine.constructor(tag) {
            Some(OwnConstructor::Named { name, arity }) => (name.as_str(), *arity),
            Some(OwnConstructor::Annotation(name)) => {
                self.put(Role::Dim, "{");
                self.write(first, nodes, false);
                return self.put(Role::Dim, &format!("}}{name}"));
            }
            None if tag == Tag::VARIABLE => ("V", 1),
            None => (state.name_of_constant(word, machine, terms).unwrap_or("_"), 0),
        };
        let mut parts = vec![first];
        for _ in 2..arity {
            let (_, [part, further]) = state.open(rest, terms);
            parts.push(part);
            rest = further;
        }
        parts.push(rest);
        self.put(Role::Text, name);
        if arity > 0 {
            self.put(Role::Dim, "(");
            self.sequence(&parts[..arity], nodes);
            self.put(Role::Dim, ")");
        }
    }
}

impl Scene<'_> {
    /// As the rules write it, but a closure is the term that it stands for, in square brackets.
    pub fn datum(&self, word: Word, level: Level, detail: Detail) -> Text {
        let mut writer = DatumWriter { scene: self, level, detail, text: Text::default() };
        writer.write(word, detail.nodes, false);
        writer.text
    }

    pub(super) fn registers_text(&self, detail: Detail) -> Option<Text> {
        let own = self.state().configuration?;
        let (registers, is_bare) =
            (&own.registers[..own.mode().registers.len()], own.mode == CompiledMode::END);
        let mut writer =
            DatumWriter { scene: self, level: self.state().level(), detail, text: Text::default() };
        writer.put(Role::Text, if is_bare { "" } else { "⟨" });
        writer.sequence(registers, detail.nodes.max(registers.len()));
        writer
            .put(Role::Text, &if is_bare { String::new() } else { format!("⟩{}", own.mode().tag) });
        Some(writer.text)
    }

    /// Each item of a register that holds a list, with the step that put it there.
    pub fn items(&self, list: Word) -> impl Iterator<Item = (Word, u64)> {
        let Decoder { state, terms, .. } = self.decoder;
        state.list(list, terms).map(|(cell, item)| (item, state.step_that_made(cell).unwrap_or(0)))
    }

    pub fn item_rows(&self, register: &str, detail: Detail) -> impl Iterator<Item = Text> {
        let list = self
            .state()
            .configuration
            .and_then(|own| own.register(register))
            .unwrap_or(Word::EMPTY);
        self.items(list).map(move |(item, _)| self.datum(item, self.state().level(), detail))
    }

    pub fn is_a_list(&self, word: Word) -> bool {
        matches!(self.state().open(word, self.decoder.terms).0, Tag::CONS | Tag::EMPTY)
    }

    /// The locations nearest to the registers, the newest first, each with the step that made it.
    pub fn locations_in_reach(&self, most: usize) -> Vec<(Word, u64)> {
        let Decoder { state, terms, .. } = self.decoder;
        let mut due: VecDeque<_> =
            state.configuration.iter().flat_map(|own| own.registers).collect();
        let (mut seen, mut found) = (HashSet::default(), Vec::new());
        while found.len() < most
            && seen.len() < CELLS_SEARCHED
            && let Some(word) = due.pop_front()
        {
            if let Some(made) = state.step_that_made(word).filter(|_| seen.insert(word)) {
                let (tag, parts) = state.open(word, terms);
                found.extend((tag == Tag::LOCATION).then_some((word, made)));
                due.extend(parts);
            }
        }
        found.sort_by_key(|&(_, made)| std::cmp::Reverse(made));
        found
    }

    pub fn location_row(&self, location: Word, detail: Detail) -> Text {
        let (level, (_, [content, _])) =
            (self.state().level(), self.state().open(location, self.decoder.terms));
        self.datum(location, level, detail)
            .and(Role::Dim, " ↦ ")
            .then(self.datum(content, level, detail))
    }
}

/// The result of a machine from a file as it holds it, if the start of it does not decode.
pub(crate) fn undecoded_result(run: &Run) -> Option<Text> {
    const NODES_SEARCHED: usize = 10_000;
    let (detail, unknown) = (Detail::folded(60), Token::Free(run.terms.names.undecodable()));
    run.description.file?;
    Decoder::of(run).term().take(NODES_SEARCHED).find(|&token| token == unknown)?;
    Scene::new(run, None, Notation::Named, detail).registers_text(detail)
}
