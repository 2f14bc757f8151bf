//! The steps around the cursor, each with the rule that leaves it.

use super::View;
use crate::history::{Moment, Target};
use crate::machine::Duty;
use crate::tui::widgets::{Content, Room, spread};
use crate::view::{Role, Text};

pub(super) fn content(view: &View, room: Room) -> Content {
    let (nearby, now) = (view.track.nearby(), view.track.now());
    let here = nearby.partition_point(|moment| moment.step < now.step);
    let content = Content::list(nearby.len(), here, true, room, |rows| {
        let digits = nearby[rows.clone()].last().map_or(1, |moment| moment.step.to_string().len());
        nearby[rows].iter().map(|moment| vec![row(view, moment, digits, room)]).collect()
    });
    Content { footer: String::new(), ..content.titled("History", "step, rule") }
}

fn row(view: &View, moment: &Moment, digits: usize, room: Room) -> Text {
    let cursor = if moment.step == view.track.now().step { "▶" } else { " " };
    let step = Text::new(Role::Cursor, cursor).and(Role::Dim, format!("{:>digits$} ", moment.step));
    let rule = match moment.next_rule.map(|number| (number, view.scene.machine.rule(number))) {
        None => Text::new(Role::Strong, "   the end"),
        Some((number, rule)) => {
            let role = if rule.duty == Duty::Beta { Role::Beta } else { Role::Silent };
            let word = if room.columns >= 38 { " rule " } else { "" };
            Text::new(Role::Dim, word).and(role, format!("{number:>2} {}", rule.title))
        }
    };
    let leads = std::ptr::eq(view.track, &view.debugger.track);
    let stops = leads && view.debugger.breakpoints.is_at(moment);
    spread(step.then(rule), Text::new(Role::Breakpoint, if stops { "●" } else { "" }), room.columns)
}
