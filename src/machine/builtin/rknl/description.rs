//! RKNL's rules as data. Its contexts, and some of its rules, are KN's.

use crate::machine::builtin::kn::{KN_AUTOMATON, KN_FRAMES, KN_RULES};
use crate::machine::description::{Description, Mode, Sharing};
use crate::machine::rule::RuleKind::{Beta, Descend, Load, Normalise, Return};
use crate::machine::rule::StackEffect::{Keep, Pop, Push};
use crate::machine::rule::{Access, Rule};
use crate::machine::strategy::Strategy;

pub(super) fn describe() -> Description {
    Description {
        title: "RKNL".into(),
        strategy: Strategy::NormalOrder,
        rules: RULES.into(),
        modes: MODES,
        frames: KN_FRAMES.into(),
        automaton: &KN_AUTOMATON,
        sharing: Sharing::Arguments,
        file: None,
    }
}

const MODES: [Mode; 3] = [
    Mode::new("▽", "evaluating a term", None, 0),
    Mode::new("△", "holding an abstraction", Some('w'), 0),
    Mode::new("△", "holding a normal form", Some('n'), 0),
];

const RULES: [Rule; 13] = [
    Rule::new("load the term", Load, Keep)
        .schema("T", "⟨T, •, •, 0⟩▽")
        .says("Start on {focus}, with an empty environment, stack and store."),
    KN_RULES[1].schema("⟨T₁ T₂, E, S, m⟩▽", "⟨T₁, E, □ [T₂, E] :: S, m⟩▽"),
    Rule::new("tag the abstraction", Descend, Keep)
        .schema("⟨λT, E, S, m⟩▽", "⟨S, [λT, E]ℓ, m⟩△")
        .says("{focus} is a value. Tag it with {new_location}, an empty place for its normal form."),
    Rule::new("force the variable", Descend, Push(1))
        .schema("⟨x, E, S, m⟩▽, ℓ ↦ [T, E′]", "⟨T, E′, ℓ := □ :: S, m⟩▽")
        .says("{variable} is needed for the first time. Evaluate {focus}, to keep the result in {location}."),
    Rule::new("read the variable", Descend, Keep)
        .accessing(Access::Reuse)
        .schema("⟨x, E, S, m⟩▽, ℓ ↦ W", "⟨S, W, m⟩△")
        .says("{variable} needs no work: its value is {focus}."),
    Rule::new("update the store", Return, Pop)
        .accessing(Access::Write)
        .schema("⟨ℓ := □ :: S, W, m⟩△", "⟨S, W, m⟩△, ℓ ↦ W")
        .says("Write {focus} to {location}, so that it is never computed again."),
    Rule::new("β-contraction", Beta, Pop)
        .schema("⟨□ C :: S, [λT, E]ℓ, m⟩△", "⟨T, ℓ′ :: E, S, m⟩▽, ℓ′ ↦ C")
        .says("Bind {binder} to {new_location}, which holds {frame} unevaluated, and go on with {body}."),
    Rule::new("go under the λ", Normalise, Push(2))
        .schema("⟨S, [λT, E]ℓ, m⟩△", "⟨T, ℓ′ :: E, λ□ :: ℓ := □ :: S, m+1⟩▽, ℓ′ ↦ V(m+1)")
        .says("{location} is empty. Go under the λ to fill it, with {binder} as the unknown {fresh}."),
    Rule::new("reuse the form", Normalise, Keep)
        .accessing(Access::Reuse)
        .schema("⟨S, [λT, E]ℓ, m⟩△, ℓ ↦ N", "⟨S, N, m⟩△")
        .says("This abstraction has been normalised before. Take {stored} from {location}."),
    Rule { reveals: None, ..KN_RULES[8] }.schema("⟨□ [T, E] :: S, N, m⟩△", "⟨T, E, N □ :: S, m⟩▽"),
    KN_RULES[10].schema("⟨N₁ □ :: S, N₂, m⟩△", "⟨S, N₁ N₂, m⟩△"),
    KN_RULES[9].schema("⟨λ□ :: S, N, m⟩△", "⟨S, λV(m). N, m−1⟩△"),
    KN_RULES[7].schema("⟨•, N, 0⟩△", "N"),
];
