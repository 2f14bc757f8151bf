//! Why a run by value may have reached a limit, and what might help.

use super::loop_report::ends_by_name;
use crate::analysis::deepest_recursions;
use crate::machine::{End, Limits, Run, Setup, Strategy};
use crate::syntax::Program;
use crate::term::TermId;
use crate::text::{counted, grouped};

const STEPS_WATCHED: u64 = 2_000_000;

const REMEDY: &str = "By value, both branches of a conditional are evaluated before it chooses. \
Delay them: write `c (λ_. M) (λ_. N) (λx. x)` for `c M N`.";

pub(crate) fn advice_at_a_limit(
    end: End,
    setup: Setup,
    run: &Run,
    program: &Program,
    spare: Limits,
) -> Option<String> {
    if !matches!(end, End::StepLimit | End::MemoryLimit)
        || run.description.file.is_some()
        || run.description.strategy == Strategy::NormalOrder
    {
        return None;
    }
    let mut trial = Run::new(setup, &program.terms, run.root);
    let recursions =
        deepest_recursions(&mut trial, Limits { steps: STEPS_WATCHED, bytes: spare.bytes / 2 })?;
    let steps = grouped(trial.step());
    drop(trial);
    let culprit = recursions
        .into_iter()
        .max_by_key(|&(abstraction, count)| (interest(abstraction, program), count));
    let finding = culprit.map(|(abstraction, count)| {
        let function = describe(abstraction, program);
        format!(
            "{function} keeps calling itself: {} are under way at step {steps}.",
            counted(count, "call")
        )
    });
    let by_name = ends_by_name(run, spare).map(|beta| {
        format!("By name (-m kn) the term has a normal form, after {}.", counted(beta, "β step"))
    });
    match (finding, by_name) {
        (Some(finding), Some(by_name)) => Some(format!("{finding}\n{by_name}\n{REMEDY}")),
        (Some(finding), None) => Some(format!(
            "{finding}\nBy name (-m kn) no normal form came in a short trial either, so look at its base case, or raise the limit."
        )),
        (None, by_name) => by_name,
    }
}

/// The user's own function comes before the combinator that ties it.
fn interest(abstraction: TermId, program: &Program) -> (bool, bool) {
    let terms = &program.terms;
    let written = terms.provenance(abstraction);
    let is_plumbing =
        terms.functions.iter().any(|(_, each)| each.name == written.owner && !each.is_listed());
    let file = program.sources.file_of(written.span);
    (!is_plumbing, file.is_some_and(|file| !file.source.name.starts_with("<prelude")))
}

fn describe(abstraction: TermId, program: &Program) -> String {
    let terms = &program.terms;
    let place = program.sources.place(terms.provenance(abstraction).span);
    let place = place.map(|place| format!(" at {place}")).unwrap_or_default();
    match terms.functions.called_by(abstraction) {
        Some(function) => format!("`{}`{place}", &terms.names[terms.functions[function].name]),
        None => format!("The function `λ{}. …`{place}", &terms.names[terms.binder(abstraction)]),
    }
}
