//! Results and traces as text, JSON, Markdown and LaTeX.

mod lets;
mod output;
mod trace;
mod whole_term;

pub(crate) use lets::WithLets;
pub(crate) use output::{Output, is_closed_pipe, remark, use_ascii};
pub(crate) use trace::{Events, Format, Selection, Trace, parse_range};
pub(crate) use whole_term::WholeTerm;
