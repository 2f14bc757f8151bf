//! The evaluator that KNV was derived from.

use super::host::{Function, Host, List, Outcome};
use crate::machine::Form;
use crate::term::{Level, Node, TermId};

/// A weak normal form.
#[derive(Clone)]
enum Meaning<'h> {
    Abstraction(TermId, Function<'h, Self, Self>),
    Neutral(Function<'h, Level, Form>),
}

pub(super) fn normalise(host: &Host, term: TermId) -> Outcome<Form> {
    reify(host, &eval(host, term, &List::EMPTY)?, Level::TOP)
}

fn eval<'h>(host: &'h Host, term: TermId, env: &List<'h, Meaning<'h>>) -> Outcome<Meaning<'h>> {
    host.step(|| match host.terms[term] {
        Node::Var(index) => env.nth(index),
        Node::Free(name) => Ok(Meaning::Neutral(Function::new(host, move |_| host.free(name)))),
        Node::Defined { body, .. } => eval(host, body, &List::EMPTY),
        Node::Lam { body, .. } => {
            let env = env.clone();
            let function = move |value| eval(host, body, &env.with(host, value));
            Ok(Meaning::Abstraction(term, Function::new(host, function)))
        }
        Node::App { head, arg } => {
            let arg = eval(host, arg, env)?;
            apply(host, eval(host, head, env)?, arg)
        }
    })
}

fn apply<'h>(host: &'h Host, head: Meaning<'h>, arg: Meaning<'h>) -> Outcome<Meaning<'h>> {
    match head {
        Meaning::Abstraction(_, function) => {
            host.count_beta();
            function.call(arg)
        }
        Meaning::Neutral(head) => Ok(Meaning::Neutral(Function::new(host, move |level| {
            let arg = reify(host, &arg, level)?;
            host.app(head.call(level)?, arg)
        }))),
    }
}

fn reify<'h>(host: &'h Host, meaning: &Meaning<'h>, level: Level) -> Outcome<Form> {
    host.step(|| match meaning {
        Meaning::Neutral(neutral) => neutral.call(level),
        Meaning::Abstraction(source, function) => {
            let binder = level.deeper();
            let variable = Function::new(host, move |level| host.variable(level, binder));
            host.lam(*source, reify(host, &function.call(Meaning::Neutral(variable))?, binder)?)
        }
    })
}
