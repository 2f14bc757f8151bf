//! The screen. A key becomes an action, the action updates the app, and the app is drawn.

mod app;
mod autoplay;
mod bars;
#[cfg(feature = "bench")]
pub mod bench;
mod console;
mod content;
mod draw;
mod input;
mod keys;
mod layout;
mod panes;
mod popups;
mod prompt;
mod theme;
mod timeline;
mod typeset;

use anyhow::{Context, Result};
use crossterm::event::{Event, MouseEventKind};

use app::App;
use console::Console;
pub(crate) use theme::Theme;

use crate::debugger::{Debugger, Script};

pub(crate) fn run(debugger: Debugger, script: &Script, theme: Theme) -> Result<()> {
    let mut console =
        Console::open().context("cannot use the terminal; try `knv-tui run` or --batch")?;
    let mut app = App::new(debugger, theme, console.area()?);
    draw(&mut app, &mut console)?;
    app.run_script(script, &mut console.monitor(&app.theme));
    while !app.has_quit {
        draw(&mut app, &mut console)?;
        loop {
            match console.next_event(app.autoplay.wait())? {
                Some(Event::Mouse(mouse)) if mouse.kind == MouseEventKind::Moved => continue,
                Some(event) => app.handle(event, &mut console.monitor(&app.theme)),
                None => app.play(&mut console.monitor(&app.theme)),
            }
            break;
        }
    }
    Ok(())
}

fn draw(app: &mut App, console: &mut Console) -> std::io::Result<()> {
    console.draw(|frame| {
        // The window may have changed again since the last event said so.
        app.screen = frame.area();
        app.draw(frame);
    })
}

#[cfg(test)]
mod tests;
