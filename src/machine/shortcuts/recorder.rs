//! Follows a machine from a real configuration without changing it, and notes what it asks and does.
//!
//! A step must ask all that it needs first. Any question may go unanswered, and the shortcut then
//! ends before that step.

use super::draft::{Draft, DraftCell};
use super::effect::Effect;
use super::reads::{Read, Register, Registers, Source};
use super::summary::Summary;
use super::symbol::{Address, Hand, Symbol, SymbolKind};
use crate::machine::state::{Frame, FrameKind, Link, Slot, State, Value, ValueKind};
use crate::term::{Index, Name, TermId, Terms};

const MOST_TESTS_OF_A_WORD: usize = if cfg!(test) { 2 } else { 6 };

/// One step of a machine, as it tells it to a recorder.
pub(in crate::machine) type Step<'a> = &'a dyn Fn(Hand, &mut Recorder) -> Option<Hand>;

pub(crate) struct Recorder<'a> {
    pub terms: &'a Terms,
    state: &'a State,
    registers: &'a mut Registers,
    /// The first `inherited` of them are made on the way to the new shortcut anyway.
    reads: Vec<Read>,
    inherited: usize,
    last_register: Register,
    draft: Draft,
    summary: Summary,
    owner: Name,
    last_beta: u64,
}

impl<'a> Recorder<'a> {
    /// Takes the reads that have filled the registers.
    pub(super) fn new(
        state: &'a State,
        terms: &'a Terms,
        registers: &'a mut Registers,
        mut reads: Vec<Read>,
    ) -> Self {
        for failed in reads.iter_mut().filter(|read| !read.passes(registers[read.into])) {
            failed.tested = 0;
        }
        let filled = reads.iter().map(|read| read.into.second().0).max();
        Self {
            terms,
            state,
            registers,
            inherited: reads.len(),
            reads,
            last_register: filled.map_or(Register::ENV, Register),
            draft: Draft::default(),
            summary: Summary::default(),
            owner: Name(0),
            last_beta: 0,
        }
    }

    /// Follows about so many steps. It ends in a function's body if one comes soon, because few terms
    /// are then the start of a shortcut.
    pub(super) fn follow(&mut self, term: TermId, steps: u64, step: Step) -> Hand {
        let mut hand = Hand::Code(term, Address::Read(Register::ENV));
        loop {
            let expanded = hand.expanded(self.terms);
            let mut is_in_a_body = false;
            if let Hand::Code(term, _) = expanded {
                self.owner = self.terms.provenance(term).owner;
                is_in_a_body = self.last_beta == self.steps() && self.terms.body(term).is_none();
            }
            let most = if is_in_a_body { steps } else { 2 * steps };
            match (self.steps() < most).then(|| step(expanded, self)).flatten() {
                Some(next) => hand = next,
                None => return hand,
            }
        }
    }

    pub(super) fn steps(&self) -> u64 {
        self.summary.steps
    }

    /// The new reads that matter, and the rest of the shortcut.
    pub(super) fn finish(mut self, hand: Hand) -> (Vec<Read>, Summary, Effect) {
        let effect = self.draft.into_effect(hand, self.registers);
        self.summary.frames_removed = effect.moves.removed;
        let mut is_used = [false; 256];
        effect.recipes().for_each(|recipe| is_used[usize::from(recipe.register.0)] = true);
        let mut matters = |read: &Read| {
            let fills =
                [read.into, read.into.second()].map(|register| is_used[usize::from(register.0)]);
            let matters = read.tested != 0 || fills != [false; 2];
            for register in read.source.registers().filter(|_| matters) {
                is_used[usize::from(register.0)] = true;
            }
            matters
        };
        let mut reads: Vec<_> =
            self.reads.drain(self.inherited..).rev().filter(|read| matters(read)).collect();
        reads.reverse();
        for n in 1..reads.len() {
            reads[n] = reads[n].after(&reads[n - 1]);
        }
        (reads, self.summary, effect)
    }

    fn read(&mut self, source: Source) -> Option<Register> {
        if let Some(made) = self.reads.iter().rfind(|read| read.source == source) {
            return Some(made.into);
        }
        let into = self.last_register.second();
        self.last_register = Register(self.last_register.0.checked_add(2)?);
        let read = Read::new(source, into);
        self.registers.read(&read, self.state, &mut Default::default());
        self.reads.push(read);
        Some(into)
    }

    /// The word in a register. The shortcut will be taken only where these bits of it are the same.
    fn test(&mut self, register: Register, bits: u32) -> Option<Value> {
        let (word, position) =
            (self.registers[register], self.reads.iter().rposition(|read| read.into == register)?);
        let read = self.reads[position];
        let tested = read.tested | bits;
        let stricter =
            Read { tested, expected: word.code() & tested, ..Read::new(read.source, register) };
        if position >= self.inherited {
            self.reads[position] = stricter;
        } else if tested != read.tested {
            self.reads.push(stricter);
        }
        Some(word)
    }

    /// The tests of one word are made in turn. Past a few, single steps are the faster way to tell.
    fn is_too_varied(&self, register: Register) -> bool {
        let mut tests = self.reads.iter().filter(|read| read.into == register);
        tests.clone().count() > MOST_TESTS_OF_A_WORD && tests.all(|read| read.tested != u32::MAX)
    }

