//! Raw mode: taking the terminal over, and giving it back however the program stops.

use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use crossterm::event::{
    DisableBracketedPaste, DisableMouseCapture, EnableBracketedPaste, EnableMouseCapture,
};
use crossterm::terminal::{self, EnterAlternateScreen, LeaveAlternateScreen};
use crossterm::{cursor, execute, style};

static IS_OURS: AtomicBool = AtomicBool::new(false);
/// From giving the terminal back until the signals that came meanwhile have been seen.
static IS_LENT: AtomicBool = AtomicBool::new(false);
static WAS_AWAY: AtomicBool = AtomicBool::new(false);

pub(crate) fn begin() -> io::Result<()> {
    let report_panic = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        give_back();
        report_panic(panic);
    }));
    #[cfg(unix)]
    unix::watch()?;
    take_over().inspect_err(|_| give_back())
}

#[cfg(unix)]
pub(super) fn is_ours() -> bool {
    IS_OURS.load(Ordering::SeqCst)
}

/// After an editor or the shell has had the terminal.
pub(crate) fn take_back() -> io::Result<()> {
    take_over()?;
    // A resize is the one event that wakes the main thread to draw.
    #[cfg(unix)]
    signal_hook::low_level::raise(signal_hook::consts::SIGWINCH)?;
    Ok(())
}

fn take_over() -> io::Result<()> {
    terminal::enable_raw_mode()?;
    IS_OURS.store(true, Ordering::SeqCst);
    WAS_AWAY.store(true, Ordering::SeqCst);
    execute!(io::stdout(), EnterAlternateScreen, EnableMouseCapture)?;
    // Old Windows consoles lack it, and can do without.
    execute!(io::stdout(), EnableBracketedPaste).or(Ok(()))
}

/// Does what it can, as the terminal may be gone already.
pub(crate) fn give_back() {
    if IS_OURS.swap(false, Ordering::SeqCst) {
        IS_LENT.store(true, Ordering::SeqCst);
        let mut out = io::stdout();
        execute!(out, DisableBracketedPaste).ok();
        execute!(out, DisableMouseCapture, style::ResetColor, LeaveAlternateScreen, cursor::Show)
            .ok();
        out.flush().and(terminal::disable_raw_mode()).ok();
    }
}

/// Whether something else has had the screen since the last call.
pub(crate) fn was_away() -> bool {
    WAS_AWAY.swap(false, Ordering::SeqCst)
}

/// What Ctrl-Z does outside raw mode.
pub(crate) fn suspend() {
    #[cfg(unix)]
    if unix::has_job_control() {
        rustix::process::kill_current_process_group(rustix::process::Signal::TSTP).ok();
    }
}

#[cfg(unix)]
mod unix {
    use std::io;
    use std::sync::Arc;
    use std::time::Duration;

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::process::{getpgrp, getsid};
    use signal_hook::consts::{SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};
    use signal_hook::iterator::Signals;
    use signal_hook::low_level::emulate_default_handler;

    use super::{AtomicBool, IS_LENT, Ordering};

    pub fn watch() -> io::Result<()> {
        let is_suspended = Arc::new(AtomicBool::new(false));
        for signal in [SIGTERM, SIGINT, SIGQUIT] {
            signal_hook::flag::register_conditional_default(signal, is_suspended.clone())?;
        }
        let mut signals = Signals::new([SIGTERM, SIGINT, SIGQUIT, SIGTSTP, SIGWINCH])?;
        std::thread::Builder::new()
            .spawn(move || signals.forever().for_each(|signal| obey(signal, &is_suspended)))?;
        std::thread::Builder::new().spawn(exit_on_hangup).map(drop)
    }

    /// A shell that can resume a job gives it a process group of its own.
    pub fn has_job_control() -> bool {
        getsid(None).is_ok_and(|session| session != getpgrp())
    }

    fn obey(signal: i32, is_suspended: &AtomicBool) {
        // Holding the lock keeps the main thread from drawing on the shell's screen.
        let _screen = io::stdout().lock();
        let was_ours = super::is_ours();
        match signal {
            SIGWINCH => return IS_LENT.store(!was_ours, Ordering::SeqCst),
            // The keyboard's signals were meant for the editor.
            SIGINT | SIGQUIT if IS_LENT.load(Ordering::SeqCst) => return,
            SIGTSTP if !has_job_control() => return,
            _ => {}
        }
        super::give_back();
        is_suspended.store(true, Ordering::SeqCst);
        emulate_default_handler(signal).ok();
        // After `bg` or `kill`, to touch the terminal would be to stop again.
        while rustix::termios::tcgetpgrp(io::stdout()).is_ok_and(|group| group != getpgrp()) {
            std::thread::sleep(Duration::from_millis(50));
        }
        is_suspended.store(false, Ordering::SeqCst);
        if was_ours {
            super::take_back().ok();
        }
    }

    /// SIGHUP may be ignored or never sent, and a long run must not outlive its terminal.
    fn exit_on_hangup() {
        let terminal = io::stdout();
        let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().contains(PollFlags::HUP) {
            std::process::exit(128 + SIGHUP);
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::io::Read;

    use portable_pty::{CommandBuilder, PtySize, native_pty_system};

    /// The product has no panic to call on, so this test runs itself in a terminal and has one.
    #[test]
    fn a_panic_is_reported_on_a_restored_terminal() {
        if std::env::var_os("PANIC_IN_THE_TERMINAL").is_some() {
            super::begin().unwrap();
            panic!("on purpose");
        }
        let terminal = native_pty_system().openpty(PtySize::default()).unwrap();
        let mut command = CommandBuilder::new(std::env::current_exe().unwrap());
        command.args(["a_panic_is_reported", "--nocapture"]);
        command.env("PANIC_IN_THE_TERMINAL", "1");
        let mut child = terminal.slave.spawn_command(command).unwrap();
        drop(terminal.slave);
        let mut output = String::new();
        terminal.master.try_clone_reader().unwrap().read_to_string(&mut output).unwrap();
        assert!(!child.wait().unwrap().success());
        let (before, _) = output.split_once("on purpose\r\n").expect("a message in cooked mode");
        assert!(["?1049l", "?1000l", "?2004l", "?25h"].iter().all(|undo| before.contains(undo)));
    }
}
