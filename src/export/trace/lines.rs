//! Traces as lines of text and of JSON.

use std::io::Write;

use anyhow::Result;
use serde::Serialize;

use super::{Format, Trace};
use crate::decode::Folding;
use crate::export::output::Output;
use crate::export::whole_term::WholeTerm;
use crate::machine::{RuleId, Run};
use crate::term::Notation;
use crate::view::{Detail, Scene};

/// Every line has a bounded size, so a trace is as long as its run and no longer.
const TERM: Detail = Detail { nodes: 120, folding: Folding::Unfolded };
const ROW: Detail = Detail { nodes: 24, folding: Folding::Unfolded };
const ROWS: usize = 8;

#[derive(Serialize)]
pub(super) struct Line {
    step: u64,
    next_rule: Option<RuleId>,
    depth: usize,
    level: u32,
    beta: u64,
    mode: Option<&'static str>,
    #[serde(flatten)]
    parts: Option<Parts>,
}

#[derive(Serialize)]
struct Parts {
    focus: String,
    env: Vec<String>,
    stack: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    store: Option<Vec<String>>,
}

#[derive(Serialize)]
struct Reduct<'a> {
    beta: u64,
    step: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<WholeTerm<'a>>,
}

pub(super) fn reduct(run: &Run, trace: &Trace, output: &mut Output<impl Write>) -> Result<()> {
    let (beta, step) = (run.betas(), run.step());
    match WholeTerm::of(run, trace.notation, output)? {
        term if trace.format == Format::Json => output.json(&Reduct { beta, step, term })?,
        Some(term) => output.term(term)?,
        None => output.line(format_args!("β {beta} at step {step}"))?,
    }
    Ok(())
}

pub(super) fn json(run: &Run, next_rule: Option<RuleId>, notation: Option<Notation>) -> Line {
    let parts = notation.map(|notation| {
        let scene = Scene::new(run, next_rule, notation, TERM);
        let bindings = scene.bindings(scene.scope()).take(ROWS);
        let store = || {
            scene
                .store(None, ROWS)
                .into_iter()
                .map(|entry| scene.store_entry(entry, ROW).to_string())
                .collect()
        };
        Parts {
            store: run.description.has_store().then(store),
            focus: scene.focus(TERM).to_string(),
            env: bindings.map(|binding| scene.binding(binding, ROW).to_string()).collect(),
            stack: scene
                .frames()
                .take(ROWS)
                .map(|frame| scene.frame(frame, ROW).to_string())
                .collect(),
        }
    });
    Line {
        step: run.step(),
        next_rule,
        depth: run.state.stack.depth(),
        level: run.state.level().0,
        beta: run.betas(),
        mode: run.description.mode(run.state.control).map(|mode| mode.symbol),
        parts,
    }
}

pub(super) fn text(run: &Run, next_rule: Option<RuleId>, notation: Option<Notation>) -> String {
    let mode = run.description.mode(run.state.control).map_or(" ", |mode| mode.symbol);
    let rule = next_rule.map_or("the end".into(), |rule| {
        format!("rule {rule:<2} {}", run.description.rule(rule).title)
    });
    let term = notation.map(|notation| {
        Scene::new(run, next_rule, notation, Detail::folded(TERM.nodes)).term().bracketing_focus()
    });
    format!("{:>5}  {mode}  {rule:<32} {}", run.step(), term.unwrap_or_default()).trim_end().into()
}
