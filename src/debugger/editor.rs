//! The user's editor. The variable that names it may hold arguments too, so a shell starts it. The
//! file's name is never read as part of the shell's line.

use std::path::Path;
use std::process;

use anyhow::{Context, Result, bail};

pub(super) fn run_editor(path: &Path) -> Result<()> {
    let chosen = ["VISUAL", "EDITOR"]
        .into_iter()
        .find_map(|name| std::env::var(name).ok().filter(|value| !value.is_empty()));
    let editor = chosen.unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.into());
    let status = in_a_shell(&editor, &Path::new(".").join(path))
        .status()
        .with_context(|| format!("cannot run {editor}"))?;
    if !status.success() {
        bail!("{editor} failed ({status}), so nothing was reloaded");
    }
    Ok(())
}

#[cfg(not(windows))]
fn in_a_shell(editor: &str, path: &Path) -> process::Command {
    let mut command = process::Command::new("sh");
    // Without the trap, a Ctrl-C that the editor survives would end the shell.
    command.args(["-c", &format!("trap : INT QUIT; {editor} \"$@\""), "sh"]).arg(path);
    if let Ok(terminal) = std::fs::File::open("/dev/tty") {
        command.stdin(terminal);
    }
    command
}

#[cfg(windows)]
fn in_a_shell(editor: &str, path: &Path) -> process::Command {
    let mut command = process::Command::new("cmd");
    std::os::windows::process::CommandExt::raw_arg(&mut command, arguments_of_cmd(editor));
    command.env("KNV_TUI_FILE", path);
    command
}

/// The path of a program needs quotes, as it may have spaces.
#[cfg(any(windows, test))]
fn arguments_of_cmd(editor: &str) -> String {
    let quote = if Path::new(editor).is_file() { "\"" } else { "" };
    format!(r#"/S /C "{quote}{editor}{quote} "%KNV_TUI_FILE%"""#)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn on_windows_an_editor_has_arguments_unless_it_is_a_file() {
        assert_eq!(arguments_of_cmd("code --wait"), r#"/S /C "code --wait "%KNV_TUI_FILE%"""#);
        let file = tempfile::NamedTempFile::with_prefix("my editor").unwrap();
        let path = file.path().to_str().unwrap();
        assert!(arguments_of_cmd(path).starts_with(&format!(r#"/S /C ""{path}" "#)));
    }
}
