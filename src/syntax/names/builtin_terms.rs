//! The terms that no source spells out: numerals and fixed-point combinators.

use foldhash::HashMap;

use crate::syntax::input::Recursion;
use crate::term::{Index, Name, Node, Provenance, Span, TermId, Terms};

pub(super) const GREATEST_NUMERAL: u32 = 10_000_000;

#[derive(Default)]
pub(super) struct Builtins {
    numerals: HashMap<u32, TermId>,
    /// `x`, `f x`, `f (f x)` and so on. All numerals share them, so only the greatest takes room.
    bodies: Vec<TermId>,
    function: Option<TermId>,
    fix: Option<TermId>,
}

impl Builtins {
    pub fn nodes_lacking_for(&self, numeral: u32) -> usize {
        (numeral as usize).saturating_sub(self.bodies.len())
    }

    pub fn numeral(&mut self, terms: &mut Terms, value: u32) -> TermId {
        if let Some(&known) = self.numerals.get(&value) {
            return known;
        }
        let mut maker = Maker::new(terms, "(numerals)");
        let first_new = maker.terms.len() as u32;
        let function = *self.function.get_or_insert_with(|| maker.var(1));
        while self.bodies.len() <= value as usize {
            let body = match self.bodies.last() {
                Some(&smaller) => maker.app(function, smaller),
                None => maker.var(0),
            };
            self.bodies.push(body);
        }
        let inner = maker.lam("x", self.bodies[value as usize]);
        let outer = maker.lam("f", inner);
        (first_new..inner.0).for_each(|new| terms.set_scope(TermId(new), Some(inner)));
        terms.set_scope(inner, Some(outer));
        self.numerals.insert(value, outer);
        outer
    }

    /// A use of `λf.(λx.x x)(λx.f (x x))`, with the inner `x x` delayed for call by value.
    pub fn fix(&mut self, terms: &mut Terms, recursion: Recursion) -> Node {
        let name = terms.names.intern("fix");
        let body = *self.fix.get_or_insert_with(|| {
            let mut maker = Maker::new(terms, "(fix)");
            let again = match recursion {
                Recursion::ByName => maker.self_application(0),
                Recursion::ByValue => {
                    let (head, arg) = (maker.self_application(1), maker.var(0));
                    let call = maker.app(head, arg);
                    maker.lam("v", call)
                }
            };
            let function = maker.var(1);
            let unrolled = maker.app(function, again);
            let duplicate = maker.self_application(0);
            let (head, arg) = (maker.lam("x", duplicate), maker.lam("x", unrolled));
            let knot = maker.app(head, arg);
            maker.lam("f", knot)
        });
        terms.set_title(body, name);
        Node::Defined { name, body }
    }

    pub fn fix_body(&self) -> Option<TermId> {
        self.fix
    }
}

struct Maker<'a> {
    terms: &'a mut Terms,
    owner: Name,
}

impl<'a> Maker<'a> {
    fn new(terms: &'a mut Terms, owner: &str) -> Self {
        Self { owner: terms.names.intern(owner), terms }
    }

    fn add(&mut self, node: Node) -> TermId {
        self.terms.add(node, Provenance { span: Span::default(), owner: self.owner, scope: None })
    }

    fn var(&mut self, index: u32) -> TermId {
        self.add(Node::Var(Index(index)))
    }

    fn app(&mut self, head: TermId, arg: TermId) -> TermId {
        self.add(Node::App { head, arg })
    }

    fn lam(&mut self, binder: &str, body: TermId) -> TermId {
        let binder = self.terms.names.intern(binder);
        self.add(Node::Lam { binder, body })
    }

    fn self_application(&mut self, index: u32) -> TermId {
        let (head, arg) = (self.var(index), self.var(index));
        self.app(head, arg)
    }
}
