//! KNV, the strong call-by-value machine of Biernacka, Biernacki, Charatonik and Drab.

use super::Duty::{Beta, Descend, Load, Normalise, Return, Unload};
use super::StackEffect::{Keep, Pop, Push, Replace};
use super::{
    Closure, Control, Description, Env, Form, Frame, FrameKind, FrameStyle, Gate, Inert, InertKind,
    Machine, Mode, Reveals, Rule, State, Value, ValueKind,
};
use crate::term::{Node, Terms};

pub(super) struct Knv;

impl Machine for Knv {
    #[inline(always)]
    fn transition(&self, s: &mut State, terms: &Terms, gate: &mut impl Gate) -> Option<Control> {
        match s.control {
            Control::Start(term) => {
                gate.fire(0, s)?;
                Some(Control::eval(term, Env::EMPTY))
            }
            Control::Eval { term, env, skipped } => {
                self.evaluate(Closure { term, env }.expanded(terms), skipped, s, terms, gate)
            }
            Control::Value(value) => self.continue_with(value, s, terms, gate),
            Control::Normal(form) => self.rebuild(form, s, gate),
            Control::Done(_) => None,
        }
    }

    fn describe(&self) -> Description {
        Description {
            title: "KNV".into(),
            rules: RULES.into(),
            modes: MODES,
            frames: FRAMES.into(),
        }
    }
}

