//! Exact equality of decoded terms, in time that goes with their graphs and not their trees.

use foldhash::HashMap;
use foldhash::fast::RandomState;
use indexmap::IndexSet;

use super::decoder::{Decoder, Part, Shape};
use crate::term::{Index, Level, Name};

/// Equal for two terms only if they are equal but for their binders' names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Identity(usize);

#[derive(PartialEq, Eq, Hash)]
enum Constructor {
    Lam(Option<Level>, Identity),
    App(Identity, Identity),
    Index(Index),
    Level(Level),
    Free(Name),
}

/// Outlives collections, as it holds nothing of the heap.
#[derive(Default)]
pub(crate) struct Interner {
    constructors: IndexSet<Constructor, RandomState>,
    work: usize,
}

impl Interner {
    /// `None` once all the calls together have taken more than `budget` steps.
    pub fn identify(
        &mut self,
        decoder: Decoder,
        roots: [Part; 2],
        budget: usize,
    ) -> Option<[Identity; 2]> {
        let mut known: HashMap<Part, Identity> = HashMap::default();
        let mut pending = roots.to_vec();
        while let Some(&part) = pending.last() {
            self.work += 1;
            if self.work > budget {
                return None;
            }
            let get = |child| known.get(&child).copied().ok_or(child);
            let constructor = match decoder.shape(part) {
                Shape::Lam { level, body, .. } => {
                    get(body).map(|body| Constructor::Lam(level, body))
                }
                Shape::App { head, arg } => {
                    get(head).and_then(|head| Ok(Constructor::App(head, get(arg)?)))
                }
                Shape::Index(index) => Ok(Constructor::Index(index)),
                Shape::Level(level) => Ok(Constructor::Level(level)),
                Shape::Free(name) => Ok(Constructor::Free(name)),
                _ => return None,
            };
            match constructor {
                Ok(constructor) => {
                    known.insert(part, Identity(self.constructors.insert_full(constructor).0));
                    pending.pop();
                }
                Err(child) => pending.push(child),
            }
        }
        Some([*known.get(&roots[0])?, *known.get(&roots[1])?])
    }
}
