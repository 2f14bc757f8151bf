//! Finished normal forms. Each one ends up in the result, so they are never collected.

use super::paged_vector::Paged;
use super::value::{Form, FormWord, Link, PAYLOAD};
use crate::term::{Index, Level, Name, TermId};

pub(crate) enum FormKind {
    Index(Index),
    Level(Level),
    Free(Name),
    App {
        head: Form,
        arg: Form,
    },
    /// `source` is the abstraction of the program that this one came from. If it has a `level`, it
    /// binds the variables of that level, wherever it stands.
    Lam {
        source: TermId,
        level: Option<Level>,
        body: Form,
    },
}

#[derive(Default)]
pub(crate) struct Forms {
    pub(super) nodes: Paged<[u32; 2]>,
}

impl Forms {
    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes()
    }

    /// Whether so many more forms can be told apart and stored.
    pub fn make_room(&mut self, forms: usize) -> bool {
        self.nodes.len() + forms < PAYLOAD as usize && self.nodes.make_room(0, forms).is_ok()
    }

    #[inline(always)]
    pub fn app(&mut self, head: Form, arg: Form) -> Form {
        Form::app(self.add([head.0.0, arg.0.0]))
    }

    #[inline(always)]
    pub fn lam(&mut self, source: TermId, body: Form) -> Form {
        Form::lam(self.add([source.0, body.0.0]))
    }

    /// Takes two nodes.
    #[inline(always)]
    pub(super) fn named_lam(&mut self, source: TermId, level: Level, body: Form) -> Form {
        let node = self.add([source.0, body.0.0]);
        self.add([level.0, 0]);
        Form::named_lam(node)
    }

    /// The nodes of a form as a tree, saturating. It takes one pass over the graph.
    pub fn tree_size(&self, root: Form) -> u64 {
        // Every child comes before its parent. A word that is a source or a level counts as a leaf.
        let size_in = |sizes: &[u64], form: Form| match form.word() {
            FormWord::App(node) => sizes[node],
            FormWord::Lam(node) | FormWord::NamedLam(node) => {
                sizes[node] - u64::from(sizes[node] < u64::MAX)
            }
            _ => 1,
        };
        let mut sizes = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.as_slice() {
            let [left, right] = node.map(|word| size_in(&sizes, Form(Link(word))));
            sizes.push(left.saturating_add(right).saturating_add(1));
        }
        size_in(&sizes, root)
    }

    /// Frees all the forms. No transition reads one, so the run can go on, but not be decoded.
    pub fn forget(&mut self) {
        self.nodes.set_len(0);
    }

    #[inline(always)]
    fn add(&mut self, node: [u32; 2]) -> usize {
        self.nodes.push(node);
        self.nodes.len() - 1
    }

    #[inline(always)]
    pub fn kind(&self, form: Form) -> FormKind {
        match form.word() {
            FormWord::Index(index) => FormKind::Index(index),
            FormWord::Level(level) => FormKind::Level(level),
            FormWord::Free(name) => FormKind::Free(name),
            FormWord::App(node) => {
                let [head, arg] = self.nodes[node].map(|word| Form(Link(word)));
                FormKind::App { head, arg }
            }
            FormWord::Lam(node) => self.abstraction(node, None),
            FormWord::NamedLam(node) => {
                self.abstraction(node, Some(Level(self.nodes[node + 1][0])))
            }
        }
    }

    #[inline(always)]
    fn abstraction(&self, node: usize, level: Option<Level>) -> FormKind {
        let [source, body] = self.nodes[node];
        FormKind::Lam { source: TermId(source), level, body: Form(Link(body)) }
    }
}
