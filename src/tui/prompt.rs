//! A line that the user types into.

use crossterm::event::{Event, KeyEvent};
use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::widgets::Paragraph;
use tui_input::backend::crossterm::EventHandler;
use tui_input::{Input, InputRequest};

use super::{Theme, keys};
use crate::debugger::view::{Role, Text};

pub(super) struct Prompt {
    input: Input,
}

pub(super) enum Typed {
    Nothing,
    Line(String),
    Cancelled,
}

impl Prompt {
    pub fn new(text: &str) -> Self {
        Self { input: Input::new(text.into()) }
    }

    pub fn press(&mut self, key: KeyEvent) -> Typed {
        match keys::name(key).as_str() {
            "Enter" => return Typed::Line(self.input.value().into()),
            "Esc" | "Ctrl-C" => return Typed::Cancelled,
            "Backspace" if self.input.value().is_empty() => return Typed::Cancelled,
            _ => drop(self.input.handle_event(&Event::Key(key))),
        }
        Typed::Nothing
    }

    pub fn paste(&mut self, text: &str) {
        for character in text.chars().map(|c| if c.is_control() { ' ' } else { c }) {
            self.input.handle(InputRequest::InsertChar(character));
        }
    }

    pub fn draw(&self, sign: &str, area: Rect, theme: &Theme, frame: &mut Frame) {
        let sign_width = area.width.min(sign.chars().count() as u16);
        let field = Rect { x: area.x + sign_width, width: area.width - sign_width, ..area };
        let scroll = self.input.visual_scroll(usize::from(field.width).saturating_sub(1));
        frame.render_widget(theme.line(&Text::new(Role::Key, sign)), area);
        let line = theme.line(&Text::plain(self.input.value()));
        frame.render_widget(
            Paragraph::new(line).scroll((0, scroll.try_into().unwrap_or(u16::MAX / 2))),
            field,
        );
        if !field.is_empty() {
            let column =
                self.input.visual_cursor().saturating_sub(scroll).min(usize::from(field.width) - 1);
            frame.set_cursor_position((field.x + column as u16, field.y));
        }
    }
}
