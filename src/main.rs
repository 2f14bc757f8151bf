//! The `knv-tui` command.

fn main() -> std::process::ExitCode {
    knv_tui::main()
}
