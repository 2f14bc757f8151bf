//! Holds a run against the paper's theorem, one transition at a time.

mod invariants;

use std::cmp::Ordering;
use std::fmt;

use super::reduction::reduce;
use super::{Decoder, Evaluator, Part, Prover, Sketch};
use crate::machine::{Control, End, Interrupted, Limits, Monitor, RuleId, Run};
use crate::quantity::grouped;
use crate::term::{Level, Node, Notation, Printer, Token};

/// Each step costs its decoded term, so larger ones are not checked.
const MOST_NODES: usize = 200_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Claim {
    Shape,
    Closedness,
    Silence,
    Reduction,
    Order,
    Evaluator,
}

impl Claim {
    pub fn statement(self) -> &'static str {
        match self {
            Self::Shape => "the configuration is well formed",
            Self::Closedness => "the configuration is closed",
            Self::Silence => "a silent step keeps the decoded term",
            Self::Reduction => "a β step is the strategy's next reduction",
            Self::Order => "a silent step raises the annotated decomposition",
            Self::Evaluator => "the evaluator agrees on the result",
        }
    }
}

/// Why checking stopped early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Finding {
    Violated {
        step: u64,
        claim: Claim,
        detail: String,
    },
    TooLarge {
        step: u64,
    },
    /// The machine has a result, and the evaluator reached a limit first.
    NoSecondOpinion,
    Interrupted,
}

impl From<Interrupted> for Finding {
    fn from(_: Interrupted) -> Self {
        Self::Interrupted
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Violated { step, claim, detail } => {
                write!(
                    f,
                    "step {} breaks the claim that {}: {detail}",
                    grouped(*step),
                    claim.statement()
                )
            }
            Self::TooLarge { step } => {
                let (step, most) = (grouped(*step), grouped(MOST_NODES as u64));
                write!(f, "the term at step {step} has over {most} nodes, too many to check")
            }
            Self::NoSecondOpinion => f.write_str("the evaluator reached a limit"),
            Self::Interrupted => f.write_str("interrupted"),
        }
    }
}

/// What the claims are about, at one step.
struct Observation {
    term: Vec<Token>,
    /// The annotated decomposition, outermost first.
    ranks: Vec<u8>,
    is_looking_up: bool,
}

pub(crate) struct Checker {
    last: Observation,
}

impl Checker {
    /// Starts at the step where the run stands.
    pub fn new(run: &Run) -> Result<Self, Finding> {
        observe(run).map(|last| Self { last })
    }

    /// The claims that apply to a run.
    pub fn claims(end: Option<End>) -> Vec<Claim> {
        let mut claims =
            vec![Claim::Shape, Claim::Closedness, Claim::Silence, Claim::Reduction, Claim::Order];
        claims.extend((end == Some(End::Normal)).then_some(Claim::Evaluator));
        claims
    }

    /// Checks a whole run, from its start.
    pub fn check_run(
        run: &mut Run,
        limits: Limits,
        monitor: &mut dyn Monitor,
    ) -> Result<End, Finding> {
        let (mut checker, mut prover) = (Self::new(run)?, Prover::default());
        let mut end = run.proceed(0, limits, None);
        while let (None, Some(rule)) = (end, run.next_rule()) {
            let before = run.step();
            end = prover.proceed(run, before + 1, limits, None);
            if run.step() > before {
                checker.check_step(run, rule)?;
            }
            monitor.report(run.progress())?;
        }
        let end = end.unwrap_or(End::Normal);
        checker.check_end(run, end, limits, monitor).map(|()| end)
    }

