//! The machine files that are built into the binary.

use crate::syntax::Source;

pub(crate) struct ShippedMachine {
    pub name: &'static str,
    pub text: &'static str,
}

macro_rules! shipped {
    ($($name:literal),*) => {
        [$(ShippedMachine { name: $name, text: include_str!(concat!("../../../samples/machines/", $name, ".machine")) }),*]
    };
}

pub(crate) const SHIPPED: [ShippedMachine; 8] = shipped![
    "cek",
    "krivine",
    "secd",
    "cesk",
    "lazy-krivine",
    "cek-callcc",
    "knv-figure",
    "kn-figure"
];

impl ShippedMachine {
    /// The file's first line.
    pub fn summary(&self) -> &'static str {
        self.text.lines().next().unwrap_or_default().trim_start_matches("-- ").trim_end_matches('.')
    }

    pub fn source(&self) -> Source {
        Source::new(&format!("{}.machine", self.name), self.text)
    }
}
