//! Holds the result of a machine from a file against the machine that it implements.

use super::{Claim, Finding, MOST_NODES, are_alike, contrast, is_held_stepwise, violated};
use crate::decode::Decoder;
use crate::machine::{CompiledMachine, End, Limits, Monitor, Run, Setup, Strategy};
use crate::semantics::substitution::reduce;
use crate::term::Token;

/// Results that differ are normalised by substitution, for at most so many β steps and nodes.
const MOST_BETAS: usize = 2000;
const MOST_NODES_REDUCED: usize = 5000;

pub(super) fn check_claim(
    run: &Run,
    machine: &CompiledMachine,
    end: End,
    limits: Limits,
    monitor: &mut dyn Monitor,
) -> Result<(), Finding> {
    if end == End::Stuck {
        return Err(violated(run, Claim::Progress, "the machine is stuck".into()));
    }
    let Some(claim) = Setup::claimed_by(machine).filter(|_| end.has_result()) else {
        return Ok(());
    };
    let mut reference = Run::new(claim, &run.terms, run.root);
    if !reference.finish(limits, monitor)?.has_result() {
        return Err(Finding::NoSecondOpinion);
    }
    let [got, expected] = [run, &reference]
        .map(|run| Decoder::of(run).term().take(MOST_NODES + 1).collect::<Vec<_>>());
    if expected.len() > MOST_NODES {
        return Err(Finding::TooLarge { step: run.step() });
    }
    let differs = |claim| {
        Err(violated(run, claim, format!("the machine gave {}", contrast(run, &got, &expected))))
    };
    match (is_held_stepwise(machine), are_alike(&got, &expected)) {
        (true, false) => differs(Claim::Result),
        (true, true) if run.betas() != reference.betas() => Err(violated(
            run,
            Claim::Result,
            format!("the machine took {} β steps, not {}", run.betas(), reference.betas()),
        )),
        (_, true) => Ok(()),
        (false, false) if got.len() > MOST_NODES => differs(Claim::Convertible),
        (false, false) => match normal_form(&got).zip(normal_form(&expected)) {
            Some((left, right)) if are_alike(&left, &right) => Ok(()),
            Some(_) => differs(Claim::Convertible),
            None => Err(Finding::NoSecondOpinion),
        },
    }
}

fn normal_form(term: &[Token]) -> Option<Vec<Token>> {
    let mut term = term.to_vec();
    for _ in 0..MOST_BETAS {
        (term.len() <= MOST_NODES_REDUCED).then_some(())?;
        let Some(reduct) = reduce(&term, Strategy::NormalOrder) else { return Some(term) };
        term = reduct;
    }
    None
}
