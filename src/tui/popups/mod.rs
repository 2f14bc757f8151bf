//! What opens over the panes.

mod help;
mod menu;
mod rules;

use ratatui::layout::{Constraint, Rect};

use super::settings::Keymap;
use super::widgets::{Content, InnerSize, hint_line};
use crate::debugger::{Command, Debugger, Trigger};
use crate::view::Text;

pub(super) struct Popup {
    kind: Kind,
    pub position: usize,
}

enum Kind {
    Rules,
    Menu(menu::Menu),
    Page { title: String, paragraphs: Vec<Text> },
}

impl Popup {
    /// The rule table, with β selected.
    pub fn rules(debugger: &Debugger) -> Self {
        Self { kind: Kind::Rules, position: debugger.cursor.run().description.beta().0.into() }
    }

    pub fn machines(debugger: &Debugger) -> Self {
        let (menu, position) = menu::machines(debugger);
        Self { kind: Kind::Menu(menu), position }
    }

    pub fn terms(debugger: &Debugger) -> Self {
        Self { kind: Kind::Menu(menu::terms(debugger)), position: debugger.cursor.entry }
    }

    pub fn help(keymap: &Keymap) -> Self {
        Self {
            kind: Kind::Page { title: "Help".into(), paragraphs: help::paragraphs(keymap) },
            position: 0,
        }
    }

    pub fn page(title: &str, text: &str) -> Self {
        let paragraphs = text.lines().map(Text::plain).collect();
        Self { kind: Kind::Page { title: title.into(), paragraphs }, position: 0 }
    }

    /// The popup and its place: centred between the header and the message line.
    pub fn placed(&self, debugger: &Debugger, screen: Rect) -> (Content, Rect) {
        let space = Rect { y: screen.y + 1, height: screen.height.saturating_sub(3), ..screen };
        let space = if space.height < 5 { screen } else { space };
        let size = InnerSize::within(Rect { width: space.width.min(110), ..space });
        let content = match &self.kind {
            Kind::Rules => rules::content(debugger, self.position, size),
            Kind::Menu(menu) => menu.content(self.position, size),
            Kind::Page { title, paragraphs } => {
                Content::prose(paragraphs, size, Some(self.position)).titled(title, "")
            }
        };
        let (width, height) = (size.columns as u16 + 4, content.lines.len() as u16 + 2);
        (content, space.centered(Constraint::Length(width), Constraint::Length(height)))
    }

    /// What choosing the selected row does.
    pub fn choice(&self) -> Option<Command> {
        match &self.kind {
            Kind::Rules => Some(Command::Toggle(Trigger::Rule(self.position as u64))),
            Kind::Menu(menu) => menu.choice(self.position),
            Kind::Page { .. } => None,
        }
    }

    pub fn stays_open(&self) -> bool {
        matches!(self.kind, Kind::Rules)
    }

    pub fn hints(&self) -> Text {
        match self.kind {
            Kind::Rules => hint_line([
                ("↑↓", "select"),
                ("Enter", "set or clear"),
                ("c", "continue"),
                ("Esc", "close"),
            ]),
            Kind::Menu(_) => hint_line([("↑↓", "select"), ("Enter", "choose"), ("Esc", "close")]),
            Kind::Page { .. } => hint_line([("↑↓", "scroll"), ("PgDn", "page"), ("Esc", "close")]),
        }
    }
}
