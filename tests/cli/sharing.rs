//! Results that stay graphs.

use serde_json::json;

use super::{knv, stdout};

#[test]
fn repeated_subterms_get_a_let_at_the_top_or_under_their_binder() {
    let shared = |machine, term| stdout(&["run", "-m", machine, "--to", "shared", "-e", term]);
    for machine in ["knv", "knv-shared", "rknl"] {
        assert_eq!(shared(machine, "λx. 3 (λy. y y) x"), "λx. let t1 = x x; t2 = t1 t1 in t2 t2");
    }
    assert_eq!(
        shared("rknl", "λt1. 1 (λx f. f x x) (λx. x)"),
        "let u1 = λx. x in λt1. λf. f u1 u1"
    );
    let long = shared("knv-shared", "λa. 20000 (λx f. f x x) (a a)");
    assert!((400_000..1_200_000).contains(&long.len()), "{}", long.len());
}

#[test]
fn an_exploding_run_suggests_the_machine_that_shares() {
    let run = knv(&["run", "--to", "none", "--max-steps", "1e6", "-e", "λx. 40 (λy. y y) x"]);
    assert!(run.exit == 3 && run.err.contains("-m knv-shared"), "{}", run.err);
}

#[test]
fn check_holds_a_large_term_to_its_result_and_says_so() {
    let report =
        &knv(&["check", "--json", "-m", "knv-shared", "-e", "λx. 18 (λy. y y) x"]).json()[0];
    assert_eq!((&report["ok"], &report["status"]), (&json!(true), &json!("normal")));
    assert!(report["checked"].as_array().unwrap().contains(&json!("sharing")));
    assert!(report["stepwise_to"].as_u64() < report["steps"].as_u64());
}
