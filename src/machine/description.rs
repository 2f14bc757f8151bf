//! What a machine says about itself.

use super::{Control, Duty, FrameKind, Rule, RuleId, RuleSet};

pub(crate) struct Description {
    pub title: String,
    pub rules: Vec<Rule>,
    /// The modes in which the machine holds a term, a value and a normal form.
    pub modes: [Mode; 3],
    pub frames: Vec<FrameStyle>,
}

#[derive(Clone, Copy)]
pub(crate) struct Mode {
    pub symbol: &'static str,
    pub meaning: &'static str,
}

/// How one kind of frame is written, and where it stands in the grammar of contexts.
#[derive(Clone, Copy)]
pub(crate) struct FrameStyle {
    pub kind: FrameKind,
    /// The kind of stack that has this frame on top.
    pub stack: &'static str,
}

impl Description {
    pub fn rule(&self, rule: RuleId) -> &Rule {
        &self.rules[usize::from(rule.0)]
    }

    pub fn numbered_rules(&self) -> impl Iterator<Item = (RuleId, &Rule)> {
        (0..).map(RuleId).zip(&self.rules)
    }

    pub fn rules_where(&self, wanted: impl Fn(&Rule) -> bool) -> RuleSet {
        self.numbered_rules().filter(|(_, rule)| wanted(rule)).map(|(id, _)| id).collect()
    }

    pub fn beta(&self) -> RuleId {
        RuleId(self.rules.iter().take_while(|rule| rule.duty != Duty::Beta).count() as u8)
    }

    /// There is no mode before loading or after unloading.
    pub fn mode(&self, control: Control) -> Option<Mode> {
        match control {
            Control::Start(_) | Control::Done(_) => None,
            Control::Eval { .. } => Some(self.modes[0]),
            Control::Value(_) => Some(self.modes[1]),
            Control::Normal(_) => Some(self.modes[2]),
        }
    }

    pub fn frame(&self, kind: FrameKind) -> Option<&FrameStyle> {
        self.frames.iter().find(|style| style.kind == kind)
    }
}
