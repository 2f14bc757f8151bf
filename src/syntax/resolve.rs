//! Gives each name its meaning: a binder, a definition, a numeral, or a free variable.

use std::collections::HashMap;

use super::Recursion;
use super::builtin::{Builtins, GREATEST_NUMERAL};
use super::diagnostic::Fault;
use super::scopes::Scopes;
use crate::term::{Name, Node, Span, TermId, Terms};

/// A definition or a `let` binding, as it stands in the source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub span: Span,
}

/// The terms of a program while it is being read.
#[derive(Default)]
pub(super) struct Resolver {
    pub terms: Terms,
    pub scopes: Scopes,
    pub recursion: Recursion,
    pub written: Vec<Definition>,
    builtins: Builtins,
    latest: HashMap<Name, TermId>,
}

enum Visit {
    Term { term: TermId, scope: Option<TermId> },
    LeaveBinder,
}

impl Resolver {
    pub fn define(&mut self, name: Name, term: TermId) {
        let body = self.terms.expand(term);
        self.terms.set_title(body, name);
        self.latest.insert(name, body);
    }

    pub fn definition(&self, name: Name) -> Option<TermId> {
        self.latest.get(&name).copied()
    }

    pub fn fix(&mut self) -> Result<Node, Fault> {
        let is_new = self.builtins.fix_body().is_none();
        let fix = self.builtins.fix(&mut self.terms, self.recursion);
        if let (true, Some(body)) = (is_new, self.builtins.fix_body()) {
            self.resolve(body)?;
        }
        Ok(fix)
    }

    /// The parser leaves every name free, because a binding is known to be recursive, and so to
    /// need one more binder, only at its end. This settles the names and scopes of a whole item.
    pub fn resolve(&mut self, root: TermId) -> Result<(), Fault> {
        let mut visits = vec![Visit::Term { term: root, scope: None }];
        while let Some(visit) = visits.pop() {
            let Visit::Term { term, scope } = visit else {
                self.scopes.leave();
                continue;
            };
            self.terms.set_scope(term, scope);
            match self.terms[term] {
                Node::Lam { binder, body } => {
                    self.scopes.enter(binder);
                    visits.extend([
                        Visit::LeaveBinder,
                        Visit::Term { term: body, scope: Some(term) },
                    ]);
                }
                Node::App { head, arg } => {
                    visits.extend([arg, head].map(|term| Visit::Term { term, scope }));
                }
                Node::Free(name) => {
                    let meaning = self.meaning(name, self.terms.provenance(term).span)?;
                    self.terms.replace(term, meaning);
                }
                Node::Var(_) | Node::Defined { .. } => {}
            }
        }
        Ok(())
    }

    fn meaning(&mut self, name: Name, span: Span) -> Result<Node, Fault> {
        if let Some(index) = self.scopes.mention(name) {
            return Ok(Node::Var(index));
        }
        if let Some(body) = self.definition(name) {
            return Ok(Node::Defined { name, body });
        }
        let spelling = &self.terms.names[name];
        if !spelling.bytes().all(|byte| byte.is_ascii_digit()) {
            return Ok(Node::Free(name));
        }
        let Some(value) = spelling.parse().ok().filter(|&value| value <= GREATEST_NUMERAL) else {
            return Err(Fault::new(span, "this numeral is over ten million")
                .help("compute it instead: `m n` is n to the power m"));
        };
        let body = self.builtins.numeral(&mut self.terms, value);
        self.terms.set_title(body, name);
        Ok(Node::Defined { name, body })
    }
}
