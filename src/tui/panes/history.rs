//! The steps around the cursor, each with the rule that leaves it.

use super::PaneView;
use crate::history::Moment;
use crate::machine::RuleKind;
use crate::tui::widgets::{Content, InnerSize, spread};
use crate::view::{Role, Text};

pub(super) fn content(view: &PaneView, size: InnerSize) -> Content {
    let (nearby, now) = (view.cursor.nearby(), view.cursor.now());
    let here = nearby.partition_point(|moment| moment.step < now.step);
    let content = Content::list(nearby.len(), here, true, size, |rows| {
        let digits = nearby[rows.clone()].last().map_or(1, |moment| moment.step.to_string().len());
        nearby[rows].iter().map(|moment| vec![row(view, moment, digits, size)]).collect()
    });
    Content { footer: String::new(), ..content.titled("History", "step, rule") }
}

fn row(view: &PaneView, moment: &Moment, digits: usize, size: InnerSize) -> Text {
    let cursor = if moment.step == view.cursor.now().step { "▶" } else { " " };
    let step = Text::new(Role::Cursor, cursor).and(Role::Dim, format!("{:>digits$} ", moment.step));
    let rule = match moment.next_rule.map(|number| (number, view.scene.machine.rule(number))) {
        None => Text::new(Role::Strong, "   the end"),
        Some((number, rule)) => {
            let role = if rule.kind == RuleKind::Beta { Role::Beta } else { Role::Silent };
            let word = if size.columns >= 38 { " rule " } else { "" };
            Text::new(Role::Dim, word).and(role, format!("{number:>2} {}", rule.title))
        }
    };
    let leads = std::ptr::eq(view.cursor, &view.debugger.cursor);
    let stops = leads && view.debugger.breakpoints.is_surely_at(moment);
    spread(step.then(rule), Text::new(Role::Breakpoint, if stops { "●" } else { "" }), size.columns)
}
