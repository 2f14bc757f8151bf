//! The rules that differ from KNV's, as data.

use crate::machine::description::{Description, Sharing};
use crate::machine::rule::RuleKind::Normalise;
use crate::machine::rule::StackEffect::{Keep, Pop, Push};
use crate::machine::rule::{Access, Rule};
use crate::machine::strategy::{Order, Side};

pub(super) fn describe(knv: Description, order: Order) -> Description {
    let mut rules = knv.rules;
    let split = match order.inert {
        Side::Right => "⟨I □ :: ℓ := □ :: S, W, m⟩C",
        Side::Left => "⟨□ {W}w :: ℓ := □ :: S, I, m⟩C",
    };
    rules[2] = rules[2]
        .schema("⟨λT, E, S, m⟩E", "⟨S, [λT, E]ℓ, m⟩C")
        .says("{focus} is a value. Pack it as a closure, with {new_location} for its normal form.");
    rules[7].to = "⟨S, (I W)ℓ, m⟩C";
    rules[8] = Rule { stack: Push(2), ..rules[8] }
        .schema("⟨S, [λT, E]ℓ, m⟩C", "⟨T, V(m+1) :: E, λ□ :: ℓ := □ :: S, m+1⟩E")
        .says(
            "{location} is empty. Go under the λ to fill it, with {binder} as the unknown {fresh}.",
        );
    rules[9] = Rule { stack: Push(2), ..rules[9] }.schema("⟨S, (I W)ℓ, m⟩C", split);
    rules[10] = rules[10]
        .schema("⟨S, V(n), m⟩C", "⟨S, V(n), m⟩S")
        .says("The variable {focus} is in normal form.");
    rules[12].to = "⟨S, λV(m). T, m−1⟩S";
    rules.extend(STORE_RULES);
    Description {
        title: knv.title.replace("KNV", "KNV-shared"),
        rules,
        sharing: Sharing::NormalForms,
        ..knv
    }
}

const STORE_RULES: [Rule; 2] = [
    Rule::new("remember the form", Normalise, Pop)
        .accessing(Access::Write)
        .schema("⟨ℓ := □ :: S, T, m⟩S", "⟨S, T, m⟩S, ℓ ↦ T")
        .says("{focus} is finished. Keep it in {location}, in case its value comes up again."),
    Rule::new("reuse the form", Normalise, Keep)
        .accessing(Access::Reuse)
        .schema("⟨S, Wℓ, m⟩C, ℓ ↦ T", "⟨S, T, m⟩S")
        .says("This value has been normalised before. Take {stored} from {location}."),
];
