//! Crégut's KN, which normalises in normal order.

mod fused;

use fused::Plan;

use crate::machine::description::{ContextState, Description, FrameStyle, Holding, Mode, Sharing};
use crate::machine::engine::{Gate, Machine};
use crate::machine::operand::Table;
use crate::machine::rule::RuleKind::{Beta, Descend, Load, Normalise, Unload};
use crate::machine::rule::StackEffect::{Keep, Pop, Push, Replace};
use crate::machine::rule::{Reveals, Rule};
use crate::machine::state::{Closure, Control, Env, Form, Frame, FrameKind, State, ValueKind};
use crate::machine::strategy::Strategy;
use crate::term::{Node, Terms};

#[derive(Default)]
pub(crate) struct Kn {
    plans: Table<Plan>,
}

impl Machine for Kn {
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
            Control::Eval { term, env, skipped } => {
                evaluate(Closure { term, env }.expanded(terms), skipped, s, terms, gate)
            }
            // The only term that is not in the program: V(n).
            Control::Value(variable) => {
                gate.fire(6, s)?;
                Some(Control::Normal(Form::index(s.level().index_of(variable.level()?))))
            }
            Control::Normal(form) => rebuild(form, s, gate),
            Control::Done(_) => None,
        }
    }

    fn run_fused(&self, state: &mut State, terms: &Terms, until: u64) {
        if let Some(plans) = self.plans.get(terms, state.step, |term| Plan::of(terms, term)) {
            fused::run_steps(state, terms, plans, until);
        }
    }

    fn describe(&self) -> Description {
        Description {
            title: "KN".into(),
            strategy: Strategy::NormalOrder,
            rules: RULES.into(),
            modes: MODES,
            frames: FRAMES.into(),
            automaton: &AUTOMATON,
            sharing: Sharing::Nothing,
        }
    }
}

#[inline(always)]
fn evaluate(
    Closure { term, env }: Closure,
    skipped: u32,
    s: &mut State,
    terms: &Terms,
    gate: &mut impl Gate,
) -> Option<Control> {
    Some(match (terms[term], s.stack.top()) {
        (Node::App { head, arg }, _) => {
            gate.fire(1, s)?;
            s.stack.push(Frame::ArgumentCode(Closure { term: arg, env }));
            Control::eval(head, env)
        }
        (Node::Lam { body, .. }, Some(Frame::ArgumentCode(argument))) => {
            gate.fire(2, s)?;
            s.stack.pop();
            Control::eval(body, s.bind(argument.into(), env))
        }
        (Node::Lam { body, .. }, _) => {
            gate.fire(3, s)?;
            let variable = s.enter_binder(term);
            Control::eval(body, s.bind(variable.into(), env))
        }
        (Node::Var(index), _) if index.0 == skipped => {
            gate.fire(4, s)?;
            let (entry, _) = s.heap.split(env);
            match entry.kind() {
                ValueKind::Closure(Closure { term, env }) => Control::eval(term, env),
                _ => Control::Value(entry),
            }
        }
        (Node::Var(_), _) => {
            gate.fire(5, s)?;
            Control::Eval { term, env: s.heap.split(env).1, skipped: skipped + 1 }
        }
        (Node::Free(name), _) => {
            gate.fire(6, s)?;
            Control::Normal(Form::free(name))
        }
        (Node::Defined { .. }, _) => return None,
    })
}

#[inline(always)]
fn rebuild(form: Form, s: &mut State, gate: &mut impl Gate) -> Option<Control> {
    Some(match s.stack.top() {
        None => {
            gate.fire(7, s)?;
            Control::Done(form)
        }
        Some(Frame::ArgumentCode(argument)) => {
            gate.fire(8, s)?;
            s.stack.replace(Frame::FunctionNormal(form));
            Control::eval(argument.term, argument.env)
        }
        Some(Frame::Lambda(source)) => {
            gate.fire(9, s)?;
            s.leave_binder();
            Control::Normal(s.forms.lam(source, form))
        }
        Some(Frame::FunctionNormal(head)) => {
            gate.fire(10, s)?;
            s.stack.pop();
            Control::Normal(s.forms.app(head, form))
        }
        Some(_) => return None,
    })
}

