//! The rows that the Stack, the Environment and the Store have in common.

use std::ops::Range;

use crate::decode::Folding;
use crate::machine::Value;
use crate::tui::widgets::{InnerSize, most_detailed, one_line, spread, width, wrap};
use crate::view::{Detail, Role, Scene, Text};

/// A row's number, set flush with the others in sight.
pub(super) struct Number {
    value: usize,
    digits: usize,
}

impl Number {
    pub fn among(rows: &Range<usize>, value: usize) -> Self {
        Self { value, digits: rows.end.saturating_sub(1).to_string().len() }
    }
}

pub(super) struct Row<F> {
    pub number: Option<Number>,
    /// Whether the last transition made it.
    pub is_new: bool,
    pub draw: F,
    pub tag: Text,
}

impl<F: Fn(Detail) -> Text> Row<F> {
    fn label(&self) -> Text {
        let number = self
            .number
            .as_ref()
            .map_or(String::new(), |Number { value, digits }| format!("{value:digits$}"));
        let label = match self.is_new {
            true => Text::new(Role::Changed, format!("{number}+")),
            false => Text::new(Role::Dim, format!("{number} ")),
        };
        label.and(Role::Text, if self.number.is_some() { " " } else { "" })
    }

    pub fn folded(self, size: InnerSize) -> Vec<Text> {
        let label = self.label();
        let tag_width = width(&self.tag) + usize::from(!self.tag.0.is_empty());
        let columns = size.columns.saturating_sub(width(&label) + tag_width);
        let text = one_line(columns, |nodes| (self.draw)(Detail::folded(nodes)));
        vec![spread(label.then(text), self.tag, size.columns)]
    }

    /// The row in full and then, for a closure, its code and its environment apart.
    pub fn unfolded(self, scene: &Scene, value: Option<Value>, size: InnerSize) -> Vec<Text> {
        let indented = |text: Text| Text::plain("   ").then(text);
        let columns = size.columns.saturating_sub(3).max(1);
        let draw =
            |nodes| wrap(&(self.draw)(Detail { nodes, folding: Folding::Unfolded }), columns);
        let mut whole =
            most_detailed(size.cells(), draw, |lines| lines.len() <= size.rows.div_ceil(2))
                .into_iter();
        let mut lines = vec![self.label().then(whole.next().unwrap_or_default())];
        lines.extend(whole.map(indented));
        let scope = value.and_then(|value| scene.scope_of(value));
        let mut bindings = scene.bindings(scope).take(size.rows).peekable();
        if let (Some(scope), Some(_)) = (scope, bindings.peek()) {
            let code = |nodes| {
                Text::new(Role::Dim, "code ").then(scene.code(scope, Detail::folded(nodes)))
            };
            lines.push(indented(one_line(columns, code)));
        }
        lines.extend(bindings.map(|binding| {
            indented(one_line(columns, |nodes| scene.binding(binding, Detail::folded(nodes))))
        }));
        lines.extend(
            scene.bindings(scope).nth(size.rows).map(|_| indented(Text::new(Role::Elision, "…"))),
        );
        lines
    }
}
