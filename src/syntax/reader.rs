//! Reads sources, and the sources that they import, into one arena.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::dialects::{looks_like_de_bruijn, read_bits};
use super::input::{Dialect, Syntax};
use super::lexer::Lexer;
use super::names::{Definitions, ParsedTerm, Resolver};
use super::parser::{Item, Library, Parser};
use super::source::{Diagnostic, Fault, Source, Sources};
use crate::term::Span;

pub(super) const PRELUDE: &str = include_str!("prelude.lam");

/// Imports are read by recursion, which this bounds.
const DEEPEST_IMPORT: usize = 100;

#[derive(Default)]
pub(super) struct Reader {
    pub resolver: Resolver,
    pub sources: Sources,
    pub dialect: Dialect,
    pub notes: Vec<String>,
    /// The files being read, outermost first: their true paths and their names.
    reading: Vec<(Option<PathBuf>, String)>,
    /// What each library defines. The prelude has no path.
    libraries: HashMap<Option<PathBuf>, Definitions>,
}

/// What a source offers to run: its terms, else `main`, else its last definition.
#[derive(Default)]
pub(super) struct Runnable {
    terms: Vec<ParsedTerm>,
    main: Option<ParsedTerm>,
    last: Option<ParsedTerm>,
}

impl Runnable {
    pub fn or_refuse(mut self, source: &Source) -> Result<Vec<ParsedTerm>, Diagnostic> {
        if self.terms.is_empty() {
            let empty =
                || Diagnostic::new(format!("{}: there is no term or definition", source.name));
            self.terms.push(self.main.or(self.last).ok_or_else(empty)?);
        }
        Ok(self.terms)
    }
}

impl Reader {
    pub fn read(&mut self, source: &Source, dialect: Dialect) -> Result<Runnable, Diagnostic> {
        let base = self.sources.add(source.clone())?;
        self.notes.extend(source.encoding_note());
        let lexer = Lexer::new(&source.text, base, dialect.letters);
        self.resolver
            .room
            .admit(&source.text, lexer)
            .map_err(|fault| fault.locate(&self.sources))?;
        let is_blc = source.path.as_ref().is_some_and(|path| {
            path.extension().is_some_and(|end| end.eq_ignore_ascii_case("blc"))
        });
        let guess = || match is_blc {
            true => Syntax::Blc,
            false if looks_like_de_bruijn(lexer) => Syntax::DeBruijn,
            false => Syntax::Named,
        };
        self.reading.push((
            source.path.as_ref().and_then(|path| path.canonicalize().ok()),
            source.name.clone(),
        ));
        let runnable = match dialect.syntax.unwrap_or_else(guess) {
            Syntax::Named => self.read_items(source, lexer, None)?,
            Syntax::DeBruijn => self.read_items(source, lexer, Some(dialect.index_base))?,
            Syntax::Blc => {
                let terms = read_bits(lexer, &mut self.resolver)
                    .map_err(|fault| fault.locate(&self.sources))?;
                Runnable { terms, ..Runnable::default() }
            }
        };
        self.reading.pop();
        Ok(runnable)
    }

    fn read_items(
        &mut self,
        source: &Source,
        mut lexer: Lexer,
        index_base: Option<u32>,
    ) -> Result<Runnable, Diagnostic> {
        let main = self.resolver.terms.names.intern("main");
        let mut runnable = Runnable::default();
        loop {
            let item = Parser::new(&mut lexer, &mut self.resolver, index_base).item();
            match item.map_err(|fault| fault.locate(&self.sources))? {
                None => return Ok(runnable),
                Some(Item::Term(piece)) => runnable.terms.push(piece),
                Some(Item::Definition { name, body }) => {
                    runnable.last = Some(body);
                    runnable.main = (name == main).then_some(body).or(runnable.main);
                }
                Some(Item::Import(Library::Prelude)) => self.import_prelude()?,
                Some(Item::Import(Library::File { path, span })) => {
                    let folder =
                        source.path.as_deref().and_then(Path::parent).unwrap_or(Path::new(""));
                    self.import_file(&folder.join(path), span)?;
                }
            }
        }
    }

    pub fn import_prelude(&mut self) -> Result<(), Diagnostic> {
        self.import(None, Dialect::default(), |_| Ok(Source::new("<prelude>", PRELUDE)))
    }

    pub fn import_file(&mut self, path: &Path, span: Span) -> Result<(), Diagnostic> {
        let refuse = |sources: &Sources, cause: String| Fault::new(span, cause).locate(sources);
        let identity = Some(path.canonicalize().unwrap_or(path.into()));
        if let Some(first) = self.reading.iter().position(|(open, _)| *open == identity) {
            let names: Vec<_> = self.reading[first..]
                .iter()
                .chain([&self.reading[first]])
                .map(|(_, name)| name.as_str())
                .collect();
            return Err(refuse(
                &self.sources,
                format!("the imports form a cycle: {}", names.join(" → ")),
            ));
        }
        if self.reading.len() > DEEPEST_IMPORT {
            return Err(refuse(
                &self.sources,
                format!("imports are nested over {DEEPEST_IMPORT} deep"),
            ));
        }
        let dialect = Dialect { syntax: None, ..self.dialect };
        self.import(identity, dialect, |sources| {
            Source::open(path).map_err(|error| refuse(sources, error.to_string()))
        })
    }

    /// A library sees none of its importer's definitions, so it is read only once.
    fn import(
        &mut self,
        identity: Option<PathBuf>,
        dialect: Dialect,
        open: impl FnOnce(&Sources) -> Result<Source, Diagnostic>,
    ) -> Result<(), Diagnostic> {
        if !self.libraries.contains_key(&identity) {
            let source = open(&self.sources)?;
            let importer = std::mem::take(&mut self.resolver.latest);
            self.read(&source, dialect)?;
            self.libraries
                .insert(identity.clone(), std::mem::replace(&mut self.resolver.latest, importer));
        }
        self.resolver.latest.extend(&self.libraries[&identity]);
        Ok(())
    }
}
