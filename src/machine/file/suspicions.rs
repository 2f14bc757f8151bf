//! Warnings on a machine that is well formed, and probably not what was meant.

use std::ops::Range;

use super::compiled::{CompiledMachine, CompiledMode, Construction, OwnConstructor, Probe};
use super::figure::{Figure, PhraseKind, WrittenRule};

pub(super) type Suspicion = (Range<usize>, String);

/// The first pattern that takes the depth register for something other than a list.
pub(super) fn nested_stack(figure: &Figure, modes: &[CompiledMode]) -> Option<Suspicion> {
    figure.rules.iter().find_map(|WrittenRule { sides: [left, _], .. }| {
        let mode = modes[CompiledMode::FIRST_WRITTEN..].iter().find(|mode| Some(&mode.tag) == left.tag.as_ref())?;
        let (_, tail) = left.registers.get(mode.depth?)?.as_list();
        let cause = "this stack is no `::` list that ends in `•`, so the machine has no depth and shows no term";
        matches!(tail.kind, PhraseKind::Named(..)).then(|| (tail.place.clone(), cause.into()))
    })
}

pub(super) fn suspect(figure: &Figure, machine: &CompiledMachine) -> Vec<Suspicion> {
    let mut found = Vec::new();
    let claim = figure.implements.as_ref().filter(|_| figure.betas.is_empty());
    found.extend(claim.map(|claim| {
        (claim.place.clone(), "there is no `beta` line, so every rule counts as silent".into())
    }));

    let modes = || figure.modes.iter().zip(&machine.modes[CompiledMode::FIRST_WRITTEN..]);
    if modes().any(|(_, mode)| mode.focus().is_some()) {
        let cause = "this mode stands for no term, unlike another; for that it needs `stack`, and `term` or `value`";
        found.extend(
            modes()
                .filter(|(_, mode)| mode.focus().is_none())
                .map(|((written, _), _)| (written.place.clone(), cause.into())),
        );
    }

    let left_sides = || machine.rules.iter().map(|rule| &rule.rewrite).chain(&machine.decodings);
    let is_matched = |tag| {
        left_sides()
            .flat_map(|left| left.shape.iter().chain(&left.conditions))
            .any(|each| matches!(each.probe, Probe::Is { tag: asked, .. } if asked == tag))
    };
    for (rule, written) in machine.rules.iter().zip(&figure.rules) {
        for &Construction { tag, .. } in &rule.rewrite.constructions {
            if let Some(OwnConstructor::Named { name, .. }) = machine.constructor(tag)
                && !name.is_empty()
                && !is_matched(tag)
            {
                found.push((
                    written.sides[1].written.place.clone(),
                    format!(
                        "this builds `{name}`, which no rule matches and no `decode` line explains"
                    ),
                ));
            }
        }
    }
    found
}
