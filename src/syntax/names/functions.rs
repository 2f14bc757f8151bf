//! Finds the functions among a program's definitions and `let` bindings.

use std::iter;

use foldhash::{HashMap, HashSet};

use crate::term::{
    Constructor, Enclosing, Function, FunctionKind, Functions, Index, Name, Node, Span, TermId,
    Terms,
};

/// A definition or a `let` binding, as it stands in the source.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definition {
    pub name: Name,
    pub span: Span,
    pub value: TermId,
    /// How many are written left of its `=`.
    pub parameters: usize,
    /// The abstraction that binds it, if it is a `let`.
    pub binder: Option<TermId>,
}

/// The bodies of `λx. f (x x)` and of Turing's `λx f. f (x x f)`, plain and delayed, in prefix order.
const CURRY: [&str; 2] = ["λ@1@00", "λ@1λ@@110"];
const TURING: [&str; 2] = ["λλ@0@@110", "λλ@0λ@@@2210"];
const SELF_APPLICATION: &str = "λ@00";

pub(crate) fn find_functions(terms: &mut Terms, definitions: &[Definition]) {
    let mut finder =
        Finder { terms, let_values: HashMap::default(), functions: Functions::default() };
    finder
        .let_values
        .extend(definitions.iter().filter_map(|each| Some((each.binder?, each.value))));
    definitions.iter().for_each(|definition| finder.examine(definition));
    finder.find_enclosing();
    terms.functions = finder.functions;

    let functions: Vec<_> = terms.functions.iter().map(|(_, function)| function.clone()).collect();
    for Function { name, value, abstractions, .. } in functions {
        let is_unambiguous = terms.unambiguous.contains(&(name, value));
        for term in abstractions.first().copied().into_iter().chain([value]) {
            terms.set_title(term, name);
            terms.unambiguous.extend(is_unambiguous.then_some((name, term)));
        }
    }
}

struct Finder<'a> {
    terms: &'a Terms,
    /// What each `let`'s abstraction is applied to.
    let_values: HashMap<TermId, TermId>,
    functions: Functions,
}

impl Finder<'_> {
    fn examine(&mut self, &Definition { name, value, parameters, .. }: &Definition) {
        let terms = self.terms;
        let functional = match terms[value] {
            Node::App { head, arg } if terms.body(arg).is_some() => {
                self.is_fixed_point(self.meaning(head)).then_some(arg)
            }
            _ => None,
        };
        let start = functional.and_then(|functional| terms.body(functional)).unwrap_or(value);
        let mut abstractions: Vec<_> =
            iter::successors(Some(start), |&term| terms.body(term)).collect();
        let body = abstractions.pop().unwrap_or(start);
        if abstractions.is_empty() && functional.is_none() {
            return;
        }
        let kind = match self.constructor(body, abstractions.len()) {
            Some(constructor) if functional.is_none() => FunctionKind::Constructor(constructor),
            _ if self.is_fixed_point(value) => FunctionKind::FixedPoint,
            _ => FunctionKind::Ordinary,
        };
        let arity = if parameters > 0 { parameters } else { abstractions.len() };
        self.functions.add(Function { name, value, abstractions, arity, functional, kind });
    }

    /// What a name that is a definition's or a `let`'s stands for.
    fn meaning(&self, term: TermId) -> TermId {
        let bound = match self.terms[term] {
            Node::Var(index) => self.terms.abstractions_around(term).nth(index.0 as usize),
            _ => None,
        };
        self.terms.expand(*bound.and_then(|binder| self.let_values.get(&binder)).unwrap_or(&term))
    }

    fn constructor(&self, mut body: TermId, parameters: usize) -> Option<Constructor> {
        let position = |term| match self.terms[term] {
            Node::Var(index) => parameters.checked_sub(index.0 as usize + 1),
            _ => None,
        };
        let mut fields = Vec::new();
        while let Node::App { head, arg } = self.terms[body] {
            fields.push(position(arg)?);
            body = head;
        }
        fields.reverse();
        let selector = position(body)?;
        let distinct: HashSet<_> = fields.iter().chain([&selector]).collect();
        (distinct.len() > fields.len()).then_some(Constructor { selector, fields })
    }

    /// Notes the delays of a combinator that it finds.
    fn is_fixed_point(&mut self, term: TermId) -> bool {
        let terms = self.terms;
        let (knot, halves, first) = match terms.body(term) {
            Some(body) => (body, CURRY, SELF_APPLICATION),
            None => (term, TURING, TURING[0]),
        };
        let Node::App { head, arg } = terms[knot] else { return false };
        let [(left, _), (right, _)] = [head, arg].map(|half| self.spelled(half));
        let is_half = |spelling: &str| halves.contains(&spelling);
        let is_one = is_half(&right) && (is_half(&left) || left == first);
        for (_, nodes) in [head, arg].map(|half| self.spelled(half)).iter().filter(|_| is_one) {
            let inner = nodes.iter().skip_while(|&&node| terms.body(node).is_some());
            self.functions.delays.extend(inner.filter(|&&node| terms.body(node).is_some()));
        }
        is_one
    }

    /// The start of a term in prefix order, as a letter for each node and as the nodes.
    fn spelled(&self, term: TermId) -> (String, Vec<TermId>) {
        const LONGEST: usize = 16;
        let (mut spelling, mut nodes, mut pending) = (String::new(), Vec::new(), vec![term]);
        while let Some(term) = pending.pop().filter(|_| nodes.len() < LONGEST) {
            let term = self.terms.expand(term);
            nodes.push(term);
            spelling.push(match self.terms[term] {
                Node::Lam { body, .. } => {
                    pending.push(body);
                    'λ'
                }
                Node::App { head, arg } => {
                    pending.extend([arg, head]);
                    '@'
                }
                Node::Var(index) => char::from_digit(index.0, 10).unwrap_or('?'),
                Node::Free(_) | Node::Defined { .. } => '?',
            });
        }
        (spelling, nodes)
    }

    /// An abstraction is added after its body, so going backwards meets the outer ones first.
    fn find_enclosing(&mut self) {
        for abstraction in self.terms.abstractions().rev() {
            let own = self.functions.called_by(abstraction);
            let outer = || {
                let scope = self.terms.provenance(abstraction).scope?;
                let Enclosing { function, entry } = *self.functions.enclosing.get(&scope)?;
                Some(Enclosing { function, entry: Index(entry.0 + 1) })
            };
            let enclosing = own.map(|function| Enclosing { function, entry: Index(0) });
            if let Some(enclosing) = enclosing.or_else(outer) {
                self.functions.enclosing.insert(abstraction, enclosing);
            }
        }
    }
}
