//! What a command has to say.

/// What ended a move.
#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Stop {
    Breakpoint,
    Start,
    End,
    Limit,
    Loop,
    Stuck,
    /// A step failed the check.
    Check,
    Interrupted,
}

#[derive(Debug, Default)]
pub(crate) struct Reply {
    pub stop: Option<Stop>,
    /// What the command was asked to print.
    pub output: Option<String>,
    /// A line on what happened.
    pub note: Option<String>,
    pub frames: Option<Vec<CallReport>>,
}

/// A call of the backtrace, for JSON.
#[derive(Debug, serde::Serialize)]
pub(crate) struct CallReport {
    pub name: String,
    pub args: Vec<String>,
    pub step: u64,
    pub place: Option<String>,
}

impl Reply {
    pub fn output(text: String) -> Self {
        Self { output: Some(text), ..Self::default() }
    }

    pub fn note(text: impl Into<String>) -> Self {
        Self { note: Some(text.into()), ..Self::default() }
    }

    pub fn stopped(stop: Stop, why: impl Into<String>) -> Self {
        Self { stop: Some(stop), ..Self::note(why) }
    }
}
