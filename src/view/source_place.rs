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
