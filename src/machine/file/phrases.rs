//! Reads patterns and data.

use std::ops::Range;

use super::figure::{Mistake, Phrase, PhraseKind, mistake};
use super::symbols::{Symbol, Symbols, is_a_metavariable};
use super::word::{Tag, Word};

/// Phrases are read and compiled by recursion, which this bounds.
const MOST_PHRASES: usize = 200;

pub(super) struct PhraseReader<'a> {
    pub symbols: Symbols<'a>,
    begun: usize,
}

impl<'a> PhraseReader<'a> {
    pub fn new(symbols: Symbols<'a>) -> Self {
        Self { symbols, begun: 0 }
    }

    /// Takes this sign if it is next.
    pub fn skip(&mut self, sign: &'static str) -> Result<bool, Mistake> {
        let is_next = self.symbols.peek()? == Symbol::Sign(sign);
        is_next.then(|| self.symbols.next()).transpose().map(|_| is_next)
    }

    pub fn expect(&mut self, sign: &'static str) -> Result<(), Mistake> {
        match self.symbols.next()? {
            (found, _) if found == Symbol::Sign(sign) => Ok(()),
            (_, place) => mistake(&place, format!("expected `{sign}` here")),
        }
    }

    pub fn start(&self) -> Result<usize, Mistake> {
        { self.symbols }.next().map(|(_, place)| place.start)
    }

    /// Phrases with commas between them, up to the sign that closes them.
    pub fn list(&mut self, closer: &'static str) -> Result<Vec<Phrase>, Mistake> {
        let mut phrases = vec![self.phrase()?];
        while self.skip(",")? {
            phrases.push(self.phrase()?);
        }
        self.expect(closer).map(|()| phrases)
    }

    pub fn phrase(&mut self) -> Result<Phrase, Mistake> {
        let mut first = self.application()?;
        let start = first.place.start;
        if self.skip(":=")? {
            self.expect("□")?;
            first = self.ending_here(start, PhraseKind::Standard(Tag::UPDATE, vec![first]));
        }
        if !self.skip("::")? {
            return Ok(first);
        }
        let parts = vec![first, self.phrase()?];
        Ok(self.ending_here(start, PhraseKind::Standard(Tag::CONS, parts)))
    }

    fn ending_here(&self, start: usize, kind: PhraseKind) -> Phrase {
        Phrase { place: start..self.symbols.at, kind }
    }

    fn application(&mut self) -> Result<Phrase, Mistake> {
        let mut whole = self.sum()?;
        while matches!(
            self.symbols.peek()?,
            Symbol::Word(_)
                | Symbol::Digits(_)
                | Symbol::Quoted(_)
                | Symbol::Sign("λ" | "□" | "•" | "(" | "[" | "{")
        ) {
            let (start, parts) = (whole.place.start, vec![whole, self.sum()?]);
            whole = self.ending_here(start, PhraseKind::Standard(Tag::APPLICATION, parts));
        }
        Ok(whole)
    }

    fn sum(&mut self) -> Result<Phrase, Mistake> {
        let mut whole = self.atom()?;
        while let Symbol::Sign(sign @ ("+" | "−")) = self.symbols.peek()? {
            self.symbols.next()?;
            let (start, sides) = (whole.place.start, Box::new([whole, self.atom()?]));
            whole = self.ending_here(start, PhraseKind::Sum { is_minus: sign == "−", sides });
        }
        Ok(whole)
    }

    fn atom(&mut self) -> Result<Phrase, Mistake> {
        let (symbol, place) = self.symbols.next()?;
        self.begun += 1;
        if self.begun > MOST_PHRASES {
            return mistake(&place, "this item is too long");
        }
        let kind = match symbol {
            Symbol::Word(word) => return self.after_word(word, place.start),
            Symbol::Digits(digits) => {
                PhraseKind::Number(number(&digits, &place, Word::GREATEST_NUMBER)?)
            }
            Symbol::Quoted(name) => PhraseKind::Quoted(name),
            Symbol::Sign("□") => PhraseKind::Standard(Tag::HOLE, Vec::new()),
            Symbol::Sign("•") => PhraseKind::Standard(Tag::EMPTY, Vec::new()),
            Symbol::Sign("λ") => self.abstraction()?,
            Symbol::Sign("(") => match <[_; 1]>::try_from(self.list(")")?) {
                Ok([only]) => only.kind,
                Err(parts) => PhraseKind::Named(String::new(), parts),
            },
            Symbol::Sign("[") => match self.list("]")? {
                parts if parts.len() == 2 => PhraseKind::Standard(Tag::CLOSURE, parts),
                _ => return mistake(&place, "a closure is written `[T, E]`, and a look-up `E(x)`"),
            },
            Symbol::Sign("{") => {
                let inside = self.phrase()?;
                self.expect("}")?;
                PhraseKind::Annotated(
                    inside.into(),
                    self.symbols.take_while(char::is_alphanumeric).text,
                )
            }
            Symbol::Sign("]") => {
                return mistake(&place, "expected data here; the empty list is `•` or `nil`");
            }
            _ => return mistake(&place, "expected a pattern or data here"),
        };
        Ok(self.ending_here(place.start, kind))
    }

    fn after_word(&mut self, word: String, start: usize) -> Result<Phrase, Mistake> {
        let kind = match self.symbols.rest().starts_with('(') {
            true => PhraseKind::Named(word, self.expect("(").and_then(|()| self.list(")"))?),
            false if is_a_metavariable(&word) => PhraseKind::Metavariable(word),
            false => PhraseKind::Named(word, Vec::new()),
        };
        let mut whole = self.ending_here(start, kind);
        while let Some(inside) = self.extension() {
            self.symbols = inside;
            let parts = vec![self.phrase()?, whole];
            self.expect("]")?;
            whole = self.ending_here(start, PhraseKind::Standard(Tag::CONS, parts));
        }
        Ok(whole)
    }

    /// What follows `[x ↦`, if that is next.
    fn extension(&self) -> Option<Symbols<'a>> {
        let mut ahead = self.symbols;
        let three = [(); 3].map(|()| ahead.next().ok().map(|(symbol, _)| symbol));
        matches!(three, [Some(Symbol::Sign("[")), Some(Symbol::Word(_)), Some(Symbol::Sign("↦"))])
            .then_some(ahead)
    }

    fn abstraction(&mut self) -> Result<PhraseKind, Mistake> {
        let first = self.application()?;
        if !self.skip(".")? {
            return Ok(PhraseKind::Abstraction { binder: None, body: first.into() });
        }
        match &first.kind {
            PhraseKind::Metavariable(_) => {}
            PhraseKind::Named(name, parts) if name == "V" && parts.len() == 1 => {}
            _ => return mistake(&first.place, "a binder is one metavariable, or `V(n)`"),
        }
        Ok(PhraseKind::Abstraction { binder: Some(first.into()), body: self.application()?.into() })
    }
}

pub(super) fn number(digits: &str, place: &Range<usize>, greatest: u32) -> Result<u32, Mistake> {
    let value = digits.parse().ok().filter(|&value| value <= greatest);
    value.map_or_else(|| mistake(place, format!("this number is over {greatest}")), Ok)
}
