//! The one rule for other people's files. A text that reads coherently keeps its meaning. One that
//! fails, or shows evidence of a habit, is read by that habit, with a note. Doubt gives a warning.

use super::draft::{Draft, Reading, Remark};
use crate::syntax::input::Habit;
use crate::syntax::source::Fault;
use crate::term::Span;

/// In the order in which they are tried, each with its word for `--from` and what it does.
const HABITS: [(Habit, &str, &str); 10] = [
    (Habit::Scheme, "scheme", "this is read as Scheme, with each function curried"),
    (Habit::SemicolonComments, "semicolon-comments", "`;` is read as the start of a comment"),
    (Habit::Latex, "latex", "LaTeX's commands are read as names and signs"),
    (
        Habit::Elsa,
        "elsa",
        "this is read as Elsa: each chain's first term runs, and its steps are not checked",
    ),
    (Habit::Tapl, "tapl", "this is read as in TAPL, where `x/;` declares a free variable"),
    (Habit::SquareBrackets, "brackets", "square brackets are read as round ones"),
    (Habit::Hyphens, "hyphens", "a hyphen is read as part of a name"),
    (Habit::Dollar, "dollar", "`$` is read as Haskell's application"),
    (Habit::Keywords, "keywords", "this word is read as a keyword before a definition"),
    (Habit::SemicolonEnds, "semicolon-ends", "this line is read as going on, up to a `;`"),
];

impl Draft<'_> {
    /// Takes the offset of the text among the program's sources.
    pub(in crate::syntax) fn adopt_habits(
        &mut self,
        forced: Option<Habit>,
        base: u32,
    ) -> Result<Vec<Remark>, Fault> {
        let place =
            |offset: usize| Span { start: base + offset as u32, end: base + offset as u32 + 1 };
        let mut remarks = Vec::new();
        for (habit, flag, effect) in HABITS {
            let Reading { edits, evidence, doubt } =
                self.reading(habit, forced == Some(habit)).map_err(|fault| fault.shifted(base))?;
            let is_adopted = forced == Some(habit) || evidence.is_some();
            if is_adopted {
                self.apply(&edits);
                self.adopt_style(habit);
            }
            let remark = match (evidence, doubt) {
                _ if forced == Some(habit) => None,
                (Some(at), _) => Some((at, effect.into())),
                (None, Some(at)) => Some((
                    at,
                    format!("this may not mean what it seems to; with --from {flag}, {effect}"),
                )),
                (None, None) => None,
            };
            remarks.extend(remark.map(|(at, text)| Remark { span: place(at), text }));
            // Scheme is translated whole, and the `;` that it leaves start no comments.
            if is_adopted && habit == Habit::Scheme {
                break;
            }
        }
        self.keep_defined_words_whole();
        Ok(remarks)
    }

    fn reading(&mut self, habit: Habit, is_forced: bool) -> Result<Reading, Fault> {
        Ok(match habit {
            Habit::Scheme => return self.as_scheme(is_forced),
            Habit::SemicolonComments => self.with_semicolon_comments(),
            Habit::Latex => return self.as_latex(is_forced),
            Habit::Elsa => self.as_elsa(),
            Habit::Tapl => self.as_tapl(),
            Habit::SquareBrackets => return self.with_square_brackets(),
            Habit::Hyphens => self.with_hyphens(),
            Habit::Dollar => self.with_dollar(),
            Habit::Keywords => self.with_keywords(),
            Habit::SemicolonEnds => self.with_semicolon_ends(),
        })
    }

    fn adopt_style(&mut self, habit: Habit) {
        let style = &mut self.style;
        style.has_hyphens |= matches!(habit, Habit::Scheme | Habit::Hyphens);
        style.has_dollar |= habit == Habit::Dollar;
        style.ignores_columns |=
            matches!(habit, Habit::Scheme | Habit::Elsa | Habit::Tapl | Habit::SemicolonEnds);
    }
}
