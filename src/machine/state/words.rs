//! The part of a state that a machine from a file has: registers of words.
//!
//! Its data are cells of the same heap, and the stack mirrors the list whose length is the depth.
//! So the collector, the checkpoints and the searches serve it as they serve a built-in machine.

use foldhash::HashMap;

use super::State;
use super::frame::{Frame, FrameKind};
use super::heap::Cell;
use super::value::{Link, Value};
use crate::machine::file::{
    CompiledMachine, CompiledMode, Construction, MOST_REGISTERS, OwnConstructor, Probe,
    Requirement, Tag, Temporaries, Word, WordKind,
};
use crate::term::{Node, TermId, Terms};

/// Bounds what `decode` lines may make of one datum, and of one configuration.
const MOST_REWRITES: usize = 64;
const MOST_DECODED: usize = 1 << 22;

#[derive(Clone, Copy)]
pub(crate) struct Configuration {
    pub machine: &'static CompiledMachine,
    pub mode: usize,
    pub registers: [Word; MOST_REGISTERS],
}

impl Configuration {
    pub fn mode(&self) -> &'static CompiledMode {
        &self.machine.modes[self.mode]
    }

    pub fn register(&self, name: &str) -> Option<Word> {
        self.mode().register(name).map(|register| self.registers[register])
    }

    /// The list whose length is the depth.
    pub fn frames(&self) -> Word {
        self.mode().depth.map_or(Word::EMPTY, |register| self.registers[register])
    }
}

/// What `decode` lines have made since the heap last changed.
#[derive(Default)]
pub(super) struct DecodedCells {
    cells: Vec<(Tag, [Word; 2])>,
    meanings: HashMap<Word, Option<Word>>,
}

impl State {
    /// A datum's constructor and its parts.
    #[inline(always)]
    pub fn open(&self, word: Word, terms: &Terms) -> (Tag, [Word; 2]) {
        let none = [Word::NOTHING; 2];
        match word.kind() {
            WordKind::Cell(address) => {
                let cell = self.heap.cells[address];
                (Tag(cell.value.0 as u8), [Word(cell.value.link().0), Word(cell.next.0)])
            }
            WordKind::Term(term) => {
                let term = terms.expand(term);
                match terms[term] {
                    Node::App { head, arg } => {
                        (Tag::APPLICATION, [Word::of_term(head, terms), Word::of_term(arg, terms)])
                    }
                    Node::Lam { body, .. } => {
                        (Tag::ABSTRACTION, [Word::of_term(body, terms), Word::of_term(term, terms)])
                    }
                    _ => (Tag::CONSTANT, none),
                }
            }
            WordKind::Number => (Tag::NUMBER, none),
            WordKind::Atom(tag, _) => (tag, none),
            WordKind::Decoded(position) => self.decoded_cell(position),
        }
    }

    #[cold]
    fn decoded_cell(&self, position: usize) -> (Tag, [Word; 2]) {
        self.decoded
            .borrow()
            .cells
            .get(position)
            .copied()
            .unwrap_or((Tag::REST, [Word::NOTHING; 2]))
    }

