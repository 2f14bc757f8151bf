//! Commands to run at the start, each with the place that it came from.

use anyhow::Result;

use super::command::Command;
use super::table::parse;
use crate::syntax::Source;

#[derive(Default)]
pub(crate) struct Script(Vec<(String, String)>);

impl Script {
    pub fn add_line(&mut self, place: String, line: &str) {
        self.0.push((place, line.into()));
    }

    /// One command to a line. Blank lines and lines that start with `#` are passed over.
    pub fn add_file(&mut self, file: &Source) {
        for (number, line) in (1..).zip(file.text.lines().map(str::trim)) {
            if !line.is_empty() && !line.starts_with('#') {
                self.add_line(format!("{}:{number}", file.name), line);
            }
        }
    }

    pub fn commands(&self) -> impl Iterator<Item = (&str, Result<Command>)> {
        self.0.iter().map(|(place, line)| (place.as_str(), parse(line)))
    }
}
