//! Looks for the smallest closed term on which a machine goes wrong.

use std::ops::ControlFlow;

use anyhow::{Result, anyhow};

use super::check::{Checked, Checker, Claim, Finding, NO_CLAIM};
use crate::machine::{Interrupted, Limits, Monitor, RuleCounts, RuleId, RuleSet, Run, Setup};
use crate::syntax::{Dialect, Input, Program, Recursion, Syntax};
use crate::text::counted;

/// A term on which the reference takes longer is passed over.
const STEPS_OF_THE_REFERENCE: u64 = 1000;
/// A machine may take so many steps for each of the reference's.
const SLOWDOWN: u64 = 100;

pub(crate) struct SearchOutcome {
    pub terms: u64,
    pub unused: Vec<RuleId>,
    pub failure: Option<Counterexample>,
}

pub(crate) struct Counterexample {
    pub term: String,
    pub size: usize,
    pub step: u64,
    pub claim: Claim,
    pub reason: String,
}

pub(crate) fn search_for_failure(
    setup: Setup,
    most_nodes: usize,
    limits: Limits,
    monitor: &mut dyn Monitor,
) -> Result<SearchOutcome> {
    let reference = setup
        .machine
        .compiled()
        .map_or(Some(setup), Setup::claimed_by)
        .ok_or_else(|| anyhow!(NO_CLAIM))?;
    let (mut terms, mut fired, mut rules) = (0, RuleSet::default(), Vec::new());
    let mut try_term = |text: &str, size| -> Result<Option<Counterexample>> {
        let dialect = Dialect { syntax: Some(Syntax::Named), ..Dialect::default() };
        let program = Program::read(
            &Input { dialect, ..Input::of_text("term", text) },
            Recursion::default(),
        )?;
        let [mut run, mut other] = [setup, reference]
            .map(|setup| Run::new(setup, &program.terms, program.entries[0].term));
        terms += 1;
        if !other.finish(Limits { steps: STEPS_OF_THE_REFERENCE, ..limits }, monitor)?.has_result()
        {
            return Ok(None);
        }
        let steps = SLOWDOWN * other.step();
        let outcome = Checker::check_run(&mut run, Limits { steps, ..limits }, monitor);
        fired = fired.union(run.state.fired.since(&RuleCounts::default()));
        if rules.is_empty() {
            rules.extend(
                run.description
                    .numbered_rules()
                    .filter(|(_, rule)| !rule.from.is_empty())
                    .map(|(id, _)| id),
            );
        }
        let finding = match outcome {
            Ok(Checked { end, .. }) if !end.has_result() => {
                let detail = format!("the reference ended after {}", counted(other.step(), "step"));
                Finding::Violated { step: run.step(), claim: Claim::Termination, detail }
            }
            Err(Finding::Interrupted) => return Err(Interrupted.into()),
            Err(finding) => finding,
            Ok(_) => return Ok(None),
        };
        let Finding::Violated { step, claim, .. } = finding else { return Ok(None) };
        Ok(Some(Counterexample {
            term: text.into(),
            size,
            step,
            claim,
            reason: finding.to_string(),
        }))
    };
    let found = (1..=most_nodes).try_for_each(|size| {
        each_term(size, 0, &mut |term| {
            try_term(&term.text, size)
                .transpose()
                .map_or(ControlFlow::Continue(()), ControlFlow::Break)
        })
    });
    let failure = found.break_value().transpose()?;
    rules.retain(|&rule| !fired.contains(rule));
    Ok(SearchOutcome { terms, unused: rules, failure })
}

struct SpelledTerm {
    text: String,
    is_an_abstraction: bool,
}

type Visitor<'a, B> = &'a mut dyn FnMut(&SpelledTerm) -> ControlFlow<B>;

/// Visits every term of exactly this size whose variables are those of so many binders.
fn each_term<B>(size: usize, binders: usize, visit: Visitor<B>) -> ControlFlow<B> {
    let name = |binder: usize| char::from(b"xyzuvwabcdefghijkmnpqrst"[binder]);
    if size == 1 {
        return (0..binders).rev().try_for_each(|binder| {
            visit(&SpelledTerm { text: name(binder).into(), is_an_abstraction: false })
        });
    }
    each_term(size - 1, binders + 1, &mut |body| {
        visit(&SpelledTerm {
            text: format!("λ{}. {}", name(binders), body.text),
            is_an_abstraction: true,
        })
    })?;
    let bracketed =
        |text: &str, is_needed| if is_needed { format!("({text})") } else { text.into() };
    (1..size - 1).try_for_each(|left| {
        each_term(left, binders, &mut |head| {
            each_term(size - 1 - left, binders, &mut |arg| {
                let text = format!(
                    "{} {}",
                    bracketed(&head.text, head.is_an_abstraction),
                    bracketed(&arg.text, arg.text.len() > 1)
                );
                visit(&SpelledTerm { text, is_an_abstraction: false })
            })
        })
    })
}
