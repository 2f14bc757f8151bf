//! The bytes from a terminal, cut into keys, pastes and answers. Nothing here waits for more.

use std::time::Duration;

use crossterm::event::Event;

const ESC: u8 = 0x1b;
const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";

#[derive(Debug, PartialEq)]
pub(super) enum Sequence {
    Event(Event),
    Background {
        is_light: bool,
    },
    /// The answer that every terminal gives, and so the sign that no other will come.
    Identity,
    Unknown,
}

/// The silence after which an unfinished sequence is all that there will be. Esc and Alt-[ are
/// starts of longer sequences, which only time tells apart.
pub(super) fn patience(unfinished: &[u8], awaits_answer: bool) -> Duration {
    Duration::from_millis(match unfinished.len() {
        ..=2 if awaits_answer => 200,
        ..=2 => 15,
        _ => 3000,
    })
}

/// The length of the first sequence, if it is whole.
pub(super) fn length(bytes: &[u8]) -> Option<usize> {
    let first_after = |from: usize, ends: fn(u8) -> bool| {
        bytes[from..].iter().position(|&byte| ends(byte)).map(|at| from + at)
    };
    let length = match *bytes {
        [] | [ESC] | [ESC, b']'] => return None,
        [ESC, ESC, ..] => 1,
        _ if bytes.starts_with(PASTE_START) => {
            bytes.windows(PASTE_END.len()).position(|end| end == PASTE_END)? + PASTE_END.len()
        }
        [ESC, b'[', b'M', ..] => 6,
        [ESC, b'[', b'[', ..] => 4,
        [ESC, b'[', ..] => {
            let last = first_after(2, |byte| !(b' '..=b'?').contains(&byte))?;
            last + usize::from(bytes[last].is_ascii_graphic())
        }
        [ESC, b']', b'0'..=b'9', ..] => {
            let end = first_after(2, |byte| byte.is_ascii_control())?;
            match bytes[end..] {
                [ESC] => return None,
                [ESC, b'\\', ..] => end + 2,
                [0x07, ..] => end + 1,
                _ => end,
            }
        }
        [ESC, b'O', ..] => 3,
        [ESC, ..] => 1 + length(&bytes[1..])?,
        [first, ..] => {
            let more = (first.leading_ones() as usize).saturating_sub(1).min(3);
            let stray = bytes[1..].iter().take(more).position(|byte| byte.leading_ones() != 1);
            1 + stray.unwrap_or(more)
        }
    };
    (length <= bytes.len()).then_some(length)
}

pub(super) fn meaning(bytes: &[u8]) -> Sequence {
    if let Some(text) = bytes.strip_prefix(PASTE_START) {
        let text = text.strip_suffix(PASTE_END).unwrap_or(text);
        return Sequence::Event(Event::Paste(String::from_utf8_lossy(text).into()));
    }
    let understood = match bytes {
        [ESC, b']', b'1', b'1', b';', colour @ .., ESC, b'\\']
        | [ESC, b']', b'1', b'1', b';', colour @ .., 0x07] => {
            let colour = xterm_color::Color::parse(colour).ok();
            colour
                .map(|colour| Sequence::Background { is_light: colour.perceived_lightness() > 0.5 })
        }
        [ESC, b'[', b'?', .., b'c'] => Some(Sequence::Identity),
        [ESC, b']', _, ..] => None,
        // The parser subtracts one from a place unchecked.
        [ESC, b'[', ..] if names_place_zero(bytes) => None,
        _ => (terminput::Event::parse_from(bytes).ok().flatten())
            .and_then(|event| terminput_crossterm::to_crossterm(event).ok())
            .map(Sequence::Event),
    };
    understood.unwrap_or(Sequence::Unknown)
}

fn names_place_zero(bytes: &[u8]) -> bool {
    match bytes {
        [ESC, b'[', b'M', report @ ..] => report.iter().skip(1).any(|&byte| byte <= b' '),
        [numbers @ .., b'M' | b'm' | b'R'] => numbers
            .rsplit(|byte| b";[".contains(byte))
            .take(2)
            .any(|number| number.iter().all(|&digit| digit == b'0')),
        _ => false,
    }
}

#[cfg(test)]
mod tests {
    use crossterm::event::KeyCode;
    use proptest::prelude::*;

    use super::*;

    fn read_in_pieces(bytes: &[u8], size: usize) -> Vec<Sequence> {
        let (mut pending, mut sequences) = (Vec::new(), Vec::new());
        for piece in bytes.chunks(size) {
            pending.extend(piece);
            while let Some(length) = length(&pending) {
                sequences.push(meaning(pending.drain(..length).as_slice()));
            }
        }
        sequences
    }

    #[test]
    fn answers_are_never_keys_however_they_are_cut() {
        let bytes =
            "λ\x1b]11;rgb:ffff/ffff/eeee\x1b\\\x1b[?62;4c\x1b[D\x1b[200~a\rb\x1b[201~".as_bytes();
        let key = |code: KeyCode| Sequence::Event(Event::Key(code.into()));
        for size in 1..bytes.len() {
            let expected = [
                key(KeyCode::Char('λ')),
                Sequence::Background { is_light: true },
                Sequence::Identity,
                key(KeyCode::Left),
                Sequence::Event(Event::Paste("a\rb".into())),
            ];
            assert_eq!(read_in_pieces(bytes, size), expected);
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(20_000))]
        #[test]
        fn ctrl_c_gets_through_after_any_noise(noise in "(\x1b\\[?[\\[\\]<?O]?[0-9;:]{0,7}[MmRu~A-Z\\PC]?){1,3}") {
            let sequences = read_in_pieces(format!("{noise}\x03\x03\x03\x03").as_bytes(), 3);
            prop_assume!(!noise.contains("[200~"));
            prop_assert_eq!(sequences.last(), Some(&meaning(b"\x03")));
        }
    }
}
