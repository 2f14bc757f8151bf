//! Moving about in a finished run, redraw included. `slowest` is the figure that matters.

mod workloads;

use divan::Bencher;
use knv_tui::Screen;

fn main() {
    divan::main();
}

/// A finished run, and steps spread over it in no order.
fn recorded(name: &str) -> (Screen, impl FnMut() -> u64 + use<>) {
    const GOLDEN: u64 = 0x9e37_79b9_7f4a_7c15;
    let machine = std::env::var("MACHINE").unwrap_or("knv".into());
    let mut screen = Screen::open(&workloads::source(name), &machine).expect("a workload");
    let (last, mut phase) = (screen.run("goto end"), 0_u64);
    (screen, move || {
        phase = phase.wrapping_add(GOLDEN);
        ((u128::from(phase) * u128::from(last)) >> 64) as u64
    })
}

#[divan::bench(args = workloads::NAMES, sample_count = 100, sample_size = 1)]
fn jump(bencher: Bencher, name: &str) {
    let (mut screen, mut somewhere) = recorded(name);
    bencher.bench_local(|| screen.run(&format!("goto {}", somewhere())));
}

/// Times `command` at the step that `place` makes of a random one.
fn at_random_steps(bencher: Bencher, name: &str, place: fn(u64) -> u64, command: &str) {
    let (screen, somewhere) = recorded(name);
    let (screen, somewhere) = (std::cell::RefCell::new(screen), std::cell::RefCell::new(somewhere));
    bencher
        .with_inputs(|| {
            screen.borrow_mut().run(&format!("goto {}", place(somewhere.borrow_mut()())))
        })
        .bench_local_values(|_| screen.borrow_mut().run(command));
}

#[divan::bench(args = workloads::NAMES, sample_count = 50, sample_size = 1)]
fn step_and_redraw(bencher: Bencher, name: &str) {
    at_random_steps(bencher, name, |step| step, "step");
}

/// The worst place to go back from: just at a checkpoint, with a whole lap to replay.
#[divan::bench(args = workloads::NAMES, sample_count = 50, sample_size = 1)]
fn step_back_over_a_checkpoint(bencher: Bencher, name: &str) {
    at_random_steps(bencher, name, |step| step >> 20 << 20, "reverse-step");
}

#[divan::bench(sample_count = 10, sample_size = 1)]
fn reverse_continue_past_everything(bencher: Bencher) {
    let (mut screen, _) = recorded("counter");
    screen.run("break rule 7");
    bencher.bench_local(|| (screen.run("goto end"), screen.run("reverse-continue")));
}

/// 20 million steps, with their history.
#[divan::bench(args = ["cek", "secd", "lazy-krivine", "knv-figure"], sample_count = 3, sample_size = 1)]
fn record_a_machine_from_a_file(bencher: Bencher, machine: &str) {
    let open = || Screen::open("24 2 (λx. x) (λy. y)", machine).expect("a machine");
    bencher.with_inputs(open).bench_local_values(|mut screen| screen.run("goto 2e7"));
}

fn in_the_program_layout() -> (Screen, impl FnMut() -> u64) {
    let (mut screen, somewhere) = recorded("sort");
    screen.run("layout program");
    (screen, somewhere)
}

#[divan::bench(args = ["step", "reverse-step", "call"], sample_count = 100, sample_size = 1)]
fn move_in_the_program_layout(bencher: Bencher, command: &str) {
    let (screen, mut somewhere) = in_the_program_layout();
    let screen = std::cell::RefCell::new(screen);
    bencher
        .with_inputs(|| screen.borrow_mut().run(&format!("goto {}", somewhere())))
        .bench_local_values(|_| screen.borrow_mut().run(command));
}

/// Each time the last row, which leads down through the recursion.
#[divan::bench(sample_count = 20, sample_size = 1)]
fn open_a_row_of_the_call_tree(bencher: Bencher) {
    let screen = std::cell::RefCell::new(in_the_program_layout().0);
    let press = |keys: &str| keys.chars().map(|key| screen.borrow_mut().press(key)).last();
    press("\t\t");
    bencher.with_inputs(|| press("99j")).bench_local_values(|_| press("\n"));
}
