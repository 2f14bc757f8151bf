//! The environment of the term or the closure in hand, or of the selected frame.

use super::rows::{Number, Row};
use super::{Pane, Spot, View};
use crate::tui::widgets::{Content, Room};
use crate::view::{Scope, Text};

/// The environment on show, and the frame that it belongs to if it is not the one in hand.
pub(super) fn shown(view: &View) -> (Option<Scope>, Option<usize>) {
    let selected =
        view.desk.spot(Pane::Stack).position.or((view.desk.active == Pane::Stack).then_some(0));
    let frame =
        selected.and_then(|number| Some((number, view.scene.state().stack.frames().nth(number)?)));
    match frame.filter(|_| matches!(view.desk.active, Pane::Stack | Pane::Environment)) {
        Some((number, frame)) => {
            (frame.operand().and_then(|value| view.scene.scope_of(value)), Some(number))
        }
        None => (view.scene.scope(), None),
    }
}

pub(super) fn content(view: &View, spot: Spot, room: Room) -> Content {
    let (scene, (scope, frame)) = (&view.scene, shown(view));
    let len = scene.bindings(scope).count();
    let selected = spot.position.unwrap_or(0).min(len.saturating_sub(1));
    let content = match (scope, frame) {
        (None, None) => Content::remark("none: no closure is in hand", room),
        (None, Some(_)) => Content::remark("none: this frame holds no closure", room),
        _ if len == 0 => Content::remark("• empty", room),
        _ => Content::list(len, selected, view.desk.active == Pane::Environment, room, |rows| {
            let bindings = rows.clone().zip(scene.bindings(scope).skip(rows.start));
            let lines = bindings.map(|(number, binding)| {
                let is_new = binding.made + 1 == view.track.now().step;
                let draw = |detail| scene.binding(binding, detail);
                let row = Row {
                    number: Some(Number::among(&rows, number)),
                    is_new,
                    draw,
                    tag: Text::default(),
                };
                match spot.unfolded > 0 && number == selected {
                    true => row.unfolded(scene, Some(binding.value), room),
                    false => row.folded(room),
                }
            });
            lines.collect()
        }),
    };
    let content = match frame {
        Some(number) if room.columns < 24 => {
            Content { footer: format!("of frame {number}"), ..content }.titled("Environment", "")
        }
        _ => content.titled(
            "Environment",
            frame.map(|number| format!("of frame {number}")).unwrap_or_default(),
        ),
    };
    Content { abridged: spot.unfolded == 0 && len > 0, ..content }
}
