//! Compiles one rule's patterns and data.

use std::ops::Range;

use foldhash::HashMap;
use indexmap::IndexSet;

use super::compiled::{
    Construction, MOST_REGISTERS, OwnConstructor, Probe, Requirement, Rewrite, Temporaries,
    Temporary,
};
use super::figure::{Figure, Mistake, Phrase, PhraseKind, mistake};
use super::symbols::Symbols;
use super::word::{Tag, Word};
use crate::text::counted;

/// What all the rules of a file share.
pub(super) struct Tables<'a> {
    pub figure: &'a Figure,
    pub text: &'a str,
    pub constructors: IndexSet<OwnConstructor>,
    pub quoted: IndexSet<String>,
    pub temporaries: Temporaries,
    /// A part of a register has the same place in every rule, so the decision tree opens it once.
    parts_of: HashMap<Temporary, Temporary>,
    constants: HashMap<Word, Temporary>,
    /// The shared temporaries are taken from below, and each rule's own from above.
    shared_end: usize,
    own_start: usize,
}

impl<'a> Tables<'a> {
    pub fn new(figure: &'a Figure, text: &'a str) -> Self {
        let temporaries = Temporaries([Word::NOTHING; 256]);
        Self {
            figure,
            text,
            constructors: IndexSet::new(),
            quoted: IndexSet::new(),
            own_start: temporaries.0.len(),
            temporaries,
            parts_of: HashMap::default(),
            constants: HashMap::default(),
            shared_end: MOST_REGISTERS,
        }
    }

    fn take_shared(&mut self, count: usize) -> Temporary {
        self.shared_end += count;
        Temporary((self.shared_end - count) as u8)
    }

    pub fn constant(&mut self, word: Word) -> Temporary {
        let place = self.constants.get(&word).copied().unwrap_or_else(|| self.take_shared(1));
        self.constants.insert(word, place);
        self.temporaries[place] = word;
        place
    }

    fn tag_of(
        &mut self,
        constructor: OwnConstructor,
        place: &Range<usize>,
    ) -> Result<Tag, Mistake> {
        if let OwnConstructor::Named { name, arity } = &constructor
            && !name.is_empty()
        {
            let mut known = self.constructors.iter().filter_map(|known| match known {
                OwnConstructor::Named { name: known, arity } if known == name => Some(*arity),
                _ => None,
            });
            match known.next().or((name == "V").then_some(1)) {
                Some(other) if other != *arity => {
                    return mistake(
                        place,
                        format!(
                            "`{name}` has {} here, and {other} elsewhere",
                            counted(*arity as u64, "argument")
                        ),
                    );
                }
                _ if name == "V" => return Ok(Tag::VARIABLE),
                _ => {}
            }
        }
        let tag = usize::from(Tag::FIRST_OWN.0) + self.constructors.insert_full(constructor).0;
        u8::try_from(tag)
            .map(Tag)
            .or_else(|_| mistake(place, "the machine has too many constructors"))
    }
}

pub(super) struct RewriteCompiler<'a, 't> {
    pub tables: &'t mut Tables<'a>,
    pub rewrite: Rewrite,
    /// Where each phrase that has been matched or built is, so that none is built again.
    known: HashMap<String, Temporary>,
    own_start: usize,
    /// The register that is being matched. There is none in the store and on the right.
    register: Option<usize>,
    is_on_the_right: bool,
    /// The outermost pattern around this one that is no list.
    item: Option<(Temporary, Range<usize>)>,
}

impl<'a, 't> RewriteCompiler<'a, 't> {
    pub fn new(tables: &'t mut Tables<'a>) -> Self {
        Self {
            own_start: tables.temporaries.0.len(),
            tables,
            rewrite: Rewrite::default(),
            known: HashMap::default(),
            register: None,
            is_on_the_right: false,
            item: None,
        }
    }

    pub fn finish(self, place: &Range<usize>) -> Result<Rewrite, Mistake> {
        self.tables.own_start = self.tables.own_start.min(self.own_start);
        match self.tables.shared_end <= self.tables.own_start {
            true => Ok(self.rewrite),
            false => mistake(place, "the machine's rules are too large"),
        }
    }

