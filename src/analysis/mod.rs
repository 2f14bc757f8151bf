//! Questions about a run.

mod conversion;
mod loops;
mod profile;
pub(crate) mod result_names;

pub(crate) use conversion::{Verdict, compare, partial_form};
pub(crate) use loops::{Proof, Prover};
pub(crate) use profile::{Profile, Share};
pub(crate) use result_names::result_names;
