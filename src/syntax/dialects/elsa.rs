//! Elsa: `let` definitions, and chains of reduction steps under `eval NAME :` or `conf NAME :`.

use super::draft::{Draft, Reading};
use crate::syntax::alphabet::canonical;
use crate::syntax::lexer::{Kind, Lexeme, Lexer, Style};

impl Draft<'_> {
    pub(super) fn as_elsa(&mut self) -> Reading {
        if !self.text.contains(':') || !(self.text.contains("eval") || self.text.contains("conf")) {
            return Reading::default();
        }
        let (mut reading, mut titles) = (Reading::default(), Vec::new());
        let mut lexer = Lexer::new(&self.text, 0, Style { has_hyphens: true, ..self.style });
        // Whether a chain is being read, and where its steps began.
        let (mut is_in_a_chain, mut steps) = (false, None);
        loop {
            let lexeme = lexer.scan();
            let (start, heading) = (lexeme.bytes().start, heading(lexeme, &mut lexer));
            if heading.is_some() || matches!(lexeme.kind, Kind::Let | Kind::End) {
                reading.edits.extend(steps.take().map(|steps| (steps..start, "".into())));
                is_in_a_chain = heading.is_some();
            }
            match (lexeme.kind, heading) {
                (Kind::End, _) => break,
                (_, Some((name, end))) => {
                    reading.evidence.get_or_insert(start);
                    reading.edits.push((start..end, ";".into()));
                    titles.push((start, canonical(name).into()));
                }
                (Kind::Let, _) => reading.edits.push((lexeme.bytes(), ";".into())),
                (Kind::Equals, _) if is_in_a_chain => drop(steps.get_or_insert(start)),
                _ => {}
            }
        }
        self.titles = titles;
        reading
    }
}

/// The name and the end of a chain's heading, if one starts here. The lexer then goes past it.
fn heading<'a>(keyword: Lexeme, lexer: &mut Lexer<'a>) -> Option<(&'a str, usize)> {
    let mut ahead = matches!(keyword.kind, Kind::Name("eval" | "conf")).then_some(*lexer)?;
    let (Kind::Name(name), colon @ Lexeme { kind: Kind::Stray(':'), .. }) =
        (ahead.scan().kind, ahead.scan())
    else {
        return None;
    };
    *lexer = ahead;
    Some((name, colon.bytes().end))
}
