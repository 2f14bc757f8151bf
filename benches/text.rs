//! Parsing, printing and comparing, each at two sizes ten times apart.

use std::fmt::Write;

use divan::Bencher;
use knv_tui::{Machine, Notation, Term};

const SIZES: [usize; 2] = [100_000, 1_000_000];

fn main() {
    divan::main();
}

fn parse(source: &str) -> Term {
    Machine::default().parse(source).expect("a term")
}

fn parsing(bencher: Bencher, source: String) {
    bencher.bench_local(|| parse(&source));
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn parse_brackets(bencher: Bencher, n: usize) {
    parsing(bencher, "(".repeat(n) + "x" + &")".repeat(n));
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn parse_binders(bencher: Bencher, n: usize) {
    parsing(bencher, (0..n).map(|n| format!("λx{n}. ")).collect::<String>() + "x0");
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn parse_arguments(bencher: Bencher, n: usize) {
    parsing(bencher, "f".to_owned() + &" a".repeat(n));
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn parse_numeral(bencher: Bencher, n: usize) {
    parsing(bencher, parse(&n.to_string()).display(Notation::Named).to_string());
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn print(bencher: Bencher, n: usize) {
    let outcome = parse(&n.to_string()).run();
    let result = outcome.display(Notation::Named).expect("a result");
    bencher.bench_local(|| write!(String::new(), "{result}"));
}

#[divan::bench(args = SIZES, sample_count = 5)]
fn conv(bencher: Bencher, n: usize) {
    let (a, b) = (parse(&n.to_string()), parse(&format!("λf. 10 ({} f)", n / 10)));
    bencher.bench_local(|| assert_eq!(a.is_convertible(&b), Some(true)));
}
