//! Names in double quotes.

/// A file's name as a command takes it.
pub(crate) fn quoted(name: impl std::fmt::Display) -> String {
    format!("\"{}\"", name.to_string().replace('"', "\"\""))
}
