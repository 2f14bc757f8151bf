//! The binders open at a point of a term, with look-up by name in constant time.

use crate::term::{Index, Name};

struct OpenBinder {
    name: Name,
    shadowed: Option<usize>,
    mentioned: bool,
}

#[derive(Default)]
pub(crate) struct Scopes {
    open: Vec<OpenBinder>,
    /// By name, the position in `open` of its innermost binder.
    innermost: Vec<Option<usize>>,
}

impl Scopes {
    pub fn enter(&mut self, name: Name) {
        let slot = name.0 as usize;
        if self.innermost.len() <= slot {
            self.innermost.resize(slot + 1, None);
        }
        let shadowed = self.innermost[slot].replace(self.open.len());
        self.open.push(OpenBinder { name, shadowed, mentioned: false });
    }

    /// Closes the innermost binder, and tells whether it was mentioned.
    pub fn leave(&mut self) -> bool {
        self.open.pop().is_some_and(|binder| {
            self.innermost[binder.name.0 as usize] = binder.shadowed;
            binder.mentioned
        })
    }

    pub fn mention(&mut self, name: Name) -> Option<Index> {
        let position = (*self.innermost.get(name.0 as usize)?)?;
        self.open[position].mentioned = true;
        Some(Index((self.open.len() - 1 - position) as u32))
    }
}
