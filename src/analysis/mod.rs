//! Questions about a run.

mod conversion;
mod loops;
mod profile;
mod result_names;

pub(crate) use conversion::{Verdict, compare, partial_form};
pub(crate) use loops::{Proof, Prover};
pub(crate) use profile::{Profile, Share};
pub(crate) use result_names::names_of_result;
