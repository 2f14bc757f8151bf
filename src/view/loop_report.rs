//! Why a run does not stop, and what might help.

use serde::Serialize;

use super::scene::{Detail, Scene};
use crate::analysis::{Proof, Prover};
use crate::machine::{End, Limits, Run, Setup, Strategy, Unattended};
use crate::syntax::Program;
use crate::term::{Index, Node, Notation, TermId, Terms};
use crate::text::{counted, grouped};

/// What call by name may spend on a second opinion.
const BUDGET: Limits = Limits { steps: 20_000_000, bytes: 256 << 20 };

#[derive(Serialize)]
pub(crate) struct LoopReport {
    first: u64,
    second: u64,
    redex: String,
    /// Where the abstraction is written, unless it is built in.
    place: Option<String>,
    advice: Option<String>,
}

impl LoopReport {
    /// Takes the run at one of the proof's two steps.
    pub fn new(
        proof: Proof,
        run: &Run,
        program: &Program,
        notation: Notation,
        limits: Limits,
    ) -> Self {
        let (detail, terms) = (Detail::folded(60), &program.terms);
        let redex = Scene::new(run, Some(run.description.beta()), notation, detail).redex(detail);
        let provenance = terms.provenance(proof.abstraction);
        let place = program.sources.place(provenance.span).map(|place| {
            match &terms.names[provenance.owner] {
                built_in if built_in.starts_with('(') => place.to_string(),
                owner => format!("{place}, in {owner}"),
            }
        });
        let advice = ends_by_name(run, limits).map(|beta| {
            let remedy = match applies_itself_eagerly(terms, proof.abstraction) {
                true => "This is the Y combinator, whose x x is evaluated before it is needed. Use Z, which delays it: Z = λf. (λx. f (λv. x x v)) (λx. f (λv. x x v)).",
                false => "So an argument that is never needed is being evaluated. Delay it: pass λ_. M for M, and apply that where it is needed.",
            };
            format!("By name (-m kn) the term has a normal form, after {}. {remedy}", counted(beta, "β step"))
        });
        Self {
            first: proof.first,
            second: proof.second,
            redex: redex.unwrap_or_default().to_string(),
            place,
            advice,
        }
    }

    pub fn paragraphs(&self) -> Vec<String> {
        let (first, second) = (grouped(self.first), grouped(self.second));
        let mut paragraphs = vec![
            format!(
                "The redex contracted at step {first} comes back at step {second}, and will for ever:"
            ),
            format!("    {}", self.redex),
        ];
        paragraphs
            .extend(self.place.iter().map(|place| format!("Its function is written at {place}.")));
        paragraphs.extend(self.advice.clone());
        paragraphs
    }
}

/// The β steps that normal order takes, if this run is by value and that one ends.
pub(super) fn ends_by_name(run: &Run, limits: Limits) -> Option<u64> {
    let by_name = Setup::plain(Strategy::NormalOrder);
    let mut trial = (run.description.strategy != Strategy::NormalOrder)
        .then(|| Run::new(by_name, &run.terms, run.root))?;
    let limits = Limits { bytes: BUDGET.bytes.min(limits.bytes), ..BUDGET };
    (Prover::default().finish(&mut trial, limits, &mut Unattended) == Ok(End::Normal))
        .then(|| trial.betas())
}

/// Whether it is `λx. f (x x)`.
fn applies_itself_eagerly(terms: &Terms, abstraction: TermId) -> bool {
    let Some(Node::App { arg, .. }) = terms.body(abstraction).map(|body| terms[body]) else {
        return false;
    };
    matches!(terms[arg], Node::App { head, arg } if [terms[head], terms[arg]] == [Node::Var(Index(0)); 2])
}
