//! What configurations mean.

mod check;
mod conversion;
mod decode;
mod elision;
mod evaluator;
mod graph;
mod identity;
mod loops;
mod prefix;
mod profile;
mod recognise;
mod reduction;
mod size;
mod sketch;
mod tokens;

pub(crate) use check::{Checked, Checker, Claim, Finding, check_end};
pub(crate) use conversion::{Verdict, compare, partial_form};
pub(crate) use decode::{Decoder, Folding, Part, Shape};
pub(crate) use evaluator::{Evaluation, Evaluator};
pub(crate) use graph::{BinderId, Vertex, VertexId, graph};
pub(crate) use loops::{Proof, Prover};
pub(crate) use profile::{Profile, Share};
pub(crate) use recognise::recognise;
pub(crate) use size::size;
pub(crate) use sketch::Sketch;

#[cfg(test)]
mod tests;
