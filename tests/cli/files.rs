//! What is written, and what must not be.
#![cfg(unix)]

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::process::Stdio;

use super::{Outcome, command, outcome};

fn batch(folder: &Path, arguments: &[&str]) -> Outcome {
    outcome(command(&["--batch"]).args(arguments).current_dir(folder))
}

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().permissions().mode() & 0o777
}

#[test]
fn a_replaced_file_keeps_its_mode_and_its_links() {
    let folder = tempfile::tempdir().unwrap();
    let [private, soft, shared, hard, new] =
        ["private", "soft", "shared", "hard", "new"].map(|name| folder.path().join(name));
    [&private, &shared].iter().for_each(|path| fs::write(path, "old").unwrap());
    fs::set_permissions(&private, PermissionsExt::from_mode(0o600)).unwrap();
    symlink("private", &soft).unwrap();
    fs::hard_link(&shared, &hard).unwrap();
    assert_eq!(
        batch(folder.path(), &["-e1", "-xsave! soft", "-xsave! hard", "-xsave new"]).exit,
        0
    );
    assert!(soft.is_symlink());
    assert_eq!([mode(&private), mode(&new)], [0o600, mode(&shared)]);
    assert!(
        [private, shared].iter().all(|path| fs::read(path).unwrap() == fs::read(&new).unwrap())
    );
    assert_eq!(folder.path().read_dir().unwrap().count(), 5);
}

#[test]
fn what_is_not_ours_to_replace_is_refused() {
    let folder = tempfile::tempdir().unwrap();
    let files = [("t.lam", "import \"lib.txt\"\nid"), ("lib.txt", "id x = x"), ("locked", "old")];
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    fs::set_permissions(folder.path().join("locked"), PermissionsExt::from_mode(0o444)).unwrap();
    symlink("t.lam", folder.path().join("alias.svg")).unwrap();
    assert!(
        std::process::Command::new("mkfifo")
            .arg(folder.path().join("fifo"))
            .status()
            .unwrap()
            .success()
    );
    for (line, cause) in [
        ("save! fifo", "not a plain file"),
        ("save! locked", "read-only"),
        ("save! ./t.lam", "read from it"),
        ("export! lib.txt", "read from it"),
        ("screenshot! alias.svg", "read from it"),
    ] {
        let run = batch(folder.path(), &["t.lam", "-x", line]);
        assert!(run.exit == 2 && run.err.contains(cause), "{line}: {}", run.err);
    }
    assert!(
        files
            .iter()
            .all(|(name, text)| fs::read_to_string(folder.path().join(name)).unwrap() == *text)
    );
}

#[test]
#[cfg(target_os = "linux")]
fn a_killed_export_leaves_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let mut export = std::process::Command::new(env!("CARGO_BIN_EXE_knv-tui"))
        .args(["--batch", "-e40 2 1 1", "-xexport t.txt 0..1e9"])
        .current_dir(&folder)
        .spawn()
        .unwrap();
    let is_writing = |handles: fs::ReadDir| {
        handles
            .flatten()
            .any(|handle| handle.path().read_link().is_ok_and(|file| file.starts_with(&folder)))
    };
    while !is_writing(fs::read_dir(format!("/proc/{}/fd", export.id())).unwrap()) {
        assert!(export.try_wait().unwrap().is_none());
    }
    export.kill().and_then(|()| export.wait()).unwrap();
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}

#[test]
fn a_line_breakpoint_is_in_the_file_that_was_meant() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    fs::write(folder.path().join("lib/m.lam"), "id x = x").unwrap();
    fs::write(folder.path().join("m.lam"), "(λy. y) (id a)").unwrap();
    for (line, betas_before) in [("line 1", 1), ("line m.lam:1", 1), ("line lib/m.lam:1", 0)] {
        let run =
            batch(folder.path(), &["lib/m.lam", "m.lam", "--term=2", "--json", "-b", line, "-xc"]);
        assert_eq!(run.json()[0]["beta"], betas_before, "{line}");
    }
}

#[test]
fn a_closed_pipe_changes_no_status_and_stops_no_batch() {
    let folder = tempfile::tempdir().unwrap();
    let cases: [(&[&str], i32); 10] = [
        (&["conv", "-e5 9 f a", "-e5 9 f b"], 1),
        (&["run", "-e16 2", "-e(λx. x x) (λx. x x)"], 3),
        (&["run", "--json", "-e40 2 1 1", "--max-steps=99"], 3),
        (&["check", "-e40 2 1 1", "--max-steps=99"], 3),
        (&["profile", "-e40 2 1 1", "--max-steps=99"], 3),
        (&["trace", "-e40 2 1 1", "--max-steps=1e5"], 3),
        (&["trace", "-e12 2 1 1"], 0),
        (&["man"], 0),
        (&["--batch", "-e2 2", "-xstep", "-xgoto nowhere"], 2),
        (&["--batch", "-e2 2", "-xstep", "-xsave f"], 0),
    ];
    for (arguments, status) in cases {
        let (_, unread) = std::io::pipe().unwrap();
        let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_knv-tui"));
        command.args(arguments).current_dir(&folder).stdout(unread).stderr(Stdio::null());
        assert_eq!(command.status().unwrap().code(), Some(status), "{arguments:?}");
    }
    assert!(fs::read_to_string(folder.path().join("f")).unwrap().contains("goto 1"));
}
