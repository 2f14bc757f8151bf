//! Other ways to write terms, each beside the one parser.

mod de_bruijn;

pub(crate) use de_bruijn::{index, invented_name, is_number, looks_like_de_bruijn, read_bits};
