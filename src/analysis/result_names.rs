//! The names that a result has: its value as a numeral, and the definitions that spell it.

use crate::decode::Decoder;
use crate::machine::State;
use crate::syntax::Program;
use crate::term::{Index, Token};

/// A graph can stand for a term too long to read to the end.
const LONGEST: usize = 1 << 28;

pub(crate) fn names_of_result(result: Decoder, program: &Program) -> Vec<String> {
    let nameless = |token| if let Token::Lam(_) = token { None } else { Some(token) };
    let spells_it = |body| {
        let definition = State::start(body);
        let mut pairs = Decoder::new(result.terms, &definition).term().zip(result.term());
        pairs.by_ref().take(LONGEST).all(|(a, b)| nameless(a) == nameless(b))
            && pairs.next().is_none()
    };
    let definitions = program.visible.iter().filter(|&(_, &body)| spells_it(body));
    let names = definitions.map(|(&name, _)| result.terms.names[name].to_owned());
    numeral(result.term()).map(|value| value.to_string()).into_iter().chain(names).collect()
}

fn numeral(mut tokens: impl Iterator<Item = Token>) -> Option<u64> {
    let (Token::Lam(_), Token::Lam(_)) = (tokens.next()?, tokens.next()?) else { return None };
    let mut value = 0;
    loop {
        match (tokens.next()?, tokens.next()) {
            (Token::Var(Index(0)), None) => return Some(value),
            (Token::App, Some(Token::Var(Index(1)))) => value += 1,
            _ => return None,
        }
    }
}
