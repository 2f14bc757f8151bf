//! Rules 1 to 7 as shortcuts record them. A property test holds this to the single steps.

use crate::machine::shortcuts::{Hand, Recorder, Symbol, SymbolKind};
use crate::machine::state::FrameKind::{ArgumentCode, ArgumentValue, FunctionCode, FunctionValue};
use crate::machine::strategy::Side;
use crate::term::Node;

pub(super) fn record(hand: Hand, side: Side, r: &mut Recorder) -> Option<Hand> {
    let (term, env) = match hand {
        Hand::Code(term, env) => (term, env),
        Hand::Value(value) => return continue_with(value, r),
    };
    Some(match r.terms[term] {
        Node::App { head, arg } => {
            r.fire(1);
            let (first, frame, second) = match side {
                Side::Right => (arg, FunctionCode, head),
                Side::Left => (head, ArgumentCode, arg),
            };
            r.push(frame, Symbol::closure(second, env));
            Hand::Code(first, env)
        }
        Node::Lam { .. } => {
            r.fire(2);
            Hand::Value(Symbol::closure(term, env))
        }
        Node::Var(index) => {
            let value = r.entry(env, index).and_then(|entry| r.held(entry))?;
            r.fire_times(4, index.0);
            r.fire(3);
            Hand::Value(value)
        }
        Node::Free(name) => {
            r.fire(3);
            Hand::Value(Symbol::free(name))
        }
        Node::Defined { .. } => return None,
    })
}

fn continue_with(value: Symbol, r: &mut Recorder) -> Option<Hand> {
    let (function, argument) = match r.top()? {
        (kind @ (FunctionCode | ArgumentCode), waiting) => {
            let (term, env) = r.closure(waiting)?;
            r.fire(5);
            r.replace(if kind == FunctionCode { ArgumentValue } else { FunctionValue }, value);
            return Some(Hand::Code(term, env));
        }
        (ArgumentValue, argument) => (value, argument),
        (FunctionValue, function) => (function, value),
        _ => return None,
    };
    if let SymbolKind::Inert(head) = r.kind(function)? {
        r.fire(7);
        r.pop();
        return Some(Hand::Value(Symbol::inert(r.make_cell(argument, head))));
    }
    let closure = r.closure(function)?;
    r.beta(6, closure, argument)
}
