//! A machine file as it is written.

use std::ops::Range;

use super::word::Tag;

pub(super) struct Mistake {
    pub place: Range<usize>,
    pub cause: String,
}

pub(super) fn mistake<T>(place: &Range<usize>, cause: impl Into<String>) -> Result<T, Mistake> {
    Err(Mistake { place: place.clone(), cause: cause.into() })
}

/// A piece of the text with its place.
#[derive(Clone, Default)]
pub(super) struct Spelling {
    pub place: Range<usize>,
    pub text: String,
}

/// A pattern, or data to build.
#[derive(Clone)]
pub(super) struct Phrase {
    pub place: Range<usize>,
    pub kind: PhraseKind,
}

#[derive(Clone)]
pub(super) enum PhraseKind {
    Metavariable(String),
    Number(u32),
    Quoted(String),
    /// An application, a closure, a list or the like.
    Standard(Tag, Vec<Phrase>),
    /// A constructor, a tuple or a look-up.
    Named(String, Vec<Phrase>),
    Annotated(Box<Phrase>, String),
    Abstraction {
        binder: Option<Box<Phrase>>,
        body: Box<Phrase>,
    },
    Sum {
        is_minus: bool,
        sides: Box<[Phrase; 2]>,
    },
}

/// One side of a rule. Without a tag it is no configuration, but a term or a result.
pub(super) struct RuleSide {
    pub written: Spelling,
    pub tag: Option<String>,
    pub registers: Vec<Phrase>,
    /// Each location with its content.
    pub store: Vec<[Phrase; 2]>,
}

pub(super) struct WrittenRule {
    pub number: u8,
    pub title: Spelling,
    pub sides: [RuleSide; 2],
}

#[derive(Default)]
pub(super) struct Figure {
    pub title: Option<String>,
    pub implements: Option<Spelling>,
    pub betas: Vec<(u8, Range<usize>)>,
    pub numbers: Vec<String>,
    pub constants: Vec<String>,
    /// Each with its tag.
    pub modes: Vec<(Spelling, Vec<String>)>,
    pub depth: Option<Spelling>,
    pub decodings: Vec<[Phrase; 2]>,
    pub rules: Vec<WrittenRule>,
}

impl Phrase {
    /// The frames in front of a list, and its tail.
    pub fn as_list(&self) -> (Vec<&Self>, &Self) {
        let (mut frames, mut tail) = (Vec::new(), self);
        while let PhraseKind::Standard(Tag::CONS, parts) = &tail.kind {
            frames.push(&parts[0]);
            tail = &parts[1];
        }
        (frames, tail)
    }

    /// The same for two phrases that stand for the same datum.
    pub fn key(&self) -> String {
        let all = |parts: &[Self]| parts.iter().map(Self::key).collect::<Vec<_>>().join(",");
        match &self.kind {
            PhraseKind::Metavariable(name) => name.clone(),
            PhraseKind::Number(value) => value.to_string(),
            PhraseKind::Quoted(name) => format!("{name:?}"),
            PhraseKind::Standard(tag, parts) => format!("#{}({})", tag.0, all(parts)),
            PhraseKind::Named(name, parts) => format!("{name}({})", all(parts)),
            PhraseKind::Annotated(inside, annotation) => {
                format!("{{{}}}{annotation}", inside.key())
            }
            PhraseKind::Abstraction { binder, body } => {
                let level =
                    binder.as_ref().filter(|binder| matches!(binder.kind, PhraseKind::Named(..)));
                format!("λ({};{})", level.map(|level| level.key()).unwrap_or_default(), body.key())
            }
            PhraseKind::Sum { is_minus, sides } => {
                format!("{}({})", if *is_minus { '-' } else { '+' }, all(&**sides))
            }
        }
    }
}
