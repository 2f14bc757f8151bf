//! Rules 1 to 7 fused, for steps that nobody watches.
//!
//! An operand that needs no frame of its own is evaluated on the spot, so the common sequence
//! 1 4ⁿ 3 5 4ⁿ 3 6 never touches the stack, and its steps are counted in one addition. A property
//! test holds this to the single steps.

use crate::machine::operand::Operand;
use crate::machine::state::{Closure, Control, Cost, Frame, FrameKind, Registers, State, Value};
use crate::machine::strategy::Side;
use crate::term::{Node, TermId, Terms};

/// The two counts that cannot be worked out afterwards: rules 2 and 5.
const CLOSURE: Cost = Cost::COUNTED[0];
const TURN: Cost = Cost::COUNTED[1];

/// What to do at a node. An abstraction has the plan of applying it: β, and on into its body.
pub(super) struct Plan {
    cost: Cost,
    /// An application's operands in the order of evaluation, or any other term and nothing.
    first: Operand,
    second: Operand,
    second_term: TermId,
    /// The node itself and the cost of turning to it, for when a frame holds it.
    own: Operand,
    own_cost: Cost,
}

/// Rule 2, or rules 4ⁿ 3, unless the operand is compound.
#[inline(always)]
fn cost_of(operand: Operand) -> Option<Cost> {
    match operand.index() {
        Some(index) => Some(Cost::steps(index + 1)),
        None if operand.is_abstraction() => Some(CLOSURE),
        None => operand.free().map(|_| Cost::steps(1)),
    }
}

/// Rule 5, and then the operand if it needs no frame.
#[inline(always)]
fn turn_to(operand: Operand) -> Cost {
    TURN + cost_of(operand).unwrap_or_default()
}

impl Plan {
    pub fn of(terms: &Terms, term: TermId, side: Side) -> Self {
        let (own, body) = (Operand::of(terms, term), terms.body(term));
        let (planned, beta) = (body.unwrap_or(term), Cost::steps(body.is_some().into()));

        let (first, second, second_term, cost) = match terms[planned] {
            Node::App { head, arg } => {
                let (first, second_term) =
                    if side == Side::Left { (head, arg) } else { (arg, head) };
                let (first, second) = (Operand::of(terms, first), Operand::of(terms, second_term));
                let operands =
                    cost_of(first).map(|cost| cost + turn_to(second)).unwrap_or_default();
                (first, second, second_term, beta + Cost::steps(1) + operands)
            }
            _ => {
                let only = Operand::of(terms, planned);
                (
                    only,
                    Operand::NOTHING,
                    term,
                    cost_of(only).map(|cost| beta + cost).unwrap_or_default(),
                )
            }
        };
        Self { cost, first, second, second_term, own, own_cost: turn_to(own) }
    }
}

/// Runs while the weak phase lasts, and stops short of step `until`. With `TAGS`, rule 2 gives each
/// closure a location.
#[inline(never)]
pub(super) fn run_steps<const LEFT_FIRST: bool, const TAGS: bool>(
    state: &mut State,
    terms: &Terms,
    plans: &[Plan],
    until: u64,
) {
    let Control::Eval { term, env, skipped: 0 } = state.control else { return };
    // Between two looks at the clock come at most four look-ups and a few other steps.
    let deadline = until.saturating_sub(4 * u64::from(terms.greatest_index().0) + 16);
    if state.step >= deadline || terms.body(term).is_some() {
        return;
    }
    let (exit, moved) = state.with_registers(deadline, |registers| {
        let exit = run::<LEFT_FIRST, TAGS>(registers, plans, Closure { term, env });
        // A β step is paid for with the plan of its body, which has not been followed.
        registers.pay(Cost::steps(exit.is_ok_and(|code| terms.body(code.term).is_some()).into()));
        exit
    });
    state.control = match exit {
        Ok(Closure { term, env }) => Control::eval(terms.body(term).unwrap_or(term), env),
        Err(value) => Control::Value(value),
    };

    // Every frame that rule 1 pushes is popped by rule 6 or 7, each of which makes one cell, and
    // every entry into mode E is followed by an exit through rule 2 or 3.
    let ([closures, turns], inerts) = (moved.counted, moved.inerts);
    let pops = moved.cells - if TAGS { closures } else { 0 };
    let (splits, betas) = (pops.saturating_add_signed(moved.depth), pops - inerts);
    let reads = turns + betas + u64::from(exit.is_err()) - closures;
    let skips = moved.steps - (splits + closures + reads + turns + betas + inerts);
    for (fired, more) in
        state.fired.0[1..].iter_mut().zip([splits, closures, reads, skips, turns, betas, inerts])
    {
        *fired += more;
    }
}

