//! The arguments of commands.

use anyhow::{Error, Result, anyhow, bail};

use super::Motion;
use super::breakpoints::Trigger;
use crate::quantity::parse_count;

/// The part of a command line that is still to be read.
pub(super) struct Words<'a>(&'a str);

impl<'a> Words<'a> {
    pub fn new(line: &'a str) -> Self {
        Self(line.trim())
    }

    pub fn next(&mut self) -> Option<&'a str> {
        let (word, rest) = self.0.split_once(char::is_whitespace).unwrap_or((self.0, ""));
        self.0 = rest.trim_start();
        (!word.is_empty()).then_some(word)
    }

    pub fn word(&mut self, wanted: &str) -> Result<&'a str> {
        self.next().ok_or_else(|| anyhow!("{wanted} is missing"))
    }

    pub fn end(&mut self) -> Result<()> {
        self.next().map_or(Ok(()), |extra| bail!("`{extra}` is one word too many"))
    }

    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        (!self.0.is_empty()).then(|| read(self)).transpose()
    }

    pub fn number<T: TryFrom<u64>>(&mut self) -> Result<T> {
        let word = self.word("a number")?;
        T::try_from(parse_count(word).map_err(Error::msg)?)
            .map_err(|_| anyhow!("{word} is too large"))
    }

    pub fn repeats(&mut self) -> Result<u64> {
        Ok(self.optional(Self::number)?.unwrap_or(1))
    }

    /// One of some words, or the start of one.
    pub fn choice<T: Clone>(&mut self, choices: &[(&str, T)]) -> Result<T> {
        let word = self.word("a word")?;
        let chosen = choices.iter().find(|(name, _)| name.starts_with(word));
        chosen
            .map(|(_, meaning)| meaning.clone())
            .ok_or_else(|| anyhow!("`{word}` is not a choice"))
    }

    pub fn destination(&mut self) -> Result<Motion> {
        Ok(match self.word("the step")? {
            "start" => Motion::Start,
            "end" => Motion::End,
            step => Motion::Goto(parse_count(step).map_err(Error::msg)?),
        })
    }

    pub fn trigger(&mut self) -> Result<Trigger> {
        Ok(match self.word("the kind of breakpoint")? {
            "beta" | "β" => Trigger::Beta,
            "rule" => Trigger::Rule(self.number()?),
            "step" => Trigger::Step(self.number()?),
            number if parse_count(number).is_ok() => {
                bail!("say `rule {number}` or `step {number}`")
            }
            other => bail!("`{other}` is no kind of breakpoint"),
        })
    }
}
