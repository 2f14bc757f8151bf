//! The stack, innermost frame first.

use super::rows::{Number, Row};
use super::{Pane, Spot, View};
use crate::text::grouped;
use crate::tui::widgets::{Content, Room};
use crate::view::{Role, Text};

pub(super) fn content(view: &View, spot: Spot, room: Room) -> Content {
    let (scene, depth) = (&view.scene, view.track.now().depth);
    if depth == 0 {
        return Content::remark("• empty", room).titled("Stack", "");
    }
    let new = view.track.last_rule().map_or(0, |rule| rule.stack.made());
    let selected = spot.position.unwrap_or(0).min(depth - 1);
    let content = Content::list(depth, selected, view.desk.active == Pane::Stack, room, |rows| {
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
            match spot.unfolded > 0 && number == selected {
                true => row.unfolded(scene, placed.frame.operand(), room),
                false => row.folded(room),
            }
        });
        lines.collect()
    });
    Content { abridged: spot.unfolded == 0, ..content.titled("Stack", grouped(depth as u64)) }
}
