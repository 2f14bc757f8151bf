//! Runs a machine from a file.

use super::compiled::{
    CompiledMachine, CompiledMode, CompiledRule, Construction, Decision, DepthChange,
    MOST_REGISTERS, Requirement, Rewrite, Temporaries,
};
use super::word::Word;
use crate::machine::description::{Description, FileMachine, Mode, Sharing};
use crate::machine::engine::{Advice, Burst, Engine};
use crate::machine::rule::{Rule, RuleCounts, RuleKind, StackEffect};
use crate::machine::state::{Configuration, Control, State};
use crate::machine::watcher::Watcher;
use crate::term::Terms;

/// How one rule fares against a configuration.
pub(crate) struct Attempt {
    pub rule: &'static CompiledRule,
    pub unmet: Option<&'static Requirement>,
    pub words: Temporaries,
}

impl CompiledMachine {
    fn configuration(&'static self, state: &State, terms: &Terms) -> Configuration {
        state.configuration.unwrap_or_else(|| {
            let mut registers = [Word::NOTHING; MOST_REGISTERS];
            if let Control::Start(term) = state.control {
                registers[0] = Word::of_term(term, terms);
            }
            Configuration { machine: self, mode: CompiledMode::START, registers }
        })
    }

    fn loaded(&self, configuration: &Configuration) -> Temporaries {
        let mut words = self.temporaries.clone();
        words.0[..MOST_REGISTERS].copy_from_slice(&configuration.registers);
        words
    }

    /// Every rule of the present mode, in order, each tried by itself.
    pub fn attempts(&'static self, state: &State, terms: &Terms) -> Vec<Attempt> {
        let configuration = self.configuration(state, terms);
        let attempt = |rule: &'static CompiledRule| {
            let (mut words, Rewrite { shape, conditions, .. }) =
                (self.loaded(&configuration), &rule.rewrite);
            let unmet = [shape, conditions]
                .into_iter()
                .find_map(|all| state.first_unmet(all, &mut words, self, terms));
            Attempt { rule, unmet, words }
        };
        self.rules.iter().filter(|rule| rule.from == configuration.mode).map(attempt).collect()
    }

    #[inline(always)]
    fn choose(
        &self,
        mode: usize,
        words: &mut Temporaries,
        state: &State,
        terms: &Terms,
    ) -> Option<&CompiledRule> {
        let mut at = self.modes[mode].root;
        loop {
            at = match at {
                Decision::Switch { subject, parts, next } => {
                    let tag;
                    (tag, [words[parts], words[parts.second()]]) =
                        state.open(words[subject], terms);
                    self.decisions[next as usize + usize::from(tag.0)]
                }
                Decision::Try { rule, otherwise } => {
                    let rule = &self.rules[usize::from(rule)];
                    match state.first_unmet(&rule.rewrite.conditions, words, self, terms) {
                        None => return Some(rule),
                        Some(unmet) => {
                            (!unmet.is_fatal).then(|| self.decisions[otherwise as usize])?
                        }
                    }
                }
                Decision::Stuck => return None,
            };
        }
    }

    /// The most cells or frames that one step makes or removes.
    fn most_per_step(&self) -> usize {
        let most = |rule: &CompiledRule| match &rule.depth {
            DepthChange::AtTheTop { popped, pushed } => {
                rule.rewrite.constructions.len().max(pushed.len()).max(*popped)
            }
            DepthChange::Replaced(_) => rule.rewrite.constructions.len(),
        };
        self.rules.iter().map(most).max().unwrap_or(0).max(1)
    }
}

impl FileMachine {
    #[inline(always)]
    fn drive(
        self,
        state: &mut State,
        Burst { terms, until, .. }: Burst,
        mut watcher: Option<&mut dyn Watcher>,
    ) {
        let (machine, first) = (self.machine, state.step);
        let start = machine.configuration(state, terms);
        let (mut words, mut mode) = (machine.loaded(&start), start.mode);
        let most_per_step = std::cell::LazyCell::new(|| machine.most_per_step());
        let put_back = |state: &mut State, words: &Temporaries, mode: usize| {
            state.configuration = Some(Configuration {
                machine,
                mode,
                registers: std::array::from_fn(|register| {
                    if register < machine.modes[mode].registers.len() {
                        words.0[register]
                    } else {
                        Word::NOTHING
                    }
                }),
            });
            state.control = Control::Registers;
            state.forget_decoded();
        };
        while state.step < until
            && let Some(rule) = machine.choose(mode, &mut words, state, terms)
        {
            if watcher.as_mut().is_some_and(|watcher| watcher.stops(state, rule.number)) {
                break;
            }
            for &Construction { tag, parts, into } in &rule.rewrite.constructions {
                words[into] = state.construct(tag, [words[parts[0]], words[parts[1]]]);
            }
            match &rule.depth {
                DepthChange::AtTheTop { popped, pushed } => {
                    let least = state.stack.least_depth();
                    for _ in 0..*popped {
                        state.pop_frame();
                    }
                    for &frame in pushed {
                        state.push_frame(words[frame], machine, terms);
                    }
                    state.stack.end_step(least);
                }
                &DepthChange::Replaced(list) => {
                    let (least, room) =
                        (state.stack.least_depth(), (until - state.step) as usize * *most_per_step);
                    if state.replace_frames(words[list], room, machine, terms).is_none() {
                        break;
                    }
                    state.stack.end_step(least);
                }
            }
            for &[location, content] in &rule.writes {
                state.write(words[location], words[content]);
            }
            for &[register, content] in &rule.moves {
                words[register] = words[content];
            }
            mode = rule.to;
            state.fired.0[usize::from(rule.number.0)] += 1;
            state.step += 1;
            if watcher.is_some() {
                put_back(state, &words, mode);
            }
        }
        if state.step > first {
            put_back(state, &words, mode);
        }
    }
}

impl Engine for FileMachine {
    fn run(&self, state: &mut State, burst: Burst) {
        self.drive(state, burst, None);
    }

    fn watch(&self, state: &mut State, burst: Burst, watcher: &mut dyn Watcher) {
        self.drive(state, burst, Some(watcher));
    }

    fn advice(&self, _: &RuleCounts) -> Option<Advice> {
        None
    }

    fn most_per_step(&self) -> usize {
        self.machine.most_per_step()
    }

    fn description(&self) -> Description {
        let written = &self.machine.rules;
        let describe = |number| match written.iter().find(|rule| rule.number.0 == number) {
            Some(rule) => Rule::new(&rule.title, rule.kind, StackEffect::Keep)
                .schema(&rule.sides[0], &rule.sides[1]),
            None => Rule::new("(no rule has this number)", RuleKind::Normalise, StackEffect::Keep),
        };
        Description {
            title: self.machine.title.clone(),
            strategy: self.strategy,
            rules: (0..=written.iter().map(|rule| rule.number.0).max().unwrap_or(0))
                .map(describe)
                .collect(),
            modes: [Mode::new("", "", None, 0); 3],
            frames: Vec::new(),
            automaton: &[],
            sharing: Sharing::Nothing,
            file: Some(*self),
        }
    }
}
