//! Other ways to write terms, each beside the one parser.

mod blc;
mod de_bruijn;
mod draft;
mod elsa;
mod habits;
mod hash_signs;
mod keywords;
mod latex_commands;
mod letters;
mod scheme;
mod semicolons;
mod signs;
#[cfg(test)]
mod tests;

pub(crate) use blc::{UNPACK, looks_packed, read_bits};
pub(crate) use de_bruijn::{UNBOUND_INDEX, index, invented_name, looks_like_de_bruijn};
pub(crate) use draft::{Draft, Remark};
pub(crate) use hash_signs::hidden_by_comments;
