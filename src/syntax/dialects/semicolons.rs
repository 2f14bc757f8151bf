//! Two other jobs of `;`: to start a comment, and to be all that ends an item.

use std::ops::Range;

use foldhash::HashSet;

use super::draft::{Draft, Reading, is_at_a_head};
use crate::syntax::alphabet::{canonical, is_number};
use crate::syntax::lexer::{Kind, Lexer, Style};

/// What the rest of a line after a `;` looks like.
enum Aside<'a> {
    Code,
    /// Names alone, which may be a term or a sentence.
    Words {
        first: &'a str,
        count: usize,
    },
    /// No term could hold it.
    Prose,
}

impl Draft<'_> {
    pub(super) fn with_semicolon_comments(&self) -> Reading {
        if !self.text.contains(';') {
            return Reading::default();
        }
        let (asides, code) = self.asides();
        let has_let = self.scanner().lexemes().any(|lexeme| lexeme.kind == Kind::Let);
        let unknown = std::cell::LazyCell::new(|| self.unknown_names());
        let is_a_stranger = |word: &str| {
            !code.words.contains(word)
                && !is_number(word)
                && !(self.known)(word)
                && unknown.as_ref().is_none_or(|unknown| unknown.contains(word))
        };
        let mut reading = Reading::default();
        for aside in asides {
            let (before, text) = (&self.text[..aside.start], &self.text[aside.clone()]);
            let is_doubled = text.starts_with(";;");
            let stands_apart =
                is_doubled || before.is_empty() || before.ends_with(char::is_whitespace);
            // At the top of a file, a `;` has nothing to end.
            let is_idle =
                is_doubled && self.starts_a_line(aside.start) || code.first_offset > aside.start;
            let sign = match classify(text, has_let) {
                _ if !stands_apart || code.words.is_empty() => None,
                Aside::Prose => Some(&mut reading.evidence),
                Aside::Words { first, .. } if is_idle && is_a_stranger(first) => {
                    Some(&mut reading.evidence)
                }
                Aside::Words { first, count: 2.. } if first.len() > 1 && is_a_stranger(first) => {
                    Some(&mut reading.doubt)
                }
                _ if self.starts_a_line(aside.start)
                    && !text.trim_start_matches(';').starts_with(' ') =>
                {
                    Some(&mut reading.doubt)
                }
                _ => None,
            };
            sign.map(|place| place.get_or_insert(aside.start));
            let goes_on_to_a_definition = !stands_apart
                && is_at_a_head(Lexer::new(text.trim_start_matches([';', '；']), 0, self.style));
            reading.edits.extend((!goes_on_to_a_definition).then(|| (aside, "".into())));
        }
        reading
    }

    /// From each `;` that has more on its line to the end of that line, and what lies outside those.
    fn asides(&self) -> (Vec<Range<usize>>, Code<'_>) {
        let (mut asides, mut code) =
            (Vec::new(), Code { words: HashSet::default(), first_offset: usize::MAX });
        let mut lexer = self.scanner();
        while let lexeme = lexer.scan()
            && lexeme.kind != Kind::End
        {
            let start = lexeme.bytes().start;
            if lexeme.kind != Kind::Semicolon {
                code.first_offset = code.first_offset.min(start);
                code.words.insert(&self.text[lexeme.bytes()]);
                continue;
            }
            let end = self.end_of_line(start);
            if !self.text[lexeme.bytes().end..end].trim().is_empty() {
                asides.push(start..end);
                lexer.skip_to(end);
            }
        }
        (asides, code)
    }

    /// The evidence, in a text that ends its items with `;`, is a line whose first name is free when
    /// the line starts an item, and bound when it goes on.
    pub(super) fn with_semicolon_ends(&self) -> Reading {
        let lexemes = self.lexemes_if(self.text.contains(';') && !self.style.ignores_columns);
        let (mut last, mut first_break, mut first_name, mut ends) =
            (Kind::Semicolon, None, None, 0);
        for lexeme in lexemes {
            let is_a_break = lexeme.in_first_column
                && matches!(last, Kind::Name(_) | Kind::Close)
                && lexeme.kind != Kind::Semicolon;
            first_break = first_break.or(is_a_break.then(|| lexeme.bytes().start));
            if let (Some(_), Kind::Name(name)) = (first_break, lexeme.kind) {
                first_name.get_or_insert(name);
            }
            ends += usize::from(lexeme.kind == Kind::Semicolon);
            last = lexeme.kind;
        }
        let is_better = || {
            let joined =
                Self { style: Style { ignores_columns: true, ..self.style }, ..self.clone() }
                    .unknown_names()?;
            Some(self.unknown_names().is_none_or(|apart| {
                let name = first_name.map(canonical).unwrap_or_default();
                ends > 1
                    && apart.contains(&*name)
                    && !joined.contains(&*name)
                    && joined.is_subset(&apart)
            }))
        };
        Reading {
            evidence: first_break.filter(|_| last == Kind::Semicolon && is_better() == Some(true)),
            ..Reading::default()
        }
    }
}

struct Code<'a> {
    words: HashSet<&'a str>,
    first_offset: usize,
}

fn classify(line: &str, has_let: bool) -> Aside<'_> {
    let kinds = Lexer::new(line, 0, Style::default()).lexemes().map(|lexeme| lexeme.kind);
    let kinds = kinds.skip_while(|&kind| kind == Kind::Semicolon);
    let binds =
        kinds.clone().any(|kind| matches!(kind, Kind::Lambda | Kind::Name("lambda" | "fun")));
    let is_out_of_place = |kind| match kind {
        Kind::Stray(sign) => !"[]/-".contains(sign),
        Kind::Separator => !binds,
        Kind::In => !has_let,
        _ => false,
    };
    let has_equals = kinds.clone().any(|kind| kind == Kind::Equals);

    match kinds.clone().next() {
        _ if !has_equals && kinds.clone().any(is_out_of_place) => Aside::Prose,
        Some(Kind::Name(first))
            if kinds.clone().all(|kind| {
                matches!(kind, Kind::Name(_) | Kind::Open | Kind::Close | Kind::Stray('-'))
            }) =>
        {
            Aside::Words { first, count: kinds.count() }
        }
        _ => Aside::Code,
    }
}
