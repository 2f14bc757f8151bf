//! Which vertices get a `let`, and where: at the top if they are closed, and otherwise under the
//! innermost λ that is around all their uses.

use std::cmp::Ordering;

use foldhash::HashMap;

use crate::decode::{BinderId, Vertex, VertexId};

#[derive(Default)]
pub(super) struct Placement {
    numbers: HashMap<VertexId, usize>,
    lets: HashMap<Option<VertexId>, Vec<VertexId>>,
}

impl Placement {
    pub fn of(vertices: &[Vertex]) -> Self {
        let mut uses = vec![0_u8; vertices.len()];
        for child in vertices.iter().flat_map(|vertex| vertex.children()) {
            uses[child.0 as usize] = uses[child.0 as usize].saturating_add(1);
        }
        let is_named = |at: usize| uses[at] > 1 && vertices[at].children().next().is_some();
        let outermost = outermost_free_binders(vertices);

        let (mut scopes, mut homes) = (Scopes::new(), vec![None; vertices.len()]);
        let mut named = Vec::new();
        for (at, vertex) in vertices.iter().enumerate().rev() {
            let id = VertexId(at as u32);
            let floats = is_named(at) && outermost[at].is_none();
            let home = homes[at].filter(|_| !floats).unwrap_or(Scopes::TOP);
            named.extend(is_named(at).then(|| (id, scopes.0[home].abstraction)));
            let inside =
                if matches!(vertex, Vertex::Lam { .. }) { scopes.add(id, home) } else { home };
            for child in vertex.children() {
                let home = &mut homes[child.0 as usize];
                *home = Some(home.map_or(inside, |so_far| scopes.around_both(so_far, inside)));
            }
        }

        let mut placement = Self::default();
        for (number, (id, home)) in (1..).zip(named.into_iter().rev()) {
            placement.numbers.insert(id, number);
            placement.lets.entry(home).or_default().push(id);
        }
        placement
    }

    pub fn number_of(&self, vertex: VertexId) -> Option<usize> {
        self.numbers.get(&vertex).copied()
    }

    /// Each uses only those before it.
    pub fn lets_in(&self, abstraction: Option<VertexId>) -> &[VertexId] {
        self.lets.get(&abstraction).map_or(&[], Vec::as_slice)
    }
}

/// `None` for a closed vertex.
fn outermost_free_binders(vertices: &[Vertex]) -> Vec<Option<BinderId>> {
    let mut outermost: Vec<Option<BinderId>> = Vec::with_capacity(vertices.len());
    for &vertex in vertices {
        let below = vertex.children().filter_map(|child| outermost[child.0 as usize]).min();
        outermost.push(match vertex {
            Vertex::Bound(binder) => Some(binder),
            Vertex::Lam { binder, .. } => below.filter(|&free| free != binder),
            _ => below,
        });
    }
    outermost
}

/// The abstractions, as a tree of what is written inside what.
struct Scopes(Vec<Scope>);

#[derive(Clone, Copy)]
struct Scope {
    abstraction: Option<VertexId>,
    depth: usize,
    parent: usize,
    /// A further ancestor. Myers's skew-binary choice of it makes any climb logarithmic.
    jump: usize,
}

impl Scopes {
    const TOP: usize = 0;

    fn new() -> Self {
        Self(vec![Scope { abstraction: None, depth: 0, parent: Self::TOP, jump: Self::TOP }])
    }

    fn add(&mut self, abstraction: VertexId, parent: usize) -> usize {
        let above = self.0[parent];
        let once = self.0[above.jump];
        let are_even = above.depth - once.depth == once.depth - self.0[once.jump].depth;
        let jump = if are_even { once.jump } else { parent };
        self.0.push(Scope { abstraction: Some(abstraction), depth: above.depth + 1, parent, jump });
        self.0.len() - 1
    }

    fn around_both(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let (left, right) = (self.0[a], self.0[b]);
            let climb = |from: Scope, to: Scope| {
                if self.0[from.jump].depth >= to.depth { from.jump } else { from.parent }
            };
            (a, b) = match left.depth.cmp(&right.depth) {
                Ordering::Greater => (climb(left, right), b),
                Ordering::Less => (a, climb(right, left)),
                Ordering::Equal if left.jump == right.jump => (left.parent, right.parent),
                Ordering::Equal => (left.jump, right.jump),
            };
        }
        a
    }
}
