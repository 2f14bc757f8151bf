//! The paper's worked examples, and the commands that run its definitions.

use serde_json::json;

use super::{knv, refused, stdout};

const DEFINITIONS: &str = "samples/under-a-binder.lam";

fn reducts(term: &str, option: [&str; 2]) -> Vec<String> {
    stdout(&["trace", "--beta", "-e", term, option[0], option[1]])
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn each_order_picks_its_own_first_redex() {
    let weak = "f ((λa. a) x) ((λb. b) y)";
    let inert = "f (λu. (λa. a) x) (λv. (λb. b) y)";
    for (order, weak_side, inert_side) in
        [("rr", "λa", "λa"), ("rl", "λb", "λa"), ("lr", "λa", "λb"), ("ll", "λb", "λb")]
    {
        assert!(reducts(weak, ["--order", order])[1].contains(weak_side), "{order}");
        assert!(reducts(inert, ["--order", order])[1].contains(inert_side), "{order}");
    }
    assert_eq!(reducts("(λa. c) ((λb. b) y)", ["-m", "kn"]), ["(λa. c) ((λb. b) y)", "c"]);
}

#[test]
fn k_i_omega_loops_by_value_in_the_papers_context_and_ends_by_name() {
    let context = stdout(&[DEFINITIONS, "--term", "2", "--batch", "-x", "beta", "-x", "p stack"]);
    assert!(context.ends_with("1  [K I] □\n2  λz. □"), "{context}");
    assert_eq!(stdout(&["run", DEFINITIONS, "-m", "kn", "--to", "debruijn"]), "λλ0\nλλ0");
}

#[test]
fn a_weak_run_stops_at_the_first_weak_result() {
    for (machine, result) in [("knv", "λy. (λz. z) f"), ("kn", "λy. (λz. z) ((λa. a) f)")] {
        let report = &knv(&[
            "run",
            "-e",
            "(λx y. (λz. z) x) ((λa. a) f)",
            "--weak",
            "-m",
            machine,
            "--json",
        ])
        .json()[0];
        assert_eq!((&report["status"], &report["result"]), (&json!("weak"), &json!(result)));
    }
}

#[test]
fn conv_tells_divergent_terms_apart_by_their_prefixes() {
    let outcome = knv(&["conv", "samples/streaming.lam", "--json", "--to", "debruijn"]);
    assert_eq!(
        (outcome.exit, &outcome.json()[0]),
        (1, &json!({"verdict": "different", "left": "λλ□", "right": "λ□ 0"}))
    );
}

#[test]
fn conv_has_no_eta_and_counts_arguments() {
    for machine in ["knv", "kn"] {
        let exit = |a, b| knv(&["conv", "-m", machine, "-e", a, "-e", b]).exit;
        assert_eq!(
            [exit("2 4", "4 2"), exit("λf. f", "1"), exit("f (x a)", "f x a"), exit("a", "b")],
            [0, 1, 1, 1]
        );
    }
    refused(&["conv", "-e", "a"], "has 1 term");
}

#[test]
fn conv_keeps_no_normal_form() {
    let limited = ["--max-memory", "4M", "-e", "λx. 20 (λy. y y) x"];
    assert_eq!(knv(&[&["run"], &limited[..]].concat()).exit, 3);
    assert_eq!(
        stdout(&[&["conv", "-e", "λx. 19 (λy. y y) (x x)"], &limited[..]].concat()),
        "convertible"
    );
}

#[test]
fn check_reports_what_it_checked() {
    let report = &knv(&["check", "samples/factorial.lam", "--json"]).json()[0];
    assert_eq!((&report["ok"], report["checked"].as_array().unwrap().len()), (&json!(true), 6));
}

#[test]
fn the_evaluators_count_beta_steps_and_go_deep() {
    for (evaluator, machine) in [("nbe-cbv", "knv"), ("nbe-cbn", "kn")] {
        let [a, b] = [evaluator, machine]
            .map(|name| knv(&["run", "-m", name, "-e", "17 2", "--to", "none", "--json"]).json());
        assert_eq!(a[0], json!({"status": "normal", "beta": b[0]["beta"], "size": (1 << 18) + 3}));
    }
    refused(&["trace", "-m", "nbe-cbv", "-e", "a"], "knv-tui run");
    refused(&["run", "-m", "kn", "--order", "ll", "-e", "a"], "only one order");
}

#[test]
fn a_divergent_term_ends_at_a_limit_in_every_command() {
    let growing = "(λf. f f) (λf x. f f (g x)) a";
    for command in [
        "run",
        "run -m kn",
        "run -m nbe-cbv",
        "run -m nbe-cbn",
        "trace",
        "trace --beta",
        "check",
        "conv -e a",
    ] {
        let args: Vec<_> =
            command.split(' ').chain(["-e", growing, "--max-steps", "500"]).collect();
        assert_eq!(knv(&args).exit, 3, "{command}");
    }
    for machine in ["knv", "kn", "nbe-cbv", "nbe-cbn"] {
        let outcome = knv(&["run", "-m", machine, "-e", "40 2 g a", "--max-memory", "40M"]);
        assert!(outcome.exit == 3 && outcome.err.contains("memory"), "{machine}: {}", outcome.err);
    }
}

#[test]
fn by_value_and_by_name_differ_as_the_sample_says() {
    let args = [
        "samples/by-value-or-name.lam",
        "--vs",
        "kn",
        "--batch",
        "--json",
        "-x",
        "beta 2",
        "-x",
        "goto end",
    ];
    let lines = knv(&args).json();
    assert_eq!((&lines[0]["vs"]["beta"], &lines[0]["vs"]["next_rule"]), (&json!(1), &json!(2)));
    assert_eq!((&lines[1]["beta"], &lines[1]["vs"]["beta"]), (&json!(5), &json!(4)));
}
