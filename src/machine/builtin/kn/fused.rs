//! Rules 1, 2, 4 and 5 fused, for steps that nobody watches: Krivine's machine in registers.
//! A property test holds this to the single steps.

use crate::machine::operand::Operand;
use crate::machine::state::{Closure, Control, Cost, Frame, FrameKind, State};
use crate::term::{Node, TermId, Terms};

/// Rule 4. The other counts are worked out afterwards.
const ENTRY: Cost = Cost::COUNTED[0];

pub(super) struct Plan {
    own: Operand,
    /// An abstraction's body or an application's function: where the machine goes next.
    inner: TermId,
    /// An application's argument.
    arg: Option<TermId>,
}

impl Plan {
    pub fn of(terms: &Terms, term: TermId) -> Self {
        let (inner, arg) = match terms[term] {
            Node::App { head, arg } => (head, Some(arg)),
            _ => (terms.body(terms.expand(term)).unwrap_or(term), None),
        };
        Self { own: Operand::of(terms, term), inner, arg }
    }
}

/// Runs while the weak phase lasts, and stops short of step `until`.
#[inline(never)]
pub(super) fn run_steps(state: &mut State, terms: &Terms, plans: &[Plan], until: u64) {
    let deadline = until.saturating_sub(u64::from(terms.greatest_index().0) + 1);
    let Control::Eval { mut term, mut env, skipped: 0 } = state.control else { return };
    if state.step >= deadline {
        return;
    }
    let (control, moved) = state.with_registers(deadline, |registers| {
        while !registers.is_late() {
            let plan = &plans[term.0 as usize];
            if let Some(index) = plan.own.index() {
                let entry = registers.look_up(env, index);
                registers.pay(Cost::steps(index) + ENTRY);
                if entry.inert().is_some() {
                    return Control::Value(entry);
                }
                Closure { term, env } = entry.as_closure();
            } else if plan.own.is_abstraction() {
                let Some(argument) = registers.lift(FrameKind::ArgumentCode) else { break };
                registers.drop_lifted();
                (term, env) =
                    (plan.inner, registers.bind(argument, env.unless(plan.own.is_closed())));
                registers.pay(Cost::steps(1));
            } else {
                let Some(arg) = plan.arg else { break };
                registers.reach_up(1);
                registers.put(Frame::ArgumentCode(Closure { term: arg, env }));
                registers.pay(Cost::steps(1));
                term = plan.inner;
            }
        }
        Control::eval(term, env)
    });
    state.control = control;
    let (pushes, betas, [entries, _]) =
        (moved.cells.saturating_add_signed(moved.depth), moved.cells, moved.counted);
    let skips = moved.steps - (pushes + betas + entries);
    for (rule, more) in [(1, pushes), (2, betas), (4, entries), (5, skips)] {
        state.fired.0[rule] += more;
    }
}