    pub fn match_left(
        &mut self,
        registers: &[Phrase],
        store: &[[Phrase; 2]],
    ) -> Result<(), Mistake> {
        for (register, pattern) in registers.iter().enumerate() {
            self.register = Some(register);
            self.match_phrase(pattern, Temporary(register as u8))?;
        }
        self.register = None;
        for [location, content] in store {
            let address = self.find(location)?;
            let parts = self.open(address, Tag::LOCATION, location);
            self.match_phrase(content, parts)?;
        }
        self.is_on_the_right = true;
        Ok(())
    }

    /// Gives the writes.
    pub fn build_right(
        &mut self,
        registers: &[Phrase],
        store: &[[Phrase; 2]],
    ) -> Result<Vec<[Temporary; 2]>, Mistake> {
        let mut addresses = Vec::new();
        for [location, _] in store {
            addresses.push(match &location.kind {
                PhraseKind::Metavariable(name) if !self.is_bound(name) => {
                    let fresh = self
                        .known
                        .get(name)
                        .copied()
                        .unwrap_or_else(|| self.construct(Tag::LOCATION, &[]));
                    *self.known.entry(name.clone()).or_insert(fresh)
                }
                _ => self
                    .find(location)
                    .inspect(|&address| _ = self.open(address, Tag::LOCATION, location))?,
            });
        }
        self.rewrite.results =
            registers.iter().map(|data| self.build(data)).collect::<Result<_, _>>()?;
        addresses
            .into_iter()
            .zip(store)
            .map(|(address, [_, content])| Ok([address, self.build(content)?]))
            .collect()
    }

    pub fn moves_into_registers(&mut self) -> Vec<[Temporary; 2]> {
        let all = (0..).map(Temporary).zip(self.rewrite.results.iter().copied());
        let mut due: Vec<_> = all.filter(|(to, from)| to != from).map(<[_; 2]>::from).collect();
        let mut moves = Vec::new();
        while let Some(&[_, first_source]) = due.first() {
            match due.iter().position(|[to, _]| due.iter().all(|[_, from]| from != to)) {
                Some(safe) => moves.push(due.remove(safe)),
                // Only a machine that is refused as too large can be out of places.
                None if self.own_start <= MOST_REGISTERS => break,
                // What is left goes round in circles.
                None => {
                    due[0][1] = self.take_own(1);
                    moves.push([due[0][1], first_source]);
                }
            }
        }
        moves
    }

    fn take_own(&mut self, count: usize) -> Temporary {
        self.own_start = self.own_start.saturating_sub(count);
        Temporary(self.own_start as u8)
    }

    fn is_bound(&self, name: &str) -> bool {
        self.rewrite.metavariables.iter().any(|(bound, _)| bound == name)
    }

    fn require(&mut self, subject: Temporary, probe: Probe, phrase: &Phrase) {
        let (reported, place) = self.item.clone().unwrap_or((subject, phrase.place.clone()));
        let written = Symbols { text: self.tables.text, at: 0 }.spelling(place).text.into();
        let is_fatal = self.is_on_the_right
            || matches!(probe, Probe::Entry { .. } | Probe::Plus { .. } | Probe::Minus { .. });
        let requirement =
            Requirement { subject, probe, is_fatal, register: self.register, reported, written };
        match (probe, self.register) {
            (Probe::Is { .. }, Some(_)) => self.rewrite.shape.push(requirement),
            _ => self.rewrite.conditions.push(requirement),
        }
    }

    /// Requires a tag, and gives the place of the first part.
    fn open(&mut self, subject: Temporary, tag: Tag, phrase: &Phrase) -> Temporary {
        let parts = match (self.register, self.tables.parts_of.get(&subject)) {
            (None, _) => self.take_own(2),
            (_, Some(&parts)) => parts,
            (_, None) => {
                let parts = self.tables.take_shared(2);
                *self.tables.parts_of.entry(subject).or_insert(parts)
            }
        };
        self.require(subject, Probe::Is { tag, parts }, phrase);
        parts
    }

