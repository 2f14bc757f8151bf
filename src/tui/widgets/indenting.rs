//! Breaking a long term at its structure.

use std::iter;

use foldhash::HashMap;

use super::wrapping::{Glyph, assemble, glyphs, width};
use crate::view::Text;

const INDENT: usize = 2;

/// A bracket that is open, or the whole term.
struct Group {
    /// Of the lines that start inside it.
    indent: usize,
    end: usize,
    /// The line on which its last item began.
    item_line: usize,
}

/// An argument or a body that does not fit starts a new line, under the line that its application or
/// its λ began on. A last argument that fits no line stays, so a long list makes no staircase.
pub(crate) fn indent_term(text: &Text, columns: usize) -> Vec<Text> {
    if width(text) <= columns {
        return vec![text.clone()];
    }
    let glyphs: Vec<_> = glyphs(text).collect();
    let offsets: Vec<_> = iter::once(0)
        .chain(glyphs.iter().scan(0, |used, glyph| {
            *used += glyph.width;
            Some(*used)
        }))
        .collect();
    let closers = closers(&glyphs);
    let mut groups = vec![Group { indent: INDENT, end: glyphs.len(), item_line: 0 }];
    let (mut lines, mut start, mut indent) = (Vec::new(), 0, 0);
    for (at, glyph) in glyphs.iter().enumerate() {
        groups.pop_if(|group| group.end < at);
        let used = indent + offsets[at] - offsets[start];
        let Some(group) = groups.last_mut() else { break };
        let mut resume = (used + glyph.width > columns && at > start).then_some(at);
        if glyph.text == " " {
            let is_body = at > 0 && glyphs[at - 1].text == ".";
            let end = if is_body { group.end } else { end_of_item(&glyphs, &closers, at + 1) };
            let (length, room) = (offsets[end] - offsets[at], columns.saturating_sub(used));
            let fits_below = group.indent + length <= columns + 1;
            let hangs = end == group.end && !fits_below && room > columns / 3;
            let follows_a_block = group.item_line < lines.len() && length > 4;
            resume = (follows_a_block || length > room && !hangs).then_some(at + 1);
            group.item_line = lines.len() + usize::from(resume.is_some());
        }
        if let Some(resume) = resume {
            lines.push(
                Text::plain(" ".repeat(indent)).then(assemble(glyphs[start..at].iter().copied())),
            );
            (start, indent) = (resume, group.indent.min(columns / 2));
        }
        if let Some(&end) = closers.get(&at) {
            groups.push(Group {
                indent: (indent + INDENT).min(columns / 2),
                end,
                item_line: lines.len(),
            });
        }
    }
    lines.push(Text::plain(" ".repeat(indent)).then(assemble(glyphs[start..].iter().copied())));
    lines
}

/// From each opening bracket to its closing one.
fn closers(glyphs: &[Glyph]) -> HashMap<usize, usize> {
    let (mut open, mut closers) = (Vec::new(), HashMap::default());
    for (at, glyph) in glyphs.iter().enumerate() {
        match glyph.text {
            "(" | "[" => open.push(at),
            ")" | "]" => closers.extend(open.pop().map(|opener| (opener, at))),
            _ => {}
        }
    }
    closers
}

fn end_of_item(glyphs: &[Glyph], closers: &HashMap<usize, usize>, mut at: usize) -> usize {
    while glyphs.get(at).is_some_and(|glyph| ![" ", ")", "]"].contains(&glyph.text)) {
        at = closers.get(&at).unwrap_or(&at) + 1;
    }
    at
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{seeded, terms};

    fn lines(term: &str, columns: usize) -> Vec<String> {
        indent_term(&Text::plain(term), columns).iter().map(Text::to_string).collect()
    }

    #[test]
    fn arguments_and_bodies_move_down_whole() {
        assert_eq!(
            lines("test (first argument) (λx. other x (inner thing)) last", 24),
            ["test (first argument)", "  (λx. other x", "    (inner thing))", "  last"]
        );
    }

    proptest! {
        #![proptest_config(seeded(300))]

        #[test]
        fn every_line_fits_and_nothing_is_lost(term in terms(), columns in 1..40_usize) {
            let lines = lines(&term, columns);
            prop_assert!(lines.iter().all(|line| line.chars().count() <= columns), "{lines:?}");
            prop_assert_eq!(lines.concat().replace(' ', ""), term.replace(' ', ""));
        }
    }
}