    /// Each cell of a list with its item.
    #[inline(always)]
    pub fn list<'a>(
        &'a self,
        mut list: Word,
        terms: &'a Terms,
    ) -> impl Iterator<Item = (Word, Word)> + 'a {
        std::iter::from_fn(move || {
            let (tag, [item, rest]) = self.open(list, terms);
            (tag == Tag::CONS).then(|| (std::mem::replace(&mut list, rest), item))
        })
    }

    /// The step whose transition made a datum, if it has a cell.
    pub fn step_that_made(&self, word: Word) -> Option<u64> {
        matches!(word.kind(), WordKind::Cell(_)).then(|| self.heap.made_at(Link(word.0)))
    }

    pub fn name_of_constant<'a>(
        &self,
        word: Word,
        machine: &'a CompiledMachine,
        terms: &'a Terms,
    ) -> Option<&'a str> {
        match (word.kind(), word.as_term().map(|term| terms[terms.expand(term)])) {
            (WordKind::Atom(Tag::CONSTANT, quoted), _) => Some(&machine.quoted[quoted]),
            (_, Some(Node::Free(name))) => Some(&terms.names[name]),
            _ => None,
        }
    }

    /// The first of these that does not hold.
    #[inline(always)]
    pub fn first_unmet<'a>(
        &self,
        requirements: &'a [Requirement],
        words: &mut Temporaries,
        machine: &CompiledMachine,
        terms: &Terms,
    ) -> Option<&'a Requirement> {
        let mut unproven = requirements;
        while let [each, rest @ ..] = unproven
            && self.probe(each.probe, words[each.subject], words, machine, terms).is_some()
        {
            unproven = rest;
        }
        unproven.first()
    }

    #[inline(always)]
    fn probe(
        &self,
        probe: Probe,
        subject: Word,
        words: &mut Temporaries,
        machine: &CompiledMachine,
        terms: &Terms,
    ) -> Option<()> {
        match probe {
            Probe::Is { tag, parts } => {
                let found;
                (found, [words[parts], words[parts.second()]]) = self.open(subject, terms);
                (found == tag).then_some(())?;
            }
            Probe::Equals(word) => (subject == word).then_some(())?,
            Probe::AtLeast(least) => (subject.as_number()? >= least).then_some(())?,
            Probe::Named(quoted) => (self.name_of_constant(subject, machine, terms)?
                == machine.quoted[quoted])
                .then_some(())?,
            Probe::Entry { index, into } => {
                words[into] = self.list(subject, terms).nth(words[index].as_number()? as usize)?.1
            }
            Probe::Plus { other, into } => {
                let sum = subject.as_number()? + words[other].as_number()?;
                words[into] = (sum <= Word::GREATEST_NUMBER).then(|| Word::number(sum))?;
            }
            Probe::Minus { other, into } => {
                words[into] =
                    Word::number(subject.as_number()?.checked_sub(words[other].as_number()?)?)
            }
        }
        Some(())
    }

    /// A datum without its annotations, and as the `decode` lines have it. `None` if it stays one
    /// of the machine's own constructors.
    pub fn meaning(&self, word: Word, machine: &CompiledMachine, terms: &Terms) -> Option<Word> {
        let (mut meaning, mut rewrites) = (word, 0);
        loop {
            let (tag, [inside, _]) = self.open(meaning, terms);
            let Some(constructor) = machine.constructor(tag) else { return Some(meaning) };
            meaning = match (self.rewritten(meaning, machine, terms), constructor) {
                (Some(rewritten), _) if rewrites < MOST_REWRITES => {
                    rewrites += 1;
                    rewritten
                }
                (None, OwnConstructor::Annotation(_)) => inside,
                _ => return None,
            };
        }
    }

    fn rewritten(&self, word: Word, machine: &CompiledMachine, terms: &Terms) -> Option<Word> {
        let is_full = self.decoded.borrow().cells.len().max(self.decoded.borrow().meanings.len())
            > MOST_DECODED;
        let known = self.decoded.borrow().meanings.get(&word).copied();
        if known.is_some() || is_full || machine.decodings.is_empty() {
            return known.flatten();
        }
        let mut words = machine.temporaries.clone();
        words.0[0] = word;
        let line = machine.decodings.iter().find(|line| {
            [&line.shape, &line.conditions]
                .iter()
                .all(|all| self.first_unmet(all, &mut words, machine, terms).is_none())
        });
        let decoded = &mut *self.decoded.borrow_mut();
        for &Construction { tag, parts, into } in line.iter().flat_map(|line| &line.constructions) {
            decoded.cells.push((tag, parts.map(|part| words[part])));
            words[into] = Word::decoded(decoded.cells.len() - 1);
        }
        *decoded.meanings.entry(word).or_insert(line.map(|line| words[line.results[0]]))
    }

    pub(in crate::machine) fn forget_decoded(&mut self) {
        if !self.decoded.get_mut().meanings.is_empty() {
            self.decoded.take();
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn construct(&mut self, tag: Tag, [first, second]: [Word; 2]) -> Word {
        Word(
            self.heap
                .add(Value(tag.0.into()).with_link(Link(first.0)), Link(second.0), self.step)
                .0,
        )
    }

    pub(in crate::machine) fn write(&mut self, location: Word, content: Word) {
        let (heap, address) = (&mut self.heap, location.0 as usize);
        let cell = heap.cells[address];
        heap.cells.set(address, Cell { value: cell.value.with_link(Link(content.0)), ..cell });
        heap.points_forward = true;
        heap.written.extend((address < heap.ages.young).then_some(address));
    }

    #[inline(always)]
    pub(in crate::machine) fn push_frame(
        &mut self,
        frame: Word,
        machine: &CompiledMachine,
        terms: &Terms,
    ) {
        let mut opened = self.open(frame, terms);
        if opened.0 >= Tag::FIRST_OWN {
            opened = self.open(self.meaning(frame, machine, terms).unwrap_or(frame), terms);
            self.forget_decoded();
        }
        match opened {
            (Tag::ABSTRACTION, [body, binder]) if body == Word::atom(Tag::HOLE, 0) => {
                self.enter_binder(binder.as_term().unwrap_or(TermId(0)));
            }
            _ => self.stack.push(Frame::Datum(frame)),
        }
    }

    #[inline(always)]
    pub(in crate::machine) fn pop_frame(&mut self) {
        match self.stack.slots.last().and_then(|top| top.operand_if(FrameKind::Lambda)) {
            Some(_) => self.leave_binder(),
            None => self.stack.pop(),
        }
    }

    /// Makes the stack mirror another list, with room for so many more frames.
    pub(in crate::machine) fn replace_frames(
        &mut self,
        list: Word,
        room: usize,
        machine: &CompiledMachine,
        terms: &Terms,
    ) -> Option<()> {
        let frames: Vec<_> = self.list(list, terms).map(|(_, frame)| frame).collect();
        let more = frames.len().saturating_sub(self.stack.depth()) + room;
        self.stack.slots.make_room(self.stack.depth(), more).ok()?;
        self.binders.make_room(self.binders.len(), frames.len() + room).ok()?;
        let is_kept = |&(old, &new): &(Frame, &Word)| old == Frame::Datum(new);
        let kept = self.stack.frames_from(0).zip(frames.iter().rev()).take_while(is_kept).count();
        (kept..self.stack.depth()).for_each(|_| self.pop_frame());
        frames.iter().rev().skip(kept).for_each(|&frame| self.push_frame(frame, machine, terms));
        Some(())
    }
}
