//! The constructors of terms.

use super::de_bruijn::Index;
use super::name::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct TermId(pub u32);

pub(crate) type TermSet = foldhash::HashSet<TermId>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Node {
    Var(Index),
    Free(Name),
    Lam {
        binder: Name,
        body: TermId,
    },
    App {
        head: TermId,
        arg: TermId,
    },
    /// A use of a definition or a numeral. The body is closed, and is not itself such a use.
    Defined {
        name: Name,
        body: TermId,
    },
}
