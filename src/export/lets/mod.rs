//! A term written with `let` for its repeated subterms: as long as its graph, not as its tree.

mod placement;

use std::fmt;

use foldhash::{HashMap, HashSet};

use placement::Placement;

use crate::decode::{Decoder, Vertex, VertexId, build_graph};
use crate::machine::{Limits, OutOfMemory};
use crate::term::{Label, Name, Names, Place};

pub(crate) struct WithLets<'a> {
    names: &'a Names,
    vertices: Vec<Vertex>,
    placement: Placement,
}

enum Due {
    Text(&'static str),
    /// A vertex by its name, if it has one.
    Use(VertexId, Place),
    Spell(VertexId, Place),
    LeaveBinder(Name),
}

impl<'a> WithLets<'a> {
    pub fn of(decoder: Decoder<'a>, spare: Limits) -> Result<Self, OutOfMemory> {
        let vertices = build_graph(decoder, spare)?;
        Ok(Self { names: &decoder.terms.names, placement: Placement::of(&vertices), vertices })
    }

    pub fn vertices(&self) -> usize {
        self.vertices.len()
    }

    /// Plans a body, after the `let`s that belong to its abstraction or to the top.
    fn plan_body(&self, home: Option<VertexId>, body: VertexId, due: &mut Vec<Due>) {
        due.push(Due::Use(body, Place::Whole));
        let lets = self.placement.lets_in(home);
        for (n, &vertex) in lets.iter().enumerate().rev() {
            due.extend([
                Due::Text(if n + 1 == lets.len() { " in " } else { "; " }),
                Due::Spell(vertex, Place::Whole),
                Due::Text(" = "),
                Due::Use(vertex, Place::Whole),
                Due::Text(if n == 0 { "let " } else { "" }),
            ]);
        }
    }
}

impl fmt::Display for WithLets<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let stem = std::cell::LazyCell::new(|| self.names.unused_stem());
        let free: HashSet<_> =
            self.vertices.iter().filter(|vertex| matches!(vertex, Vertex::Free(_))).collect();
        let (mut labels, mut in_scope) = (HashMap::default(), HashMap::default());
        let mut due = Vec::new();
        self.plan_body(None, VertexId(self.vertices.len() as u32 - 1), &mut due);
        while let Some(next) = due.pop() {
            match next {
                Due::Text(text) => f.write_str(text)?,
                Due::LeaveBinder(name) => *in_scope.entry(name).or_insert(1) -= 1,
                Due::Use(id, place) => match self.placement.number_of(id) {
                    Some(number) => write!(f, "{}{number}", *stem)?,
                    None => due.push(Due::Spell(id, place)),
                },
                Due::Spell(id, place) => match self.vertices[id.0 as usize] {
                    Vertex::Free(name) => f.write_str(&self.names[name])?,
                    Vertex::Bound(binder) => {
                        f.write_str(&self.names.spell(*labels.get(&binder).ok_or(fmt::Error)?))?
                    }
                    Vertex::App { .. } if place.brackets_an_application() => bracket(id, &mut due),
                    Vertex::Lam { .. } if place.brackets_an_abstraction() => bracket(id, &mut due),
                    Vertex::App { head, arg } => due.extend([
                        Due::Use(arg, Place::Argument),
                        Due::Text(" "),
                        Due::Use(head, Place::Function),
                    ]),
                    Vertex::Lam { binder, name, body } => {
                        let count = in_scope
                            .entry(name)
                            .or_insert(u32::from(free.contains(&Vertex::Free(name))));
                        let label = Label { name, variant: *count };
                        *count += 1;
                        labels.insert(binder, label);
                        write!(f, "λ{}. ", self.names.spell(label))?;
                        due.push(Due::LeaveBinder(name));
                        self.plan_body(Some(id), body, &mut due);
                    }
                },
            }
        }
        Ok(())
    }
}

fn bracket(id: VertexId, due: &mut Vec<Due>) {
    due.extend([Due::Text(")"), Due::Spell(id, Place::Whole), Due::Text("(")]);
}
