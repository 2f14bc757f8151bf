//! What colours a terminal has, and speaking to it in those.

use std::io::{self, Write};

use anstyle::{Ansi256Color, RgbColor};
use ratatui::style::Color;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Colours {
    None,
    Sixteen,
    Indexed,
    True,
}

impl Colours {
    /// What the terminal can do, by the variables that it sets.
    pub fn detect() -> Self {
        let variable = |name| std::env::var(name).unwrap_or_default();
        let (term, is_true) =
            (variable("TERM"), matches!(&*variable("COLORTERM"), "truecolor" | "24bit"));
        match term.as_str() {
            _ if is_true || term.ends_with("direct") || cfg!(windows) => Self::True,
            _ if ["256", "kitty", "alacritty", "foot", "ghostty", "wezterm"]
                .iter()
                .any(|known| term.contains(known)) =>
            {
                Self::Indexed
            }
            "dumb" | "vt100" | "vt102" | "vt220" => Self::None,
            _ => Self::Sixteen,
        }
    }

    /// The nearest colour that there is.
    pub fn nearest(self, colour: Color) -> Color {
        let wanted = match (self, colour) {
            (Self::None, _) => return Color::Reset,
            (Self::Indexed, Color::Rgb(r, g, b)) => {
                return Color::Indexed(anstyle_lossy::rgb_to_xterm(RgbColor(r, g, b)).0);
            }
            (Self::Sixteen, Color::Rgb(r, g, b)) => RgbColor(r, g, b).into(),
            (Self::Sixteen, Color::Indexed(index)) => Ansi256Color(index).into(),
            _ => return colour,
        };
        Color::Indexed(
            Ansi256Color::from_ansi(anstyle_lossy::color_to_ansi(
                wanted,
                anstyle_lossy::palette::VGA,
            ))
            .0,
        )
    }
}

/// Standard output, a whole frame at a time. crossterm asks even for the first sixteen colours by
/// their index among 256, so for a terminal with only those, this rewrites the requests.
pub(super) struct FrameWriter {
    frame: Vec<u8>,
    colours: Colours,
}

impl FrameWriter {
    pub fn new(colours: Colours) -> Self {
        Self { frame: Vec::new(), colours }
    }
}

impl Write for FrameWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.frame.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        let mut frame = std::mem::take(&mut self.frame);
        if self.colours == Colours::Sixteen {
            let text = String::from_utf8_lossy(&frame);
            frame = text
                .split("\x1b[")
                .enumerate()
                .map(|(n, piece)| if n == 0 { piece.into() } else { in_sixteen(piece) })
                .collect::<String>()
                .into();
        }
        let mut out = io::stdout().lock();
        out.write_all(&frame).and_then(|()| out.flush())
    }
}

/// Takes what follows the start of a control sequence, and gives it back whole.
fn in_sixteen(sequence: &str) -> String {
    let (parameters, rest) =
        sequence.split_at(sequence.find(|c: char| !c.is_ascii_digit() && c != ';').unwrap_or(0));
    let mut codes: Vec<String> = Vec::new();
    for parameter in parameters.split(';') {
        let base = match &codes[codes.len().saturating_sub(2)..] {
            [layer, mode] if mode == "5" && layer == "38" => Some(30),
            [layer, mode] if mode == "5" && layer == "48" => Some(40),
            _ => None,
        };
        match base.zip(parameter.parse::<u32>().ok()).filter(|_| rest.starts_with('m')) {
            Some((base, index)) => drop(
                codes.splice(codes.len() - 2.., [(base + index % 8 + index / 8 * 60).to_string()]),
            ),
            None => codes.push(parameter.into()),
        }
    }
    format!("\x1b[{}{rest}", codes.join(";"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_sixteen_colours_get_their_own_codes() {
        assert_eq!(in_sixteen("38;5;9;48;5;3m38;5;1m"), "\x1b[91;43m38;5;1m");
        assert_eq!([in_sixteen("38;5;1H"), in_sixteen("?25l")], ["\x1b[38;5;1H", "\x1b[?25l"]);
    }

    #[test]
    fn colours_come_down_to_what_there_is() {
        let red = Color::Rgb(255, 0, 0);
        let nearest =
            [Colours::True, Colours::Indexed, Colours::Sixteen].map(|colours| colours.nearest(red));
        assert_eq!(nearest, [red, Color::Indexed(196), Color::Indexed(1)]);
    }
}
