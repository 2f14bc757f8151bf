//! What configurations mean.

mod decode;
mod size;
mod sketch;

pub(crate) use decode::{Decoder, Folding, Part, Shape};
pub(crate) use size::size;
pub(crate) use sketch::Sketch;

#[cfg(test)]
mod tests;
