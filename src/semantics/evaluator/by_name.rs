//! The evaluator that KN comes apart into.

use super::host::{Function, Host, List, Outcome};
use crate::machine::Form;
use crate::term::{Level, Node, TermId};

/// A computation, which is run anew at each level where it is needed.
type Meaning<'h> = Function<'h, Level, Head<'h>>;

/// The paper's `glue`.
#[derive(Clone)]
enum Head<'h> {
    Abstraction(TermId, Function<'h, Meaning<'h>, Meaning<'h>>),
    Neutral(Form),
}

pub(super) fn normalise(host: &Host, term: TermId) -> Outcome<Form> {
    reify(host, &eval(host, term, &List::EMPTY)?, Level::TOP)
}

fn eval<'h>(host: &'h Host, term: TermId, env: &List<'h, Meaning<'h>>) -> Outcome<Meaning<'h>> {
    host.step(|| match host.terms[term] {
        Node::Var(index) => env.nth(index),
        Node::Free(name) => Ok(Function::new(host, move |_| host.free(name).map(Head::Neutral))),
        Node::Defined { body, .. } => eval(host, body, &List::EMPTY),
        Node::Lam { body, .. } => {
            let env = env.clone();
            let function = Function::new(host, move |arg| eval(host, body, &env.with(host, arg)));
            Ok(Function::new(host, move |_| Ok(Head::Abstraction(term, function.clone()))))
        }
        Node::App { head, arg } => {
            let (head, env) = (eval(host, head, env)?, env.clone());
            let arg = Function::new(host, move |level| eval(host, arg, &env)?.call(level));
            Ok(apply(host, head, arg))
        }
    })
}

fn apply<'h>(host: &'h Host, head: Meaning<'h>, arg: Meaning<'h>) -> Meaning<'h> {
    Function::new(host, move |level| match head.call(level)? {
        Head::Abstraction(_, function) => {
            host.count_beta();
            function.call(arg.clone())?.call(level)
        }
        Head::Neutral(head) => host.app(head, reify(host, &arg, level)?).map(Head::Neutral),
    })
}

fn reify<'h>(host: &'h Host, meaning: &Meaning<'h>, level: Level) -> Outcome<Form> {
    host.step(|| match meaning.call(level)? {
        Head::Neutral(neutral) => Ok(neutral),
        Head::Abstraction(source, function) => {
            let binder = level.deeper();
            let variable =
                Function::new(host, move |level| host.variable(level, binder).map(Head::Neutral));
            host.lam(source, reify(host, &function.call(variable)?, binder)?)
        }
    })
}
