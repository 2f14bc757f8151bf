//! The stack, innermost frame first.

use super::rows::{Number, Row};
use super::{Pane, PaneState, PaneView};
use crate::text::grouped;
use crate::tui::widgets::{Content, InnerSize};
use crate::view::{Role, Text};

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let (scene, depth) = (&view.scene, view.cursor.now().depth);
    if depth == 0 {
        return Content::remark("• empty", size).titled("Stack", "");
    }
    let new = view.cursor.last_rule().map_or(0, |rule| rule.stack.made());
    let selected = state.position.unwrap_or(0).min(depth - 1);
    let content =
        Content::list(depth, selected, view.pane_states.active == Pane::Stack, size, |rows| {
            let frames = rows.clone().zip(scene.frames().skip(rows.start));
            let lines = frames.map(|(number, placed)| {
                let kind = scene.machine.frame(placed.frame.kind()).map_or("", |style| style.stack);
                let draw = |detail| scene.frame(placed, detail);
                let row = Row {
                    number: Some(Number::among(&rows, number)),
                    is_new: number < new,
                    draw,
                    tag: Text::new(Role::Dim, kind),
                };
                match state.unfolded > 0 && number == selected {
                    true => row.unfolded(scene, placed.frame.operand(), size),
                    false => row.folded(size),
                }
            });
            lines.collect()
        });
    Content { abridged: state.unfolded == 0, ..content.titled("Stack", grouped(depth as u64)) }
}
