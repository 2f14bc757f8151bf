//! A shell line in a pseudo-terminal, and the screen that it draws.

use std::io::{Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use portable_pty::{Child, CommandBuilder, ExitStatus, MasterPty, PtySize, native_pty_system};
use rustix::process::{Pid, Signal, kill_process};

/// Only a guard against hanging: no test depends on speed.
const PATIENCE: Duration = Duration::from_secs(30);

pub struct Pty {
    master: Box<dyn MasterPty + Send>,
    child: Box<dyn Child + Send + Sync>,
    keyboard: Box<dyn Write + Send>,
    output: Receiver<Vec<u8>>,
    pub parser: vt100::Parser,
    /// Every byte so far.
    pub raw: Vec<u8>,
    /// The answer to a question about the background colour.
    pub background: &'static str,
    /// Whether questions are answered at once.
    pub answers: bool,
    home: tempfile::TempDir,
}

fn launch(
    argv: &[&str],
) -> (Box<dyn MasterPty + Send>, Box<dyn Child + Send + Sync>, tempfile::TempDir) {
    let pair = native_pty_system().openpty(PtySize::default()).unwrap();
    let home = tempfile::tempdir().unwrap();
    let mut command = CommandBuilder::from_argv(argv.iter().map(Into::into).collect());
    command.env_clear();
    command.cwd(env!("CARGO_MANIFEST_DIR"));
    command.env("PATH", std::env::var_os("PATH").unwrap());
    command.env("KNV", env!("CARGO_BIN_EXE_knv-tui"));
    command.env("TERM", "xterm-256color");
    command.env("HOME", home.path());
    let child = pair.slave.spawn_command(command).unwrap();
    (pair.master, child, home)
}

fn new_screen() -> vt100::Parser {
    vt100::Parser::new(24.try_into().unwrap(), 80.try_into().unwrap(), 0)
}

impl Pty {
    /// `$KNV` is the binary. Afterwards the shell reports the exit status and the line discipline.
    pub fn start(line: &str) -> Self {
        let report = "echo \"exit=$? $(stty -a | grep -oE -- '-?icanon')!\"; read -r _";
        Self::spawn(&["sh", "-c", &format!("{line}; {report}")])
    }

    pub fn spawn(argv: &[&str]) -> Self {
        let (master, child, home) = launch(argv);
        let (mut reader, (sender, output)) = (master.try_clone_reader().unwrap(), channel());
        std::thread::spawn(move || {
            let mut bytes = [0; 4096];
            while let Ok(count @ 1..) = reader.read(&mut bytes)
                && sender.send(bytes[..count].to_vec()).is_ok()
            {}
        });
        let keyboard = master.take_writer().unwrap();
        let parser = new_screen();
        Self {
            master,
            child,
            keyboard,
            output,
            parser,
            raw: Vec::new(),
            background: "0000/0000/0000",
            answers: true,
            home,
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.keyboard.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Sends one key, and waits for the screen that answers it.
    #[track_caller]
    pub fn press(&mut self, key: &str) {
        let seen = self.raw.len();
        self.send(key).wait_until(&format!("an answer to {key:?}"), |pty| {
            pty.frames_since(seen) > 0 && !pty.screen().contains("Running:")
        });
    }

    /// Each frame ends by hiding or showing the cursor.
    pub fn frames_since(&self, byte: usize) -> usize {
        self.raw[byte..].windows(5).filter(|bytes| bytes == b"\x1b[?25").count()
    }

    pub fn resize(&mut self, rows: u16, cols: u16) {
        self.master.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        // Frames drawn for an earlier size may still come, so the model never shrinks.
        self.parser.screen_mut().set_size(60.try_into().unwrap(), 200.try_into().unwrap());
    }

    /// Signals the process that wrote its number to `$HOME/pid`.
    pub fn signal(&self, signal: Signal) {
        let pid = std::fs::read_to_string(self.home.path().join("pid")).unwrap();
        kill_process(Pid::from_raw(pid.trim().parse().unwrap()).unwrap(), signal).unwrap();
    }

    /// Closes the terminal under a line once it has shown `sign`, and waits for its end.
    pub fn hang_up_on(line: &str, sign: &str) -> ExitStatus {
        let (master, mut child, _home) =
            launch(&["sh", "-c", &format!("export NO_COLOR=1; {line}")]);
        let (mut reader, mut parser) = (master.try_clone_reader().unwrap(), new_screen());
        while !parser.screen().contents().contains(sign) {
            let mut bytes = [0; 4096];
            let count =
                reader.read(&mut bytes).ok().filter(|&count| count > 0).expect("an early exit");
            parser.process(&bytes[..count]);
        }
        drop((reader, master));
        let (sender, status) = channel();
        std::thread::spawn(move || sender.send(child.wait().unwrap()));
        status.recv_timeout(PATIENCE).expect("still running")
    }

    #[track_caller]
    pub fn expect_all(&mut self, texts: &[&str]) {
        self.wait_until(&texts.join(" and "), |pty| {
            texts.iter().all(|text| pty.screen().contains(text))
        });
    }

    pub fn screen(&self) -> String {
        self.parser.screen().contents()
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, holds: impl Fn(&Self) -> bool) {
        while !holds(self) {
            let Ok(bytes) = self.output.recv_timeout(PATIENCE) else {
                panic!("never saw {what:?} on:\n{}", self.screen());
            };
            self.parser.process(&bytes);
            if self.answers && bytes.windows(3).any(|window| window == b"\x1b[c") {
                self.send(&format!(
                    "\x1b]10;rgb:8080/8080/8080\x07\x1b]11;rgb:{}\x07\x1b[?62c",
                    self.background
                ));
            }
            self.raw.extend(bytes);
        }
    }

    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        self.wait_until(text, |pty| pty.screen().contains(text));
    }

    /// The program has exited with this status, and left the terminal as it found it.
    #[track_caller]
    pub fn expect_restored(&mut self, status: u8) {
        self.expect(&format!("exit={status} icanon!"));
        assert!(self.is_restored());
    }

    pub fn is_restored(&self) -> bool {
        let screen = self.parser.screen();
        !(screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste())
            && screen.mouse_protocol_mode() == vt100::MouseProtocolMode::None
    }

    /// The first cell of some text on the screen.
    pub fn style_of(&self, text: &str) -> &vt100::Cell {
        let screen = self.parser.screen();
        let mut rows = screen.rows(0, screen.size().1.get()).enumerate();
        let (row, column) = rows
            .find_map(|(row, line)| Some((row, line[..line.find(text)?].chars().count())))
            .unwrap();
        screen.cell(row as u16, column as u16).unwrap()
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        self.child.kill().ok();
    }
}
