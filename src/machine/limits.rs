//! What bounds a run, and how it reports while it works.

use crate::text::{grouped, mebibytes};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Limits {
    pub steps: u64,
    pub bytes: usize,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: 10_000_000_000, bytes: usize::try_from(4_u64 << 30).unwrap_or(usize::MAX) }
    }
}

impl Limits {
    /// Why a run has no result, if it has none.
    pub fn explain(self, end: End) -> Option<String> {
        match end {
            End::Normal | End::Weak => None,
            End::Loop => Some("it is proven to loop".into()),
            End::StepLimit => Some(format!("the limit is --max-steps {}", grouped(self.steps))),
            End::MemoryLimit => {
                Some(format!("memory ran out; the limit is --max-memory {}", mebibytes(self.bytes)))
            }
        }
    }
}

/// Why a run goes no further.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum End {
    Normal,
    Weak,
    StepLimit,
    MemoryLimit,
    /// Proven never to end. The machine itself could go on.
    Loop,
}

impl End {
    /// The `status` of JSON reports.
    pub fn status(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Weak => "weak",
            Self::StepLimit | Self::MemoryLimit => "limit",
            Self::Loop => "loop",
        }
    }

    pub fn has_result(self) -> bool {
        matches!(self, Self::Normal | Self::Weak)
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    pub step: u64,
    pub beta: u64,
    pub bytes: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interrupted;

impl std::fmt::Display for Interrupted {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("interrupted")
    }
}

impl std::error::Error for Interrupted {}

/// Hears from long work every few milliseconds, and may call it off.
pub(crate) trait Monitor {
    fn report(&mut self, progress: Progress) -> Result<(), Interrupted>;
}

pub(crate) struct Unattended;

impl Monitor for Unattended {
    fn report(&mut self, _: Progress) -> Result<(), Interrupted> {
        Ok(())
    }
}
