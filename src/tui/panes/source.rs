//! The source, with the span in hand highlighted.

use super::{Pane, PaneState, PaneView};
use crate::debugger::{Holder, Layout, Trigger};
use crate::syntax::File;
use crate::term::Span;
use crate::text::printable;
use crate::tui::widgets::{Content, InnerSize, breakpoint_mark};
use crate::view::{Role, Text};

/// The file on show, and the span in hand if it has one.
fn shown<'a>(view: &PaneView<'a>) -> Option<(&'a File, Span)> {
    let program = &view.cursor.program;
    let frame = view.pane_states.get(Pane::Stack).position.unwrap_or(0);
    let site = match view.debugger.arrangement.layout {
        _ if view.pane_states.active == Pane::Stack => {
            view.cursor.inspection.pushers.get(&frame).copied()
        }
        Layout::Program => view.cursor.inspection.site,
        Layout::Machine | Layout::Reduction => view.cursor.selected,
    };
    let code = site.map(|site| match site.holder {
        Holder::Frame(_) => program.terms.application_of(site.term).unwrap_or(site.term),
        Holder::InHand | Holder::Redex => site.term,
    });
    let in_hand =
        code.or_else(|| view.scene.code_in_hand()).map(|term| program.terms.provenance(term).span);
    let span = in_hand.filter(|span| !span.is_empty());
    match span.and_then(|span| program.sources.file_of(span)) {
        Some(file) => Some((file, span?)),
        None => Some((program.main_file()?, Span::default())),
    }
}

/// What `b` sets a breakpoint on.
pub(super) fn trigger(view: &PaneView, row: usize) -> Option<Trigger> {
    let (file, _) = shown(view)?;
    let is_main = view.cursor.program.main_file().is_some_and(|main| main.base == file.base);
    Some(Trigger::Line((!is_main).then(|| file.source.name.clone()), row + 1))
}

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let Some((file, span)) = shown(view) else { return Content::default() };
    let entry = view.cursor.program.entries[view.cursor.entry].span;
    let here =
        file.line_of(if span.is_empty() { entry.start } else { span.start }).saturating_sub(1);
    let digits = file.line_count().to_string().len();
    let row = |row: usize| {
        let state =
            trigger(view, row).and_then(|trigger| view.debugger.breakpoints.state_of(&trigger));
        let cursor = if row == here && !span.is_empty() { "▶" } else { " " };
        let margin = breakpoint_mark(state)
            .and(Role::Dim, format!("{:>digits$}", row + 1))
            .and(Role::Cursor, cursor);
        let line = file.line_span(row + 1).unwrap_or_default();
        vec![margin.then(excerpt(file, line, span, size.columns.saturating_sub(digits + 2)))]
    };
    // The selection would hide the highlight, so it shows only once the user moves it.
    let is_selecting = view.pane_states.active == Pane::Source && state.position.is_some();
    let content = Content::list(
        file.line_count(),
        state.position.unwrap_or(here),
        is_selecting,
        size,
        |rows| rows.map(row).collect(),
    );
    content.titled("Source", format!("{} · b sets a breakpoint", file.source.name))
}

/// As much of a line as may show, moved along if the span starts too far to the right.
fn excerpt(file: &File, line: Span, span: Span, columns: usize) -> Text {
    let [start, end] = [span.start, span.end].map(|offset| offset.clamp(line.start, line.end));
    let (start, end) = if start == end { (line.start, line.start) } else { (start, end) };
    let piece = |start, end| {
        printable(&file.text(Span { start, end }).chars().take(columns + 1).collect::<String>())
    };
    let before = file.text(Span { start: line.start, end: start });
    let lead = match before.char_indices().nth_back(columns * 3 / 4) {
        Some((cut, _)) => Text::new(Role::Elision, "…").and(Role::Text, printable(&before[cut..])),
        None => Text::plain(printable(before)),
    };
    let is_comment = ["--", "#", "//"].iter().any(|opener| file.text(line).starts_with(opener));
    let rest = Text::new(if is_comment { Role::Dim } else { Role::Text }, piece(end, line.end));
    if start == end {
        rest
    } else {
        lead.then(Text::plain(piece(start, end)).overlaid(Role::Focus)).then(rest)
    }
}
