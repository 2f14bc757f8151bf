//! Draws the [`App`], and changes nothing.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use super::app::App;
use super::panes::{Desk, View};
use super::widgets::{Room, bars, clip, timeline};
use crate::view::{Role, Text};

impl App {
    pub fn draw(&self, frame: &mut Frame) {
        let (places, theme, buffer) = (self.places(), &self.look.theme, frame.buffer_mut());
        let header = bars::header(&self.debugger, &self.debugger.track, places.header.width.into());
        theme.line(&header).style(theme.style(Role::Header)).render(places.header, buffer);

        let view = self.view(&places);
        for &(pane, area) in &places.panes {
            let active = pane == self.desk.active && self.popup.is_none();
            view.content(pane, Room::within(area)).draw(area, active, theme, buffer);
        }
        if let Some((rival, half)) = self.debugger.rival.as_ref().zip(places.rival.as_ref()) {
            let header = bars::header(&self.debugger, &rival.track, half.header.width.into());
            theme.line(&header).style(theme.style(Role::Header)).render(half.header, buffer);
            let desk = Desk::default();
            let view =
                View::new(&self.debugger, &rival.track, &desk, Room::within(half.panes[0].1));
            for &(pane, area) in &half.panes {
                view.content(pane, Room::within(area)).draw(area, false, theme, buffer);
            }
        }
        timeline::draw(&self.debugger, places.timeline, theme, buffer);

        let mut put = |text: Text, area: Rect| {
            theme.line(&clip(Text::plain(" ").then(text), area.width.into())).render(area, buffer);
        };
        put(self.hints(places.hints.width.into()), places.hints);
        if self.prompt.is_none() {
            put(self.status(), places.message);
        }
        if let Some(popup) = &self.popup {
            let (content, area) = popup.placed(&self.debugger, self.screen);
            Clear.render(area, buffer);
            content.draw(area, true, theme, buffer);
        }
        if let Some(prompt) = &self.prompt {
            prompt.draw(
                " :",
                if places.message.is_empty() { places.header } else { places.message },
                theme,
                frame,
            );
        }
        self.look.finish(frame.buffer_mut());
    }

    fn status(&self) -> Text {
        match (self.count, &self.message) {
            (Some(count), _) => Text::new(Role::Key, count.to_string())
                .and(Role::Dim, "  then → ← ] [ to repeat, or g to go to that step"),
            (None, Some(message)) => message.clone(),
            (None, None) => bars::last_step(&self.debugger),
        }
    }

    fn hints(&self, columns: usize) -> Text {
        if let Some(prompt) = &self.prompt {
            return match prompt.candidates.is_empty() {
                true => bars::hint_line([
                    ("Enter", "run"),
                    ("Tab", "complete"),
                    ("↑↓", "history"),
                    ("Esc", "cancel"),
                ]),
                false => Text::plain(prompt.candidates.join("  ")),
            };
        }
        match &self.popup {
            Some(popup) => popup.hints(),
            None if self.autoplay.is_on() => {
                let speed = format!("speed ({} steps a second)", self.autoplay.speed());
                bars::hint_line([("Space", "pause"), ("+ -", &speed)])
            }
            None => bars::hints(&self.look, columns),
        }
    }
}