    fn bind(&mut self, name: &str, subject: Temporary, phrase: &Phrase) -> Result<(), Mistake> {
        if self.is_bound(name) {
            return mistake(
                &phrase.place,
                format!("`{name}` is bound twice on the left; give one a prime or a digit"),
            );
        }
        self.rewrite.metavariables.push((name.into(), subject));
        self.known.insert(name.into(), subject);
        Ok(())
    }

    fn match_phrase(&mut self, phrase: &Phrase, subject: Temporary) -> Result<(), Mistake> {
        let outer = self.item.clone();
        if !matches!(phrase.kind, PhraseKind::Standard(Tag::CONS, _)) {
            self.item.get_or_insert((subject, phrase.place.clone()));
        }
        self.match_constructor(phrase, subject)?;
        self.item = outer;
        Ok(())
    }

    fn match_constructor(&mut self, phrase: &Phrase, subject: Temporary) -> Result<(), Mistake> {
        match &phrase.kind {
            PhraseKind::Metavariable(name) => {
                let Figure { numbers, constants, .. } = self.tables.figure;
                let sorts = [(numbers, Tag::NUMBER), (constants, Tag::CONSTANT)];
                let sort = sorts
                    .into_iter()
                    .find(|(letters, _)| letters.iter().any(|letter| name.starts_with(letter)));
                sort.map(|(_, tag)| self.open(subject, tag, phrase));
                return self.bind(name, subject, phrase);
            }
            &PhraseKind::Number(value) => {
                self.open(subject, Tag::NUMBER, phrase);
                self.require(subject, Probe::Equals(Word::number(value)), phrase);
            }
            PhraseKind::Quoted(name) => {
                self.open(subject, Tag::CONSTANT, phrase);
                let name = self.tables.quoted.insert_full(name.clone()).0;
                self.require(subject, Probe::Named(name), phrase);
            }
            PhraseKind::Sum { is_minus, sides } => {
                let (false, PhraseKind::Metavariable(name), &PhraseKind::Number(least)) =
                    (is_minus, &sides[0].kind, &sides[1].kind)
                else {
                    return mistake(
                        &phrase.place,
                        "the only sum in a pattern is one such as `n+1`",
                    );
                };
                self.open(subject, Tag::NUMBER, phrase);
                self.require(subject, Probe::AtLeast(least), phrase);
                let (other, into) = (self.tables.constant(Word::number(least)), self.take_own(1));
                self.require(subject, Probe::Minus { other, into }, phrase);
                self.bind(name, into, &sides[0])?;
            }
            PhraseKind::Abstraction { binder, body } => {
                let parts = self.open(subject, Tag::ABSTRACTION, phrase);
                match binder.as_deref().map(|binder| (binder, &binder.kind)) {
                    Some((binder, PhraseKind::Metavariable(name))) => {
                        self.bind(name, parts.second(), binder)?
                    }
                    Some((binder, PhraseKind::Named(_, level))) => {
                        self.require(parts.second(), Probe::AtLeast(0), binder);
                        self.match_phrase(&level[0], parts.second())?;
                    }
                    _ => {}
                }
                self.known.entry(NAME_IN_HAND.into()).or_insert(parts.second());
                self.match_phrase(body, parts)?;
            }
            _ => {
                let (tag, parts) = self.constructor(phrase)?;
                self.match_parts(tag, parts, subject, phrase)?;
            }
        }
        self.known.insert(phrase.key(), subject);
        Ok(())
    }

    fn match_parts(
        &mut self,
        tag: Tag,
        parts: &[Phrase],
        subject: Temporary,
        whole: &Phrase,
    ) -> Result<(), Mistake> {
        let place = self.open(subject, tag, whole);
        parts.first().map(|first| self.match_phrase(first, place)).transpose()?;
        match parts {
            [] | [_] => Ok(()),
            [_, second] => self.match_phrase(second, place.second()),
            [_, rest @ ..] => self.match_parts(Tag::REST, rest, place.second(), whole),
        }
    }

