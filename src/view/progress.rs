//! The figures of long work.

use std::time::{Duration, Instant};

use crate::machine::Progress;
use crate::text::{grouped, mebibytes};

const REFRESH: Duration = Duration::from_millis(100);

#[derive(Default)]
pub(crate) struct ProgressLine {
    last: Option<(Instant, u64)>,
}

impl ProgressLine {
    /// A new line of figures, if one is due.
    pub fn update(&mut self, Progress { step, beta, bytes }: Progress) -> Option<String> {
        let (then, step_then) = *self.last.get_or_insert((Instant::now(), step));
        let elapsed = then.elapsed();
        (elapsed >= REFRESH).then(|| {
            self.last = Some((Instant::now(), step));
            let millions = step.abs_diff(step_then) as f64 / elapsed.as_secs_f64() / 1e6;
            let (step, beta, memory) = (grouped(step), grouped(beta), mebibytes(bytes));
            format!("step {step} · β {beta} · {millions:.0} M/s · {memory}")
        })
    }
}
