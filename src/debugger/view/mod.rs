//! A configuration as plain data: text with roles, for a screen or a file to dress.

mod configuration;
mod diagnosis;
mod grammar;
mod ledger;
mod pace;
mod redex;
mod scene;
mod sentence;
mod store;
mod text;

pub(crate) use diagnosis::Diagnosis;
pub(crate) use ledger::{LedgerRow, coverage, ledger, ledger_text};
pub(crate) use pace::Pace;
pub(crate) use scene::{Detail, Scene, Scope};
pub(crate) use store::{Standing, StoreEntry};
pub(crate) use text::{Role, Text};
