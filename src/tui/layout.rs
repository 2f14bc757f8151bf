//! Where everything goes. It depends only on the size and on what is shown, so the mouse and the
//! drawing agree without either remembering anything.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Position, Rect};

use super::panes::Pane;

pub(super) struct Places {
    pub header: Rect,
    pub panes: Vec<(Pane, Rect)>,
    pub timeline: Rect,
    pub message: Rect,
    pub hints: Rect,
}

/// Below this size only one pane has room.
const LEAST: (u16, u16) = (50, 18);
/// From this size on, the history gets a column of its own.
const ROOMY: (u16, u16) = (130, 32);

impl Places {
    pub fn new(screen: Rect, active: Pane, zoomed: bool) -> Self {
        let at_least = |(width, height)| screen.width >= width && screen.height >= height;
        let rows_from = |height, rows| Length(if screen.height >= height { rows } else { 0 });
        let timeline = if at_least(ROOMY) { Length(4) } else { rows_from(12, 2) };
        let [header, body, timeline, message, hints] =
            Layout::vertical([Length(1), Fill(1), timeline, rows_from(5, 1), rows_from(7, 1)])
                .areas(screen);
        let panes = match body {
            _ if zoomed || !at_least(LEAST) => vec![(active, body)],
            _ if at_least(ROOMY) => roomy(body),
            _ => compact(body),
        };
        Self { header, panes, timeline: timeline.inner(Margin::new(1, 0)), message, hints }
    }

    pub fn pane_at(&self, position: Position) -> Option<(Pane, Rect)> {
        self.panes.iter().copied().find(|(_, area)| area.contains(position))
    }

    pub fn area_of(&self, pane: Pane) -> Rect {
        self.panes.iter().find(|(shown, _)| *shown == pane).map_or(Rect::ZERO, |&(_, area)| area)
    }
}

/// What is left of a box inside its border and padding.
pub(super) fn inside(area: Rect) -> Rect {
    area.inner(Margin::new(2, 1))
}

fn compact(body: Rect) -> Vec<(Pane, Rect)> {
    let middle = Length((body.height / 3).max(7));
    let [term, middle, lists] = Layout::vertical([Fill(5), middle, Fill(7)]).areas(body);
    let [context, next] = Layout::horizontal([Fill(2), Fill(3)]).areas(middle);
    let [stack, env, history] = Layout::horizontal([Fill(24), Fill(22), Fill(34)]).areas(lists);
    Pane::DEFAULT.into_iter().zip([term, context, next, stack, env, history]).collect()
}

fn roomy(body: Rect) -> Vec<(Pane, Rect)> {
    let [main, history] = Layout::horizontal([Fill(1), Length(42)]).areas(body);
    let [term, middle, lists] = Layout::vertical([Fill(3), Fill(3), Fill(4)]).areas(main);
    let [context, next] = Layout::horizontal([Fill(1); 2]).areas(middle);
    let [stack, env] = Layout::horizontal([Fill(1); 2]).areas(lists);
    Pane::DEFAULT.into_iter().zip([term, context, next, stack, env, history]).collect()
}
