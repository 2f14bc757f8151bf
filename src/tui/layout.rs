//! Where everything goes. It depends only on the size and on what is shown, so the mouse and the
//! drawing agree without either remembering anything.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Margin, Position, Rect};

use super::panes::{Pane, PaneStates};
use crate::debugger::{Cursor, Debugger, Layout, ShownViews};

pub(super) struct ScreenLayout {
    pub header: Rect,
    pub panes: Vec<(Pane, Rect)>,
    pub second: Option<SecondRunLayout>,
    pub timeline: Rect,
    pub message: Rect,
    pub hints: Rect,
}

/// The side of the screen that shows a second run.
pub(super) struct SecondRunLayout {
    pub area: Rect,
    pub header: Rect,
    pub panes: Vec<(Pane, Rect)>,
}

/// Below this size only one pane has room.
const LEAST: (u16, u16) = (50, 18);
/// From this size on, the history gets a column of its own.
const ROOMY: (u16, u16) = (130, 32);

impl ScreenLayout {
    pub fn new(screen: Rect, pane_states: &PaneStates, debugger: &Debugger) -> Self {
        let (Debugger { cursor, views, .. }, second) = (debugger, debugger.second.as_ref());
        let second = second.filter(|_| views.layout == Layout::Machine);
        let at_least = |(width, height)| screen.width >= width && screen.height >= height;
        let rows_from = |height, rows| Length(if screen.height >= height { rows } else { 0 });
        let timeline = if at_least(ROOMY) { Length(4) } else { rows_from(12, 2) };
        let [header, body, timeline, message, hints] =
            Split::vertical([Length(1), Fill(1), timeline, rows_from(5, 1), rows_from(7, 1)])
                .areas(screen);
        let arrange = |body, cursor: &Cursor| {
            let panes = match body {
                _ if pane_states.zoomed || !at_least(LEAST) => {
                    return vec![(pane_states.active, body)];
                }
                _ if views.layout == Layout::Program => return program(body, at_least(ROOMY)),
                _ if second.is_some() => half(body, *views, pane_states.active, at_least(ROOMY)),
                _ if at_least(ROOMY) => roomy(body, *views),
                _ => compact(body, *views, pane_states.active),
            };
            if cursor.run().description.has_store() {
                with_store(panes, at_least(ROOMY))
            } else {
                panes
            }
        };
        let timeline = timeline.inner(Margin::new(1, 0));
        let Some(second) = second else {
            return Self {
                header,
                panes: arrange(body, cursor),
                second: None,
                timeline,
                message,
                hints,
            };
        };
        let [[header, second_header], [body, area]] = [header, body].map(|whole| {
            let [left, right] = Split::horizontal([Fill(1); 2]).areas(whole);
            if second.is_first { [right, left] } else { [left, right] }
        });
        let second = Some(SecondRunLayout {
            area,
            header: second_header,
            panes: arrange(area, &second.cursor),
        });
        Self { header, panes: arrange(body, cursor), second, timeline, message, hints }
    }

    pub fn pane_at(&self, position: Position) -> Option<(Pane, Rect)> {
        self.panes.iter().copied().find(|(_, area)| area.contains(position))
    }

    pub fn area_of(&self, pane: Pane) -> Rect {
        self.panes.iter().find(|(shown, _)| *shown == pane).map_or(Rect::ZERO, |&(_, area)| area)
    }
}

/// A pane that was asked for takes the place of Context and Next, until one of those is picked.
fn compact(body: Rect, views: ShownViews, active: Pane) -> Vec<(Pane, Rect)> {
    let extra = Pane::extra(views).filter(|_| !matches!(active, Pane::Context | Pane::Next));
    if views.tree {
        let [term, side] = Split::horizontal([Fill(1); 2]).areas(body);
        let [next, context, last] = Split::vertical([Length(7), Fill(1), Fill(1)]).areas(side);
        return vec![
            (Pane::Term, term),
            (Pane::Next, next),
            (Pane::Context, context),
            (guest(views, active).unwrap_or(Pane::Stack), last),
        ];
    }
    let (term, middle) = if extra.is_some() {
        (Fill(2), (body.height * 4 / 9).max(7))
    } else {
        (Fill(5), (body.height / 3).max(7))
    };
    let [term, middle, lists] =
        Split::vertical([term, Length(middle), Fill(if extra.is_some() { 3 } else { 7 })])
            .areas(body);
    let [context, next] = Split::horizontal([Fill(2), Fill(3)]).areas(middle);
    let [stack, env, history] = Split::horizontal([Fill(24), Fill(22), Fill(34)]).areas(lists);
    let mut panes: Vec<_> =
        Pane::DEFAULT.into_iter().zip([term, context, next, stack, env, history]).collect();
    if let Some(extra) = extra {
        panes.splice(1..3, [(extra, middle)]);
    }
    panes
}

