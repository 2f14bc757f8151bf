//! The real terminal.

mod colours;
mod console;
pub(crate) mod raw_mode;

pub(crate) use colours::{Colours, has_light_background};
pub(crate) use console::Console;
