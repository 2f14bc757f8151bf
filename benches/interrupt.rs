//! How long Esc can go unheard: the longest stretch of work between two looks at the keyboard.

mod workloads;

use knv_tui::Screen;

const JUMPS: u64 = 50;

fn main() {
    let is_a_test = std::env::args().any(|argument| argument == "--test");
    for name in workloads::NAMES {
        let mut screen = Screen::open(&workloads::source(name), "knv").expect("a workload");
        let running = screen.longest_silence("goto end");
        let last = screen.run("step 0");
        let jumps = (0..if is_a_test { 1 } else { JUMPS }).map(|n| last / JUMPS * (n * 31 % JUMPS));
        let jumping = jumps.map(|step| screen.longest_silence(&format!("goto {step}"))).max();
        println!(
            "{name:<10} running {running:>8.1?}   jumping {:>8.1?}",
            jumping.unwrap_or_default()
        );
    }
}
