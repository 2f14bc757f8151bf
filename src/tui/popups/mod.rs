//! What opens over the panes.

mod help;
mod rules;

use ratatui::layout::{Constraint, Rect};

use super::bars::hint_line;
use super::content::{Content, Room};
use crate::debugger::view::Text;
use crate::debugger::{Command, Debugger};

pub(super) struct Popup {
    kind: Kind,
    pub position: usize,
}

enum Kind {
    Rules,
    Page { title: String, paragraphs: Vec<Text> },
}

impl Popup {
    /// The rule table, with β selected.
    pub fn rules(debugger: &Debugger) -> Self {
        Self { kind: Kind::Rules, position: debugger.track.run().description.beta().0.into() }
    }

    pub fn help() -> Self {
        Self {
            kind: Kind::Page { title: "Help".into(), paragraphs: help::paragraphs() },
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
        let room = Room::within(Rect { width: space.width.min(110), ..space });
        let content = match &self.kind {
            Kind::Rules => rules::content(debugger, self.position, room),
            Kind::Page { title, paragraphs } => {
                Content::prose(paragraphs, room, Some(self.position)).titled(title, "")
            }
        };
        let (width, height) = (room.columns as u16 + 4, content.lines.len() as u16 + 2);
        (content, space.centered(Constraint::Length(width), Constraint::Length(height)))
    }

    /// What choosing the selected row does, if rows can be chosen.
    pub fn choice(&self, debugger: &Debugger) -> Option<Vec<Command>> {
        match self.kind {
            Kind::Rules => Some(rules::toggle(debugger, self.position)),
            Kind::Page { .. } => None,
        }
    }

    pub fn hints(&self) -> Text {
        match self.kind {
            Kind::Rules => hint_line([
                ("↑↓", "select"),
                ("Enter", "set or clear"),
                ("c", "continue"),
                ("Esc", "close"),
            ]),
            Kind::Page { .. } => hint_line([("↑↓", "scroll"), ("PgDn", "page"), ("Esc", "close")]),
        }
    }
}
