//! Terms as the fused paths read them: what a subterm is, in a word that needs no second look.

use std::cell::OnceCell;

use crate::term::{Name, Node, TermId, Terms};

const TAG_SHIFT: u32 = 28;
const PAYLOAD: u32 = (1 << TAG_SHIFT) - 1;
const COMPOUND: u32 = 1 << TAG_SHIFT;
const CALL: u32 = 2 << TAG_SHIFT;
const FREE: u32 = 3 << TAG_SHIFT;
const NOTHING: u32 = 4 << TAG_SHIFT;
const ABSTRACTION: u32 = 8 << TAG_SHIFT;
const CLOSED: u32 = 4 << TAG_SHIFT;

/// The questions below are single comparisons. Asked in turn they predict better than the jump
/// table that a `match` on [`Node`] compiles to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Operand(u32);

impl Operand {
    pub const NOTHING: Self = Self(NOTHING);

    pub fn of(terms: &Terms, term: TermId) -> Self {
        let is_compound = |term| match terms[term] {
            Node::Defined { body, .. } => terms.body(body).is_none(),
            node => matches!(node, Node::App { .. }),
        };
        Self(match terms[term] {
            Node::Var(index) => index.0,
            Node::Free(name) => FREE | name.0,
            Node::Lam { .. } => ABSTRACTION | term.0,
            Node::Defined { body, .. } if terms.body(body).is_some() => {
                ABSTRACTION | CLOSED | body.0
            }
            Node::App { head, arg } if !is_compound(head) && !is_compound(arg) => CALL | term.0,
            Node::App { .. } | Node::Defined { .. } => COMPOUND | term.0,
        })
    }

    #[inline(always)]
    pub fn index(self) -> Option<u32> {
        (self.0 <= PAYLOAD).then_some(self.0)
    }

    #[inline(always)]
    pub fn is_abstraction(self) -> bool {
        self.0 >= ABSTRACTION
    }

    /// Of a compound term: whether it is an application of two that are not.
    #[inline(always)]
    pub fn is_call(self) -> bool {
        self.0 >= CALL
    }

    /// Of an abstraction: whether it is a definition's, and so takes no environment.
    #[inline(always)]
    pub fn is_closed(self) -> bool {
        self.0 & CLOSED != 0
    }

    /// Of what is neither an index nor an abstraction: the free variable, if it is one.
    #[inline(always)]
    pub fn free(self) -> Option<Name> {
        (self.0 >= FREE).then_some(Name(self.0 & PAYLOAD))
    }

    /// Of an abstraction or a compound term.
    #[inline(always)]
    pub fn term(self) -> TermId {
        TermId(self.0 & PAYLOAD)
    }
}

/// One entry for each node of the program, made once a run is long enough to repay it.
pub(super) struct Table<T>(OnceCell<Option<Vec<T>>>);

impl<T> Default for Table<T> {
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> Table<T> {
    #[inline(always)]
    pub fn get(&self, terms: &Terms, step: u64, entry: impl Fn(TermId) -> T) -> Option<&[T]> {
        let compile = || {
            let mut table = Vec::new();
            table.try_reserve_exact(terms.len()).ok()?;
            table.extend((0..terms.len() as u32).map(TermId).map(entry));
            Some(table)
        };
        (step >= terms.len() as u64 / 2).then(|| self.0.get_or_init(compile).as_deref())?
    }
}
