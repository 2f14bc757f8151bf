//! Proofs that a run never ends.
//!
//! The criterion: the same decoded redex is contracted at two steps, and in between the machine
//! left the first one's context on the stack. If it so much as looked at that context's top frame,
//! the second context must have the same kind of frame on top. Then whatever led from the first
//! redex to the second leads from the second to a third.
//!
//! Looking for this costs more than running, so it is done in windows that start at doubling steps
//! and take a fixed share of the run. A loop is found once a window spans a few of its rounds.

use crate::decode::{Decoder, Identity, Interner, Part, Shape};
use crate::machine::{
    Description, End, FrameKind, Interrupted, Limits, Monitor, RuleId, RuleKind, Run, StackEffect,
    State, Watcher, every_step,
};
use crate::term::{Index, Nesting, TermId, Token};

/// Most loops are found in the first window. A run that is a little longer is not charged as much again.
const FIRST_WINDOW: u64 = 1 << 14;
const STEPS_PER_EARLY_WATCHED_STEP: u64 = 64;
const STEPS_PER_WATCHED_STEP: u64 = 1024;

/// How many of a redex's first constructors are compared before the whole of it is.
const GLIMPSE: usize = 32;
/// `ℓ := □` only passes a result on, so a context starts below up to this many such frames.
const UPDATES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Proof {
    pub first: u64,
    pub second: u64,
    /// The abstraction that the second redex applies.
    pub abstraction: TermId,
}

/// A redex that may come back.
struct Suspect {
    step: u64,
    /// The depth of its context, and the kind of that context's top frame.
    base: usize,
    top: Option<FrameKind>,
    was_top_seen: bool,
    glimpse: Vec<Token>,
    /// Only a redex that seems to have come back once is worth knowing in full.
    identity: Option<[Identity; 2]>,
    betas_since: u64,
}

/// Runs a machine, and looks for a loop on the way. It must see the run from its start.
#[derive(Default)]
pub(crate) struct Prover {
    pub proof: Option<Proof>,
    window_start: u64,
    window: Window,
}

#[derive(Default)]
struct Window {
    suspect: Option<Suspect>,
    /// Brent's method: each suspect that does not come back gets twice as long as the last.
    patience: u64,
    interner: Interner,
    next_step: u64,
}

impl Prover {
    pub fn finish(
        &mut self,
        run: &mut Run,
        limits: Limits,
        monitor: &mut dyn Monitor,
    ) -> Result<End, Interrupted> {
        loop {
            if let Some(end) = self.lap(run, limits, None) {
                return Ok(end);
            }
            monitor.report(run.progress())?;
        }
    }

    /// As [`Run::lap`], but it may stop sooner.
    pub fn lap(
        &mut self,
        run: &mut Run,
        limits: Limits,
        watcher: Option<&mut dyn Watcher>,
    ) -> Option<End> {
        self.proceed(run, run.lap_end(), limits, watcher)
    }

    /// As [`Run::proceed`], but it may stop sooner. It tells of a loop once, at its second step.
    pub fn proceed(
        &mut self,
        run: &mut Run,
        until: u64,
        limits: Limits,
        mut watcher: Option<&mut dyn Watcher>,
    ) -> Option<End> {
        let length = |start: u64| match start {
            0 => FIRST_WINDOW,
            _ => (start / STEPS_PER_EARLY_WATCHED_STEP)
                .min(FIRST_WINDOW)
                .max(start / STEPS_PER_WATCHED_STEP),
        };
        if run.step() >= self.window_start + length(self.window_start) {
            self.window_start = (4 * FIRST_WINDOW).max(self.window_start.saturating_mul(2));
            self.window = Window::default();
        }
        // The criterion rests on what the built-in machines do with their stacks.
        if self.proof.is_some() || run.description.file.is_some() {
            return run.proceed(until, limits, watcher);
        }
        if run.step() < self.window_start {
            return run.proceed(until.min(self.window_start), limits, watcher);
        }
        let (terms, machine, length) =
            (run.terms.clone(), run.description.clone(), length(self.window_start));
        let budget = (2 * length.min(FIRST_WINDOW)).max(length / 16) as usize;
        let mut stops = |state: &State, rule| {
            // A step at which the watcher stopped comes again.
            if std::mem::replace(&mut self.window.next_step, state.step + 1) <= state.step {
                self.proof = self.window.see(Decoder::new(&terms, state), &machine, rule, budget);
            }
            self.proof.is_some()
                || watcher.as_mut().is_some_and(|watcher| watcher.stops(state, rule))
        };
        let end = run.proceed(
            until.min(self.window_start + length),
            limits,
            Some(&mut every_step(&mut stops)),
        );
        self.proof.map(|_| End::Loop).or(end)
    }
}

impl Window {
    fn see(
        &mut self,
        decoder: Decoder,
        machine: &Description,
        rule: RuleId,
        budget: usize,
    ) -> Option<Proof> {
        let (rule, depth) = (machine.rule(rule), decoder.state.stack.depth());
        if let Some(suspect) = self.suspect.as_mut().filter(|suspect| suspect.base == depth) {
            suspect.was_top_seen |= rule.kind != RuleKind::Descend;
            self.suspect.take_if(|_| matches!(rule.stack, StackEffect::Pop | StackEffect::Replace));
        }
        (rule.kind == RuleKind::Beta).then(|| self.see_redex(decoder, budget))?
    }

