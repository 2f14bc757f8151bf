//! Each sample does what its comment says.

use super::{knv, stdout};

fn figures(sample: &str, term: &str) -> [u64; 3] {
    let report =
        &knv(&["run", &format!("samples/{sample}.lam"), "--term", term, "--json"]).json()[0];
    ["steps", "beta", "size"].map(|key| report[key].as_u64().unwrap())
}

fn numerals(values: &str) -> String {
    stdout(&["print", "-e", values, "--to", "debruijn"])
}

#[test]
fn the_short_runs_take_the_steps_that_they_promise() {
    assert_eq!(figures("first-steps", "1"), [18, 2, 2]);
    assert_eq!(figures("self-application", "1"), [15, 0, 4]);
    assert_eq!(figures("under-a-binder", "1")[1..], [2, 3]);
    assert_eq!(figures("size-explosion", "1")[1..], [12, 1 << 11]);
}

#[test]
fn arithmetic_and_recursion_give_their_numerals() {
    assert_eq!(stdout(&["run", "samples/church.lam", "--to", "debruijn"]), numerals("4; 5; 6"));
    assert_eq!(stdout(&["run", "samples/factorial.lam", "--to", "debruijn"]), numerals("6"));
}

#[test]
fn the_loops_do_not_end() {
    assert_eq!(
        knv(&["run", "samples/under-a-binder.lam", "--term", "2", "--max-steps", "1e5"]).exit,
        3
    );
    let betas =
        knv(&["samples/omega.lam", "--batch", "--json", "-x", "beta", "-x", "beta", "-x", "beta"]);
    assert_eq!(
        betas.json().iter().map(|line| line["step"].clone()).collect::<Vec<_>>(),
        [5, 10, 15]
    );
}
