//! Binary lambda calculus.

use super::de_bruijn::{UNBOUND_INDEX, invented_name};
use crate::syntax::lexer::{Kind, Lexer};
use crate::syntax::names::{ParsedTerm, Resolver};
use crate::syntax::source::{Fault, Source};
use crate::term::{Index, Name, Node, Span};

pub(crate) const UNPACK: &str =
    "if eight bits are packed to a byte, write them out as 0 and 1 first";

enum Pending {
    Body { start: Span },
    Function { start: Span },
    Argument { start: Span, head: ParsedTerm },
}

/// Reads terms in binary lambda calculus, one after another.
pub(crate) fn read_bits(
    mut lexer: Lexer,
    resolver: &mut Resolver,
) -> Result<Vec<ParsedTerm>, Fault> {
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
                return Err(Fault::new(lexeme.span, "binary lambda calculus has only `0` and `1`")
                    .help(UNPACK));
            }
        }
    }
}

/// Whether bytes that are no plain text spell one closed term, eight bits to each.
pub(crate) fn looks_packed(source: &Source) -> bool {
    if source.has_ending("blc8") {
        return true;
    }
    let is_odd = source.encoding_note().is_some()
        || source.text.contains(|c: char| c.is_control() && !c.is_whitespace());
    if !is_odd {
        return false;
    }
    let bytes = encoding_rs::WINDOWS_1252.encode(&source.text).0;
    let mut bits =
        bytes.iter().flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1 == 1));
    // For each subterm that is still to come, the binders around it.
    let mut due = vec![0];
    while let Some(binders) = due.pop() {
        match (bits.next(), bits.clone().next()) {
            (Some(false), Some(is_an_application)) => {
                bits.next();
                due.push(binders + usize::from(!is_an_application));
                due.extend(is_an_application.then_some(binders));
            }
            (Some(true), _) if bits.by_ref().take(binders).any(|bit| !bit) => {}
            _ => return false,
        }
    }
    bits.nth(7).is_none()
}

struct BitReader<'a> {
    resolver: &'a mut Resolver,
    owner: Name,
    pending: Vec<Pending>,
    binders: usize,
    /// The code being read: where it starts, and how many ones it has. None if it starts with a zero.
    code: Option<(Span, u32)>,
    terms: Vec<ParsedTerm>,
}

impl BitReader<'_> {
    fn take(&mut self, is_one: bool, at: Span) -> Result<(), Fault> {
        self.resolver.check_room(size_of_val(&*self.pending), at)?;
        match (self.code.take(), is_one) {
            (None, _) => self.code = Some((at, is_one.into())),
            (Some((start, 0)), false) => {
                self.binders += 1;
                self.pending.push(Pending::Body { start });
            }
            (Some((start, 0)), true) => self.pending.push(Pending::Function { start }),
            (Some((start, ones)), true) => self.code = Some((start, ones + 1)),
            (Some((start, ones)), false) if ones as usize > self.binders => {
                return Err(Fault::new(start.to(at), UNBOUND_INDEX));
            }
            (Some((start, ones)), false) => {
                let variable =
                    self.resolver.add(Node::Var(Index(ones - 1)), start.to(at), self.owner)?;
                self.complete(variable)?;
            }
        }
        Ok(())
    }

    fn complete(&mut self, mut piece: ParsedTerm) -> Result<(), Fault> {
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
