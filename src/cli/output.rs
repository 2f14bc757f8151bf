//! Standard output: lines of text or of JSON, with terms streamed into them.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, StdoutLock, Write};

use anyhow::{Result, bail};
use serde::{Serialize, Serializer};

use crate::semantics::Decoder;
use crate::term::{Notation, Printer, Token};

pub(super) struct Output(BufWriter<StdoutLock<'static>>);

impl Output {
    pub fn new() -> Self {
        Self(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.0, "{text}")
    }

    pub fn json(&mut self, object: &impl Serialize) -> io::Result<()> {
        serde_json::to_writer(&mut self.0, object)?;
        self.0.write_all(b"\n")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// The term that a run stands at. It is decoded as it is written.
pub(super) struct Written<'a> {
    decoder: Decoder<'a>,
    notation: Notation,
}

impl<'a> Written<'a> {
    pub fn new(decoder: Decoder<'a>, notation: Notation) -> Result<Self> {
        if notation == Notation::Blc
            && let Some(Token::Free(name)) =
                decoder.term().find(|token| matches!(token, Token::Free(_)))
        {
            let name = &decoder.terms.names[name];
            bail!(
                "binary lambda calculus cannot write the free variable `{name}`; bind it with a λ"
            );
        }
        Ok(Self { decoder, notation })
    }
}

impl Display for Written<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Printer::new(&self.decoder.terms.names, self.notation).print(self.decoder.term(), f)
    }
}

impl Serialize for Written<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}