    /// To be called after each transition, with the rule that made it.
    pub fn check_step(&mut self, run: &Run, rule: RuleId) -> Result<(), Finding> {
        let before = std::mem::replace(&mut self.last, observe(run)?);
        let (after, machine) = (&self.last, &run.description);
        let expect = |claim, expected: &[Token]| match after.term == expected {
            true => Ok(()),
            false => Err(violated(
                run,
                claim,
                format!("rule {rule} gave {}", contrast(run, &after.term, expected)),
            )),
        };
        if rule == machine.beta() {
            return match reduce(&before.term, machine.strategy) {
                Some(reduct) => expect(Claim::Reduction, &reduct),
                None => Err(violated(run, Claim::Reduction, "the term was already normal".into())),
            };
        }
        expect(Claim::Silence, &before.term)?;
        match before.ranks.cmp(&after.ranks) {
            Ordering::Less => Ok(()),
            Ordering::Equal if before.is_looking_up => Ok(()),
            _ => Err(violated(run, Claim::Order, format!("rule {rule} made no progress"))),
        }
    }

    pub fn check_end(
        &self,
        run: &Run,
        end: End,
        limits: Limits,
        monitor: &mut dyn Monitor,
    ) -> Result<(), Finding> {
        if end == End::Weak && !run.is_weak() {
            return Err(violated(run, Claim::Shape, "no rule applies".into()));
        }
        if end != End::Normal {
            return Ok(());
        }
        let strategy = run.description.strategy;
        let limits = Limits { steps: u64::MAX, ..limits };
        let evaluation =
            Evaluator::of(strategy).normalise(&run.terms, run.root, limits, monitor)?;
        if !evaluation.end.has_result() {
            return Err(Finding::NoSecondOpinion);
        }
        let expected: Vec<_> =
            Decoder::new(&run.terms, &evaluation.state).term().take(MOST_NODES + 1).collect();
        if self.last.term != expected {
            let detail = format!("the machine gave {}", contrast(run, &self.last.term, &expected));
            return Err(violated(run, Claim::Evaluator, detail));
        }
        if run.betas() != evaluation.beta {
            let detail =
                format!("the machine took {} β steps, not {}", run.betas(), evaluation.beta);
            return Err(violated(run, Claim::Evaluator, detail));
        }
        Ok(())
    }
}

fn violated(run: &Run, claim: Claim, detail: String) -> Finding {
    Finding::Violated { step: run.step(), claim, detail }
}

fn observe(run: &Run) -> Result<Observation, Finding> {
    let (state, machine) = (&run.state, &run.description);
    invariants::closedness(run).map_err(|detail| violated(run, Claim::Closedness, detail))?;
    let term: Vec<_> = Decoder::of(run).term().take(MOST_NODES + 1).collect();
    if term.len() > MOST_NODES {
        return Err(Finding::TooLarge { step: run.step() });
    }
    invariants::scope(&term).map_err(|detail| violated(run, Claim::Closedness, detail))?;
    invariants::shape(run).map_err(|detail| violated(run, Claim::Shape, detail))?;
    let frames = state.stack.frames_from(0).filter_map(|frame| machine.frame(frame.kind()));
    let in_hand = match state.control {
        Control::Done(_) => Some(u8::MAX),
        control => machine.mode(control).map(|mode| mode.rank),
    };
    let is_looking_up = matches!(state.control, Control::Eval { term, .. } if matches!(run.terms[term], Node::Var(_)));
    Ok(Observation {
        term,
        ranks: frames.map(|style| style.rank).chain(in_hand).collect(),
        is_looking_up,
    })
}

fn contrast(run: &Run, got: &[Token], expected: &[Token]) -> String {
    const SHOWN: usize = 200;
    let printer = Printer::new(&run.terms.names, Notation::DeBruijn);
    match got.len().max(expected.len()) {
        ..=SHOWN => format!(
            "{}, not {}",
            printer.string(got.iter().copied()),
            printer.string(expected.iter().copied())
        ),
        _ => {
            let sketch = Sketch::of(Decoder::of(run), Part::WHOLE, Level::TOP, SHOWN);
            format!("{}, which is another term", printer.string(sketch.tokens.into_iter()))
        }
    }
}

#[cfg(test)]
mod tests;
