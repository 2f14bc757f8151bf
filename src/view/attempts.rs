//! Why each rule of a machine from a file applies here, or why not.

use super::configuration::{role_of, schema_text};
use super::scene::{Detail, Scene};
use super::styled_text::{Role, Text};
use crate::machine::{Attempt, CompiledRule, Probe, Requirement, Run, Tag, is_a_metavariable};
use crate::term::Notation;

impl Scene<'_> {
    fn attempts(&self) -> Vec<Attempt> {
        self.machine
            .file
            .map(|file| file.machine.attempts(self.state(), self.decoder.terms))
            .unwrap_or_default()
    }

    /// The rule that is about to fire, among those with its number, and what its metavariables match.
    pub fn matched_rule(&self, detail: Detail) -> Option<(&'static CompiledRule, Vec<Text>)> {
        let Attempt { rule, words, .. } = self
            .attempts()
            .into_iter()
            .find(|each| each.unmet.is_none())
            .filter(|_| self.next_rule.is_some())?;
        let is_a_binder = |name: &str| {
            rule.sides[0].contains(&format!("λ{name}."))
                || rule.sides[0].contains(&format!("\\{name}."))
        };
        let matched = rule.rewrite.metavariables.iter().filter(|(name, _)| !is_a_binder(name)).map(
            |(name, place)| {
                let name = name
                    .replace('1', "₁")
                    .replace('2', "₂")
                    .replace('\'', "′")
                    .replace('l', if rule.sides[0].contains('ℓ') { "ℓ" } else { "l" });
                Text::new(role_of(&name), name).and(Role::Dim, " = ").then(self.datum(
                    words[*place],
                    self.state().level(),
                    detail,
                ))
            },
        );
        Some((rule, matched.collect()))
    }

    /// A line for each rule of the present mode.
    pub fn why_not(&self, detail: Detail) -> Vec<Text> {
        let mut is_settled = false;
        let mut explain = |attempt: Attempt| {
            let was_settled = is_settled;
            is_settled |= attempt.unmet.is_none_or(|unmet| unmet.is_fatal);
            let heading = Text::new(Role::Strong, format!("rule {}", attempt.rule.number))
                .and(Role::Dim, format!(", {}: ", attempt.rule.title));
            heading.then(match attempt.unmet {
                None if was_settled => Text::plain("matches too, but a rule above it comes first"),
                None => Text::new(Role::Changed, "fires"),
                Some(unmet) => self.failure(&attempt, unmet, detail),
            })
        };
        let lines: Vec<_> = self.attempts().into_iter().map(&mut explain).collect();
        if lines.is_empty() { vec![Text::plain("No rule starts from here.")] } else { lines }
    }

    fn failure(
        &self,
        Attempt { rule, words, .. }: &Attempt,
        unmet: &Requirement,
        detail: Detail,
    ) -> Text {
        let datum = |place| self.datum(words[place], self.state().level(), detail);
        let (found, written) = (datum(unmet.reported), schema_text(&unmet.written));
        let register = self
            .machine
            .file
            .zip(unmet.register)
            .map(|(file, register)| &file.machine.modes[rule.from].registers[register]);
        let fails =
            |what: &str| Text::plain("matches, but ").then(written.clone()).and(Role::Text, what);
        match unmet.probe {
            Probe::Entry { index, .. } => {
                fails(" finds no entry ").then(datum(index)).and(Role::Text, " in ").then(found)
            }
            Probe::Plus { other, .. } => {
                fails(" cannot add ").then(datum(other)).and(Role::Text, " to ").then(found)
            }
            Probe::Minus { other, .. } => {
                fails(" cannot take ").then(datum(other)).and(Role::Text, " from ").then(found)
            }
            Probe::Is { tag: Tag::LOCATION, .. } => {
                written.and(Role::Text, " is no location, but ").then(found)
            }
            _ => {
                let sort = match unmet.probe {
                    _ if !is_a_metavariable(&unmet.written)
                        || !unmet.written.starts_with(char::is_alphabetic) =>
                    {
                        ""
                    }
                    Probe::Is { tag: Tag::NUMBER, .. } => "the number ",
                    Probe::Is { tag: Tag::CONSTANT, .. } => "the constant ",
                    _ => "",
                };
                let is_free =
                    self.state().open(words[unmet.reported], self.decoder.terms).0 == Tag::CONSTANT;
                let place = format!(
                    "{} has {}",
                    register.map_or("the store", String::as_str),
                    if is_free { "the free variable " } else { "" }
                );
                Text::plain(place)
                    .then(found)
                    .and(Role::Text, format!(" where it needs {sort}"))
                    .then(written)
            }
        }
    }
}

/// The configuration, and how each rule fares against it.
pub(crate) fn rules_report(run: &Run, notation: Notation) -> String {
    let detail = Detail::folded(12);
    let scene = Scene::new(run, None, notation, detail);
    let lines =
        std::iter::once(scene.configuration_text(Detail::folded(60))).chain(scene.why_not(detail));
    lines.map(|line| line.to_string()).collect::<Vec<_>>().join("\n")
}
