//! Fitting text to a width.

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use crate::view::{Role, Text};

#[derive(Clone, Copy)]
pub(super) struct Glyph<'a> {
    pub text: &'a str,
    pub width: usize,
    role: Role,
    overlay: Option<Role>,
}

pub(super) fn glyphs(text: &Text) -> impl Iterator<Item = Glyph<'_>> {
    text.0.iter().flat_map(|piece| {
        let (role, overlay) = (piece.role, piece.overlay);
        piece.text.graphemes(true).map(move |text| Glyph {
            text,
            width: text.width(),
            role,
            overlay,
        })
    })
}

pub(super) fn assemble<'a>(glyphs: impl IntoIterator<Item = Glyph<'a>>) -> Text {
    let mut text = Text::default();
    glyphs.into_iter().for_each(|glyph| text.push(glyph.text, glyph.role, glyph.overlay));
    text
}

pub(crate) fn width(text: &Text) -> usize {
    text.0.iter().map(|piece| piece.text.width()).sum()
}

/// Breaks at spaces, and inside a word only if it is longer than a line.
pub(crate) fn wrap(text: &Text, columns: usize) -> Vec<Text> {
    if width(text) <= columns {
        return vec![text.clone()];
    }
    let (mut lines, mut line, mut used) = (Vec::new(), Vec::<Glyph>::new(), 0);
    for glyph in glyphs(text) {
        if used + glyph.width > columns && !line.is_empty() {
            let space =
                line.iter().rposition(|glyph| glyph.text == " ").filter(|_| glyph.text != " ");
            let carried = line.split_off(space.map_or(line.len(), |space| space + 1));
            line.pop_if(|last| last.text == " ");
            lines.push(assemble(std::mem::replace(&mut line, carried)));
            used = line.iter().map(|glyph| glyph.width).sum();
            if glyph.text == " " {
                continue;
            }
        }
        used += glyph.width;
        line.push(glyph);
    }
    lines.push(assemble(line));
    lines
}

/// Cuts what does not fit, and says so with `…`.
pub(crate) fn clip(text: Text, columns: usize) -> Text {
    if width(&text) <= columns {
        return text;
    }
    let mut used = 0;
    let fitting = glyphs(&text).take_while(|glyph| {
        used += glyph.width;
        used < columns
    });
    assemble(fitting).and(Role::Elision, "…")
}

/// A line with one text at each end. The left one gives way.
pub(crate) fn spread(left: Text, right: Text, columns: usize) -> Text {
    let size = columns.saturating_sub(width(&right));
    let left = clip(left, size.saturating_sub(usize::from(size < columns)));
    let gap = size.saturating_sub(width(&left));
    left.and(Role::Text, " ".repeat(gap)).then(right)
}

/// The most detailed thing that passes `fits`, from a budget of `nodes` downwards.
pub(crate) fn most_detailed<T>(
    mut nodes: usize,
    draw: impl Fn(usize) -> T,
    fits: impl Fn(&T) -> bool,
) -> T {
    /// With fewer nodes than this a term says nothing.
    const FEWEST: usize = 3;
    loop {
        let drawn = draw(nodes.max(FEWEST));
        if nodes <= FEWEST || fits(&drawn) {
            return drawn;
        }
        nodes = nodes * 3 / 4;
    }
}

/// A term on one line of so many columns.
pub(crate) fn one_line(columns: usize, draw: impl Fn(usize) -> Text) -> Text {
    clip(most_detailed(columns, draw, |text| width(text) <= columns), columns)
}

/// Data on one line of so many columns, with as many items as fit.
pub(crate) fn fitted(columns: usize, draw: impl Fn(usize) -> Text) -> Text {
    let counts: Vec<_> = (1..=columns / 2).collect();
    clip(draw(counts.partition_point(|&items| width(&draw(items)) <= columns).max(1)), columns)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn wrapped(text: &str, columns: usize) -> Vec<String> {
        wrap(&Text::plain(text), columns).iter().map(Text::to_string).collect()
    }

    #[test]
    fn wrapping_prefers_spaces_and_counts_columns() {
        assert_eq!(wrapped("ab cd ef", 5), ["ab cd", "ef"]);
        assert_eq!(wrapped("ab cdef", 5), ["ab", "cdef"]);
        assert_eq!(wrapped("語字語字", 5), ["語字", "語字"]);
        assert_eq!(wrapped("e\u{301}e\u{301}e", 2), ["e\u{301}e\u{301}", "e"]);
    }

    #[test]
    fn clipping_never_splits_a_wide_character() {
        assert_eq!(clip(Text::plain("語字語"), 4).to_string(), "語…");
        assert_eq!(spread(Text::plain("abcdef"), Text::plain("S₁"), 7).to_string(), "abc… S₁");
    }
}
