//! The steps around the cursor, each with the rule that leaves it and, given room, its configuration.

use super::PaneView;
use crate::history::Moment;
use crate::machine::RuleKind;
use crate::tui::widgets::{Content, InnerSize, spread};
use crate::view::{Role, Text};

/// What a row takes besides its step and its configuration.
const RULE_COLUMNS: usize = 34;
const FEWEST_FOR_A_CONFIGURATION: usize = 50;

/// The columns that a configuration gets, if it gets any.
pub(crate) fn configuration_columns(size: InnerSize, now: Moment) -> Option<usize> {
    let columns = size.columns.checked_sub(RULE_COLUMNS + (now.step + 99).to_string().len() + 2)?;
    (columns >= FEWEST_FOR_A_CONFIGURATION).then_some(columns)
}

pub(super) fn content(view: &PaneView, size: InnerSize) -> Content {
    let (nearby, now) = (view.cursor.nearby(), view.cursor.now());
    let (here, leads) = (
        nearby.partition_point(|moment| moment.step < now.step),
        std::ptr::eq(view.cursor, &view.debugger.cursor),
    );
    let has_configurations = leads && configuration_columns(size, now).is_some();
    let content = Content::list(nearby.len(), here, true, size, |rows| {
        let digits = nearby[rows.clone()].last().map_or(1, |moment| moment.step.to_string().len());
        let line = |moment: &Moment| {
            let mut row = step_row(view, moment, digits, size.columns >= digits + RULE_COLUMNS + 2);
            if let Some(configuration) =
                view.lists.configurations.lines.get(&moment.step).filter(|_| has_configurations)
            {
                row =
                    spread(row, Text::default(), digits + RULE_COLUMNS).then(configuration.clone());
            }
            let stops = leads && view.debugger.breakpoints.is_surely_at(moment);
            vec![spread(
                row,
                Text::new(Role::Breakpoint, if stops { "●" } else { "" }),
                size.columns,
            )]
        };
        nearby[rows].iter().map(line).collect()
    });
    Content {
        footer: String::new(),
        ..content.titled(
            "History",
            if has_configurations { "step, next rule, configuration" } else { "step, rule" },
        )
    }
}

pub(super) fn step_row(view: &PaneView, moment: &Moment, digits: usize, says_rule: bool) -> Text {
    let cursor = if moment.step == view.cursor.now().step { "▶" } else { " " };
    let step = Text::new(Role::Cursor, cursor).and(Role::Dim, format!("{:>digits$} ", moment.step));
    step.then(match moment.next_rule.map(|number| (number, view.scene.machine.rule(number))) {
        None => Text::new(Role::Strong, if says_rule { " the end" } else { "   the end" }),
        Some((number, rule)) => {
            let role = if rule.kind == RuleKind::Beta { Role::Beta } else { Role::Silent };
            Text::new(Role::Dim, if says_rule { " rule " } else { "" })
                .and(role, format!("{number:>2} {}", rule.title))
        }
    })
}
