//! Terms written without names: de Bruijn indices and binary lambda calculus.

use crate::syntax::lexer::{Kind, Lexer};
use crate::syntax::parser::Piece;
use crate::syntax::resolve::Resolver;
use crate::syntax::source::Fault;
use crate::term::{Index, Name, Node, Span};

/// Whether the text has a λ, no name but digits, and no digits bound by a separator.
pub(crate) fn looks_like_de_bruijn(mut lexer: Lexer) -> bool {
    let (mut has_lambda, mut after_digits) = (false, false);
    while let Ok(lexeme) = lexer.next() {
        match lexeme.kind {
            Kind::End => break,
            Kind::Lambda => has_lambda = true,
            Kind::Name(name) if is_number(name) => {}
            Kind::Separator if !after_digits => {}
            Kind::Open | Kind::Close | Kind::Semicolon => {}
            _ => return false,
        }
        after_digits = matches!(lexeme.kind, Kind::Name(_));
    }
    has_lambda
}

pub(crate) fn is_number(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii_digit())
}

/// A name for the binder that has so many around it.
pub(crate) fn invented_name(resolver: &mut Resolver, binders: usize) -> Name {
    const LETTERS: &[u8] = b"abcdefghijkmnpqrstuvwxyz";
    let (letter, round) = (char::from(LETTERS[binders % LETTERS.len()]), binders / LETTERS.len());
    resolver.terms.names.intern(&if round == 0 {
        letter.into()
    } else {
        format!("{letter}{round}")
    })
}

pub(crate) fn index(digits: &str, base: u32, binders: usize, span: Span) -> Result<Index, Fault> {
    let index = digits.parse::<u32>().ok().and_then(|number| number.checked_sub(base));
    index.filter(|&index| (index as usize) < binders).map(Index).ok_or_else(|| {
        Fault::new(span, "this index has no λ to refer to").help(format!(
            "indices start at {base} here; for ones that start at {0}, pass --index-base {0}",
            1 - base
        ))
    })
}

enum Pending {
    Body { start: Span },
    Function { start: Span },
    Argument { start: Span, head: Piece },
}

/// Reads terms in binary lambda calculus, one after another.
pub(crate) fn read_bits(mut lexer: Lexer, resolver: &mut Resolver) -> Result<Vec<Piece>, Fault> {
    let mut reader = BitReader {
        owner: resolver.top_level(),
        resolver,
        pending: Vec::new(),
        binders: 0,
        code: None,
        terms: Vec::new(),
    };
    loop {
        let lexeme = lexer.next()?;
        match lexeme.kind {
            Kind::Name(bits) if bits.bytes().all(|bit| b"01".contains(&bit)) => {
                for (start, bit) in (lexeme.span.start..).zip(bits.bytes()) {
                    reader.take(bit == b'1', Span { start, end: start + 1 })?;
                }
            }
            Kind::End if reader.pending.is_empty() && reader.code.is_none() => {
                return Ok(reader.terms);
            }
            Kind::End => {
                return Err(Fault::new(lexeme.span, "the bits end in the middle of a term"));
            }
            _ => {
                return Err(Fault::new(lexeme.span, "binary lambda calculus has only `0` and `1`"));
            }
        }
    }
}

struct BitReader<'a> {
    resolver: &'a mut Resolver,
    owner: Name,
    pending: Vec<Pending>,
    binders: usize,
    /// The code being read: where it starts, and how many ones it has. None if it starts with a zero.
    code: Option<(Span, u32)>,
    terms: Vec<Piece>,
}

impl BitReader<'_> {
    fn take(&mut self, is_one: bool, at: Span) -> Result<(), Fault> {
        match (self.code.take(), is_one) {
            (None, _) => self.code = Some((at, is_one.into())),
            (Some((start, 0)), false) => {
                self.binders += 1;
                self.pending.push(Pending::Body { start });
            }
            (Some((start, 0)), true) => self.pending.push(Pending::Function { start }),
            (Some((start, ones)), true) => self.code = Some((start, ones + 1)),
            (Some((start, ones)), false) if ones as usize > self.binders => {
                return Err(Fault::new(start.to(at), "this index has no λ to refer to"));
            }
            (Some((start, ones)), false) => {
                let variable =
                    self.resolver.add(Node::Var(Index(ones - 1)), start.to(at), self.owner)?;
                self.complete(variable)?;
            }
        }
        Ok(())
    }

    fn complete(&mut self, mut piece: Piece) -> Result<(), Fault> {
        while let Some(pending) = self.pending.pop() {
            let (node, start) = match pending {
                Pending::Function { start } => {
                    self.pending.push(Pending::Argument { start, head: piece });
                    return Ok(());
                }
                Pending::Argument { start, head } => {
                    (Node::App { head: head.term, arg: piece.term }, start)
                }
                Pending::Body { start } => {
                    self.binders -= 1;
                    (
                        Node::Lam {
                            binder: invented_name(self.resolver, self.binders),
                            body: piece.term,
                        },
                        start,
                    )
                }
            };
            piece = self.resolver.add(node, start.to(piece.span), self.owner)?;
        }
        self.terms.push(piece);
        self.resolver.resolve(piece.term, false)
    }
}
