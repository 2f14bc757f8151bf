//! Stepping by the clock.

use std::time::{Duration, Instant};

/// In steps per second.
const SPEEDS: [u32; 8] = [1, 2, 4, 8, 15, 30, 60, 240];

pub(super) struct Autoplay {
    gear: usize,
    /// When the next step is due, while playing.
    due: Option<Instant>,
}

impl Default for Autoplay {
    fn default() -> Self {
        Self { gear: 1, due: None }
    }
}

impl Autoplay {
    pub fn speed(&self) -> u32 {
        SPEEDS[self.gear]
    }

    pub fn shift(&mut self, by: isize) {
        self.gear = self.gear.saturating_add_signed(by).min(SPEEDS.len() - 1);
    }

    pub fn is_on(&self) -> bool {
        self.due.is_some()
    }

    pub fn schedule(&mut self) {
        self.due = Some(Instant::now() + Duration::from_secs(1) / self.speed());
    }

    pub fn stop(&mut self) {
        self.due = None;
    }

    /// How long until the next step, while playing.
    pub fn wait(&self) -> Option<Duration> {
        self.due.map(|due| due.saturating_duration_since(Instant::now()))
    }
}
