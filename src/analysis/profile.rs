//! Where a run's steps went.

use super::loops::Prover;
use crate::decode::Decoder;
use crate::machine::{Control, End, Interrupted, Limits, Monitor, Run, State, Watcher};
use crate::term::Name;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub(crate) struct Share {
    pub steps: u64,
    pub beta: u64,
}

pub(crate) struct Profile {
    pub total: Share,
    /// Indexed by rule number.
    pub rules: Vec<u64>,
    /// The costliest first. Their steps add up to the total.
    pub definitions: Vec<(Name, Share)>,
    /// `None` if it was interrupted.
    pub end: Option<End>,
}

impl Profile {
    /// Takes a run that has not started. A β step goes to the definition that its abstraction is
    /// written in, and any other step to that of the code that was last in hand.
    pub fn of(run: &mut Run, limits: Limits, monitor: &mut dyn Monitor) -> Self {
        let (terms, beta) = (run.terms.clone(), run.beta_rules);
        let mut prover = Prover::default();
        let mut by_name = vec![Share::default(); terms.names.len()];
        let mut owner = terms.provenance(run.root).owner;
        let mut count = |state: &State, rule| {
            let decoder = Decoder::new(&terms, state);
            let code = match state.control {
                _ if beta.contains(rule) => decoder.applied_abstraction(),
                Control::Eval { term, .. } => Some(terms.expand(term)),
                _ => decoder.code_in_registers(),
            };
            owner = code.map_or(owner, |code| terms.provenance(code).owner);
            let share = &mut by_name[owner.0 as usize];
            (share.steps, share.beta) =
                (share.steps + 1, share.beta + u64::from(beta.contains(rule)));
            false
        };
        let end = loop {
            let end = prover.lap(run, limits, Watcher::of_all(&mut count));
            if end.is_some() || monitor.report(run.progress()) == Err(Interrupted) {
                break end;
            }
        };
        // The β step that completes a proof was seen and not made.
        if end == Some(End::Loop) {
            let share = &mut by_name[owner.0 as usize];
            (share.steps, share.beta) = (share.steps - 1, share.beta - 1);
        }
        let mut definitions: Vec<_> =
            (0..).map(Name).zip(by_name).filter(|(_, share)| share.steps > 0).collect();
        definitions.sort_by_key(|&(name, share)| (std::cmp::Reverse(share.steps), name));
        Self {
            total: Share { steps: run.step(), beta: run.betas() },
            rules: run.rule_counts().into(),
            definitions,
            end,
        }
    }
}

impl Share {
    pub fn silent_per_beta(self) -> Option<f64> {
        (self.beta > 0).then(|| (self.steps - self.beta) as f64 / self.beta as f64)
    }
}
