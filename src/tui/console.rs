//! The real terminal: taking it over, giving it back, and keeping it alive during long work.

use std::collections::VecDeque;
use std::io::{self, Stdout};
use std::time::{Duration, Instant};

use crossterm::event::{self, Event};
use crossterm::{cursor, execute, terminal};
use ratatui::backend::CrosstermBackend;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::widgets::Clear;
use ratatui::{Frame, Terminal};

use super::{Theme, bars, keys};
use crate::debugger::view::{Pace, Role, Text};
use crate::machine::{Interrupted, Monitor, Progress};

/// How often long work looks at the keyboard.
const KEY_CHECK: Duration = Duration::from_millis(25);

/// A wait of zero reads nothing from `/dev/tty`.
const GLANCE: Duration = Duration::from_micros(50);

pub(super) struct Console {
    terminal: Terminal<CrosstermBackend<Stdout>>,
    /// What is on the screen, to show again under a line of progress.
    picture: Buffer,
    /// Events that came during long work.
    typed_ahead: VecDeque<Event>,
}

fn take_over() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    execute!(
        io::stdout(),
        terminal::EnterAlternateScreen,
        event::EnableMouseCapture,
        event::EnableBracketedPaste
    )
}

/// Does what it can: the terminal may be gone already.
fn give_back() {
    let screen = terminal::LeaveAlternateScreen;
    execute!(
        io::stdout(),
        event::DisableBracketedPaste,
        event::DisableMouseCapture,
        screen,
        cursor::Show
    )
    .ok();
    terminal::disable_raw_mode().ok();
}

impl Console {
    pub fn open() -> io::Result<Self> {
        let report_panic = std::panic::take_hook();
        std::panic::set_hook(Box::new(move |panic| {
            give_back();
            report_panic(panic);
        }));
        let terminal = Terminal::new(CrosstermBackend::new(io::stdout()))?;
        let console = Self { terminal, picture: Buffer::default(), typed_ahead: VecDeque::new() };
        take_over().map(|()| console)
    }

    pub fn area(&self) -> io::Result<Rect> {
        self.terminal.size().map(Rect::from)
    }

    pub fn draw(&mut self, draw: impl FnOnce(&mut Frame)) -> io::Result<()> {
        self.picture.clone_from(self.terminal.draw(draw)?.buffer);
        Ok(())
    }

    /// The next event, unless `patience` runs out first. Without any, it sleeps until there is one.
    pub fn next_event(&mut self, patience: Option<Duration>) -> io::Result<Option<Event>> {
        if let Some(event) = self.typed_ahead.pop_front() {
            return Ok(Some(event));
        }
        let has_come = patience.map_or(Ok(true), |patience| event::poll(patience.max(GLANCE)))?;
        has_come.then(event::read).transpose()
    }

    pub fn monitor(&mut self, theme: &Theme) -> impl Monitor + use<'_> {
        Waiting {
            console: self,
            theme: theme.clone(),
            pace: Pace::default(),
            looked: Instant::now(),
        }
    }
}

impl Drop for Console {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            give_back();
        }
    }
}

struct Waiting<'a> {
    console: &'a mut Console,
    theme: Theme,
    pace: Pace,
    looked: Instant,
}

impl Waiting<'_> {
    fn is_called_off(&mut self) -> io::Result<bool> {
        while event::poll(GLANCE)? {
            match event::read()? {
                Event::Key(key) if key.is_press() && keys::interrupts(key) => {
                    self.console.typed_ahead.clear();
                    return Ok(true);
                }
                Event::Mouse(_) => {}
                other => self.console.typed_ahead.push_back(other),
            }
        }
        Ok(false)
    }

    fn show(&mut self, figures: &str) -> io::Result<()> {
        let Console { terminal, picture, .. } = &mut *self.console;
        let lines = [
            Text::new(Role::Strong, " Running: ").and(Role::Text, figures),
            Text::plain(" ").then(bars::hint_line([("Esc", "stop here")])),
        ];
        terminal.draw(|frame| {
            if picture.area == frame.area() {
                frame.buffer_mut().clone_from(picture);
            }
            for (text, row) in lines.iter().rev().zip(frame.area().rows().rev()) {
                frame.render_widget(Clear, row);
                frame.render_widget(self.theme.line(text), row);
            }
        })?;
        Ok(())
    }
}

impl Monitor for Waiting<'_> {
    fn report(&mut self, progress: Progress) -> Result<(), Interrupted> {
        if self.looked.elapsed() < KEY_CHECK {
            return Ok(());
        }
        self.looked = Instant::now();
        let shown = self.pace.update(progress).map_or(Ok(()), |figures| self.show(&figures));
        match shown.and_then(|()| self.is_called_off()) {
            Ok(false) => Ok(()),
            Ok(true) | Err(_) => Err(Interrupted),
        }
    }
}
