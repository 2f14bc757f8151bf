//! Finished normal forms. Each one ends up in the result, so they are never collected.

use super::paged::Paged;
use super::word::{Form, FormWord, Link, PAYLOAD};
use crate::term::{Index, Name, TermId};

pub(crate) enum FormKind {
    Index(Index),
    Free(Name),
    App {
        head: Form,
        arg: Form,
    },
    /// `source` is the abstraction of the program that this one came from.
    Lam {
        source: TermId,
        body: Form,
    },
}

#[derive(Default)]
pub(crate) struct Forms {
    pub(super) nodes: Paged<[u32; 2]>,
}

impl Forms {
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
            FormWord::Free(name) => FormKind::Free(name),
            FormWord::App(node) => {
                let [head, arg] = self.nodes[node].map(|word| Form(Link(word)));
                FormKind::App { head, arg }
            }
            FormWord::Lam(node) => {
                let [source, body] = self.nodes[node];
                FormKind::Lam { source: TermId(source), body: Form(Link(body)) }
            }
        }
    }
}
