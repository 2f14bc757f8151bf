//! The two ways to number a binder.

/// A de Bruijn index: how many binders lie between a variable and its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Index(pub u32);

/// A de Bruijn level: how many binders enclose a place. The outermost binder is level 1.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Level(pub u32);

impl Level {
    pub const TOP: Self = Self(0);

    pub fn deeper(self) -> Self {
        Self(self.0 + 1)
    }

    /// The paper's m − n: the index, seen from here, of the binder at level `binder`.
    pub fn index_of(self, binder: Self) -> Index {
        Index(self.0.wrapping_sub(binder.0))
    }

    /// The level of the binder that `index` names here.
    pub fn binder_of(self, index: Index) -> Self {
        Self(self.0.saturating_sub(index.0))
    }
}
