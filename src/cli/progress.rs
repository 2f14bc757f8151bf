//! Progress on standard error, if that is a terminal and the work takes over a second.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use crate::machine::{Interrupted, Monitor, Progress};
use crate::view::ProgressLine;

const QUIET: Duration = Duration::from_secs(1);

pub(super) struct Spinner {
    started: Instant,
    progress_line: ProgressLine,
    bar: Option<ProgressBar>,
}

impl Spinner {
    pub fn new() -> Self {
        Self { started: Instant::now(), progress_line: ProgressLine::default(), bar: None }
    }
}

impl Monitor for Spinner {
    fn report(&mut self, progress: Progress) -> Result<(), Interrupted> {
        if let Some(figures) = self.progress_line.update(progress)
            && self.started.elapsed() >= QUIET
        {
            let new_bar =
                || ProgressBar::new_spinner().with_style(ProgressStyle::default_spinner());
            self.bar.get_or_insert_with(new_bar).set_message(figures);
        }
        Ok(())
    }
}

impl Drop for Spinner {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
