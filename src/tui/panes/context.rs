//! The reduction context: the term around the focus, and the same in the paper's grammars.

use super::term::unfolding;
use super::{PaneState, PaneView};
use crate::decode::Part;
use crate::tui::widgets::{Content, InnerSize, most_detailed, one_line, width, wrap};
use crate::view::{Detail, Role, Text};

/// The width of the rows' labels.
const LABELS: usize = 11;

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let scene = &view.scene;
    let lines = |text: &Text| wrap(text, size.columns).len();
    let draw = |detail| scene.context(Part::Hole, detail);
    let context = unfolding(state, size, draw, |text| lines(text) <= size.rows.div_ceil(3));
    let path_rows = if size.rows > 8 { 2 } else { 1 };
    let path = (1..=size.columns / 4)
        .rev()
        .map(|frames| scene.path(frames))
        .find(|path| lines(path) <= path_rows);

    let term = |label: &str, draw: &dyn Fn(Detail) -> Text| {
        let columns = size.columns.saturating_sub(LABELS);
        labelled(label, one_line(columns, |nodes| draw(Detail::folded(nodes))))
    };
    let list = |label: &str, draw: &dyn Fn(usize, Detail) -> Text| {
        let rows = (size.rows / 5).max(1) << state.unfolded;
        let draw = |nodes: usize| labelled(label, draw(nodes / 6, Detail::folded(nodes.min(16))));
        most_detailed(size.columns * rows, draw, |text| {
            lines(text) <= rows || width(text) <= size.columns
        })
    };
    let mut paragraphs = vec![context];
    paragraphs.extend((view.cursor.now().depth > 0).then(|| path.unwrap_or_else(|| scene.path(1))));
    if scene.redex(Detail::folded(2)).is_some() {
        paragraphs.push(term("redex", &|detail| scene.redex(detail).unwrap_or_default()));
        paragraphs.push(term("contractum", &|detail| scene.contractum(detail).unwrap_or_default()));
    }
    paragraphs.push(term("result", &|detail| scene.prefix(detail)));
    paragraphs.push(list("inside-out", &|frames, detail| scene.inside_out(frames, detail)));
    paragraphs.push(list("outside-in", &|frames, detail| scene.outside_in(frames, detail)));
    Content::prose(&paragraphs, size, state.position)
        .titled("Context", scene.phase().unwrap_or_default())
}

fn labelled(label: &str, text: Text) -> Text {
    Text::new(Role::Dim, format!("{label:LABELS$}")).then(text)
}
