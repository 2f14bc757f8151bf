//! KNV that normalises no value twice. Only the rules that differ are here.

use super::knv::Knv;
use crate::machine::description::{Description, Sharing};
use crate::machine::engine::{Gate, Machine};
use crate::machine::rule::RuleKind::Normalise;
use crate::machine::rule::StackEffect::{Keep, Pop, Push};
use crate::machine::rule::{Access, Rule};
use crate::machine::state::{Closure, Control, Form, Frame, InertKind, Location, State, Value};
use crate::machine::strategy::{Order, Side};
use crate::term::Terms;

pub(crate) struct KnvShared {
    order: Order,
    knv: Knv,
}

impl Machine for KnvShared {
    #[inline(always)]
    fn transition(
        &self,
        control: Control,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control> {
        match (control, s.stack.top()) {
            (Control::Eval { term, env, .. }, _) if terms.body(terms.expand(term)).is_some() => {
                gate.fire(2, s)?;
                Some(Control::Value(s.tag(Closure { term, env }.expanded(terms))))
            }
            (Control::Value(value), top) if top.is_none_or(|top| top.kind().is_strong()) => {
                self.normalise(value, s, terms, gate)
            }
            (Control::Normal(body), Some(Frame::Lambda(source))) => {
                gate.fire(12, s)?;
                Some(Control::Normal(s.close_binder(source, body)))
            }
            (Control::Normal(form), Some(Frame::Update(location))) => {
                gate.fire(15, s)?;
                s.update(location, form.into());
                Some(control)
            }
            _ => self.knv.transition(control, s, terms, gate),
        }
    }

    fn run_fused(&self, state: &mut State, terms: &Terms, until: u64) {
        self.knv.fused_weak_steps::<true>(state, terms, until);
    }

    #[inline(always)]
    fn run_fused_strong(&self, state: &mut State, inert: Value, until: u64) {
        Knv::fused_inert_steps::<true>(state, inert, until);
    }

    fn describe(&self) -> Description {
        let knv = self.knv.describe();
        let mut rules = knv.rules;
        let split = match self.order.inert {
            Side::Right => "⟨I □ :: ℓ := □ :: S, W, m⟩C",
            Side::Left => "⟨□ {W}w :: ℓ := □ :: S, I, m⟩C",
        };
        rules[2] = rules[2].schema("⟨λT, E, S, m⟩E", "⟨S, [λT, E]ℓ, m⟩C").says(
            "{focus} is a value. Pack it as a closure, with {new_location} for its normal form.",
        );
        rules[7].to = "⟨S, (I W)ℓ, m⟩C";
        rules[8] = Rule { stack: Push(2), ..rules[8] }
            .schema("⟨S, [λT, E]ℓ, m⟩C", "⟨T, V(m+1) :: E, λ□ :: ℓ := □ :: S, m+1⟩E")
            .says("{location} is empty. Go under the λ to fill it, with {binder} as the unknown {fresh}.");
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
}

impl KnvShared {
    pub fn new(order: Order) -> Self {
        Self { order, knv: Knv::new(order) }
    }

    #[inline(always)]
    fn normalise(
        &self,
        value: Value,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control> {
        if let Some(form) = s.heap.remembered(value) {
            gate.fire(16, s)?;
            return Some(Control::Normal(form));
        }
        Some(match value.inert().map(|inert| inert.kind()) {
            None => {
                gate.fire(8, s)?;
                let Closure { term, env } = s.closure(value)?;
                s.stack.push(Frame::Update(Location::of_value(value)?));
                let variable = s.enter_binder(term);
                Control::eval(terms.body(term)?, s.bind(variable.into(), env))
            }
            Some(InertKind::Applied(application)) => {
                gate.fire(9, s)?;
                s.stack.push(Frame::Update(Location::of_value(value)?));
                self.knv.split(s.heap.application(application), s)
            }
            Some(InertKind::Variable(level)) => {
                gate.fire(10, s)?;
                Control::Normal(Form::level(level))
            }
            Some(InertKind::Free(name)) => {
                gate.fire(10, s)?;
                Control::Normal(Form::free(name))
            }
        })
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
