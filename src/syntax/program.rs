//! A program: its sources, its terms, and which of them run.

use std::collections::HashSet;
use std::sync::Arc;

use indexmap::IndexMap;

use super::lexer::Lexer;
use super::parser::{Item, Parser, Piece};
use super::resolve::{Definition, Resolver};
use super::{Diagnostic, Source, Sources};
use crate::quantity::counted;
use crate::term::{Name, Node, Span, TermId, Terms};

/// Which fixed-point combinator ties recursive definitions. It depends on the machine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Recursion {
    #[default]
    ByValue,
    ByName,
}

/// How sources are to be read.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Dialect {}

/// Everything that a program is read from.
#[derive(Clone, Debug, Default)]
pub(crate) struct Input {
    pub files: Vec<Source>,
    /// Terms given on their own. If there are any, the files only supply definitions.
    pub expressions: Vec<Source>,
    pub dialect: Dialect,
}

impl Input {
    pub fn of_text(name: &str, text: &str) -> Self {
        Self { files: vec![Source::new(name, text)], ..Self::default() }
    }
}

/// A term to run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub term: TermId,
    pub span: Span,
}

#[derive(Debug)]
pub(crate) struct Program {
    pub terms: Arc<Terms>,
    pub sources: Sources,
    /// Never empty.
    pub entries: Vec<Entry>,
    pub definitions: Vec<Definition>,
    /// What the user should know although it is no error.
    pub notes: Vec<String>,
}

impl Program {
    pub fn read(input: &Input, recursion: Recursion) -> Result<Self, Diagnostic> {
        let mut reader = Reader::default();
        reader.resolver.recursion = recursion;
        let mut entries = Vec::new();
        for file in &input.files {
            let runnable = reader.read(file)?;
            if input.expressions.is_empty() {
                entries.extend(runnable.or_refuse(file)?);
            }
        }
        for expression in &input.expressions {
            entries.extend(reader.read(expression)?.or_refuse(expression)?);
        }
        if entries.is_empty() {
            return Err(Diagnostic::new("no input").help("name a file, or give a term with -e"));
        }
        let Reader { resolver: Resolver { terms, written, .. }, sources } = reader;
        let mut program =
            Self { terms: terms.into(), sources, entries, definitions: written, notes: Vec::new() };
        program.notes.extend(program.free_variable_note());
        Ok(program)
    }

    /// The term to run at this position, from 0.
    pub fn entry(&self, position: usize) -> Result<Entry, Diagnostic> {
        self.entries.get(position).copied().ok_or_else(|| {
            let count = counted(self.entries.len() as u64, "term");
            Diagnostic::new(format!("there is no term {}: the input has {count}", position + 1))
        })
    }

    /// `file:line:column` of a term to run.
    pub fn locate(&self, entry: Entry) -> String {
        self.sources.place(entry.span).map(|place| place.to_string()).unwrap_or_default()
    }

    /// The free variables that the given terms can reach, each with its first occurrence.
    pub fn free_variables(&self, entries: &[Entry]) -> IndexMap<Name, Span> {
        let mut found = IndexMap::new();
        let mut entered = HashSet::new();
        let mut pending: Vec<TermId> = entries.iter().rev().map(|entry| entry.term).collect();
        while let Some(term) = pending.pop() {
            let span = self.terms.provenance(term).span;
            match self.terms[term] {
                _ if span.is_empty() => {}
                Node::Var(_) => {}
                Node::Free(name) => drop(found.entry(name).or_insert(span)),
                Node::Lam { body, .. } => pending.push(body),
                Node::App { head, arg } => pending.extend([arg, head]),
                Node::Defined { body, .. } => pending.extend(entered.insert(body).then_some(body)),
            }
        }
        found
    }

    fn free_variable_note(&self) -> Option<String> {
        const MOST_NAMED: usize = 12;
        let free = self.free_variables(&self.entries);
        let named: Vec<_> = free.keys().take(MOST_NAMED).map(|&n| &self.terms.names[n]).collect();
        let list = named.join(", ");
        match free.len() {
            0 => None,
            1 => Some(format!("free variable: {list}")),
            2..=MOST_NAMED => Some(format!("free variables: {list}")),
            count => Some(format!("free variables: {list} and {} more", count - MOST_NAMED)),
        }
    }
}

#[derive(Default)]
struct Reader {
    resolver: Resolver,
    sources: Sources,
}

/// What a source offers to run: its terms, else `main`, else its last definition.
#[derive(Default)]
struct Runnable {
    terms: Vec<Piece>,
    main: Option<Piece>,
    last: Option<Piece>,
}

impl Runnable {
    fn or_refuse(
        mut self,
        source: &Source,
    ) -> Result<impl Iterator<Item = Entry> + use<>, Diagnostic> {
        if self.terms.is_empty() {
            self.terms.push(self.main.or(self.last).ok_or_else(|| {
                Diagnostic::new(format!("{}: there is no term or definition", source.name))
            })?);
        }
        Ok(self.terms.into_iter().map(|Piece { term, span }| Entry { term, span }))
    }
}

impl Reader {
    fn read(&mut self, source: &Source) -> Result<Runnable, Diagnostic> {
        let base = self.sources.add(source.clone())?;
        let main = self.resolver.terms.names.intern("main");
        let mut runnable = Runnable::default();
        let mut parser = Parser::new(Lexer::new(&source.text, base), &mut self.resolver);
        while let Some(item) = parser.item().map_err(|fault| fault.locate(&self.sources))? {
            match item {
                Item::Term(piece) => runnable.terms.push(piece),
                Item::Definition { name, body } => {
                    runnable.last = Some(body);
                    runnable.main = (name == main).then_some(body).or(runnable.main);
                }
            }
        }
        Ok(runnable)
    }
}
