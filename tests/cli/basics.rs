use serde_json::json;

use super::{command, knv, outcome, refused, stdout};

#[test]
fn run_prints_in_every_notation() {
    let run = |to| stdout(&["run", "-e", "2 (λa. a) 1", "--to", to]);
    assert_eq!(run("debruijn"), "λλ1 0");
    assert_eq!(run("blc"), "00000111010");
    assert_eq!(run("none"), "normal: 41 steps, 4 β, 5 nodes");
}

#[test]
fn run_reports_json_for_each_term_and_the_worst_status() {
    let outcome = knv(&["run", "-e", "λx. x x", "-e", "9 9", "--json", "--max-steps", "1_5"]);
    let reports = outcome.json();
    let rules = [1, 1, 1, 2, 0, 1, 0, 1, 1, 1, 2, 1, 1, 1, 1];
    let normal = json!({"status": "normal", "steps": 15, "beta": 0, "rules": rules, "size": 4, "result": "λx. x x"});
    assert_eq!((outcome.exit, &reports[0], &reports[1]["status"]), (3, &normal, &json!("limit")));
    assert!(outcome.err.contains("--max-steps 15"));
}

#[test]
fn a_file_supplies_definitions_to_an_expression() {
    assert_eq!(
        stdout(&["run", "samples/church.lam", "-e", "times 1 0", "--to", "debruijn"]),
        "λλ0"
    );
    assert_eq!(outcome(command(&["print", "-", "--term", "2"]).write_stdin("a; b c")).out, "b c\n");
}

#[test]
fn free_variables_are_named_and_have_no_binary_form() {
    assert_eq!(knv(&["run", "-e", "unused = u; f (λv. g v)"]).err, "note: free variables: f, g\n");
    refused(&["print", "-e", "λv. g", "--to", "blc"], "free variable `g`");
}

#[test]
fn trace_gives_a_line_for_each_step() {
    insta::assert_snapshot!(stdout(&["trace", "samples/first-steps.lam"]));
    let lines = knv(&["trace", "samples/first-steps.lam", "--json"]).json();
    let at_redex = json!({
        "step": 7, "next_rule": 6, "depth": 2, "level": 1, "beta": 0, "mode": "C",
        "focus": "λx. x z", "env": ["z ↦ V(1) = z"], "stack": ["□ [λy. y]", "λz. □"],
    });
    assert_eq!((lines.len(), &lines[7], &lines[18]["next_rule"]), (19, &at_redex, &json!(null)));
    let cut = knv(&["trace", "samples/first-steps.lam", "--max-steps", "4"]);
    assert_eq!((cut.exit, cut.out.lines().count()), (3, 5));
}

#[test]
fn batch_reports_the_position_after_each_command() {
    let args = [
        "samples/first-steps.lam",
        "--batch",
        "--json",
        "-b",
        "rule 6",
        "-x",
        "c",
        "-x",
        "p focus",
        "-x",
        "q",
        "-x",
        "s",
    ];
    let position = json!({"step": 7, "beta": 0, "next_rule": 6, "depth": 2, "stop": "breakpoint"});
    let lines = knv(&args).json();
    assert_eq!((lines.len(), &lines[0], &lines[1]["output"]), (3, &position, &json!("λx. x z")));
}

#[test]
fn a_bad_line_of_a_command_file_is_named() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "# a lesson\n\ngoto nowhere!\n").unwrap();
    let path = file.path().to_str().unwrap();
    refused(&["-e", "1", "--batch", "--commands", path], &format!("{path}:3: "));
}

#[test]
fn bad_input_is_status_two_and_runs_nothing() {
    refused(&["run", "no-such.lam"], "cannot read no-such.lam");
    refused(&["run", "-e", "fine", "-e", "(broken"], "-e:1:1: this `(` is never closed");
    refused(&["run"], "no input");
    refused(&["run", "-e", "1", "--max-steps", "lots"], "not a count");
    refused(&["-e", "1", "--batch", "-b", "rule 99"], "no rule 99");
    refused(&["-e", "1"], "use `knv-tui run` for the result, or --batch");
}

#[test]
fn a_result_a_million_deep_prints_and_reads_back() {
    let printed = stdout(&["run", "-e", "20 2"]);
    let again = outcome(command(&["print", "-", "--to", "none", "--json"]).write_stdin(printed));
    assert_eq!(again.json()[0]["size"], 2 * (1 << 20) + 3);
}
