//! Numbers, names and symbols as people write and read them.

mod ascii;
mod numbers;
pub(crate) mod printable;
mod spelling;

pub(crate) use ascii::{prose_stand_in, stand_in};
pub(crate) use numbers::{counted, grouped, mebibytes, parse_bytes, parse_count};
pub(crate) use printable::printable;
pub(crate) use spelling::nearest;
