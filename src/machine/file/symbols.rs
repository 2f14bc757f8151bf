//! Cuts an item of a machine file into symbols.

use std::ops::Range;

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while, take_while1};
use nom::character::complete::{anychar, char, digit1, satisfy};
use nom::combinator::{map, map_opt, recognize, value};
use nom::multi::many0_count;
use nom::sequence::{delimited, preceded};
use nom::{IResult, Parser};

use super::figure::{Mistake, Spelling, mistake};
use crate::syntax::{canonical, is_name_character};
use crate::text::printable;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Symbol {
    Word(String),
    Digits(String),
    Quoted(String),
    /// By its spelling outside ASCII.
    Sign(&'static str),
    End,
}

#[derive(Clone, Copy)]
pub(super) struct Symbols<'a> {
    /// The file up to the end of the item.
    pub text: &'a str,
    pub at: usize,
}

impl<'a> Symbols<'a> {
    pub fn next(&mut self) -> Result<(Symbol, Range<usize>), Mistake> {
        let after_previous = self.at;
        let rest = blanks(&self.text[self.at..]).map_or("", |(rest, _)| rest);
        let start = self.text.len() - rest.len();
        let Some(first) = rest.chars().next() else {
            return Ok((Symbol::End, after_previous..after_previous));
        };
        let Ok((after, symbol)) = symbol(rest) else {
            return mistake(
                &(start..start + first.len_utf8()),
                format!("`{first}` has no meaning here"),
            );
        };
        self.at = self.text.len() - after.len();
        Ok((symbol, start..self.at))
    }

    pub fn peek(mut self) -> Result<Symbol, Mistake> {
        self.next().map(|(symbol, _)| symbol)
    }

    pub fn rest(self) -> &'a str {
        &self.text[self.at..]
    }

    /// The text from here to where the test first fails.
    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> Spelling {
        let (start, rest) = (self.at, self.rest());
        self.at += rest.find(|c| !belongs(c)).unwrap_or(rest.len());
        self.spelling(start..self.at)
    }

    /// On one line, and without its comments.
    pub fn spelling(self, place: Range<usize>) -> Spelling {
        let text = &self.text[place.clone()];
        let lines = text.lines().map(|line| line.split("--").next().unwrap_or_default());
        let words: Vec<_> = lines.flat_map(str::split_whitespace).collect();
        Spelling {
            place: place.end - text.trim_start().len()..place.end,
            text: printable(&words.join(" ")),
        }
    }
}

fn blanks(input: &str) -> IResult<&str, usize> {
    many0_count(alt((
        take_while1(char::is_whitespace),
        preceded(tag("--"), take_till(|c| c == '\n')),
    )))
    .parse(input)
}

fn symbol(input: &str) -> IResult<&str, Symbol> {
    let sign = |c| {
        Some(match c {
            '⟨' | '<' | '\u{2329}' | '\u{3008}' => "⟨",
            '⟩' | '>' | '\u{232a}' | '\u{3009}' => "⟩",
            '→' | '⟶' => "→",
            '↦' | '⟼' => "↦",
            'λ' | '𝜆' | '\\' => "λ",
            '□' | '@' => "□",
            '•' => "•",
            '−' | '-' | '–' => "−",
            '∷' => "::",
            '≔' => ":=",
            _ => {
                return ["(", ")", "[", "]", "{", "}", ",", ".", "+", "="]
                    .into_iter()
                    .find(|sign| sign.starts_with(c));
            }
        })
    };
    let word =
        recognize((satisfy(char::is_alphabetic), take_while(|c| c != 'λ' && is_name_character(c))));
    let meaning =
        |word: &str| if word == "nil" { Symbol::Sign("•") } else { Symbol::Word(word.into()) };
    alt((
        map(
            alt((
                value("↦", tag("|->")),
                value("→", tag("->")),
                value("::", tag("::")),
                value(":=", tag(":=")),
                map_opt(anychar, sign),
            )),
            Symbol::Sign,
        ),
        map(digit1, |digits: &str| Symbol::Digits(digits.into())),
        map(word, |word: &str| meaning(&canonical(word).replace('′', "'"))),
        map(delimited(char('"'), take_while1(is_name_character), char('"')), |name: &str| {
            Symbol::Quoted(canonical(name).into())
        }),
    ))
    .parse(input)
}

/// One letter, with any digits and primes.
pub(crate) fn is_a_metavariable(word: &str) -> bool {
    word.chars().skip(1).all(|c| c.is_numeric() || "'′_".contains(c))
}
