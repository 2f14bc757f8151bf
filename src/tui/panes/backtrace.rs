//! The calls under way, innermost first.

use std::ops::Range;

use super::PaneView;
use crate::debugger::{Backtrace, CodeSite};
use crate::text::counted;
use crate::tui::widgets::{Content, InnerSize, call_line, clip, more, spread, width};
use crate::view::{Role, Text, short_place};

enum Line {
    Call(usize),
    /// More calls of the function above.
    Skipped(Range<usize>),
}

/// If the calls do not all fit, those of one function in a row give way to the others.
fn lines(backtrace: &Backtrace, selected: usize, rows: usize) -> Vec<Line> {
    let function = |site: &CodeSite| site.call.map(|call| call.function);
    let runs: Vec<_> =
        backtrace.calls.chunk_by(|a, b| function(a) == function(b)).map(<[_]>::len).collect();
    let needed = |kept: usize| runs.iter().map(|&run| run.min(kept + 1)).sum::<usize>();
    let kept = (1..=rows).rfind(|&kept| needed(kept) <= rows).unwrap_or(1);
    let (mut lines, mut first) = (Vec::new(), 0);
    for run in runs {
        for number in first..first + run {
            let is_shown = run <= kept + 1 || number < first + kept || number == selected;
            match lines.last_mut() {
                _ if is_shown => lines.push(Line::Call(number)),
                Some(Line::Skipped(skipped)) => skipped.end += 1,
                _ => lines.push(Line::Skipped(number..number + 1)),
            }
        }
        first += run;
    }
    let here =
        lines.iter().position(|line| matches!(line, Line::Call(number) if *number == selected));
    let start = here.unwrap_or(0).saturating_sub(rows / 2).min(lines.len().saturating_sub(rows));
    lines.into_iter().skip(start).take(rows).collect()
}

pub(crate) fn calls_in_sight(backtrace: &Backtrace, selected: usize, rows: usize) -> Vec<usize> {
    let number = |line| if let Line::Call(number) = line { Some(number) } else { None };
    lines(backtrace, selected, rows).into_iter().filter_map(number).collect()
}

pub(super) fn content(view: &PaneView, size: InnerSize) -> Content {
    let (cursor, selected) = (view.cursor, view.cursor.selected_number);
    let Backtrace { calls, is_cut_short, .. } = &cursor.inspection.backtrace;
    if calls.is_empty() {
        let remark = if *is_cut_short {
            "… none near the top of the stack"
        } else {
            "No call is under way. } goes to the next."
        };
        return Content::remark(remark, size).titled("Backtrace", "");
    }
    let shown = lines(&cursor.inspection.backtrace, selected, size.rows);
    let last = shown.last().map_or(0, |line| match line {
        Line::Call(number) => *number,
        Line::Skipped(skipped) => skipped.end - 1,
    });
    let digits = last.to_string().len();
    let row = |line: Line| match line {
        Line::Call(number) => {
            let site = calls[number];
            let label = Text::new(
                Role::Dim,
                format!("{number:>digits$} {}", if number == 0 { "   " } else { "in " }),
            );
            let place =
                Text::new(Role::Dim, short_place(&cursor.program, site.term).unwrap_or_default());
            let columns = size.columns.saturating_sub(width(&label) + width(&place) + 1);
            let call = site.call.map(|call| call_line(cursor, call, columns)).unwrap_or_default();
            let text = spread(label.then(call), place, size.columns);
            let is_lit = cursor.inspection.site.is_some_and(|selected| selected.call == site.call);
            (if is_lit { text.overlaid(Role::Selection) } else { text }, Some(number))
        }
        Line::Skipped(skipped) => {
            let terms = &cursor.program.terms;
            let name = calls[skipped.start]
                .call
                .map_or("", |call| &terms.names[terms.functions[call.function].name]);
            let words = format!(
                "{:digits$} … {} of {name}",
                "",
                counted(skipped.len() as u64, "more call")
            );
            (clip(Text::new(Role::Dim, words), size.columns), Some(skipped.start))
        }
    };
    let lines: Vec<_> = shown.into_iter().map(row).collect();
    let above = lines.first().and_then(|line| line.1).unwrap_or(0);
    let count = format!(
        "{}{}",
        if *is_cut_short { "over " } else { "" },
        counted(calls.len() as u64, "call")
    );
    let footer = more(above, calls.len() - 1 - last);
    Content { lines, position: selected, last: calls.len() - 1, footer, ..Content::default() }
        .titled("Backtrace", count)
}
