//! What the screen is drawn with, apart from panes and popups.

pub(crate) mod bars;
mod content;
mod prompt;
pub(crate) mod timeline;
mod wrapping;

pub(crate) use bars::{call_line, hint_line};
pub(crate) use content::{Content, InnerSize, breakpoint_mark, inside, more};
pub(crate) use prompt::{Prompt, Typed};
pub(crate) use timeline::Scale;
pub(crate) use wrapping::{clip, fitted, most_detailed, one_line, spread, width, wrap};
