//! The start screen: the built-in samples, and a prompt for a term.

use std::path::Path;

use anyhow::Result;
use crossterm::event::{Event, KeyEvent, MouseButton, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout, Margin, Rect};

use super::settings::{ScreenSettings, keys};
use super::widgets::{Content, InnerSize, Prompt, Typed, hint_line, inside};
use crate::samples::SAMPLES;
use crate::syntax::Source;
use crate::view::{Role, Text};

pub(super) enum Choice {
    Open(Result<Source>),
    Suspend,
    Quit,
}

pub(super) struct StartScreen {
    selected: usize,
    prompt: Prompt,
    /// Why the last choice did not open.
    pub complaint: String,
}

/// The title, the samples, the prompt, the complaint and the hints.
fn layout(screen: Rect) -> [Rect; 5] {
    let column = screen.centered_horizontally(Length(screen.width.min(80)));
    Layout::vertical([Length(2), Length(SAMPLES.len() as u16 + 2), Length(3), Fill(1), Length(1)])
        .areas(column)
}

impl StartScreen {
    pub fn new() -> Self {
        Self { selected: 0, prompt: Prompt::new(""), complaint: String::new() }
    }

    pub fn handle(&mut self, event: Event, screen: Rect) -> Option<Choice> {
        match event {
            Event::Key(key) if !key.is_release() => return self.press(key),
            Event::Paste(text) => self.prompt.paste(&text),
            Event::Mouse(mouse) if mouse.kind == MouseEventKind::Down(MouseButton::Left) => {
                let [_, area, ..] = layout(screen);
                return Some(Choice::Open(Ok(SAMPLES
                    [self.samples(area).row_at(area, mouse.row)?]
                .source())));
            }
            _ => {}
        }
        None
    }

    fn press(&mut self, key: KeyEvent) -> Option<Choice> {
        match keys::name(key).as_str() {
            "Ctrl-C" | "Ctrl-D" => return Some(Choice::Quit),
            "Ctrl-Z" => return Some(Choice::Suspend),
            "Esc" if self.prompt.is_empty() => return Some(Choice::Quit),
            "Esc" => *self = Self { selected: self.selected, ..Self::new() },
            "↑" => self.selected = self.selected.saturating_sub(1),
            "↓" => self.selected = (self.selected + 1).min(SAMPLES.len() - 1),
            _ => {
                let Typed::Line(line) = self.prompt.press(key, &[], &|_| Vec::new()) else {
                    return None;
                };
                return Some(Choice::Open(match line.trim() {
                    "" => Ok(SAMPLES[self.selected].source()),
                    name if Path::new(name).is_file() || name.ends_with(".lam") => {
                        Source::open(Path::new(name)).map_err(Into::into)
                    }
                    term => Ok(Source::new("term", term)),
                }));
            }
        }
        None
    }

    fn samples(&self, area: Rect) -> Content {
        let row = |number: usize| {
            let sample = &SAMPLES[number];
            vec![
                Text::new(Role::Key, format!("{:<18}", sample.name))
                    .and(Role::Text, sample.summary),
            ]
        };
        let rows = |rows: std::ops::Range<usize>| rows.map(row).collect();
        Content::list(
            SAMPLES.len(),
            self.selected,
            self.prompt.is_empty(),
            InnerSize::within(area),
            rows,
        )
        .titled("Open a sample", "")
    }

    pub fn draw(&self, settings: &ScreenSettings, frame: &mut Frame) {
        let ([title, samples, prompt, complaint, hints], theme) =
            (layout(frame.area()), &settings.theme);
        let name = Text::new(Role::Beta, " knv-tui")
            .and(Role::Text, "  a time-travel debugger for λ-calculus machines");
        frame.render_widget(theme.line(&name), title);
        self.samples(samples).draw(samples, self.prompt.is_empty(), theme, frame.buffer_mut());
        let field = Content::default().titled("Or type a term or a file's name", r"\x. x is λx. x");
        field.draw(prompt, !self.prompt.is_empty(), theme, frame.buffer_mut());
        self.prompt.draw("", inside(prompt), theme, frame);
        for (line, row) in self.complaint.lines().zip(complaint.inner(Margin::new(1, 0)).rows()) {
            frame.render_widget(theme.line(&Text::new(Role::Error, line)), row);
        }
        let keys = hint_line([("↑↓", "choose"), ("Enter", "open"), ("Esc", "quit")]);
        frame.render_widget(theme.line(&Text::plain(" ").then(keys)), hints);
        settings.finish(frame.buffer_mut());
    }
}
