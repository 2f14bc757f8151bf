//! Standard output and standard error.

use std::fmt::{self, Display};
use std::io::{self, BufWriter, StdoutLock, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use serde::Serialize;
use serde_json::ser::Formatter;

use crate::ascii::{prose_stand_in, stand_in};
use crate::syntax::printable;

/// `--ascii` holds for all that the process writes, as the streams themselves are the process's.
static ASCII: AtomicBool = AtomicBool::new(false);

pub(super) fn use_ascii(ascii: bool) {
    ASCII.store(ascii, Ordering::Relaxed);
}

/// Writes to standard error, where a failure has nowhere left to be reported.
pub(super) fn remark(kind: &str, message: impl Display) {
    let lines: Vec<_> = message.to_string().lines().map(printable).collect();
    writeln!(io::stderr(), "{kind}: {}", Folded(lines.join("\n"), prose_stand_in)).ok();
}

pub(super) struct Output(BufWriter<StdoutLock<'static>>);

impl Output {
    pub fn new() -> Self {
        Self(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    /// A line for people to read.
    pub fn line(&mut self, text: impl Display) -> io::Result<()> {
        writeln!(self.0, "{}", Folded(text, prose_stand_in))
    }

    /// A line that must read back as the same term.
    pub fn term(&mut self, term: impl Display) -> io::Result<()> {
        writeln!(self.0, "{}", Folded(term, stand_in))
    }

    pub fn json(&mut self, object: &impl Serialize) -> io::Result<()> {
        object.serialize(&mut serde_json::Serializer::with_formatter(&mut self.0, FoldedJson))?;
        self.0.write_all(b"\n")
    }

    pub fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Text with its symbols replaced, under `--ascii`.
struct Folded<T>(T, fn(char) -> char);

impl<T: Display> Display for Folded<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ASCII.load(Ordering::Relaxed) {
            true => fmt::write(&mut Folded(f, self.1), format_args!("{}", self.0)),
            false => self.0.fmt(f),
        }
    }
}

impl<W: fmt::Write> fmt::Write for Folded<W> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|c| self.0.write_char(self.1(c)))
    }
}

struct FoldedJson;

impl Formatter for FoldedJson {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        writer: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.is_ascii() || !ASCII.load(Ordering::Relaxed) {
            return writer.write_all(text.as_bytes());
        }
        writer.write_all(Folded(text, stand_in).to_string().replace('\\', "\\\\").as_bytes())
    }
}
