//! Interned names.

use std::borrow::Cow;

use foldhash::HashSet;
use indexmap::IndexSet;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Name(pub u32);

const UNNAMED: &str = "x";
const UNDECODABLE: &str = "(?)";

/// A name as it is printed: the user's own (variant 0), or one derived from it to avoid capture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Label {
    pub name: Name,
    pub variant: u32,
}

impl From<Name> for Label {
    fn from(name: Name) -> Self {
        Self { name, variant: 0 }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Names(IndexSet<Box<str>>);

impl Names {
    pub fn intern(&mut self, spelling: &str) -> Name {
        self.find(spelling).unwrap_or_else(|| Name(self.0.insert_full(spelling.into()).0 as u32))
    }

    pub fn add_stand_ins(&mut self) {
        [UNNAMED, UNDECODABLE].into_iter().for_each(|name| _ = self.intern(name));
    }

    /// For a binder that a machine from a file made without a name.
    pub fn unnamed(&self) -> Name {
        self.find(UNNAMED).unwrap_or(Name(0))
    }

    /// For data of a machine from a file that stand for no term.
    pub fn undecodable(&self) -> Name {
        self.find(UNDECODABLE).unwrap_or(Name(0))
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn find(&self, spelling: &str) -> Option<Name> {
        self.0.get_index_of(spelling).map(|position| Name(position as u32))
    }

    /// A word that no name or label is, once a number is put after it.
    pub fn unused_stem(&self) -> String {
        let stems = self.0.iter().map(|name| name.trim_end_matches(|c: char| c.is_ascii_digit()));
        let taken: HashSet<_> = stems.collect();
        let mut candidates =
            (1..).flat_map(|length| ["t", "u", "v"].map(|letter| letter.repeat(length)));
        candidates.find(|stem| !taken.contains(stem.as_str())).unwrap_or_default()
    }

    /// Distinct labels get distinct spellings, and a variant is never a name of the program.
    pub fn spell(&self, label: Label) -> Cow<'_, str> {
        let stem = &self[label.name];
        if label.variant == 0 {
            return stem.into();
        }
        let joint = if stem.ends_with(|c: char| c.is_ascii_digit() || c == '_') { "_" } else { "" };
        let mut spelling = format!("{stem}{joint}{}", label.variant);
        while self.find(&spelling).is_some() {
            spelling.push('\'');
        }
        spelling.into()
    }
}

impl std::ops::Index<Name> for Names {
    type Output = str;

    fn index(&self, name: Name) -> &str {
        &self.0[name.0 as usize]
    }
}
