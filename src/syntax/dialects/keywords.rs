//! A keyword before a definition: `let` with no `in`, `let rec`, `def` and `val`.

use foldhash::HashMap;

use super::draft::{Draft, Reading, is_at_a_head};
use crate::syntax::alphabet::canonical;
use crate::syntax::lexer::{Kind, Lexeme};

/// The uses of a word that may be a keyword.
#[derive(Default)]
struct Uses<'a> {
    /// Each with the name that it would define.
    before_a_head: Vec<(Lexeme<'a>, &'a str)>,
    is_also_a_name: bool,
}

impl Draft<'_> {
    pub(super) fn with_keywords(&self) -> Reading {
        let (bare_lets, words) = self.keyword_candidates();
        let mut reading = Reading::evident(
            bare_lets.iter().map(|keyword| (keyword.bytes(), ";".into())).collect(),
        );
        let mut words: Vec<_> = words
            .into_iter()
            .filter(|(word, uses)| !uses.is_also_a_name && !(self.known)(word))
            .collect();
        words.sort_by_key(|&(word, _)| word);
        let free = (!words.is_empty()).then(|| self.free_names()).flatten();
        for (word, Uses { before_a_head, .. }) in words {
            let is_missed = |name: &str| {
                name == "main" || free.as_ref().is_none_or(|free| free.contains(&*canonical(name)))
            };
            let first = before_a_head.first().map(|(keyword, _)| keyword.bytes().start);
            match before_a_head.len() > 1 || before_a_head.iter().any(|(_, name)| is_missed(name)) {
                true => reading.evidence = reading.evidence.into_iter().chain(first).min(),
                false => reading.doubt = first,
            }
            let replacement = if word == "rec" { "" } else { ";" };
            reading.edits.extend(
                before_a_head.iter().map(|(keyword, _)| (keyword.bytes(), replacement.into())),
            );
        }
        reading
    }

    /// The `let`s that start an item and have no `in`, and the other words.
    fn keyword_candidates(&self) -> (Vec<Lexeme<'_>>, HashMap<&str, Uses<'_>>) {
        let (mut lets, mut words) = (Vec::new(), HashMap::<_, Uses>::default());
        let mut lexer = self.scanner();
        let (mut before, mut brackets) = (Kind::Semicolon, 0_usize);
        let has_any = ["let", "def", "val"].iter().any(|word| self.text.contains(word));
        while has_any
            && let lexeme = lexer.scan()
            && lexeme.kind != Kind::End
        {
            let starts_an_item =
                brackets == 0 && (before == Kind::Semicolon || lexeme.in_first_column);
            match lexeme.kind {
                Kind::Open => brackets += 1,
                Kind::Close => brackets = brackets.saturating_sub(1),
                Kind::Let => lets.push(starts_an_item.then_some(lexeme)),
                Kind::In => drop(lets.pop()),
                Kind::Name(word @ ("def" | "val" | "rec")) => {
                    let is_in_place =
                        if word == "rec" { before == Kind::Let } else { starts_an_item };
                    let uses = words.entry(word).or_default();
                    match { lexer }.scan().kind {
                        Kind::Name(name) if is_in_place && is_at_a_head(lexer) => {
                            uses.before_a_head.push((lexeme, name))
                        }
                        _ => uses.is_also_a_name = true,
                    }
                }
                _ => {}
            }
            before = lexeme.kind;
        }
        (lets.into_iter().flatten().collect(), words)
    }
}
