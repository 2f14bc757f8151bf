//! From the bytes that an editor saved to clean text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) struct Decoded<'a> {
    pub text: Cow<'a, str>,
    pub is_guessed: bool,
}

/// The text, or what is wrong with the bytes.
pub(super) fn decode(bytes: &[u8]) -> Result<Decoded<'_>, String> {
    let (declared, body) = match Encoding::for_bom(bytes) {
        Some((encoding, mark)) => (Some(encoding), &bytes[mark..]),
        None => (unmarked_utf16(bytes), bytes),
    };
    let strictly = |encoding: &'static Encoding| {
        encoding.decode_without_bom_handling_and_without_replacement(body)
    };
    let decoded = match (strictly(declared.unwrap_or(UTF_8)), declared) {
        (Some(text), _) => Decoded { text, is_guessed: false },
        (None, Some(encoding)) => {
            return Err(format!("it starts as {} but does not go on so", encoding.name()));
        }
        (None, None) => {
            Decoded { text: WINDOWS_1252.decode_without_bom_handling(body).0, is_guessed: true }
        }
    };
    match decoded.text.contains('\0') {
        true => Err("it is a binary file, not text in UTF-8 or UTF-16".into()),
        false => Ok(decoded),
    }
}

/// Spaces, dots and brackets have a zero byte in UTF-16, always on the same side.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = bytes[..bytes.len().min(4096)].chunks_exact(2);
    let zeros = |side: usize| units.clone().filter(|unit| unit[side] == 0).count();
    let mostly = |side: usize| zeros(side) * 3 > units.len() && zeros(side) > 8 * zeros(1 - side);
    match bytes.len().is_multiple_of(2) {
        true if mostly(1) => Some(UTF_16LE),
        true if mostly(0) => Some(UTF_16BE),
        _ => None,
    }
}

/// Makes every line end `\n`, and drops the characters that take no room.
pub(super) fn tidy(text: &str) -> Cow<'_, str> {
    let is_invisible =
        |c| matches!(c, '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}'..='\u{2064}' | '\u{feff}');
    let is_line_end = |c| matches!(c, '\r' | '\u{85}' | '\u{2028}' | '\u{2029}');
    // DOS editors end a file with Ctrl-Z.
    let text = text.strip_suffix('\x1a').unwrap_or(text);
    if !text.contains(|c| is_invisible(c) || is_line_end(c)) {
        return text.into();
    }
    let visible =
        text.split("\r\n").flat_map(|line| ['\n'].into_iter().chain(line.chars())).skip(1);
    visible.filter(|&c| !is_invisible(c)).map(|c| if is_line_end(c) { '\n' } else { c }).collect()
}
