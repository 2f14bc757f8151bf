//! RKNL, the strong call-by-need machine of Biernacka, Charatonik and Drab.

use super::kn;
use crate::machine::description::{Description, Mode, Sharing};
use crate::machine::engine::{Gate, Machine};
use crate::machine::rule::RuleKind::{Beta, Descend, Load, Normalise, Return};
use crate::machine::rule::StackEffect::{Keep, Pop, Push};
use crate::machine::rule::{Access, Rule};
use crate::machine::state::{
    Closure, Control, Env, Form, Frame, Location, State, Value, ValueKind,
};
use crate::machine::strategy::Strategy;
use crate::term::{Node, Terms};

pub(crate) struct Rknl;

impl Machine for Rknl {
    #[inline(always)]
    fn transition(
        &self,
        control: Control,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control> {
        match control {
            Control::Start(term) => {
                gate.fire(0, s)?;
                Some(Control::eval(term, Env::EMPTY))
            }
            Control::Eval { term, env, .. } => {
                evaluate(Closure { term, env }.expanded(terms), s, terms, gate)
            }
            Control::Value(abstraction) => continue_with(abstraction, s, terms, gate),
            Control::Normal(form) => rebuild(form, s, gate),
            Control::Done(_) => None,
        }
    }

    fn describe(&self) -> Description {
        Description {
            title: "RKNL".into(),
            strategy: Strategy::NormalOrder,
            rules: RULES.into(),
            modes: MODES,
            frames: kn::FRAMES.into(),
            automaton: &kn::AUTOMATON,
            sharing: Sharing::Arguments,
        }
    }
}

/// Mode ▽.
#[inline(always)]
fn evaluate(
    Closure { term, env }: Closure,
    s: &mut State,
    terms: &Terms,
    gate: &mut impl Gate,
) -> Option<Control> {
    Some(match terms[term] {
        Node::App { head, arg } => {
            gate.fire(1, s)?;
            s.stack.push(Frame::ArgumentCode(Closure { term: arg, env }));
            Control::eval(head, env)
        }
        Node::Lam { .. } => {
            gate.fire(2, s)?;
            Control::Value(s.tag(Closure { term, env }))
        }
        Node::Var(index) => {
            let entry = s.heap.entry(env, index);
            let held = s.heap.split(entry).0;
            if let ValueKind::Closure(Closure { term, env }) = held.kind() {
                gate.fire(3, s)?;
                s.stack.push(Frame::Update(Location::of_variable(entry)));
                return Some(Control::eval(term, env));
            }
            gate.fire(4, s)?;
            match held.kind() {
                ValueKind::Normal(form) => Control::Normal(form),
                ValueKind::Inert(_) => Control::Normal(Form::level(held.level()?)),
                _ => Control::Value(held),
            }
        }
        Node::Free(name) => {
            gate.fire(4, s)?;
            Control::Normal(Form::free(name))
        }
        Node::Defined { .. } => return None,
    })
}

/// Mode △ with an abstraction.
#[inline(always)]
fn continue_with(
    abstraction: Value,
    s: &mut State,
    terms: &Terms,
    gate: &mut impl Gate,
) -> Option<Control> {
    let Closure { term, env } = s.closure(abstraction)?;
    Some(match (s.stack.top(), s.heap.remembered(abstraction)) {
        (Some(Frame::Update(location)), _) => {
            gate.fire(5, s)?;
            s.update(location, abstraction);
            Control::Value(abstraction)
        }
        (Some(Frame::ArgumentCode(argument)), _) => {
            gate.fire(6, s)?;
            s.stack.pop();
            Control::eval(terms.body(term)?, s.bind(argument.into(), env))
        }
        (_, None) => {
            gate.fire(7, s)?;
            s.stack.push(Frame::Update(Location::of_value(abstraction)?));
            let variable = s.enter_binder(term);
            Control::eval(terms.body(term)?, s.bind(variable.into(), env))
        }
        (_, Some(form)) => {
            gate.fire(8, s)?;
            Control::Normal(form)
        }
    })
}

/// Mode △ with a normal form.
#[inline(always)]
fn rebuild(form: Form, s: &mut State, gate: &mut impl Gate) -> Option<Control> {
    Some(match s.stack.top() {
        Some(Frame::Update(location)) => {
            gate.fire(5, s)?;
            s.update(location, form.into());
            Control::Normal(form)
        }
        Some(Frame::ArgumentCode(argument)) => {
            gate.fire(9, s)?;
            s.stack.replace(Frame::FunctionNormal(form));
            Control::eval(argument.term, argument.env)
        }
        Some(Frame::FunctionNormal(head)) => {
            gate.fire(10, s)?;
            s.stack.pop();
            Control::Normal(s.forms.app(head, form))
        }
        Some(Frame::Lambda(source)) => {
            gate.fire(11, s)?;
            Control::Normal(s.close_binder(source, form))
        }
        None => {
            gate.fire(12, s)?;
            Control::Done(form)
        }
        Some(_) => return None,
    })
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
    kn::RULES[1].schema("⟨T₁ T₂, E, S, m⟩▽", "⟨T₁, E, □ [T₂, E] :: S, m⟩▽"),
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
    Rule { reveals: None, ..kn::RULES[8] }.schema("⟨□ [T, E] :: S, N, m⟩△", "⟨T, E, N □ :: S, m⟩▽"),
    kn::RULES[10].schema("⟨N₁ □ :: S, N₂, m⟩△", "⟨S, N₁ N₂, m⟩△"),
    kn::RULES[9].schema("⟨λ□ :: S, N, m⟩△", "⟨S, λV(m). N, m−1⟩△"),
    kn::RULES[7].schema("⟨•, N, 0⟩△", "N"),
];
