//! The real terminal.

mod colours;
mod console;
mod keyboard;
pub(crate) mod raw_mode;
#[cfg(unix)]
mod sequences;

pub(crate) use colours::Colours;
pub(crate) use console::Console;