impl Knv {
    /// Mode E.
    #[inline(always)]
    fn evaluate(
        &self,
        Closure { term, env }: Closure,
        skipped: u32,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control> {
        Some(match terms[term] {
            Node::App { head, arg } => {
                gate.fire(1, s)?;
                s.stack.push(Frame::FunctionCode(Closure { term: head, env }));
                Control::eval(arg, env)
            }
            Node::Lam { .. } => {
                gate.fire(2, s)?;
                Control::Value(Closure { term, env }.into())
            }
            Node::Var(index) if index.0 == skipped => {
                gate.fire(3, s)?;
                Control::Value(s.heap.split(env).0)
            }
            Node::Free(name) => {
                gate.fire(3, s)?;
                Control::Value(Inert::free(name).into())
            }
            Node::Var(_) => {
                gate.fire(4, s)?;
                Control::Eval { term, env: s.heap.split(env).1, skipped: skipped + 1 }
            }
            Node::Defined { .. } => return None,
        })
    }

    /// Mode C while the stack has weak work to do.
    #[inline(always)]
    fn continue_with(
        &self,
        value: Value,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control> {
        let (function, argument) = match s.stack.top() {
            Some(Frame::FunctionCode(function)) => {
                gate.fire(5, s)?;
                s.stack.replace(Frame::ArgumentValue(value));
                return Some(Control::eval(function.term, function.env));
            }
            Some(Frame::ArgumentValue(argument)) => (value, argument),
            _ => return self.normalise(value, s, terms, gate),
        };
        Some(match function.kind() {
            ValueKind::Closure(Closure { term, env }) => {
                gate.fire(6, s)?;
                s.stack.pop();
                Control::eval(terms.body(term)?, s.bind(argument, env))
            }
            ValueKind::Inert(head) => {
                gate.fire(7, s)?;
                s.stack.pop();
                Control::Value(s.apply_inert(head, argument).into())
            }
            ValueKind::Normal(_) => return None,
        })
    }

    /// Mode C otherwise.
    #[inline(always)]
    fn normalise(
        &self,
        value: Value,
        s: &mut State,
        terms: &Terms,
        gate: &mut impl Gate,
    ) -> Option<Control> {
        Some(match value.kind() {
            ValueKind::Closure(Closure { term, env }) => {
                gate.fire(8, s)?;
                let variable = s.enter_binder(term);
                Control::eval(terms.body(term)?, s.bind(variable.into(), env))
            }
            ValueKind::Inert(inert) => match inert.kind() {
                InertKind::Applied(application) => {
                    gate.fire(9, s)?;
                    let (head, arg) = s.heap.application(application);
                    s.stack.push(Frame::FunctionWeak(head));
                    Control::Value(arg)
                }
                InertKind::Variable(level) => {
                    gate.fire(10, s)?;
                    Control::Normal(Form::index(s.level().index_of(level)))
                }
                InertKind::Free(name) => {
                    gate.fire(10, s)?;
                    Control::Normal(Form::free(name))
                }
            },
            ValueKind::Normal(_) => return None,
        })
    }

    /// Mode S.
    #[inline(always)]
    fn rebuild(&self, form: Form, s: &mut State, gate: &mut impl Gate) -> Option<Control> {
        Some(match s.stack.top() {
            Some(Frame::FunctionWeak(head)) => {
                gate.fire(11, s)?;
                s.stack.replace(Frame::ArgumentNormal(form));
                Control::Value(head.into())
            }
            Some(Frame::Lambda(source)) => {
                gate.fire(12, s)?;
                s.leave_binder();
                Control::Normal(s.forms.lam(source, form))
            }
            Some(Frame::ArgumentNormal(arg)) => {
                gate.fire(13, s)?;
                s.stack.pop();
                Control::Normal(s.forms.app(form, arg))
            }
            None => {
                gate.fire(14, s)?;
                Control::Done(form)
            }
            Some(_) => return None,
        })
    }
}

const MODES: [Mode; 3] = [
    Mode { symbol: "E", meaning: "evaluating a term" },
    Mode { symbol: "C", meaning: "holding a value" },
    Mode { symbol: "S", meaning: "holding a normal form" },
];

const FRAMES: [FrameStyle; 5] = [
    FrameStyle { kind: FrameKind::FunctionCode, stack: "S₁" },
    FrameStyle { kind: FrameKind::ArgumentValue, stack: "S₁" },
    FrameStyle { kind: FrameKind::ArgumentNormal, stack: "S₂" },
    FrameStyle { kind: FrameKind::FunctionWeak, stack: "S₃" },
    FrameStyle { kind: FrameKind::Lambda, stack: "S₃" },
];

const RULES: [Rule; 15] = [
    Rule::new("load the term", Load, Keep)
        .schema("T", "⟨T, •, •, 0⟩E")
        .says("Start on {focus}, with an empty environment and an empty stack."),
    Rule::new("start on the argument", Descend, Push(1))
        .schema("⟨T₁ T₂, E, S, m⟩E", "⟨T₂, E, [T₁, E] □ :: S, m⟩E")
        .says(
            "Evaluate the argument {argument} first. The function {function} waits on the stack.",
        ),
    Rule::new("make a closure", Descend, Keep)
        .schema("⟨λT, E, S, m⟩E", "⟨S, [λT, E], m⟩C")
        .says("{focus} is already a value. Pack it with its environment as a closure."),
    Rule::new("read the variable", Descend, Keep)
        .schema("⟨0, W :: E, S, m⟩E", "⟨S, W, m⟩C")
        .says("{variable} is {whereabouts}: its value is {focus}."),
    Rule::new("skip an entry", Descend, Keep)
        .schema("⟨n+1, W :: E, S, m⟩E", "⟨n, E, S, m⟩E")
        .says("Look for {variable}. The first entry is for {entry}, so drop it."),
    Rule::new("turn to the function", Return, Replace)
        .schema("⟨[T, E] □ :: S, W, m⟩C", "⟨T, E, □ W :: S, m⟩E")
        .says("The argument {focus} is a value. Stack it, and evaluate the function {frame}."),
    Rule::new("β-contraction", Beta, Pop)
        .schema("⟨□ W :: S, [λT, E], m⟩C", "⟨T, W :: E, S, m⟩E")
        .says("Bind {binder} to {frame} and evaluate {body}."),
    Rule::new("build an inert term", Return, Pop).schema("⟨□ W :: S, I, m⟩C", "⟨S, I W, m⟩C").says(
        "{focus} is no abstraction, so applying it to {frame} is stuck. That is a value too.",
    ),
    Rule::new("go under the λ", Normalise, Push(1))
        .revealing(Reveals::Abstraction)
        .schema("⟨S, [λT, E], m⟩C", "⟨T, V(m+1) :: E, λ□ :: S, m+1⟩E")
        .says("No argument is waiting. Go under the λ, with {binder} as the unknown {fresh}."),
    Rule::new("enter the argument", Normalise, Push(1))
        .revealing(Reveals::Application)
        .schema("⟨S, I W, m⟩C", "⟨I □ :: S, W, m⟩C")
        .says("The application is stuck. Normalise its argument {argument}, then {function}."),
    Rule::new("emit the variable", Normalise, Keep)
        .revealing(Reveals::Variable)
        .schema("⟨S, V(n), m⟩C", "⟨S, m−n, m⟩S")
        .says("The variable {focus} is in normal form{as_index}."),
    Rule::new("enter the function", Normalise, Replace)
        .schema("⟨I □ :: S, T, m⟩S", "⟨□ T :: S, I, m⟩C")
        .says("The argument {focus} is finished. Stack it, and normalise the function {frame}."),
    Rule::new("rebuild the λ", Normalise, Pop)
        .schema("⟨λ□ :: S, T, m⟩S", "⟨S, λT, m−1⟩S")
        .says("The body {focus} is finished. Put its λ back around it."),
    Rule::new("join the application", Normalise, Pop)
        .schema("⟨□ T₂ :: S, T₁, m⟩S", "⟨S, T₁ T₂, m⟩S")
        .says("Both {focus} and its argument {frame} are finished. Join them."),
    Rule::new("unload the result", Unload, Keep)
        .schema("⟨•, T, 0⟩S", "T")
        .says("The stack is empty: {focus} is the normal form."),
];
