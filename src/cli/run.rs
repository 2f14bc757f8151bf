//! `knv-tui run`

use anyhow::{Result, bail};
use serde::Serialize;

use super::Exit;
use super::arguments::{Common, Normaliser};
use super::progress::Spinner;
use crate::analysis::{Budget, Proof, Prover, ResultNames};
use crate::decode::{Decoder, tree_size};
use crate::export::{Output, WholeTerm, remark};
use crate::machine::{Advice, End, Run};
use crate::semantics::{Evaluation, Evaluator};
use crate::syntax::Program;
use crate::term::Notation;
use crate::text::{counted, grouped};
use crate::view::{LoopReport, result_label};

#[derive(Serialize)]
struct Report<'a> {
    status: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<u64>,
    beta: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    rules: Option<&'a [u64]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    size: Option<u64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<WholeTerm<'a>>,
    #[serde(rename = "loop", skip_serializing_if = "Option::is_none")]
    loop_report: Option<LoopReport>,
    /// What else the result is called.
    #[serde(skip)]
    label: String,
}

pub(super) fn run(arguments: &Common) -> Result<Exit> {
    if let Normaliser::Evaluator(evaluator) = arguments.machine {
        return evaluate(evaluator, arguments);
    }
    let setup = arguments.setup()?;
    let (program, entries) = arguments.load(setup.recursion())?;
    let names = ResultNames::of(&program);
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    for entry in entries {
        let mut run = Run::new(setup, &program.terms, entry.term);
        let mut prover = Prover::default();
        let end = prover.finish(&mut run, arguments.limits(), &mut Spinner::new())?;
        let report = Report {
            steps: Some(run.step()),
            rules: Some(run.rule_counts()),
            loop_report: prover.proof.map(|proof| report_loop(proof, &run, &program, arguments)),
            ..Report::new(
                end,
                run.betas(),
                || tree_size(&run),
                Decoder::of(&run),
                &names,
                arguments,
                &output,
            )?
        };
        report.write(arguments.json, &mut output)?;
        exit = exit.worse(explain(end, &run, arguments, &program.locate(entry)));
        report
            .loop_report
            .iter()
            .for_each(|loop_report| remark("loop", loop_report.paragraphs().join("\n")));
    }
    Ok(exit)
}

fn evaluate(evaluator: Evaluator, arguments: &Common) -> Result<Exit> {
    if arguments.weak || arguments.order.is_some() {
        bail!("the evaluators take neither --weak nor --order");
    }
    let (program, entries) = arguments.load(evaluator.recursion())?;
    let names = ResultNames::of(&program);
    let (mut output, mut exit) = (Output::new(), Exit::Done);
    for entry in entries {
        let Evaluation { end, beta, size, state } = evaluator.normalise(
            &program.terms,
            entry.term,
            arguments.limits(),
            &mut Spinner::new(),
        )?;
        Report::new(
            end,
            beta,
            || size,
            Decoder::new(&program.terms, &state),
            &names,
            arguments,
            &output,
        )?
        .write(arguments.json, &mut output)?;
        if let Some(why) = arguments.limits().explain(end) {
            remark(
                "note",
                format_args!(
                    "{}: no result after {} β: {why}",
                    program.locate(entry),
                    grouped(beta)
                ),
            );
            exit = Exit::Undecided;
        }
    }
    Ok(exit)
}

impl<'a> Report<'a> {
    fn new(
        end: End,
        beta: u64,
        size: impl FnOnce() -> u64,
        decoder: Decoder<'a>,
        names: &ResultNames,
        arguments: &Common,
        output: &Output,
    ) -> Result<Self> {
        let size = end.has_result().then(size);
        let result = size.zip(arguments.notation()).map(|(size, notation)| {
            WholeTerm::new(decoder, size, (notation, arguments.limits()), output)
        });
        let is_plain =
            result.is_some() && !arguments.json && arguments.notation() == Some(Notation::Named);
        let label =
            is_plain.then(|| result_label(names, decoder, Budget::whole(arguments.limits())));
        Ok(Self {
            label: label.unwrap_or_default().to_string(),
            loop_report: None,
            status: end.status(),
            steps: None,
            beta,
            rules: None,
            size,
            result: result.transpose()?,
        })
    }

    fn write(&self, json: bool, output: &mut Output) -> std::io::Result<()> {
        match (&self.result, self.size) {
            _ if json => output.json(self)?,
            (Some(result), _) if self.label.is_empty() => output.term(result)?,
            (Some(result), _) => output.term(format_args!("{result}  -- {}", self.label))?,
            (None, Some(size)) => {
                let steps =
                    self.steps.map(|steps| counted(steps, "step") + ", ").unwrap_or_default();
                output.line(format_args!(
                    "{}: {steps}{} β, {}",
                    self.status,
                    grouped(self.beta),
                    counted(size, "node")
                ))?;
            }
            (None, None) => {}
        }
        output.flush()
    }
}

pub(super) fn report_loop(
    proof: Proof,
    run: &Run,
    program: &Program,
    arguments: &Common,
) -> LoopReport {
    LoopReport::new(
        proof,
        run,
        program,
        arguments.notation().unwrap_or_default(),
        arguments.limits(),
    )
}

/// Says on standard error why a run has no result, if it has none, and what would do better.
pub(super) fn explain(end: End, run: &Run, arguments: &Common, place: &str) -> Exit {
    if let Some(Advice { trouble, machine }) = run.advice() {
        remark("note", format_args!("{place}: {trouble}; -m {machine} would not"));
    }
    let Some(why) = arguments.limits().explain(end) else { return Exit::Done };
    let (steps, beta) = (counted(run.step(), "step"), grouped(run.betas()));
    remark("note", format_args!("{place}: no result after {steps} ({beta} β): {why}"));
    Exit::Undecided
}