    fn see_redex(&mut self, decoder: Decoder, budget: usize) -> Option<Proof> {
        let (state, redex) = (decoder.state, decoder.redex()?);
        let context = || state.stack.frames().skip(1).map(|frame| frame.kind());
        let updates = context().take(UPDATES).take_while(|&kind| kind == FrameKind::Update).count();
        let (base, top) = (state.stack.depth() - 1 - updates, context().nth(updates));
        let mut identity = None;
        if let Some(suspect) = &mut self.suspect {
            let is_whole = suspect.glimpse.len() < GLIMPSE;
            if (is_whole || !self.interner.has_spent(budget))
                && (suspect.top == top || !suspect.was_top_seen)
                && may_start_alike(decoder, redex[0], &suspect.glimpse)
                && looks_like(decoder, redex, &suspect.glimpse)
            {
                identity =
                    (!is_whole).then(|| self.interner.identify(decoder, redex, budget)).flatten();
                if is_whole || suspect.identity.is_some() && suspect.identity == identity {
                    return Some(Proof {
                        first: suspect.step,
                        second: state.step,
                        abstraction: decoder.applied_abstraction()?,
                    });
                }
            }
            suspect.betas_since += 1;
            let is_a_better_suspect = suspect.identity.is_none() && identity.is_some();
            if !is_a_better_suspect {
                if suspect.betas_since <= self.patience {
                    return None;
                }
                self.patience = 2 * self.patience + 1;
            }
        }
        let mut glimpse = Vec::with_capacity(GLIMPSE);
        show_glimpse(decoder, redex, |token| {
            glimpse.push(token);
            true
        });
        self.suspect = Some(Suspect {
            step: state.step,
            base,
            top,
            was_top_seen: false,
            glimpse,
            identity,
            betas_since: 0,
        });
        None
    }
}

/// Compares the way down to the first variable, which is quick and tells most redexes apart.
fn may_start_alike(decoder: Decoder, mut part: Part, glimpse: &[Token]) -> bool {
    for token in glimpse {
        part = match (decoder.shape(part), token) {
            (Shape::Lam { body, .. }, Token::Hole) => body,
            (Shape::App { head, .. }, Token::App) => head,
            (Shape::Lam { .. } | Shape::App { .. }, _) | (_, Token::App) => return false,
            (Shape::Index(index), Token::Var(other)) => return index == *other,
            _ => break,
        };
    }
    true
}

fn looks_like(decoder: Decoder, redex: [Part; 2], glimpse: &[Token]) -> bool {
    let mut expected = glimpse.iter();
    show_glimpse(decoder, redex, |token| expected.next() == Some(&token)) && expected.len() == 0
}

/// Shows the first constructors, without names, and with the context's variables by their levels.
/// It tells whether `accepts` took them all.
fn show_glimpse(
    decoder: Decoder,
    redex: [Part; 2],
    mut accepts: impl FnMut(Token) -> bool,
) -> bool {
    let (level, mut left) = (decoder.state.level(), GLIMPSE);
    redex.into_iter().all(|part| {
        let mut nesting = Nesting::default();
        decoder.tokens(part, level).take(left).all(|token| {
            let inner = nesting.binders();
            nesting.pass(token);
            left -= 1;
            accepts(match token {
                Token::Lam(_) => Token::Hole,
                Token::Outer(index, label) => Token::Outer(Index(level.0 + inner - index.0), label),
                other => other,
            })
        })
    })
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::machine::{Setup, Unattended};
    use crate::testing::{finish, seeded, setup, setups, start_on, steps, terms};

    const Y: &str = "Y f = (λx. f (x x)) (λx. f (x x)); K a b = a; I a = a;";

    fn outcome(setup: Setup, source: &str, most_steps: u64) -> (End, Option<[u64; 2]>) {
        let mut prover = Prover::default();
        let end = prover
            .finish(&mut start_on(setup, source), steps(most_steps), &mut Unattended)
            .unwrap();
        (end, prover.proof.map(|proof| [proof.first, proof.second]))
    }

    #[test]
    fn omega_is_proven_at_its_first_return() {
        assert_eq!(outcome(setup("knv"), "(λx. x x) (λx. x x)", 100), (End::Loop, Some([5, 10])));
    }

    #[test]
    fn the_usual_loops_are_proven_on_every_machine() {
        for setup in Setup::all() {
            for source in [
                "(λx. x x) (λx. x x)",
                "(λw. w w w) (λw. w w w)",
                "Y K",
                "Y (λr. f r)",
                "λv. Y (λr. I (K r v))",
            ] {
                assert_eq!(
                    outcome(setup, &format!("{Y} {source}"), 10_000).0,
                    End::Loop,
                    "{setup}: {source}"
                );
            }
        }
    }

    #[test]
    fn a_loop_is_found_late_and_with_an_exponential_redex() {
        let late = format!("{Y} 15 2 I (λ_. Y I) a");
        let vast = format!("{Y} Y (K I (λx. x) (K (50 (λp q. q p p) I)))");
        for source in [late, vast] {
            assert_eq!(outcome(setup("knv"), &source, 3_000_000).0, End::Loop, "{source}");
        }
    }

    #[test]
    fn a_redex_that_comes_back_under_another_top_is_no_loop() {
        for setup in Setup::all() {
            assert_eq!(
                outcome(setup, &format!("{Y} (λs x. K I (s s)) (λs x. K I (s s))"), 1000).0,
                End::Normal
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(6000))]

        #[test]
        fn no_term_that_ends_is_called_a_loop(
            source in prop_oneof![terms(), terms().prop_map(|body| format!("(λx. x x) (λx y. (λz. {body}) (x x))")), terms().prop_map(|body| format!("(λx. x x) (λx. {body})"))],
            setup in setups(),
        ) {
            if outcome(setup, &source, 500).0 == End::Loop {
                prop_assert_eq!(finish(&mut start_on(setup, &source), 5000), End::StepLimit);
            }
        }
    }
}
