//! Why a binder does not have the name that it was written with.

use super::styled_text::{Role, Text};
use crate::term::{Captured, Label, Names};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Renaming {
    pub label: Label,
    /// `None` if that is in a part that is not shown.
    pub captured: Option<Captured>,
}

impl Renaming {
    pub fn sentence(self, names: &Names) -> Text {
        let (old, new) = (&names[self.label.name], names.spell(self.label));
        let victim = match self.captured {
            Some(Captured::Free) => format!("the free {old}"),
            Some(Captured::Definition) => format!("the definition {old}"),
            Some(Captured::Bound) => format!("the outer {old}"),
            None => format!("another {old}"),
        };
        Text::new(Role::Dim, format!("λ{old} is renamed λ{new}, or it would capture {victim}."))
    }
}