fn roomy(body: Rect, views: ShownViews) -> Vec<(Pane, Rect)> {
    let extra = Pane::extra(views);
    let [main, side] =
        Split::horizontal([Fill(1), Length(if extra.is_some() { body.width * 2 / 5 } else { 42 })])
            .areas(body);
    let [term, middle, lists] = Split::vertical([
        Fill(if views.tree { 7 } else { 3 }),
        Fill(3),
        Fill(if views.tree { 3 } else { 4 }),
    ])
    .areas(main);
    let [context, next] = Split::horizontal([Fill(1); 2]).areas(middle);
    let [stack, env] = Split::horizontal([Fill(1); 2]).areas(lists);
    let [above, history] =
        Split::vertical([Length(if extra.is_some() { lists.y - body.y } else { 0 }), Fill(1)])
            .areas(side);
    let usual = Pane::DEFAULT.into_iter().zip([term, context, next, stack, env, history]);
    usual.chain(extra.map(|extra| (extra, above))).collect()
}

/// The store takes a part of the History's place on a large screen. On a small one it takes a part
/// of the Term's, if that is wide, and otherwise waits to be picked.
fn with_store(mut panes: Vec<(Pane, Rect)>, is_roomy: bool) -> Vec<(Pane, Rect)> {
    let host = if is_roomy { Pane::History } else { Pane::Term };
    let Some((_, area)) = panes.iter_mut().find(|(pane, _)| *pane == host) else { return panes };
    let (rest, store) = match (is_roomy, area.width >= LEAST.0) {
        (true, _) if area.height > area.width / 4 => {
            let [store, rest] = Split::vertical([Fill(1); 2]).areas(*area);
            (rest, store)
        }
        (true, _) => Split::horizontal([Fill(1); 2]).areas(*area).into(),
        (false, true) => Split::horizontal([Fill(46), Fill(34)]).areas(*area).into(),
        (false, false) => return panes,
    };
    *area = rest;
    panes.push((Pane::Store, store));
    panes
}

/// Who gets the one place that the panes without their own must share.
fn guest(views: ShownViews, active: Pane) -> Option<Pane> {
    match active {
        Pane::Term | Pane::Context | Pane::Next => Pane::extra(views),
        picked => Some(picked),
    }
}

/// One of two runs. Where room is short, a pane that is not shown takes another's place when picked.
fn half(body: Rect, views: ShownViews, active: Pane, is_roomy: bool) -> Vec<(Pane, Rect)> {
    if is_roomy {
        let [term, middle, lists, history] =
            Split::vertical([Fill(3), Fill(4), Fill(3), Fill(3)]).areas(body);
        let [[context, next], [stack, env]] =
            [middle, lists].map(|row| Split::horizontal([Fill(1); 2]).areas(row));
        let last = Pane::extra(views).filter(|_| active != Pane::History).unwrap_or(Pane::History);
        return Pane::DEFAULT
            .into_iter()
            .zip([term, context, next, stack, env])
            .chain([(last, history)])
            .collect();
    }
    let [term, middle, last] = Split::vertical([Fill(5), Length(7), Fill(7)]).areas(body);
    let third = guest(views, active).filter(|_| active != Pane::Context).unwrap_or(Pane::Context);
    vec![(Pane::Term, term), (Pane::Next, middle), (third, last)]
}

fn program(body: Rect, is_roomy: bool) -> Vec<(Pane, Rect)> {
    let areas = if is_roomy {
        let [top, bottom] = Split::vertical([Fill(1); 2]).areas(body);
        let [[source, variables], [calls, backtrace]] =
            [top, bottom].map(|row| Split::horizontal([Fill(3), Fill(2)]).areas(row));
        [source, backtrace, variables, calls]
    } else {
        let [source, middle, calls] = Split::vertical([Fill(5), Fill(7), Fill(7)]).areas(body);
        let [backtrace, variables] = Split::horizontal([Fill(3), Fill(2)]).areas(middle);
        [source, backtrace, variables, calls]
    };
    Pane::PROGRAM.into_iter().zip(areas).collect()
}
