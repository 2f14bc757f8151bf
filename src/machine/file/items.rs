//! Reads the items of a machine file.

use super::compiled::MOST_REGISTERS;
use super::figure::{Figure, Mistake, RuleSide, Spelling, WrittenRule, mistake};
use super::phrases::{PhraseReader, number};
use super::symbols::{Symbol, Symbols};
use crate::machine::rule::MOST_RULES;
use crate::text::nearest;

const KEYWORDS: [&str; 8] =
    ["machine", "implements", "beta", "number", "constant", "mode", "depth", "decode"];

pub(super) fn read_figure(text: &str) -> Result<Figure, Mistake> {
    let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1));
    let starts_an_item = |&at: &usize| {
        at == 0 || !(text[at..].starts_with(char::is_whitespace) || text[at..].starts_with("--"))
    };
    let starts: Vec<_> = line_starts.filter(starts_an_item).chain([text.len()]).collect();
    let mut figure = Figure::default();
    for bounds in starts.windows(2) {
        let mut reader = PhraseReader::new(Symbols { text: &text[..bounds[1]], at: bounds[0] });
        figure.read_item(&mut reader)?;
        if let (found, place) = reader.symbols.next()?
            && found != Symbol::End
        {
            return mistake(
                &place,
                "the item was complete before this; a new one starts in column 1",
            );
        }
    }
    Ok(figure)
}

impl Figure {
    fn read_item(&mut self, reader: &mut PhraseReader) -> Result<(), Mistake> {
        let (keyword, place) = match reader.symbols.next()? {
            (Symbol::End, _) => return Ok(()),
            (Symbol::Digits(digits), place) => {
                return read_rule(rule_number(&digits, &place)?, reader)
                    .map(|rule| self.rules.push(rule));
            }
            (Symbol::Word(keyword), place) => (keyword, place),
            (_, place) => {
                return mistake(
                    &place,
                    "an item starts with a rule's number or a keyword; indent a line that goes on",
                );
            }
        };
        let symbols = &mut reader.symbols;
        match keyword.as_str() {
            "machine" => self.title = Some(symbols.take_while(|_| true).text),
            "implements" => self.implements = Some(symbols.take_while(|_| true)),
            "depth" => self.depth = Some(symbols.take_while(|_| true)),
            "beta" => {
                while let Symbol::Digits(digits) = symbols.peek()? {
                    let (_, place) = symbols.next()?;
                    self.betas.push((rule_number(&digits, &place)?, place));
                }
            }
            "number" => self.numbers.extend(letters(symbols)?),
            "constant" => self.constants.extend(letters(symbols)?),
            "mode" => self.modes.push(read_mode(reader)?),
            "decode" => {
                let pattern = reader.phrase()?;
                reader.expect("=")?;
                self.decodings.push([pattern, reader.phrase()?]);
            }
            _ => {
                let hint = nearest(&keyword, KEYWORDS.into_iter())
                    .map_or("a rule starts with its number".into(), |near| {
                        format!("did you mean `{near}`?")
                    });
                return mistake(&place, format!("`{keyword}` starts no item; {hint}"));
            }
        }
        Ok(())
    }
}

fn rule_number(digits: &str, place: &std::ops::Range<usize>) -> Result<u8, Mistake> {
    number(digits, place, MOST_RULES as u32 - 1).map(|number| number as u8)
}

fn letters(symbols: &mut Symbols) -> Result<Vec<String>, Mistake> {
    let mut letters = Vec::new();
    loop {
        match symbols.next()? {
            (Symbol::End, _) => return Ok(letters),
            (Symbol::Word(letter), _) if letter.chars().count() == 1 => letters.push(letter),
            (_, place) => return mistake(&place, "expected the letter of a metavariable here"),
        }
    }
}

fn read_tag(symbols: &mut Symbols) -> String {
    symbols.take_while(|c| !c.is_whitespace() && !",-→⟶".contains(c)).text
}

fn read_mode(reader: &mut PhraseReader) -> Result<(Spelling, Vec<String>), Mistake> {
    let (start, mut registers) = (reader.start()?, Vec::new());
    reader.expect("⟨")?;
    while registers.is_empty() || reader.skip(",")? {
        match reader.symbols.next()? {
            (Symbol::Word(name), place) if registers.contains(&name) => {
                return mistake(&place, "two registers have this name");
            }
            (Symbol::Word(name), _) if registers.len() < MOST_REGISTERS => registers.push(name),
            (_, place) => {
                return mistake(
                    &place,
                    format!("expected the name of one of at most {MOST_REGISTERS} registers"),
                );
            }
        }
    }
    reader.expect("⟩")?;
    let text = read_tag(&mut reader.symbols);
    Ok((Spelling { place: start..reader.symbols.at, text }, registers))
}

fn read_rule(number: u8, reader: &mut PhraseReader) -> Result<WrittenRule, Mistake> {
    let title = reader.symbols.take_while(|c| !":⟨\n".contains(c));
    if !reader.symbols.rest().starts_with(':') || reader.symbols.rest().starts_with("::") {
        return mistake(
            &title.place,
            "a rule is written `N TITLE: LEFT → RIGHT`, and this has no `:`",
        );
    }
    reader.symbols.at += 1;
    let left = read_side(reader)?;
    reader.expect("→")?;
    Ok(WrittenRule { number, title, sides: [left, read_side(reader)?] })
}

fn read_side(reader: &mut PhraseReader) -> Result<RuleSide, Mistake> {
    let start = reader.start()?;
    let (registers, tag) = match reader.skip("⟨")? {
        true => (reader.list("⟩")?, Some(read_tag(&mut reader.symbols))),
        false => (vec![reader.phrase()?], None),
    };
    let mut store = Vec::new();
    while reader.skip(",")? {
        let location = reader.phrase()?;
        reader.expect("↦")?;
        store.push([location, reader.phrase()?]);
    }
    Ok(RuleSide {
        written: reader.symbols.spelling(start..reader.symbols.at),
        tag,
        registers,
        store,
    })
}
