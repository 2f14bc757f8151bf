//! Other ways to write terms, each beside the one parser.

mod blc;
mod de_bruijn;

pub(crate) use blc::read_bits;
pub(crate) use de_bruijn::{index, invented_name, looks_like_de_bruijn};