    fn constructor<'p>(&mut self, phrase: &'p Phrase) -> Result<(Tag, &'p [Phrase]), Mistake> {
        let (constructor, parts) = match &phrase.kind {
            PhraseKind::Standard(tag, parts) => return Ok((*tag, parts)),
            PhraseKind::Named(name, parts) => {
                (OwnConstructor::Named { name: name.clone(), arity: parts.len() }, &parts[..])
            }
            PhraseKind::Annotated(inside, name) => {
                (OwnConstructor::Annotation(name.clone()), std::slice::from_ref(&**inside))
            }
            _ => return mistake(&phrase.place, "expected a constructor here"),
        };
        Ok((self.tables.tag_of(constructor, &phrase.place)?, parts))
    }

    /// A datum that is there before anything is built.
    fn find(&mut self, phrase: &Phrase) -> Result<Temporary, Mistake> {
        let (subject, probe, into) = match &phrase.kind {
            PhraseKind::Metavariable(name) if self.is_bound(name) => return Ok(self.known[name]),
            PhraseKind::Metavariable(name) => {
                return mistake(&phrase.place, format!("the left side does not bind `{name}`"));
            }
            &PhraseKind::Number(value) => return Ok(self.tables.constant(Word::number(value))),
            PhraseKind::Sum { is_minus, sides } => {
                let (subject, other, into) =
                    (self.find(&sides[0])?, self.find(&sides[1])?, self.take_own(1));
                (
                    subject,
                    if *is_minus {
                        Probe::Minus { other, into }
                    } else {
                        Probe::Plus { other, into }
                    },
                    into,
                )
            }
            PhraseKind::Named(list, index) if self.is_bound(list) && index.len() == 1 => {
                let (index, into) = (self.find(&index[0])?, self.take_own(1));
                (self.known[list], Probe::Entry { index, into }, into)
            }
            _ => {
                return mistake(
                    &phrase.place,
                    "expected a metavariable, a number or a look-up such as `E(x)` here",
                );
            }
        };
        self.require(subject, probe, phrase);
        self.known.insert(phrase.key(), into);
        Ok(into)
    }

    pub fn build(&mut self, phrase: &Phrase) -> Result<Temporary, Mistake> {
        if let Some(&known) = self.known.get(&phrase.key()) {
            return Ok(known);
        }
        let place = match &phrase.kind {
            PhraseKind::Metavariable(_) | PhraseKind::Number(_) | PhraseKind::Sum { .. } => {
                self.find(phrase)?
            }
            PhraseKind::Named(list, _) if self.is_bound(list) => self.find(phrase)?,
            PhraseKind::Quoted(name) => {
                let name = self.tables.quoted.insert_full(name.clone()).0;
                self.tables.constant(Word::atom(Tag::CONSTANT, name))
            }
            PhraseKind::Abstraction { binder, body } => {
                let binder = match binder.as_deref() {
                    Some(Phrase { kind: PhraseKind::Named(_, level), .. }) => {
                        Some(self.find(&level[0])?)
                    }
                    Some(name) => Some(self.find(name)?),
                    None => self.known.get(NAME_IN_HAND).copied(),
                };
                let parts: Vec<_> = std::iter::once(self.build(body)?).chain(binder).collect();
                self.construct(Tag::ABSTRACTION, &parts)
            }
            _ => match self.constructor(phrase)? {
                (tag, []) => self.tables.constant(Word::atom(tag, 0)),
                (tag, parts) => {
                    let parts: Vec<_> =
                        parts.iter().map(|part| self.build(part)).collect::<Result<_, _>>()?;
                    self.construct(tag, &parts)
                }
            },
        };
        Ok(*self.known.entry(phrase.key()).or_insert(place))
    }

    fn construct(&mut self, tag: Tag, parts: &[Temporary]) -> Temporary {
        let nothing = self.tables.constant(Word::NOTHING);
        let parts = match *parts {
            [] => [nothing; 2],
            [only] => [only, nothing],
            [first, second] => [first, second],
            [first, ref rest @ ..] => [first, self.construct(Tag::REST, rest)],
        };
        let into = self.take_own(1);
        self.rewrite.constructions.push(Construction { tag, parts, into });
        into
    }
}

/// A λ that is built with no binder takes the name of the first λ that the rule matched.
const NAME_IN_HAND: &str = "λ";
