//! A configuration as plain data: text with roles, for a screen or a file to dress.

mod configuration;
mod context_grammar;
mod loop_report;
mod profile_table;
mod progress;
mod redex;
mod scene;
mod sentence;
mod store;
mod styled_text;

pub(crate) use loop_report::LoopReport;
pub(crate) use profile_table::{ProfileItem, ProfileRow, coverage, profile_rows, profile_text};
pub(crate) use progress::ProgressLine;
pub(crate) use scene::{Detail, Scene, Scope};
pub(crate) use store::{CellStatus, StoreEntry};
pub(crate) use styled_text::{Role, Text};
