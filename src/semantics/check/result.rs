//! What must hold at the end of a run.

use super::claims::check_claim;
use super::{Claim, Finding, MOST_NODES, contrast, violated};
use crate::decode::Decoder;
use crate::machine::{End, Limits, Monitor, Run, Setup, State};
use crate::semantics::evaluator::Evaluator;

pub(crate) fn check_end(
    run: &Run,
    end: End,
    limits: Limits,
    monitor: &mut dyn Monitor,
) -> Result<(), Finding> {
    if let Some(file) = run.description.file {
        return check_claim(run, file.machine, end, limits, monitor);
    }
    match end {
        End::Weak if !run.is_weak() => {
            return Err(violated(run, Claim::Shape, "no rule applies".into()));
        }
        End::Normal => {}
        _ => return Ok(()),
    }
    let claim = Claim::about_result(&run.description);
    let (state, betas) = second_opinion(run, limits, monitor)?;
    let [got, expected] = [Decoder::of(run), Decoder::new(&run.terms, &state)].map(Decoder::term);
    if !got.clone().eq(expected.clone()) {
        let [got, expected] = [got, expected].map(|term| term.take(MOST_NODES).collect::<Vec<_>>());
        return Err(violated(
            run,
            claim,
            format!("the machine gave {}", contrast(run, &got, &expected)),
        ));
    }
    if run.betas() > betas || run.betas() < betas && claim == Claim::Evaluator {
        return Err(violated(
            run,
            claim,
            format!("the machine took {} β steps, not {betas}", run.betas()),
        ));
    }
    Ok(())
}

/// The normal form and the β count: by the evaluator or, for a machine with a store, by the
/// machine that has none.
fn second_opinion(
    run: &Run,
    limits: Limits,
    monitor: &mut dyn Monitor,
) -> Result<(State, u64), Finding> {
    let strategy = run.description.strategy;
    let (end, betas, state) = if run.description.has_store() {
        let mut plain = Run::new(Setup::plain(strategy), &run.terms, run.root);
        (plain.finish(limits, monitor)?, plain.betas(), plain.state)
    } else {
        let limits = Limits { steps: u64::MAX, ..limits };
        let evaluation =
            Evaluator::of(strategy).normalise(&run.terms, run.root, limits, monitor)?;
        (evaluation.end, evaluation.beta, evaluation.state)
    };
    if end.has_result() { Ok((state, betas)) } else { Err(Finding::NoSecondOpinion) }
}