/// Ends with a plan to follow, or with a value in hand. It is one flat loop, because any more
/// structure than this costs registers.
#[inline(always)]
fn run<const LEFT_FIRST: bool, const TAGS: bool>(
    registers: &mut Registers,
    plans: &[Plan],
    mut code: Closure,
) -> Result<Closure, Value> {
    let code_kind = if LEFT_FIRST { FrameKind::ArgumentCode } else { FrameKind::FunctionCode };
    let value_kind = if LEFT_FIRST { FrameKind::FunctionValue } else { FrameKind::ArgumentValue };
    let code_frame = if LEFT_FIRST { Frame::ArgumentCode } else { Frame::FunctionCode };
    let value_frame = if LEFT_FIRST { Frame::FunctionValue } else { Frame::ArgumentValue };
    let apply = |registers: &mut Registers, first, second| match LEFT_FIRST {
        true => registers.apply::<TAGS>(first, second),
        false => registers.apply::<TAGS>(second, first),
    };

    'evaluate: while !registers.is_late() {
        let (plan, env) = (&plans[code.term.0 as usize], code.env);
        registers.pay(plan.cost);
        let mut value = if plan.second == Operand::NOTHING {
            let Some(value) = registers.value_of::<TAGS>(plan.first, env, Cost::default) else {
                break;
            };
            value
        } else {
            registers.reach_up(1);
            let Some(first) = registers.value_of::<TAGS>(plan.first, env, || turn_to(plan.second))
            else {
                registers.put(code_frame(Closure { term: plan.second_term, env }));
                code.term = plan.first.term();
                continue;
            };
            let applied = match registers.value_of::<TAGS>(plan.second, env, Cost::default) {
                Some(second) => apply(registers, first, second),
                None if !LEFT_FIRST && plan.second.is_call() => {
                    call::<TAGS>(registers, plans, Closure { term: plan.second_term, env }, first)
                }
                None => {
                    registers.put(value_frame(first));
                    code.term = plan.second_term;
                    continue;
                }
            };
            match applied {
                Ok(body) => {
                    code = body;
                    continue;
                }
                Err(inert) => inert,
            }
        };
        loop {
            let (first, second) = if let Some(waiting) = registers.lift(code_kind) {
                code = waiting.as_closure();
                let plan = &plans[code.term.0 as usize];
                registers.pay(plan.own_cost);
                let Some(second) = registers.value_of::<TAGS>(plan.own, code.env, Cost::default)
                else {
                    registers.replace_lifted(value_frame(value));
                    continue 'evaluate;
                };
                (value, second)
            } else {
                (registers.lift(value_kind).ok_or(value)?, value)
            };
            registers.drop_lifted();
            match apply(registers, first, second) {
                Ok(body) => {
                    code = body;
                    continue 'evaluate;
                }
                Err(inert) if registers.is_late() => return Err(inert),
                Err(inert) => value = inert,
            }
        }
    }
    Ok(code)
}

/// `f a b`, with `b` evaluated and `f a` as `code`. If `f` takes both, `b` is never stacked.
#[inline(always)]
fn call<const TAGS: bool>(
    registers: &mut Registers,
    plans: &[Plan],
    code: Closure,
    last: Value,
) -> Result<Closure, Value> {
    let plan = &plans[code.term.0 as usize];
    registers.pay(plan.cost);
    registers.reach_up(2);
    let argument = registers.atom::<TAGS>(plan.first, code.env, || turn_to(plan.second));
    let function = registers.atom::<TAGS>(plan.second, code.env, Cost::default);
    let applied = registers.apply::<TAGS>(function, argument);
    if let Ok(body) = applied
        && let plan = &plans[body.term.0 as usize]
        && plan.second == Operand::NOTHING
        && plan.first.is_abstraction()
    {
        registers.pay(plan.cost);
        let function = registers.atom::<TAGS>(plan.first, body.env, Cost::default);
        return registers.apply::<TAGS>(function, last);
    }
    registers.put(Frame::ArgumentValue(last));
    applied
}
