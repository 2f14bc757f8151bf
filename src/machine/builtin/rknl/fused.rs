//! Rules 1 to 6 as shortcuts record them, while no normal form is in hand. A property test holds
//! this to the single steps.

use crate::machine::shortcuts::{Hand, Recorder, Symbol, SymbolKind};
use crate::machine::state::FrameKind::{ArgumentCode, Update};
use crate::term::Node;

pub(super) fn record(hand: Hand, r: &mut Recorder) -> Option<Hand> {
    let (term, env) = match hand {
        Hand::Code(term, env) => (term, env),
        Hand::Value(abstraction) => return continue_with(abstraction, r),
    };
    match r.terms[term] {
        Node::App { head, arg } => {
            r.fire(1);
            r.push(ArgumentCode, Symbol::closure(arg, env));
            Some(Hand::Code(head, env))
        }
        Node::Lam { .. } => {
            r.fire(2);
            Some(Hand::Value(r.tag(term, env)))
        }
        Node::Var(index) => {
            let entry = r.entry(env, index)?;
            let held = r.held(entry)?;
            match r.kind(held)? {
                SymbolKind::Closure(term, env) => {
                    r.fire(3);
                    r.push(Update, Symbol::location_of_variable(entry));
                    Some(Hand::Code(term, env))
                }
                SymbolKind::Tagged(_) => {
                    r.fire(4);
                    Some(Hand::Value(held))
                }
                SymbolKind::Inert(_) | SymbolKind::Normal => None,
            }
        }
        Node::Free(_) | Node::Defined { .. } => None,
    }
}

fn continue_with(abstraction: Symbol, r: &mut Recorder) -> Option<Hand> {
    match r.top()? {
        (Update, location) => {
            let (_, entry) = r.closure(location)?;
            r.fire(5);
            r.update(entry, abstraction);
            Some(Hand::Value(abstraction))
        }
        (ArgumentCode, argument) => {
            let closure = r.closure(abstraction)?;
            r.beta(6, closure, argument)
        }
        _ => None,
    }
}
