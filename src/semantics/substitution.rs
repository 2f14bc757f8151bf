//! The reduction semantics, by substitution. It shares nothing with the machines but the tokens.

use crate::machine::{Order, Side, Strategy};
use crate::term::{Index, Nesting, Token};

/// What the grammars need to know of a subterm.
#[derive(Clone, Copy, Default)]
pub(crate) struct Facts {
    /// The position after its last token.
    pub end: usize,
    pub inert: bool,
    pub weakly_normal: bool,
    pub normal: bool,
}

/// The facts of the subterm at each position.
pub(crate) fn facts(term: &[Token]) -> Vec<Facts> {
    let mut facts = vec![Facts::default(); term.len() + 1];
    for (at, token) in term.iter().enumerate().rev() {
        let first = facts[at + 1];
        facts[at] = match token {
            Token::Lam(_) => Facts { inert: false, weakly_normal: true, ..first },
            Token::App => {
                let (head, arg) = (first, facts[first.end]);
                let inert = head.inert && arg.weakly_normal;
                Facts {
                    end: arg.end,
                    inert,
                    weakly_normal: inert,
                    normal: inert && head.normal && arg.normal,
                }
            }
            _ => Facts { end: at + 1, inert: true, weakly_normal: true, normal: true },
        };
    }
    facts
}

/// The strategy's next term, unless this one is normal.
pub(crate) fn reduce(term: &[Token], strategy: Strategy) -> Option<Vec<Token>> {
    let facts = facts(term);
    let redex = match strategy {
        Strategy::ByValue(order) => redex_by_value(term, &facts, order)?,
        // Prefix order is leftmost-outermost order.
        Strategy::NormalOrder => {
            term.windows(2).position(|pair| matches!(pair, [Token::App, Token::Lam(_)]))?
        }
    };
    let (argument, end) = (facts[redex + 1].end, facts[redex].end);
    let mut reduct = term[..redex].to_vec();
    substitute(&term[redex + 2..argument], &term[argument..end], &mut reduct);
    reduct.extend(&term[end..]);
    Some(reduct)
}

/// Follows the outside-in grammar: F while the subterm is not weakly normal, else R or H.
fn redex_by_value(term: &[Token], facts: &[Facts], order: Order) -> Option<usize> {
    let mut at = 0;
    while !facts[at].normal {
        let sides = |side| {
            let (head, arg) = (at + 1, facts[at + 1].end);
            if side == Side::Left { [head, arg] } else { [arg, head] }.into_iter()
        };
        at = match term[at] {
            Token::Lam(_) => at + 1,
            _ if facts[at].inert => sides(order.inert).find(|&side| !facts[side].normal)?,
            _ => match sides(order.weak).find(|&side| !facts[side].weakly_normal) {
                Some(side) => side,
                None => return Some(at),
            },
        };
    }
    None
}

/// `body[0 := argument]`
fn substitute(body: &[Token], argument: &[Token], reduct: &mut Vec<Token>) {
    for (token, binders) in with_binders(body) {
        match token {
            Token::Var(Index(n)) if n == binders => reduct.extend(shifted(argument, binders)),
            Token::Var(Index(n)) if n > binders => reduct.push(Token::Var(Index(n - 1))),
            other => reduct.push(other),
        }
    }
}

fn shifted(term: &[Token], by: u32) -> impl Iterator<Item = Token> {
    with_binders(term).map(move |(token, binders)| match token {
        Token::Var(Index(n)) if n >= binders => Token::Var(Index(n + by)),
        other => other,
    })
}

/// Each token with the number of binders around it.
pub(super) fn with_binders(term: &[Token]) -> impl Iterator<Item = (Token, u32)> {
    let mut nesting = Nesting::default();
    term.iter().map(move |&token| {
        let binders = nesting.binders();
        nesting.pass(token);
        (token, binders)
    })
}
