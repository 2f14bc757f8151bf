//! Any text, in any dialect, is refused with a message, or is a term that prints and reads back the same.
#![no_main]

use knv_tui::{Machine, Notation};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let text = String::from_utf8_lossy(bytes);
    // Imports would read this machine's files. Long numerals and many definitions are only slow.
    let digits = text.split(|c: char| !c.is_numeric() && c.is_ascii()).map(|run| run.chars().count());
    if text.contains("import") || digits.max() > Some(3) || text.matches('=').count() > 6 {
        return;
    }
    let machine = Machine::default();
    match machine.parse(&text) {
        Err(error) => assert!(!error.to_string().contains(|c: char| c.is_control() && c != '\n')),
        Ok(term) => {
            let printed = term.display(Notation::Named).to_string();
            let again = machine.parse(&printed).expect("a printed term reads back");
            let [first, second] = [&term, &again].map(|term| term.display(Notation::DeBruijn).to_string());
            assert_eq!(first, second, "{printed}");
        }
    }
});
