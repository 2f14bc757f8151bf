//! Rules 1, 2, 4 and 5 as shortcuts record them. A property test holds this to the single steps.

use crate::machine::shortcuts::{Hand, Recorder, Symbol, SymbolKind};
use crate::machine::state::FrameKind::ArgumentCode;
use crate::term::Node;

pub(super) fn record(hand: Hand, r: &mut Recorder) -> Option<Hand> {
    let Hand::Code(term, env) = hand else { return None };
    match r.terms[term] {
        Node::App { head, arg } => {
            r.fire(1);
            r.push(ArgumentCode, Symbol::closure(arg, env));
            Some(Hand::Code(head, env))
        }
        Node::Lam { .. } => {
            let (ArgumentCode, argument) = r.top()? else { return None };
            r.beta(2, (term, env), argument)
        }
        Node::Var(index) => {
            let entry = r.entry(env, index).and_then(|entry| r.held(entry))?;
            let hand = match r.kind(entry)? {
                SymbolKind::Closure(term, env) => Hand::Code(term, env),
                _ => Hand::Value(entry),
            };
            r.fire_times(5, index.0);
            r.fire(4);
            Some(hand)
        }
        Node::Free(_) | Node::Defined { .. } => None,
    }
}
