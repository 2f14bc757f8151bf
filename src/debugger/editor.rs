//! The user's editor.

use std::path::Path;

use anyhow::{Context, Result, bail};

pub(super) fn run_editor(path: &Path) -> Result<()> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
    let editor = chosen.unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.into());
    let mut command = std::process::Command::new(if cfg!(unix) { "sh" } else { &editor });
    if cfg!(unix) {
        // The variable may hold arguments too. The file's name never passes through the shell.
        command.args(["-c", &format!("{editor} \"$@\""), "sh"]);
    }
    if let Ok(terminal) = std::fs::File::open("/dev/tty") {
        command.stdin(terminal);
    }
    let status = command
        .arg(Path::new(".").join(path))
        .status()
        .with_context(|| format!("cannot run {editor}"))?;
    if status.success() {
        Ok(())
    } else {
        bail!("{editor} failed ({status}), so nothing was reloaded")
    }
}
