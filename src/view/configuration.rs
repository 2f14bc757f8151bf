//! A configuration as the paper writes it: a tuple, with closures as code and environment.

use super::environment::Scope;
use super::scene::{Detail, Scene};
use crate::decode::Part;
use crate::machine::{Control, Surround, Value};
use crate::term::Notation;

/// How many entries of a list are written, and how deep environments nest.
const ENTRIES: usize = 6;
const NESTING: u32 = 2;

impl Scene<'_> {
    /// Without the mode, which is written as a subscript.
    pub fn configuration(&self, detail: Detail) -> String {
        let state = self.state();
        let Some(mode) = self.machine.mode(state.control) else {
            return self.focus(detail).to_string();
        };
        let operand = |value, level| match self.scope_of(value).is_some() || value.level().is_some()
        {
            true => self.undecoded(value, NESTING, detail),
            false => self.value(value, level, detail).to_string(),
        };
        let frames = self.frames().map(|placed| match placed.frame.surround() {
            Surround::Function(head) => operand(head, placed.level) + " □",
            Surround::Argument(arg) => format!("□ {}", operand(arg, placed.level)),
            _ => self.frame(placed, detail).to_string(),
        });
        let (stack, level) = (list(frames), state.level().0);
        match (state.control, self.scope()) {
            (Control::Eval { .. }, Some(scope)) => {
                format!(
                    "⟨{}, {}, {stack}, {level}⟩",
                    self.code(scope, detail),
                    self.environment(scope, NESTING, detail)
                )
            }
            (Control::Value(value), _) if mode.annotation.is_none() => {
                format!("⟨{}, •, {stack}, {level}⟩", self.undecoded(value, NESTING, detail))
            }
            (Control::Value(value), _) => {
                format!("⟨{stack}, {}, {level}⟩", self.undecoded(value, NESTING, detail))
            }
            _ => format!("⟨{stack}, {}, {level}⟩", self.focus(detail)),
        }
    }

    fn undecoded(&self, value: Value, nesting: u32, detail: Detail) -> String {
        match (self.scope_of(value), value.level()) {
            (Some(scope), _) => format!(
                "[{}, {}]",
                self.code(scope, detail),
                self.environment(scope, nesting - 1, detail)
            ),
            (_, Some(level)) => format!("V({})", level.0),
            _ => self.part(Part::Value(value), self.state().level(), detail).to_string(),
        }
    }

    fn environment(&self, scope: Scope, nesting: u32, detail: Detail) -> String {
        let mut bindings = self.bindings(Some(scope)).peekable();
        if nesting == 0 && bindings.peek().is_some() {
            return "…".into();
        }
        list(bindings.map(|binding| match self.notation {
            Notation::Named => format!(
                "{}↦{}",
                self.variable_of(binding),
                self.undecoded(binding.value, nesting, detail)
            ),
            _ => self.undecoded(binding.value, nesting, detail),
        }))
    }
}

fn list(mut entries: impl Iterator<Item = String>) -> String {
    let shown: String = entries.by_ref().take(ENTRIES).map(|entry| entry + " :: ").collect();
    shown + if entries.next().is_some() { "…" } else { "•" }
}
