//! A program: its sources, its terms, and which of them run.

use std::sync::Arc;

use super::input::{Input, Recursion};
use super::reader::Reader;
use super::resolve::{Definition, Definitions, ParsedTerm, Resolver};
use super::source::{Diagnostic, File, Sources};
use crate::term::{Span, TermId, Terms};
use crate::text::counted;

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
    /// Every definition and `let` binding that was written.
    pub definitions: Vec<Definition>,
    /// The definitions in scope at the end.
    pub visible: Definitions,
    main_name: String,
    /// What the user should know although it is no error.
    pub notes: Vec<String>,
}

impl Program {
    pub fn read(input: &Input, recursion: Recursion) -> Result<Self, Diagnostic> {
        let mut reader = Reader::default();
        reader.resolver.recursion = recursion;
        reader.dialect = input.dialect;
        if input.dialect.prelude {
            reader.import_prelude()?;
        }
        let mut pieces = Vec::new();
        for file in &input.files {
            let runnable = reader.read(file, input.dialect)?;
            if input.expressions.is_empty() {
                pieces.extend(runnable.or_refuse(file)?);
            }
        }
        for expression in &input.expressions {
            pieces.extend(reader.read(expression, input.dialect)?.or_refuse(expression)?);
        }
        if pieces.is_empty() {
            return Err(Diagnostic::new("no input").help("name a file, or give a term with -e"));
        }
        let main = input.files.last().or(input.expressions.first());
        let main_name = main.map(|source| source.name.clone()).unwrap_or_default();
        let entries =
            pieces.into_iter().map(|ParsedTerm { term, span }| Entry { term, span }).collect();
        let Reader { resolver: Resolver { terms, written, latest, .. }, sources, notes, .. } =
            reader;
        let mut program = Self {
            terms: terms.into(),
            sources,
            entries,
            definitions: written,
            visible: latest,
            main_name,
            notes,
        };
        program.notes.extend(program.advice());
        Ok(program)
    }

    /// The last file that the user named, or else the first expression.
    pub fn main_file(&self) -> Option<&File> {
        self.sources.named(&self.main_name)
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
}
