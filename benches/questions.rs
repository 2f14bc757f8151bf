//! What it costs to ask something of a run, as whole processes.

use std::io::Write;
use std::process::{Command, Stdio};

use divan::Bencher;

const SORT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/benches/workloads/sort.lam");

fn main() {
    divan::main();
}

fn launch<'a>(arguments: impl IntoIterator<Item = &'a str>) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_knv-tui"));
    let status = command.args(arguments).stdout(Stdio::null()).stderr(Stdio::null()).status();
    assert!(status.expect("the binary").success());
}

#[divan::bench(sample_count = 5, args = [
    "run --to none",
    "profile",
    "trace --calls=sort",
    "trace --range 1..100000",
    "trace --range 1..100000 --json",
])]
fn subcommand(line: &str) {
    launch(line.split(' ').chain([SORT]));
}

#[divan::bench(sample_count = 5, args = [
    "break def less after 1e9; c",
    "goto end; break call sort; rc",
    "goto end; break call less after 1e6; rc",
    "goto end; break beta after 1e4; rc",
    "goto end; break call less; rc; bt",
    "break call insert if x = 999; c",
])]
fn batch(commands: &str) {
    launch(
        [SORT, "--batch"]
            .into_iter()
            .chain(commands.split(';').flat_map(|command| ["-x", command])),
    );
}

fn running(bencher: Bencher, source: &str) {
    let mut file = tempfile::NamedTempFile::new().expect("a file");
    file.write_all(source.as_bytes()).expect("room for it");
    bencher.bench_local(|| launch(["run", &file.path().to_string_lossy()]));
}

#[divan::bench(sample_count = 5, args = [2_000, 20_000])]
fn small_terms(bencher: Bencher, count: usize) {
    running(bencher, &"(λx. x) a\n".repeat(count));
}

/// The same work, spread evenly over so many functions.
#[divan::bench(sample_count = 3, args = [30, 3_000])]
fn functions(bencher: Bencher, count: usize) {
    let function = |n| format!("f{n} s = s (λa b c. triple b (a (c false true) (b c a)) a)\n");
    let all = (0..count).fold("s".into(), |inner, n| format!("f{n} ({inner})"));
    let main = format!("{} (λs. {all}) (triple true false true) (λa b c. a)", 2_400_000 / count);
    let library: String = (0..count).map(function).collect();
    running(
        bencher,
        &format!("true t f = t; false t f = f; triple a b c k = k a b c\n{library}{main}"),
    );
}
