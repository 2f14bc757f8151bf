//! A term of any size on its way out.

use std::fmt::{self, Display};
use std::sync::Once;

use anyhow::{Result, bail};
use serde::{Serialize, Serializer};

use super::{Output, remark};
use crate::machine::Run;
use crate::quantity::grouped;
use crate::semantics::{Decoder, Part, Sketch, size};
use crate::term::{Level, Notation, Printer, Token};

/// A terminal gets a longer term only in outline.
const NODES_ON_A_TERMINAL: usize = 2000;

/// Names are chosen by a first pass over the term, which past this size would delay it too long.
const NODES_TO_LOOK_THROUGH: u64 = 1 << 28;

/// The term that a configuration stands for. It is decoded as it is written.
pub(crate) struct Written<'a> {
    decoder: Decoder<'a>,
    printer: Printer<'a>,
    outline: Option<Sketch>,
}

impl<'a> Written<'a> {
    pub fn new<W>(
        decoder: Decoder<'a>,
        size: u64,
        notation: Notation,
        output: &Output<W>,
    ) -> Result<Self> {
        let is_endless = size > NODES_TO_LOOK_THROUGH;
        if notation == Notation::Blc
            && let Some(Token::Free(name)) = decoder
                .term()
                .take(NODES_TO_LOOK_THROUGH as usize)
                .find(|token| matches!(token, Token::Free(_)))
        {
            let name = &decoder.terms.names[name];
            bail!(
                "binary lambda calculus cannot write the free variable `{name}`; bind it with a λ"
            );
        }
        let outline = (size > NODES_ON_A_TERMINAL as u64 && output.is_terminal).then(|| {
            static EXPLAINED: Once = Once::new();
            let advice = "is elided on a terminal; redirect or pipe the output to get it whole";
            EXPLAINED.call_once(|| {
                remark("note", format_args!("a term of {} nodes {advice}", grouped(size)))
            });
            Sketch::of(decoder, Part::WHOLE, Level::TOP, NODES_ON_A_TERMINAL / 4)
        });
        let printer = Printer {
            is_endless: is_endless && outline.is_none(),
            ..Printer::new(&decoder.terms.names, notation)
        };
        Ok(Self { decoder, printer, outline })
    }

    /// The term that a run stands at, if terms are to be written.
    pub fn of<W>(
        run: &'a Run,
        notation: Option<Notation>,
        output: &Output<W>,
    ) -> Result<Option<Self>> {
        notation
            .map(|notation| Self::new(Decoder::of(run), size(run), notation, output))
            .transpose()
    }
}

impl Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.outline {
            Some(outline) => self.printer.print(outline.tokens.iter().copied(), f),
            None => self.printer.print(self.decoder.term(), f),
        }
    }
}

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
