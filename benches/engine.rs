//! Running to the end, with and without a history, and beside the `lambda_calculus` crate.

mod workloads;

use divan::Bencher;
use divan::counter::ItemsCount;
use knv_tui::{Machine, Notation, Term};

fn main() {
    divan::main();
}

fn parse(machine: &str, source: &str) -> Term {
    machine.parse::<Machine>().and_then(|machine| machine.parse(source)).expect("a term")
}

fn steps_of(bencher: Bencher, term: &Term, work: impl Fn(&Term) -> u64) {
    bencher.counter(ItemsCount::new(term.run().steps())).bench_local(|| work(term));
}

#[divan::bench(args = workloads::NAMES, sample_count = 3)]
fn knv(bencher: Bencher, name: &str) {
    steps_of(bencher, &parse("knv", &workloads::source(name)), |term| term.run().steps());
}

#[divan::bench(args = workloads::NAMES, sample_count = 3)]
fn knv_with_history(bencher: Bencher, name: &str) {
    steps_of(bencher, &parse("knv", &workloads::source(name)), |term| {
        term.history().seek(u64::MAX)
    });
}

/// By name the recursive workloads take exponential time.
#[divan::bench(args = ["counter", "deep", "wide"], sample_count = 3)]
fn kn(bencher: Bencher, name: &str) {
    steps_of(bencher, &parse("kn", &workloads::source(name)), |term| term.run().steps());
}

#[divan::bench(args = workloads::NAMES, sample_count = 3)]
fn knv_shared(bencher: Bencher, name: &str) {
    steps_of(bencher, &parse("knv-shared", &workloads::source(name)), |term| term.run().steps());
}

/// By need `counter` holds gigabytes of delayed turns, and `wide` is over in 259 steps.
#[divan::bench(args = ["ackermann", "sort", "factorial", "deep"], sample_count = 3)]
fn rknl(bencher: Bencher, name: &str) {
    steps_of(bencher, &parse("rknl", &workloads::source(name)), |term| term.run().steps());
}

/// The peer substitutes and recurses, so it gets small terms. Both sides use normal order.
#[divan::bench_group(sample_count = 5)]
mod peer {
    use super::{Bencher, Notation, Term, parse};

    const NAMES: [&str; 3] = ["counter", "deep", "wide"];

    fn small(name: &str) -> Term {
        let source = match name {
            "counter" => "9 3 (λw. w (λx y z. y) (λx y z. z) (λx y z. x)) (λx y z. x)",
            "deep" => "14 2",
            _ => "λnode leaf. 11 (λt. node t t t) leaf",
        };
        parse("kn", source)
    }

    #[divan::bench(args = NAMES)]
    fn kn(bencher: Bencher, name: &str) {
        let term = small(name);
        bencher.bench_local(|| term.run().beta());
    }

    #[divan::bench(args = NAMES)]
    fn lambda_calculus(bencher: Bencher, name: &str) {
        let ours = small(name);
        // Its indices start at 1.
        let shift = |c: char| c.to_digit(10).and_then(|n| char::from_digit(n + 1, 10)).unwrap_or(c);
        let text: String =
            ours.display(Notation::DeBruijn).to_string().chars().map(shift).collect();
        let term = ::lambda_calculus::parse(&text, ::lambda_calculus::DeBruijn).expect("a term");
        let normalise = |mut term: ::lambda_calculus::Term| term.reduce(::lambda_calculus::NOR, 0);
        assert_eq!(normalise(term.clone()) as u64, ours.run().beta());
        bencher.with_inputs(|| term.clone()).bench_local_values(normalise);
    }
}
