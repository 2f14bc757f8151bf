//! `knv-tui man`

use std::io::{self, Write};

use clap::CommandFactory;
use clap_mangen::Man;

use super::arguments::Arguments;

const EXIT_STATUS: &str = ".SH EXIT STATUS
0 when done; 1 for a negative answer from conv or check; 2 for bad input or usage; 3 at a limit,
for a proven loop, or when conv cannot tell.
.SH FILES
.TP
~/.config/knv\\-tui/config.toml
The screen's theme, notation and keys.
";

/// One page: the commands share nearly all their options, so they get no pages of their own.
pub(super) fn write(out: &mut impl Write) -> io::Result<()> {
    let command = Arguments::command();
    let page = Man::new(command.clone());
    page.render_title(out)?;
    page.render_name_section(out)?;
    page.render_synopsis_section(out)?;
    writeln!(
        out,
        ".SH COMMANDS\nWith no command, knv\\-tui opens the debugger, where ? lists the keys."
    )?;
    for task in command.get_subcommands() {
        writeln!(out, ".TP\n.B {}\n{}.", task.get_name(), task.get_about().unwrap_or_default())?;
        let is_its_own = |own: &&clap::Arg| {
            command.get_arguments().all(|common| common.get_id() != own.get_id())
        };
        for option in task.get_arguments().filter(is_its_own) {
            if let Some((name, help)) = option.get_long().zip(option.get_help()) {
                writeln!(out, ".br\n.B \\-\\-{name}\n{help}.")?;
            }
        }
    }
    page.render_options_section(out)?;
    out.write_all(EXIT_STATUS.as_bytes())
}
