//! Errors that name the place and the cause.

use std::fmt;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};

use super::files::{Place, Sources};
use crate::term::Span;

/// How many characters of a long line are shown on each side of the fault.
const EXCERPT_REACH: usize = 60;

/// Text with its control characters spelled out, so that none reaches a terminal as an escape.
pub(crate) fn printable(text: &str) -> String {
    let mut shown = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '\t' => shown.push(' '),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                shown.extend(character.escape_unicode());
            }
            control if control.is_control() => shown.extend(control.escape_default()),
            other => shown.push(other),
        }
    }
    shown
}

/// A fault that knows its span but not yet its file.
#[derive(Debug)]
pub(crate) struct Fault {
    span: Span,
    cause: String,
    help: Option<String>,
}

impl Fault {
    pub fn new(span: Span, cause: impl Into<String>) -> Self {
        Self { span, cause: cause.into(), help: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    pub fn locate(self, sources: &Sources) -> Diagnostic {
        let excerpt = Excerpt::of(self.span, sources).map(Box::new);
        Diagnostic { cause: self.cause, help: self.help, excerpt }
    }
}

#[derive(Clone, Debug)]
struct Excerpt {
    place: Place,
    before: String,
    culprit: String,
    after: String,
    /// A wrong guess garbles the excerpt, and may be the true cause.
    encoding_note: Option<String>,
}

impl Excerpt {
    fn of(span: Span, sources: &Sources) -> Option<Self> {
        let (file, place) = (sources.file_of(span)?, sources.place(span)?);
        let line = file.line_span(place.line)?;
        let end = span.end.min(line.end);
        let clipped = |text: &str| match text.char_indices().nth(EXCERPT_REACH) {
            Some((cut, _)) => printable(&text[..cut]) + "…",
            None => printable(text),
        };
        let before = file.text(Span { start: line.start, end: span.start });
        Some(Self {
            before: match before.char_indices().nth_back(EXCERPT_REACH) {
                Some((cut, _)) => format!("…{}", printable(&before[cut..])),
                None => printable(before),
            },
            culprit: clipped(file.text(Span { start: span.start, end })),
            after: clipped(file.text(Span { start: end, end: line.end })),
            encoding_note: file.source.encoding_note(),
            place,
        })
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Diagnostic {
    cause: String,
    help: Option<String>,
    excerpt: Option<Box<Excerpt>>,
}

impl Diagnostic {
    pub fn new(cause: impl Into<String>) -> Self {
        Self { cause: cause.into(), help: None, excerpt: None }
    }

    pub fn help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(excerpt) = &self.excerpt else {
            f.write_str(&self.cause)?;
            return self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"));
        };
        let Excerpt { place, before, culprit, after, encoding_note } = &**excerpt;
        let underline = AnnotationKind::Primary.span(before.len()..before.len() + culprit.len());
        let snippet = Snippet::source(format!("{before}{culprit}{after}"))
            .line_start(place.line)
            .annotation(underline);
        let report = (Level::ERROR.no_name().primary_title(format!("{place}: {}", self.cause)))
            .element(snippet)
            .elements(encoding_note.iter().map(|note| Level::NOTE.message(note)))
            .elements(self.help.iter().map(|help| Level::HELP.message(help)));
        f.write_str(&Renderer::plain().render(&[report]))
    }
}

impl std::error::Error for Diagnostic {}
