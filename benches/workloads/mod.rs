//! The programs that the benchmarks run, each of another kind.

pub const NAMES: [&str; 6] = ["ackermann", "counter", "sort", "factorial", "deep", "wide"];

pub fn source(name: &str) -> String {
    let path = format!("{}/benches/workloads/{name}.lam", env!("CARGO_MANIFEST_DIR"));
    std::fs::read_to_string(path).expect("a workload")
}
