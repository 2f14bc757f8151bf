//! Cuts text into lexemes. nom reads each one; the parser keeps the nesting on a stack of its own.

use nom::branch::alt;
use nom::bytes::complete::{tag, take_till, take_while1};
use nom::character::complete::one_of;
use nom::combinator::{eof, map, recognize, value};
use nom::multi::many0_count;
use nom::{IResult, Parser};

use super::diagnostic::Fault;
use super::printable;
use crate::term::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind<'a> {
    Name(&'a str),
    Lambda,
    /// `.`, `->` or `=>`.
    Separator,
    Equals,
    Open,
    Close,
    Semicolon,
    Let,
    In,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Lexeme<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub in_first_column: bool,
}

/// A position in a text. Copy it to look ahead.
#[derive(Clone, Copy)]
pub(super) struct Lexer<'a> {
    text: &'a str,
    rest: &'a str,
    base: u32,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, base: u32) -> Self {
        Self { text, rest: text, base }
    }

    pub fn next(&mut self) -> Result<Lexeme<'a>, Fault> {
        let after_previous = self.rest;
        let start = blanks(self.rest).map_or(self.rest, |(rest, _)| rest);
        let Ok((rest, kind)) = lexeme(start) else { return Err(self.stray(start)) };
        self.rest = rest;
        let before = &self.text[..self.text.len() - start.len()];
        let span = match kind {
            // What is missing is missing after the last lexeme, not below the last comment.
            Kind::End => self.span(after_previous, after_previous),
            _ => self.span(start, rest),
        };
        Ok(Lexeme { kind, span, in_first_column: before.is_empty() || before.ends_with('\n') })
    }

    pub fn peek(mut self) -> Result<Lexeme<'a>, Fault> {
        self.next()
    }

    fn span(&self, from: &str, to: &str) -> Span {
        let offset = |rest: &str| self.base + (self.text.len() - rest.len()) as u32;
        Span { start: offset(from), end: offset(to) }
    }

    fn stray(&self, at: &str) -> Fault {
        let (character, rest) = at.split_at(at.chars().next().map_or(0, char::len_utf8));
        let cause = format!("`{}` has no meaning here", printable(character));
        Fault::new(self.span(at, rest), cause)
    }
}

fn blanks(input: &str) -> IResult<&str, usize> {
    let comment = recognize((alt((tag("--"), tag("#"), tag("//"))), take_till(|c| c == '\n')));
    many0_count(alt((take_while1(char::is_whitespace), comment))).parse(input)
}

fn lexeme(input: &str) -> IResult<&str, Kind<'_>> {
    alt((
        map(take_while1(is_name_character), word),
        value(Kind::Open, tag("(")),
        value(Kind::Close, tag(")")),
        value(Kind::Lambda, one_of("\\λ")),
        value(Kind::Separator, alt((tag("."), tag("->"), tag("=>")))),
        value(Kind::Equals, alt((tag("="), tag(":=")))),
        value(Kind::Semicolon, tag(";")),
        value(Kind::End, eof),
    ))
    .parse(input)
}

fn word(text: &str) -> Kind<'_> {
    match text {
        "let" => Kind::Let,
        "in" => Kind::In,
        name => Kind::Name(name),
    }
}

fn is_name_character(c: char) -> bool {
    (c.is_alphanumeric() && c != 'λ') || matches!(c, '_' | '\'' | '′' | '?')
}
