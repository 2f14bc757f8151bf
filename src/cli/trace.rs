//! `knv-tui trace`

use anyhow::Result;
use serde::Serialize;

use super::arguments::{Common, TraceArguments};
use super::run::explain;
use super::written::Written;
use super::{Exit, Output};
use crate::debugger::view::{Detail, Scene};
use crate::machine::{End, RuleId, Run, Watcher};
use crate::semantics::Folding;
use crate::term::Notation;

/// Every line has a bounded size, so a trace is as long as its run and no longer.
const TERM: Detail = Detail { nodes: 120, folding: Folding::Unfolded };
const ROW: Detail = Detail { nodes: 24, folding: Folding::Unfolded };
const ROWS: usize = 8;

#[derive(Serialize)]
struct Line {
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
}

#[derive(Serialize)]
struct Reduct<'a> {
    beta: u64,
    step: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    term: Option<Written<'a>>,
}

pub(super) fn trace(arguments: &TraceArguments) -> Result<Exit> {
    let (common, setup) = (&arguments.common, arguments.common.setup()?);
    let (program, entries) = common.load(setup.recursion())?;
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    for entry in entries {
        let mut run = Run::new(setup, &program.terms, entry.term);
        let write = if arguments.beta { write_reducts } else { write_steps };
        let end = write(&mut run, common, &mut output)?;
        output.flush()?;
        exit = exit.worse(explain(end, &run, common, &program.locate(entry)));
    }
    Ok(exit)
}

fn write_steps(run: &mut Run, common: &Common, output: &mut Output) -> Result<End> {
    let mut end = run.proceed(0, common.limits(), None);
    loop {
        let next_rule = run.next_rule();
        if common.json {
            output.json(&json_line(run, next_rule, common.notation()))?;
        } else {
            output.line(text_line(run, next_rule, common.notation()))?;
        }
        match end {
            Some(end) => return Ok(end),
            None => end = run.proceed(run.step() + 1, common.limits(), None),
        }
    }
}

fn write_reducts(run: &mut Run, common: &Common, output: &mut Output) -> Result<End> {
    let (rule, mut end) = (run.description.beta(), None);
    loop {
        let term = Written::of(run, common.notation())?;
        let (beta, step) = (run.betas(), run.step());
        match term {
            term if common.json => output.json(&Reduct { beta, step, term })?,
            Some(term) => output.term(term)?,
            None => output.line(format_args!("β {beta} at step {step}"))?,
        }
        while run.betas() == beta {
            if let Some(end) = end {
                return Ok(end);
            }
            end =
                run.lap(common.limits(), Watcher::of_all(&mut |state, _| state.fired[rule] > beta));
        }
    }
}

fn json_line(run: &Run, next_rule: Option<RuleId>, notation: Option<Notation>) -> Line {
    let parts = notation.map(|notation| {
        let scene = Scene::new(run, next_rule, notation, TERM);
        let bindings = scene.bindings(scene.scope()).take(ROWS);
        Parts {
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

fn text_line(run: &Run, next_rule: Option<RuleId>, notation: Option<Notation>) -> String {
    let mode = run.description.mode(run.state.control).map_or(" ", |mode| mode.symbol);
    let rule = next_rule.map_or("the end".into(), |rule| {
        format!("rule {rule:<2} {}", run.description.rule(rule).title)
    });
    let term = notation.map(|notation| {
        Scene::new(run, next_rule, notation, Detail::folded(TERM.nodes)).term().bracketing_focus()
    });
    format!("{:>5}  {mode}  {rule:<32} {}", run.step(), term.unwrap_or_default()).trim_end().into()
}
