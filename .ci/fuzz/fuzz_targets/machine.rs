//! Any text is refused with a message, or is a machine that runs.
#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let error = knv_tui::try_machine_file(&String::from_utf8_lossy(bytes)).unwrap_or_default();
    assert!(!error.contains(|c: char| c.is_control() && c != '\n'));
});
