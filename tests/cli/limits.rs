//! Big runs and big inputs, with the address space capped so that a leak cannot pass.
#![cfg(target_os = "linux")]

use assert_cmd::Command;

use super::{Outcome, outcome};

const GROWING: &str = "(λw. w w w) (λw. w w w)";

/// A shell line in which `$KNV` is the binary.
fn capped(mebibytes: u64, line: &str) -> Outcome {
    let script = format!("ulimit -v {}; {line}", mebibytes * 1024);
    outcome(Command::new("sh").args(["-c", &script]).env("KNV", env!("CARGO_BIN_EXE_knv-tui")))
}

#[test]
fn a_state_that_outgrows_its_memory_is_a_limit_whoever_sets_it() {
    for limit in ["--max-memory 32M", ""] {
        let run = capped(120, &format!("$KNV run -e '40 2 f x' --json {limit}"));
        assert_eq!((run.exit, run.json()[0]["status"].as_str()), (3, Some("limit")), "{}", run.err);
    }
}

#[test]
fn at_the_memory_limit_the_debugger_can_still_look_around_and_go_back() {
    let commands = "-x 'step 1e9' -x 'p focus' -x 'reverse-step' -x 'goto 5' -x 'p term'";
    let lines =
        capped(120, &format!("$KNV -e '{GROWING}' --max-memory 48M --batch --json {commands}"))
            .json();
    assert_eq!(lines[0]["stop"], "limit");
    assert!(lines[0]["depth"].as_u64() > Some(3_000_000));
    assert_eq!(lines[2]["step"], lines[0]["step"].as_u64().unwrap() - 1);
    assert_eq!(lines[4]["output"], GROWING);
}

#[test]
fn a_result_too_large_to_hold_streams() {
    let run = capped(120, "$KNV run --weak -e '60 (λy. y y) x' | head -c 20");
    assert_eq!(
        (run.out.as_str(), run.err.as_str()),
        ("x x (x x) (x x (x x)", "note: free variable: x\n")
    );
}

#[test]
fn input_past_a_limit_is_refused_before_it_is_held() {
    let huge = tempfile::NamedTempFile::new().unwrap();
    huge.as_file().set_len(257 << 20).unwrap();
    for (input, cause) in [
        (huge.path().to_str().unwrap(), "over 256 MiB"),
        ("/dev/zero", "binary"),
        ("-e 10000001", "ten million"),
    ] {
        let run = capped(60, &format!("$KNV run {input}"));
        assert!(run.exit == 2 && run.err.contains(cause), "{}", run.err);
    }
}
