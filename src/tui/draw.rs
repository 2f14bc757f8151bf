//! Draws the [`App`], and changes nothing.

use ratatui::Frame;
use ratatui::layout::Rect;
use ratatui::widgets::{Clear, Widget};

use super::app::App;
use super::panes::{PaneStates, PaneView};
use super::widgets::{InnerSize, bars, clip};
use crate::view::{Role, Text};

impl App {
    pub fn draw(&self, frame: &mut Frame) {
        let (layout, theme, buffer) = (self.layout(), &self.settings.theme, frame.buffer_mut());
        let header =
            bars::header(&self.debugger, &self.debugger.cursor, layout.header.width.into());
        theme.line(&header).style(theme.style(Role::Header)).render(layout.header, buffer);

        let view = self.view(&layout);
        for &(pane, area) in &layout.panes {
            let active = pane == self.pane_states.active && self.popup.is_none();
            view.content(pane, InnerSize::within(area)).draw(area, active, theme, buffer);
        }
        if let Some((second, half)) = self.debugger.second.as_ref().zip(layout.second.as_ref()) {
            let header = bars::header(&self.debugger, &second.cursor, half.header.width.into());
            theme.line(&header).style(theme.style(Role::Header)).render(half.header, buffer);
            let pane_states = PaneStates::default();
            let view = PaneView::new(
                &self.debugger,
                &second.cursor,
                &pane_states,
                &self.lists,
                InnerSize::within(half.panes[0].1),
            );
            for &(pane, area) in &half.panes {
                view.content(pane, InnerSize::within(area)).draw(area, false, theme, buffer);
            }
        }
        self.timeline.draw(self.debugger.cursor.now().step, layout.timeline, theme, buffer);

        let mut put = |text: Text, area: Rect| {
            theme.line(&clip(Text::plain(" ").then(text), area.width.into())).render(area, buffer);
        };
        put(self.hints(layout.hints.width.into()), layout.hints);
        if self.prompt.is_none() {
            put(self.status(), layout.message);
        }
        if let Some(popup) = &self.popup {
            let (content, area) = popup.placed(&self.debugger, self.screen);
            Clear.render(area, buffer);
            content.draw(area, true, theme, buffer);
        }
        if let Some(prompt) = &self.prompt {
            prompt.draw(
                if prompt.is_a_search { " /" } else { " :" },
                if layout.message.is_empty() { layout.header } else { layout.message },
                theme,
                frame,
            );
        }
        self.settings.finish(frame.buffer_mut());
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
                true if prompt.is_a_search => {
                    bars::hint_line([("Enter", "keep these lines"), ("Esc", "show all")])
                }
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
            None => bars::hints(&self.settings, &self.debugger, columns),
        }
    }
}
