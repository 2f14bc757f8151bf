//! The reduction sequence, a term to a line. Each row stands for a step, to which a click goes.

use super::history::step_row;
use super::{PaneState, PaneView};
use crate::history::Moment;
use crate::text::grouped;
use crate::tui::step_lists::LineEnding;
use crate::tui::widgets::{Content, InnerSize, clip, width};
use crate::view::{Role, Text};

const NUMBER_COLUMNS: usize = 5;

/// The columns that are left for a term.
pub(crate) fn reduction_columns(size: InnerSize, now: Moment) -> usize {
    size.columns.saturating_sub(digits(now) + NUMBER_COLUMNS).max(1)
}

fn digits(now: Moment) -> usize {
    (now.beta + 99).to_string().len().max(3)
}

pub(super) fn content(view: &PaneView, state: PaneState, size: InnerSize) -> Content {
    let (now, all, is_open) = (view.cursor.now(), &view.lists.reductions.lines, state.unfolded > 0);
    let (names, indent) =
        (&view.cursor.program.terms.names, " ".repeat(digits(now) + NUMBER_COLUMNS));
    let (mut rows, mut here, mut own_line) = (Vec::new(), 0, 0);
    let reach = size.rows as u64;
    for (&beta, line) in all.range(now.beta.saturating_sub(reach)..=now.beta + reach) {
        let mut add =
            |text: Text, step: u64| rows.push((clip(text, size.columns), Some(step as usize)));
        let number = Text::new(Role::Cursor, if beta == now.beta { "▶" } else { " " })
            .and(
                if beta == now.beta { Role::Strong } else { Role::Dim },
                format!("{beta:>0$} ", digits(now)),
            )
            .and(Role::Beta, if beta > 0 { "→  " } else { "   " });
        let aside = match line.ending {
            LineEnding::Unrolling(name) => {
                Text::new(Role::Dim, format!("  unrolls {}", &names[name]))
            }
            LineEnding::Result => Text::new(Role::Dim, "  the result").then(
                view.cursor
                    .result_label()
                    .filter(|label| !label.0.is_empty())
                    .map(|label| Text::new(Role::Dim, ", ").then(label.clone()))
                    .unwrap_or_default(),
            ),
            _ if all
                .get(&(beta + 1))
                .is_some_and(|next| next.term.to_string() == line.term.to_string()) =>
            {
                Text::new(Role::Dim, "  changes only what is folded or elided")
            }
            LineEnding::Redex | LineEnding::Unknown => Text::default(),
        };
        let text = number.then(line.term.clone());
        add(
            if width(&text) + width(&aside) <= size.columns { text.then(aside) } else { text },
            line.step,
        );
        let before = beta
            .checked_sub(1)
            .and_then(|before| all.get(&before))
            .map_or(&[][..], |line| &line.renamings);
        let mut notes: Vec<_> = line
            .renamings
            .iter()
            .filter(|new| before.iter().all(|old| old.label != new.label))
            .map(|new| new.sentence(names))
            .collect();
        notes.dedup();
        notes.extend((line.ending == LineEnding::Unknown).then(|| {
            Text::new(Role::Dim, format!("… no redex up to step {}", grouped(line.step)))
        }));
        let count = notes.len();
        notes.into_iter().for_each(|note| add(Text::plain(&indent).then(note), line.step));
        if beta == now.beta {
            own_line = rows.len() - 1 - count;
            here = own_line;
            let steps = view.cursor.nearby().iter().filter(|step| {
                is_open && step.beta == beta && step.step.abs_diff(now.step) <= reach
            });
            for moment in steps {
                here = if moment.step == now.step { rows.len() } else { here };
                let row = step_row(view, moment, line.step.to_string().len(), true);
                let row = clip(Text::plain(&indent).then(row), size.columns);
                rows.push((
                    if moment.step == now.step { row.overlaid(Role::Selection) } else { row },
                    Some(moment.step as usize),
                ));
            }
        }
    }
    let first = here.saturating_sub(size.rows / 2).min(rows.len().saturating_sub(size.rows));
    let arrows = [("↑", first > 0), ("↓", first + size.rows < rows.len())]
        .into_iter()
        .filter(|&(_, is_cut)| is_cut);
    let footer = arrows.map(|(arrow, _)| arrow).collect::<Vec<_>>().join(" ");
    // An open line stays in sight above its steps.
    if own_line < first && first < here {
        rows.swap(own_line, first);
    }
    let lines = rows.into_iter().skip(first).take(size.rows).collect();
    let title = Text::new(Role::Title, "Reductions")
        .and(Role::Dim, " · ")
        .then(Text::plain("redex").overlaid(Role::Redex))
        .and(Role::Dim, " becomes ")
        .and(Role::Contractum, "contractum")
        .and(
            Role::Dim,
            if is_open { " · Enter closes the line" } else { " · Enter opens a line's steps" },
        );
    Content { title, lines, footer, abridged: !is_open, ..Content::default() }
}
