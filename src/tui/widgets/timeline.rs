//! The depth of the stack over the run, with β steps, breakpoints and the cursor.

use std::ops::Range;

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Widget;

use crate::debugger::{ChartColumn, Debugger};
use crate::machine::Monitor;
use crate::text::grouped;
use crate::tui::settings::Theme;
use crate::view::{Role, Text};

const BARS: [&str; 9] = [" ", "▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const LEGEND: &str = "depth";
/// Each zoom shows a quarter as many steps, down to about this many.
const FEWEST_STEPS: u64 = 16;

#[derive(Default)]
pub(crate) struct Timeline {
    zoom: u32,
    /// All the steps that there are to show, and those in sight.
    whole: u64,
    steps: Range<u64>,
    columns: Vec<Range<u64>>,
    chart: Vec<ChartColumn>,
    /// What else the chart was made from.
    breakpoints: String,
}

impl Timeline {
    /// Tells whether there was any further to go.
    pub fn zoom_by(&mut self, by: isize) -> bool {
        let deepest = (self.whole / FEWEST_STEPS).max(1).ilog2() / 2;
        let before = self.zoom.min(deepest);
        self.zoom = before.saturating_add_signed(by as i32).min(deepest);
        self.zoom != before
    }

    /// Charts the steps around the cursor, unless they are the same as before.
    pub fn update(&mut self, debugger: &mut Debugger, area: Rect, monitor: &mut dyn Monitor) {
        let (history, now) = (&debugger.cursor.history, debugger.cursor.now().step);
        // A loop's first rounds say all that there is to say.
        let horizon = history
            .proof()
            .map_or(u64::MAX, |proof| (proof.second.max(now) + 1).next_power_of_two() * 2);
        self.whole = history.frontier().min(horizon) + 1;
        let span = (self.whole >> (2 * self.zoom)).max(FEWEST_STEPS).min(self.whole);
        if self.steps.end - self.steps.start != span
            || !self.steps.contains(&now)
            || self.steps.end > self.whole
        {
            let start = now.saturating_sub(span / 2).min(self.whole - span);
            self.steps = start..start + span;
        }
        let count = u128::from(self.chart_area(area).width);
        let first = |column| self.steps.start + (column * u128::from(span) / count) as u64;
        let columns: Vec<_> = (0..count)
            .map(|column| first(column)..first(column + 1).max(first(column) + 1))
            .collect();
        let breakpoints = debugger.breakpoints.listing();
        if (&columns, &breakpoints) != (&self.columns, &self.breakpoints) {
            self.chart =
                debugger.cursor.chart(&columns, &debugger.breakpoints, monitor).unwrap_or_default();
            (self.columns, self.breakpoints) = (columns, breakpoints);
        }
    }

    fn labels(&self) -> [String; 2] {
        let [first, last] = [self.steps.start, self.steps.end.saturating_sub(1)].map(grouped);
        let margin = last.len().max(3);
        let first = if self.steps.start == 0 && self.steps.end == self.whole {
            format!("{first:>0$}", LEGEND.len())
        } else {
            format!("{first:>0$}", margin.max(LEGEND.len()))
        };
        [first + " ", format!(" {last:margin$}")]
    }

    fn chart_area(&self, area: Rect) -> Rect {
        let [left, right] = self.labels().map(|label| label.len() as u16);
        Rect {
            x: area.x + left.min(area.width),
            width: area.width.saturating_sub(left + right),
            ..area
        }
    }

    /// The step under a column of the screen.
    pub fn step_at(&self, area: Rect, x: u16) -> u64 {
        let column = usize::from(x.saturating_sub(self.chart_area(area).x));
        self.columns
            .get(column)
            .filter(|_| column + 1 < self.columns.len())
            .map_or(self.steps.end.saturating_sub(1), |steps| steps.start)
    }

    /// The depth of a full bar. A few spikes go over it, and so do not flatten the rest.
    fn ceiling(&self) -> usize {
        let mut depths: Vec<_> = self.chart.iter().map(|column| column.depth).collect();
        depths.sort_unstable();
        let [usual, greatest] = [depths.get(depths.len() * 9 / 10), depths.last()]
            .map(|depth| depth.copied().unwrap_or(0).max(1));
        if greatest > 8.max(usual + usual / 2) { usual + usual / 8 } else { greatest }
    }

    pub fn draw(&self, now: u64, area: Rect, theme: &Theme, buffer: &mut Buffer) {
        let Some(height) = usize::from(area.height).checked_sub(1) else { return };
        let here = self.columns.partition_point(|steps| steps.end <= now)
            ..self.columns.partition_point(|steps| steps.start <= now);
        let (cursor, ceiling, [first, last]) =
            (here.start + here.len() / 2, self.ceiling(), self.labels());
        let bars = (0..height).rev().map(|floor| {
            let is_top = floor + 1 == height;
            let mut text = Text::new(
                Role::Dim,
                format!("{:>1$} ", if is_top { LEGEND } else { "" }, first.len() - 1),
            );
            for (column, &ChartColumn { depth, .. }) in self.chart.iter().enumerate() {
                let eighths = 1 + depth.min(ceiling) * (8 * height - 1) / ceiling;
                let bar = if is_top && depth > ceiling {
                    "↑"
                } else {
                    BARS[eighths.saturating_sub(8 * floor).min(8)]
                };
                text.push(bar, if column == cursor { Role::Cursor } else { Role::Timeline }, None);
            }
            text.and(
                Role::Dim,
                if is_top { format!(" {}", grouped(ceiling as u64)) } else { String::new() },
            )
        });
        let axis = Text::new(Role::Dim, &first).then(self.marks(cursor)).and(Role::Dim, last);
        for (text, row) in bars.chain([axis]).zip(area.rows()) {
            theme.line(&text).render(row, buffer);
        }
    }

    fn marks(&self, cursor: usize) -> Text {
        // A solid row of βs would shout, and say less than a tinted line.
        let is_dense =
            self.chart.iter().filter(|column| column.has_beta).count() * 2 > self.chart.len();
        let mark = |(at, column): (usize, &ChartColumn)| match column {
            _ if at == cursor => (Role::Cursor, "▲"),
            _ if at == 0 && self.steps.start > 0 => (Role::Elision, "…"),
            _ if at + 1 == self.chart.len() && self.steps.end < self.whole => (Role::Elision, "…"),
            ChartColumn { has_hit: true, .. } => (Role::Breakpoint, "●"),
            ChartColumn { has_beta: true, .. } => (Role::Beta, if is_dense { "╌" } else { "β" }),
            _ => (Role::Border, "─"),
        };
        self.chart
            .iter()
            .enumerate()
            .map(mark)
            .fold(Text::default(), |text, (role, symbol)| text.and(role, symbol))
    }
}
