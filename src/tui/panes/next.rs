//! The rule that is about to fire: its schema, and what it will do here.

use super::{PaneState, PaneView};
use crate::machine::{Advice, Rule, RuleKind};
use crate::tui::widgets::{Content, InnerSize, most_detailed, width, wrap};
use crate::view::{Detail, Role, Text};

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let advice = view.cursor.run().advice().map(|Advice { trouble, machine }| {
        Text::plain(format!("{trouble}. "))
            .and(Role::Key, machine)
            .and(Role::Text, " would not. M changes the machine.")
    });
    let (Some(number), Some(rule)) = (view.cursor.now().next_rule, view.cursor.next_rule()) else {
        let closing = "The run is over. ← steps back through it, and g returns to the start.";
        let paragraphs: Vec<_> =
            advice.into_iter().chain([Text::new(Role::Dim, closing)]).collect();
        return Content::prose(&paragraphs, size, state.position).titled("Next", "nothing");
    };
    let schema = schema(rule, size.columns);
    let rows = size.rows.saturating_sub(schema.len());
    let draw = |nodes| view.scene.sentence(Detail::folded(nodes));
    let sentence = most_detailed(size.columns, draw, |text| wrap(text, size.columns).len() <= rows);
    let gap = (wrap(&sentence, size.columns).len() < rows).then(Text::default);
    let paragraphs: Vec<Text> =
        schema.into_iter().chain(gap).chain([sentence]).chain(advice).collect();
    let title = Text::new(Role::Title, format!("Next: rule {number}, "));
    let title = match rule.kind {
        RuleKind::Beta => title.and(Role::Beta, rule.title),
        _ => title.and(Role::Title, rule.title).and(Role::Dim, " · silent"),
    };
    Content { title, ..Content::prose(&paragraphs, size, state.position) }
}

fn schema(rule: &Rule, columns: usize) -> Vec<Text> {
    let (from, to) = (Text::new(Role::Binder, rule.from), Text::new(Role::Binder, rule.to));
    let one_line = from.clone().and(Role::Dim, " → ").then(to.clone());
    if width(&one_line) <= columns {
        vec![one_line]
    } else {
        vec![from, Text::new(Role::Dim, "→ ").then(to)]
    }
}
