//! `knv-tui check`

use anyhow::Result;
use serde::Serialize;

use super::Exit;
use super::arguments::Common;
use super::progress::Spinner;
use super::run::explain;
use crate::export::Output;
use crate::machine::{RuleId, Run};
use crate::semantics::{
    Checked, Checker, Claim, Counterexample, Finding, NO_CLAIM, SearchOutcome, search_for_failure,
};
use crate::text::{counted, grouped};

#[derive(Serialize)]
struct Report {
    ok: bool,
    status: &'static str,
    steps: u64,
    beta: u64,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    checked: Vec<Claim>,
    #[serde(skip_serializing_if = "Option::is_none")]
    failed: Option<Claim>,
    #[serde(skip_serializing_if = "Option::is_none")]
    stepwise_to: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    reason: Option<String>,
}

pub(super) fn check(arguments: &Common) -> Result<Exit> {
    let setup = arguments.setup()?;
    if setup.machine.compiled().is_some_and(|machine| machine.implements.is_none()) {
        anyhow::bail!(NO_CLAIM);
    }
    let (program, entries) = arguments.load(setup.recursion())?;
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    for entry in entries {
        let (mut run, place) = (Run::new(setup, &program.terms, entry.term), program.locate(entry));
        let outcome =
            Checker::check_run(&mut run, arguments.limits_beside(&program), &mut Spinner::new());
        let (status, failed, this_exit) = match outcome {
            Ok(Checked { end, .. }) => (end.status(), None, explain(end, &run, arguments, &place)),
            Err(Finding::Violated { claim, .. }) => ("failed", Some(claim), Exit::Negative),
            Err(_) => ("limit", None, Exit::Undecided),
        };
        let checked = outcome.clone().ok();
        let report = Report {
            stepwise_to: checked.and_then(|checked| checked.stepwise_to),
            ok: failed.is_none(),
            status,
            steps: run.step(),
            beta: run.betas(),
            checked: failed.map_or_else(
                || Claim::about(&run.description, checked.map(|checked| checked.end)),
                |_| Vec::new(),
            ),
            failed,
            reason: outcome.err().map(|finding| finding.to_string()),
        };
        if arguments.json {
            output.json(&report)?;
        } else {
            output.line(format_args!("{place}: {}", report.summary()))?;
            report
                .checked
                .iter()
                .try_for_each(|claim| output.line(format_args!("  ✓ {}", claim.statement())))?;
        }
        output.flush()?;
        exit = exit.worse(this_exit);
    }
    Ok(exit)
}

impl Report {
    fn summary(&self) -> String {
        let extent = format!("{}, {} of them β", counted(self.steps, "step"), grouped(self.beta));
        match (&self.reason, self.ok) {
            (Some(reason), false) => format!("FAILED: {reason}"),
            (Some(reason), true) => format!("ok for {extent}; then {reason}"),
            (None, _) => match self.stepwise_to {
                Some(step) => format!(
                    "ok for {extent}; from step {} on the term is too large, and only the result was checked",
                    grouped(step)
                ),
                None => format!("ok for {extent}"),
            },
        }
    }
}

#[derive(Serialize)]
struct SearchReport<'a> {
    ok: bool,
    terms: u64,
    unused: &'a [RuleId],
    #[serde(flatten)]
    failure: Option<FailureReport<'a>>,
}

#[derive(Serialize)]
struct FailureReport<'a> {
    term: &'a str,
    size: usize,
    step: u64,
    failed: Claim,
    reason: &'a str,
}

pub(super) fn search(nodes: usize, arguments: &Common) -> Result<Exit> {
    let (setup, mut output) = (arguments.setup()?, Output::new());
    let SearchOutcome { terms, unused, failure } =
        search_for_failure(setup, nodes, arguments.limits(), &mut Spinner::new())?;
    let tried = counted(terms, "closed term");
    match &failure {
        _ if arguments.json => {
            let failure =
                failure.as_ref().map(|Counterexample { term, size, step, claim, reason }| {
                    FailureReport { term, size: *size, step: *step, failed: *claim, reason }
                });
            output.json(&SearchReport {
                ok: failure.is_none(),
                terms,
                unused: &unused,
                failure,
            })?;
        }
        Some(Counterexample { term, size, step, claim, reason }) => {
            let before = step - u64::from(matches!(claim, Claim::Silence | Claim::Reduction));
            let machine = format!("'{}'", arguments.machine.replace('\'', r"'\''"));
            let options =
                arguments.order.map(|order| format!(" --order {order}")).unwrap_or_default()
                    + if setup.weak { " --weak" } else { "" };
            output.line(format_args!(
                "FAILED on {term} ({size} nodes, after {tried}):\n  {reason}"
            ))?;
            output.line(format_args!(
                "To see it:\n  knv-tui -m {machine}{options} -e '{term}' -x 'goto {before}'"
            ))?;
        }
        None => {
            output.line(format_args!("ok on {tried} of up to {nodes} nodes"))?;
            let unused: Vec<_> = unused.iter().map(RuleId::to_string).collect();
            (!unused.is_empty())
                .then(|| {
                    output.line(format_args!("These rules never fired: {}", unused.join(", ")))
                })
                .transpose()?;
        }
    }
    output.flush()?;
    Ok(if failure.is_some() { Exit::Negative } else { Exit::Done })
}
