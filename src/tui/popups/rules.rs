//! The machine's rules, to set breakpoints on.

use crate::debugger::{Debugger, Trigger};
use crate::machine::{RuleId, RuleKind};
use crate::text::grouped;
use crate::tui::widgets::{Content, InnerSize, breakpoint_mark, spread};
use crate::view::{Role, Text};

pub(super) fn content(debugger: &Debugger, selected: usize, size: InnerSize) -> Content {
    let run = debugger.cursor.run();
    let rules = &run.description.rules;
    let titles = rules.iter().map(|rule| rule.title.chars().count()).max().unwrap_or(0);
    let wide = size.columns >= 100;
    let row = |number: usize| {
        let (id, rule) = (RuleId(number as u8), &rules[number]);
        let mark = breakpoint_mark(debugger.breakpoints.state_of(&Trigger::Rule(number as u64)));
        let role = if rule.kind == RuleKind::Beta { Role::Beta } else { Role::Text };
        let text = mark
            .and(role, format!("{number:>2} {:titles$} ", rule.title))
            .and(Role::Binder, rule.from)
            .and(Role::Dim, " → ")
            .and(Role::Binder, rule.to);
        let fired =
            if wide { format!("{}×", grouped(run.state.fired[id])) } else { String::new() };
        vec![spread(text, Text::new(Role::Dim, fired), size.columns)]
    };
    Content::list(rules.len(), selected, true, size, |rows| rows.map(row).collect())
        .titled("Breakpoints", format!("the rules of {}", run.description.title))
}
