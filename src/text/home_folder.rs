//! `~` in the names of files that no shell has seen.

use std::path::{Path, PathBuf};

pub(crate) fn expand_home(name: &str) -> PathBuf {
    match (Path::new(name).strip_prefix("~"), etcetera::home_dir()) {
        (Ok(rest), Ok(home)) => home.join(rest),
        _ => name.into(),
    }
}
