//! The depth of the stack over the run so far, with β steps, breakpoints and the cursor.

use std::borrow::Cow;
use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use crate::debugger::Debugger;
use crate::history::{Interval, Target};
use crate::tui::settings::Theme;
use crate::view::{Role, Text};

const BARS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const LEGEND: &str = "depth ";

/// Maps between steps and the columns of the chart.
pub(crate) struct Scale {
    chart: Rect,
    steps: u64,
}

impl Scale {
    pub fn new(debugger: &Debugger, area: Rect) -> Self {
        let legend = area.width.min(LEGEND.len() as u16);
        let chart = Rect { x: area.x + legend, width: area.width - legend, ..area };
        let (history, now) = (&debugger.cursor.history, debugger.cursor.now().step);
        // A loop's first rounds say all that there is to say.
        let horizon = history.proof().map_or(u64::MAX, |proof| 2 * proof.second.max(now));
        Self { chart, steps: history.frontier().min(horizon) + 1 }
    }

    /// A long run's outline is coarse, so a short span comes from the steps at hand.
    fn covered<'a>(&self, debugger: &'a Debugger) -> Cow<'a, [Interval]> {
        let (cursor, outline) = (&debugger.cursor, debugger.cursor.history.outline());
        match cursor.nearby().get(..=self.steps as usize).filter(|moments| moments[0].step == 0) {
            Some(moments) => {
                moments.windows(2).map(|pair| Interval::between(&pair[0], &pair[1])).collect()
            }
            None => outline
                [..outline.partition_point(|interval| interval.steps.start < self.steps)]
                .into(),
        }
    }

    fn columns(&self) -> u128 {
        self.chart.width.max(1).into()
    }

    fn first_step(&self, column: u16) -> u64 {
        (u128::from(column) * u128::from(self.steps) / self.columns()) as u64
    }

    fn steps_in(&self, column: u16) -> Range<u64> {
        let first = self.first_step(column);
        first..self.first_step(column + 1).max(first + 1)
    }

    /// A step that spans several columns is marked in the middle one.
    fn column_of(&self, step: u64) -> u16 {
        ((2 * u128::from(step) + 1) * self.columns() / (2 * u128::from(self.steps))) as u16
    }

    /// The step under a column of the screen.
    pub fn step_at(&self, x: u16) -> u64 {
        match x.saturating_sub(self.chart.x) {
            column if column + 1 >= self.chart.width => self.steps - 1,
            column => self.first_step(column),
        }
    }
}

pub(crate) fn draw(debugger: &Debugger, area: Rect, theme: &Theme, buffer: &mut Buffer) {
    let scale = Scale::new(debugger, area);
    let outline = &scale.covered(debugger);
    let Some(height) = usize::from(area.height).checked_sub(1) else { return };
    let deepest = outline.iter().map(|interval| interval.reach.greatest).max().unwrap_or(0).max(1);
    let cursor = scale.column_of(debugger.cursor.now().step);
    let eighths: Vec<usize> = (0..scale.chart.width)
        .map(|column| {
            1 + depth(outline, scale.steps_in(column)) * (8 * height).saturating_sub(1) / deepest
        })
        .collect();
    let bars = (0..height).rev().map(|floor| {
        let mut text = Text::new(Role::Dim, if floor == 0 { LEGEND } else { "      " });
        for (column, eighths) in (0..).zip(&eighths) {
            let role = if column == cursor { Role::Cursor } else { Role::Timeline };
            text.push(BARS[eighths.saturating_sub(8 * floor).min(8)], role, None);
        }
        text
    });
    for (text, row) in bars.chain([axis(debugger, &scale, outline, cursor)]).zip(area.rows()) {
        theme.line(&text).render(row, buffer);
    }
}

fn depth(outline: &[Interval], steps: Range<u64>) -> usize {
    let first = outline.partition_point(|interval| interval.steps.end <= steps.start);
    let within = outline[first..].iter().take_while(|interval| interval.steps.start < steps.end);
    within.map(|interval| interval.reach.greatest).max().unwrap_or(0)
}

fn axis(debugger: &Debugger, scale: &Scale, outline: &[Interval], cursor: u16) -> Text {
    let mut marks = vec![("─", Role::Border); scale.chart.width.into()];
    let mut place = |wanted: &dyn Fn(&Interval) -> bool, (sparse, dense), role| {
        let mut columns: Vec<_> = outline
            .iter()
            .filter(|interval| wanted(interval))
            .map(|interval| scale.column_of(interval.steps.start))
            .collect();
        columns.dedup();
        // A solid row of marks would shout, and say less than a tinted line.
        let symbol = if columns.len() * 2 > marks.len() { dense } else { sparse };
        for column in columns {
            marks.get_mut(usize::from(column)).into_iter().for_each(|mark| *mark = (symbol, role));
        }
    };
    place(&|interval| !interval.betas.is_empty(), ("β", "╌"), Role::Beta);
    place(&|interval| debugger.breakpoints.may_be_in(interval), ("●", "∘"), Role::Breakpoint);
    marks.get_mut(usize::from(cursor)).into_iter().for_each(|mark| *mark = ("▲", Role::Cursor));
    marks
        .into_iter()
        .fold(Text::new(Role::Dim, "steps "), |text, (symbol, role)| text.and(role, symbol))
}