    fn cell(&mut self, address: Address) -> Option<(Symbol, Address)> {
        match address {
            Address::New(cell) => self.draft.cells.get(cell).map(|cell| (cell.value, cell.next)),
            Address::Read(register) => {
                let into = self.read(Source::Cell(register))?;
                Some((Symbol::Read(into), Address::Read(into.second())))
            }
            Address::Fixed(_) => None,
        }
    }
}

/// The questions.
impl Recorder<'_> {
    pub fn kind(&mut self, symbol: Symbol) -> Option<SymbolKind> {
        let code = match symbol {
            Symbol::Made { code, .. } => code,
            Symbol::Read(register) if self.is_too_varied(register) => return None,
            Symbol::Read(register) => Slot(self.test(register, u32::MAX)?).operand().code(),
        };
        Some(match Value::new(code, Link::NONE).kind() {
            ValueKind::Closure(closure) => SymbolKind::Closure(closure.term, symbol.address()),
            ValueKind::Tagged(_) => SymbolKind::Tagged(symbol.address()),
            ValueKind::Inert(_) => SymbolKind::Inert(symbol.address()),
            ValueKind::Normal(_) => SymbolKind::Normal,
        })
    }

    /// The code and the environment of a value that has them.
    pub fn closure(&mut self, value: Symbol) -> Option<(TermId, Address)> {
        match self.kind(value)? {
            SymbolKind::Closure(term, env) => Some((term, env)),
            SymbolKind::Tagged(cell) => {
                self.cell(cell).and_then(|(untagged, _)| self.closure(untagged))
            }
            SymbolKind::Inert(_) | SymbolKind::Normal => None,
        }
    }

    pub fn entry(&mut self, env: Address, index: Index) -> Option<Address> {
        (0..index.0).try_fold(env, |env, _| Some(self.cell(env)?.1))
    }

    /// The head of an environment.
    pub fn held(&mut self, entry: Address) -> Option<Symbol> {
        let held = self.cell(entry)?.0;
        let Address::Read(register) = entry else { return Some(held) };
        for n in 0..self.draft.writes.len() {
            let (written, value) = self.draft.writes[n];
            if written == register
                || self.may_be_overwritten(held, written)? && self.are_same(written, register)?
            {
                return Some(value);
            }
        }
        Some(held)
    }

    /// Two registers may lead to one cell. But only code is overwritten, and other code is in another cell.
    fn may_be_overwritten(&mut self, held: Symbol, written: Register) -> Option<bool> {
        let SymbolKind::Closure(term, _) = self.kind(held)? else { return Some(false) };
        let known = self
            .reads
            .iter()
            .rfind(|read| read.source == Source::Cell(written) && read.tested == u32::MAX);
        Some(known.is_none_or(|read| read.expected == term.0))
    }

    fn are_same(&mut self, a: Register, b: Register) -> Option<bool> {
        let answer = self.read(Source::Same(a, b))?;
        Some(self.test(answer, u32::MAX)?.code() != 0)
    }

    pub fn top(&mut self) -> Option<(FrameKind, Symbol)> {
        if let Some(&pushed) = self.draft.frames.last() {
            return Some(pushed);
        }
        let above = self.draft.moves.removed;
        let frame: Frame =
            self.state.stack.at_height(self.state.stack.depth().checked_sub(above + 1)?)?;
        let register = self.read(Source::Frame(above.try_into().ok()?))?;
        self.test(register, Slot::KIND_BITS)?;
        Some((frame.kind(), Symbol::Read(register)))
    }
}

/// The deeds.
impl Recorder<'_> {
    pub fn fire(&mut self, rule: u8) {
        self.fire_times(rule, 1);
    }

    pub fn fire_times(&mut self, rule: u8, times: u32) {
        self.summary.count(rule, times, self.owner);
    }

    /// The β rule, which pops the top frame. It gives the body with the argument bound.
    pub fn beta(
        &mut self,
        rule: u8,
        (abstraction, env): (TermId, Address),
        argument: Symbol,
    ) -> Option<Hand> {
        let body = self.terms.body(abstraction)?;
        self.owner = self.terms.provenance(abstraction).owner;
        self.fire(rule);
        self.summary.count_application(abstraction);
        self.last_beta = self.steps();
        self.pop();
        Some(Hand::Code(body, self.make_cell(argument, env)))
    }

    /// A cell made by the rule that fired last.
    pub fn make_cell(&mut self, value: Symbol, next: Address) -> Address {
        self.draft.cells.push(DraftCell { value, next, made: self.steps() as u32 - 1 });
        Address::New(self.draft.cells.len() - 1)
    }

    /// `[λT, E]ℓ`, with ℓ fresh and empty.
    pub fn tag(&mut self, term: TermId, env: Address) -> Symbol {
        Symbol::tagged(self.make_cell(Symbol::closure(term, env), Address::NONE))
    }

    /// Pops `ℓ := □`, and writes a variable's location.
    pub fn update(&mut self, entry: Address, value: Symbol) {
        self.pop();
        self.draft.write(entry, value);
    }

    pub fn push(&mut self, kind: FrameKind, operand: Symbol) {
        self.draft.push(kind, operand);
    }

    pub fn replace(&mut self, kind: FrameKind, operand: Symbol) {
        self.draft.uncover();
        self.draft.push(kind, operand);
    }

    pub fn pop(&mut self) {
        self.draft.pop();
    }
}
