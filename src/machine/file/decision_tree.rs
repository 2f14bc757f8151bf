//! Merges the rules of a mode into a tree that opens each datum once.

use super::compiled::{CompiledRule, Decision, Probe, Rewrite, Temporary};
use super::word::Tag;

/// Rules can be made to have a tree that is exponential in their number.
const MOST_DECISIONS: usize = 500_000;

/// A rule that is still possible, and what its shape still asks for.
#[derive(Clone)]
struct Candidate {
    rule: usize,
    shape: Vec<(Temporary, Tag, Temporary)>,
}

pub(super) struct TreeBuilder<'a> {
    pub rules: &'a [CompiledRule],
    pub tags: usize,
    pub tried: std::collections::HashSet<usize>,

    pub decisions: Vec<Decision>,
}

impl TreeBuilder<'_> {
    /// Gives the root, unless the tree is too large.
    pub fn add_mode(&mut self, mode: usize) -> Option<Decision> {
        let candidate = |(rule, compiled): (usize, &CompiledRule)| {
            let shape = compiled.rewrite.shape.iter().filter_map(|asked| match asked.probe {
                Probe::Is { tag, parts } => Some((asked.subject, tag, parts)),
                _ => None,
            });
            Candidate { rule, shape: shape.collect() }
        };
        let candidates: Vec<_> = self
            .rules
            .iter()
            .enumerate()
            .filter(|(_, rule)| rule.from == mode)
            .map(candidate)
            .collect();
        self.add(&candidates)
    }

    fn add(&mut self, candidates: &[Candidate]) -> Option<Decision> {
        let Some((first, others)) = candidates.split_first() else { return Some(Decision::Stuck) };
        Some(match first.shape.first() {
            None => {
                let can_pass_on =
                    self.rules[first.rule].rewrite.conditions.iter().any(|each| !each.is_fatal);
                let otherwise = if can_pass_on { self.add(others)? } else { Decision::Stuck };
                self.tried.insert(first.rule);
                Decision::Try { rule: first.rule as u8, otherwise: self.store(&[otherwise])? }
            }
            Some(&(subject, _, parts)) => {
                let asked = |candidate: &Candidate| {
                    candidate.shape.iter().find(|(at, ..)| *at == subject).map(|&(_, tag, _)| tag)
                };
                let given = |tag: Option<Tag>| {
                    let mut left: Vec<_> = candidates
                        .iter()
                        .filter(|each| asked(each).is_none() || asked(each) == tag)
                        .cloned()
                        .collect();
                    left.iter_mut().for_each(|each| each.shape.retain(|(at, ..)| *at != subject));
                    left
                };
                let mut next = vec![self.add(&given(None))?; self.tags];
                for tag in
                    candidates.iter().filter_map(asked).collect::<std::collections::BTreeSet<_>>()
                {
                    next[usize::from(tag.0)] = self.add(&given(Some(tag)))?;
                }
                Decision::Switch { subject, parts, next: self.store(&next)? }
            }
        })
    }

    fn store(&mut self, decisions: &[Decision]) -> Option<u32> {
        let first = self.decisions.len();
        self.decisions.extend(decisions);
        (first <= MOST_DECISIONS).then_some(first as u32)
    }

    /// Whether the rules before this one match all that it does.
    pub fn is_hidden(&self, rule: usize) -> bool {
        let needs = |rule: usize| {
            let Rewrite { shape, conditions, .. } = &self.rules[rule].rewrite;
            shape
                .iter()
                .chain(conditions)
                .filter(|each| !each.is_fatal)
                .map(|each| (each.subject, each.probe))
        };
        let hides = |earlier: usize| {
            self.rules[earlier].from == self.rules[rule].from
                && needs(earlier).all(|need| needs(rule).any(|own| own == need))
        };
        !self.tried.contains(&rule) || (0..rule).any(hides)
    }
}
