//! Where a term is written.

use crate::syntax::Program;
use crate::term::{TermId, Terms};

pub(crate) fn line_of(program: &Program, term: TermId) -> Option<usize> {
    let span = Some(program.terms.provenance(term).span).filter(|span| !span.is_empty())?;
    Some(program.sources.file_of(span)?.line_of(span.start))
}

/// The function or the definition, unless it is outside all of them.
pub(crate) fn owner_of(terms: &Terms, term: TermId) -> Option<&str> {
    let function = terms.enclosing(term).map(|enclosing| terms.functions[enclosing.function].name);
    Some(&terms.names[function.unwrap_or(terms.provenance(term).owner)])
        .filter(|&name| name != "(top)")
}

/// `:10`, with the file's name before it unless that is the main one.
pub(crate) fn short_place(program: &Program, term: TermId) -> Option<String> {
    let file = program.sources.file_of(program.terms.provenance(term).span)?;
    let is_main = program.main_file().is_some_and(|main| main.base == file.base);
    let name = file.source.name.rsplit(std::path::MAIN_SEPARATOR).next().filter(|_| !is_main);
    Some(format!("{}:{}", name.unwrap_or_default(), line_of(program, term)?))
}
