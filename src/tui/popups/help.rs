//! The help page: how to read the screen, the keys and the commands.

use crate::debugger::COMMANDS;
use crate::tui::settings::{BINDINGS, Keymap};
use crate::view::{Role, Text};

const LEGEND: [(&str, &str); 10] = [
    ("highlighted", "the focus: the part of the term that the machine has in hand"),
    ("underlined", "the rest of the redex, when a β-contraction is next"),
    ("□", "the hole where the focus sits; the stack is the term around it"),
    ("[λx. …]", "a closure: a term with an environment for its variables"),
    ("V(n)", "the unknown that stands for the nth λ that the machine is under"),
    ("{…}w {…}n", "known to be in weak normal form; in normal form"),
    ("S₁ S₂ S₃", "the kind of stack that a frame makes"),
    ("ℓ12", "the location in the store that step 12 made"),
    ("0+", "a frame or a binding that the last step made"),
    ("silent", "any step but β: the machine moves, and contracts nothing"),
];

pub(super) fn paragraphs(keymap: &Keymap) -> Vec<Text> {
    let entry = |term: &str, meaning: &str| {
        Text::new(Role::Key, format!("{term:<12} ")).and(Role::Text, meaning)
    };
    let heading = |text: &str| [Text::default(), Text::new(Role::Title, text)];
    let mut page = vec![Text::new(Role::Title, "Reading the screen")];
    page.extend(LEGEND.iter().map(|(symbol, meaning)| entry(symbol, meaning)));
    page.extend(heading("Keys"));
    let keys = |action| keymap.keys_of(action).collect::<Vec<_>>().join(" ");
    page.extend(BINDINGS.iter().map(|binding| entry(&keys(&binding.action), binding.summary)));
    page.extend(keymap.custom().map(|(key, action)| entry(key, &action.name())));
    page.push(entry("mouse", "click and scroll in panes; click or drag along the timeline"));
    page.extend(heading("Commands, after :"));
    for info in COMMANDS {
        let mut usage = info.usage();
        if usage.chars().count() > 26 {
            page.push(Text::new(Role::Key, std::mem::take(&mut usage)));
        }
        page.push(Text::new(Role::Key, format!("{usage:<26} ")).and(Role::Text, info.summary));
    }
    page
}
