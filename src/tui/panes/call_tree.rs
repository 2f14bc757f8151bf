//! The calls of the whole run as equations, each opening into the calls that it made.

use super::{Pane, PaneState, PaneView};
use crate::debugger::{CallOutcome, TreeEntry, TreeRow};
use crate::text::grouped;
use crate::tui::widgets::{Content, InnerSize, fitted, spread, width};
use crate::view::{Role, Text, call_text, data_text};

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let tree = &view.cursor.call_tree;
    if tree.is_empty() {
        let remark = "No function is called. A function is a definition or a let with parameters.";
        return Content::remark(remark, size).titled("Calls", "");
    }
    let is_active = view.pane_states.active == Pane::Calls;
    let content = Content::list(tree.len(), state.position.unwrap_or(0), is_active, size, |rows| {
        // A deep tree slides left, so that the rows in sight keep their room.
        let deepest = tree[rows.clone()].iter().map(|row| row.level).max().unwrap_or(0);
        let hidden = deepest.saturating_sub(size.columns / 8);
        tree[rows].iter().map(|row| vec![line(view, row, hidden, size)]).collect()
    });
    content.titled("Calls", if is_active { "Enter opens · < call · > return" } else { "" })
}

fn line(view: &PaneView, row: &TreeRow, hidden_levels: usize, size: InnerSize) -> Text {
    let indent = Text::new(Role::Elision, if hidden_levels > 0 { "…" } else { "" })
        .and(Role::Text, "  ".repeat(row.level.saturating_sub(hidden_levels)));
    let row = match &row.entry {
        TreeEntry::Call(row) => row,
        TreeEntry::More(step) => {
            return indent
                .and(Role::Dim, format!("▸ look for more calls, from step {}", grouped(*step)));
        }
    };
    let (terms, now) = (&view.cursor.program.terms, view.cursor.now().step);
    let marker = match (row.is_open, row.may_have_calls) {
        (true, _) => "▾ ",
        (false, true) => "▸ ",
        (false, false) => "  ",
    };
    let is_under_way = (row.call.step..=row.returned().unwrap_or(u64::MAX)).contains(&now);
    let lead = indent.and(Role::Key, marker);
    let outcome = |items| match &row.outcome {
        CallOutcome::Returned { result, .. } => {
            Text::new(Role::Dim, " = ").then(data_text(result, &terms.names, items))
        }
        CallOutcome::Running(_) => Text::new(Role::Dim, " has not returned yet"),
        CallOutcome::Never => Text::new(Role::Error, " never returns"),
        CallOutcome::CutOff => Text::new(Role::Dim, " has not returned at the limit"),
    };
    let name = terms.functions[row.call.function].name;
    let equation = fitted(size.columns.saturating_sub(width(&lead) + 2), |items| {
        call_text(name, &row.arguments, &terms.names, items).then(outcome(items))
    });
    spread(
        lead.then(equation),
        Text::new(Role::Cursor, if is_under_way { "◀" } else { "" }),
        size.columns,
    )
}
