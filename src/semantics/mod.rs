//! What configurations mean.

mod check;
mod evaluator;
mod substitution;

pub(crate) use check::{Checked, Checker, Claim, Finding, check_end};
pub(crate) use evaluator::{Evaluation, Evaluator};
#[cfg(test)]
pub(crate) use substitution::facts;