const MODES: [Mode; 3] = [
    Mode::new("E", "evaluating a term", None, 0),
    Mode::new("E", "evaluating a term", None, 0),
    Mode::new("S", "holding a normal form", Some('n'), 4),
];

pub(super) const AUTOMATON: [ContextState; 2] = [
    ContextState { name: "L", admits: Holding::ANY },
    ContextState {
        name: "B",
        admits: &[Holding::Term, Holding::Closure, Holding::Inert, Holding::Neutral],
    },
];

pub(super) const FRAMES: [FrameStyle; 3] = [
    FrameStyle::new(FrameKind::ArgumentCode, "□ T", "S₁", ("B", "B"), 1),
    FrameStyle::new(FrameKind::FunctionNormal, "N □", "S₂", ("B", "L"), 2),
    FrameStyle::new(FrameKind::Lambda, "λ□", "S₂", ("L", "L"), 3),
];

pub(super) const RULES: [Rule; 11] = [
    Rule::new("load the term", Load, Keep)
        .schema("T", "⟨T, •, •, 0⟩")
        .says("Start on {focus}, with an empty environment and an empty stack."),
    Rule::new("stack the argument", Descend, Push(1))
        .schema("⟨T₁ T₂, E, S, m⟩", "⟨T₁, E, □ [T₂, E] :: S, m⟩")
        .says("Leave the argument {argument} unevaluated on the stack, and go on with {function}."),
    Rule::new("β-contraction", Beta, Pop)
        .schema("⟨λT, E, □ C :: S, m⟩", "⟨T, C :: E, S, m⟩")
        .says("Bind {binder} to {frame}, unevaluated, and go on with {body}."),
    Rule::new("go under the λ", Normalise, Push(1))
        .revealing(Reveals::Abstraction)
        .schema("⟨λT, E, S, m⟩", "⟨T, [V(m+1), •] :: E, λ□ :: S, m+1⟩")
        .says("No argument is waiting. Go under the λ, with {binder} as the unknown {fresh}."),
    Rule::new("enter the closure", Descend, Keep)
        .schema("⟨0, [T, E] :: E′, S, m⟩", "⟨T, E, S, m⟩")
        .says("{variable} is the first entry. Go on with its closure, {focus}."),
    Rule::new("skip an entry", Descend, Keep)
        .schema("⟨n+1, C :: E, S, m⟩", "⟨n, E, S, m⟩")
        .says("Look for {variable}. The first entry is for {entry}, so drop it."),
    Rule::new("emit the variable", Descend, Keep)
        .revealing(Reveals::Variable)
        .schema("⟨V(n), E, S, m⟩", "⟨S, m−n, m⟩")
        .says("The variable {focus} is in normal form{as_index}."),
    Rule::new("unload the result", Unload, Keep)
        .schema("⟨•, T, 0⟩", "T")
        .says("The stack is empty: {focus} is the normal form."),
    Rule::new("enter the argument", Normalise, Replace)
        .revealing(Reveals::Application)
        .schema("⟨□ [T, E] :: S, N, m⟩", "⟨T, E, N □ :: S, m⟩")
        .says("{focus} is stuck for good. Stack it, and normalise its argument {frame}."),
    Rule::new("rebuild the λ", Normalise, Pop)
        .schema("⟨λ□ :: S, T, m⟩", "⟨S, λT, m−1⟩")
        .says("The body {focus} is finished. Put its λ back around it."),
    Rule::new("join the application", Normalise, Pop)
        .schema("⟨N □ :: S, T, m⟩", "⟨S, N T, m⟩")
        .says("Both {frame} and its argument {focus} are finished. Join them."),
];
