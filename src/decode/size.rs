//! The size of a decoded term as a tree, found without unfolding it.

use std::collections::HashMap;

use super::decoder::{Decoder, Part, Shape};
use crate::machine::{Control, Run};

/// The nodes of the term that a run stands at, saturating.
pub(crate) fn tree_size(run: &Run) -> u64 {
    match run.state.control {
        Control::Done(form) if run.has_reused() => run.state.forms.tree_size(form),
        Control::Done(_) => run.constructors_revealed(),
        _ => graph_size(Decoder::of(run)),
    }
}

enum Visit {
    Enter(Part),
    Leave { part: Part, total_before: u64 },
}

fn graph_size(decoder: Decoder) -> u64 {
    // Most terms are trees, or small. Counting those is much cheaper than remembering their parts.
    let plain_limit = 4 * decoder.terms.len() + decoder.state.bytes();
    let counted = decoder.term().take(plain_limit).count();
    if counted < plain_limit {
        return counted as u64;
    }
    let mut known = HashMap::new();
    let mut total = 0_u64;
    let mut visits = vec![Visit::Enter(Part::WHOLE)];
    while let Some(visit) = visits.pop().filter(|_| total < u64::MAX) {
        match visit {
            Visit::Leave { part, total_before } => drop(known.insert(part, total - total_before)),
            Visit::Enter(part) => {
                let size = known.get(&part).copied().unwrap_or_else(|| {
                    let leave = Visit::Leave { part, total_before: total };
                    match decoder.shape(part) {
                        Shape::Lam { body, .. } => visits.extend([leave, Visit::Enter(body)]),
                        Shape::App { head, arg } => {
                            visits.extend([leave, Visit::Enter(head), Visit::Enter(arg)]);
                        }
                        _ => {}
                    }
                    1
                });
                total = total.saturating_add(size);
            }
        }
    }
    total
}
