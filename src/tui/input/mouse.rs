//! Clicks, drags and the wheel.

use crossterm::event::{MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use crate::debugger::{Command, Motion, Pane};
use crate::machine::Monitor;
use crate::tui::app::App;
use crate::tui::settings::Action;

impl App {
    pub(super) fn point(&mut self, mouse: MouseEvent, monitor: &mut dyn Monitor) {
        let position = Position::new(mouse.column, mouse.row);
        match mouse.kind {
            MouseEventKind::ScrollDown => self.turn_wheel(position, 1, monitor),
            MouseEventKind::ScrollUp => self.turn_wheel(position, -1, monitor),
            MouseEventKind::Down(MouseButton::Left) => self.click(position, monitor),
            MouseEventKind::Drag(MouseButton::Left) if self.scrubbing => {
                self.scrub(position, monitor)
            }
            MouseEventKind::Up(_) => self.scrubbing = false,
            _ => {}
        }
    }

    fn turn_wheel(&mut self, position: Position, by: isize, monitor: &mut dyn Monitor) {
        let layout = self.layout();
        if self.popup.is_some() {
            self.act_on_popup(&Action::Scroll(by), monitor);
        } else if let Some((pane, _)) = layout.pane_at(position) {
            self.scroll(pane, by, monitor);
        } else if layout.timeline.contains(position) {
            self.scroll(Pane::History, by, monitor);
        }
    }

    fn click(&mut self, position: Position, monitor: &mut dyn Monitor) {
        let layout = self.layout();
        if let Some(popup) = &mut self.popup {
            let (content, area) = popup.placed(&self.debugger, self.screen);
            if !area.contains(position) {
                self.popup = None;
            } else if let Some(row) = content.row_at(area, position.y) {
                popup.position = row;
                self.choose(monitor);
            }
        } else if let Some((pane, area)) = layout.pane_at(position) {
            let row = self.content(pane).row_at(area, position.y);
            self.pane_states.active = pane;
            row.into_iter().for_each(|row| self.select(pane, row, monitor));
        } else if layout.second.is_some_and(|second| second.area.contains(position)) {
            self.run_command(Command::Swap, monitor);
        } else if layout.timeline.contains(position) {
            self.scrubbing = true;
            self.scrub(position, monitor);
        }
    }

    fn scrub(&mut self, position: Position, monitor: &mut dyn Monitor) {
        let step = self.timeline.step_at(self.layout().timeline, position.x);
        self.run_command(Command::Move(Motion::Goto(step)), monitor);
    }
}
