//! Rules 9, 10, 11 and 13 fused, for steps that are not watched singly: an inert term written out.
//! A property test holds this to the single steps.

use crate::machine::state::{
    Control, Cost, Form, Frame, FrameKind, InertKind, Location, Registers, State, Value, ValueKind,
};
use crate::term::Level;

/// Rules 9 and 11. The other counts are worked out afterwards.
const SPLIT: Cost = Cost::COUNTED[0];
const TURN: Cost = Cost::COUNTED[1];

/// Starts from a value under a strong frame, and stops short of step `until` or at a closure.
/// With `SHARES` it follows the machine that remembers normal forms, rule 15 included.
#[inline(never)]
pub(super) fn run_steps<const LEFT_FIRST: bool, const SHARES: bool>(
    state: &mut State,
    value: Value,
    until: u64,
) {
    let forms = state.forms.len();
    let level = state.level();
    let (control, moved) = state
        .with_registers(until - 1, |registers| run::<LEFT_FIRST, SHARES>(registers, value, level));
    state.control = control;
    let [splits, turns] = moved.counted;
    let joins = (state.forms.len() - forms) as u64;
    let writes = if SHARES { (2 * splits).saturating_add_signed(-moved.depth) - joins } else { 0 };
    let variables = moved.steps - splits - turns - joins - writes;
    for (rule, more) in [(9, splits), (10, variables), (11, turns), (13, joins), (15, writes)] {
        state.fired.0[rule] += more;
    }
}

#[inline(always)]
fn run<const LEFT_FIRST: bool, const SHARES: bool>(
    registers: &mut Registers,
    mut value: Value,
    level: Level,
) -> Control {
    let waiting = if LEFT_FIRST { FrameKind::ArgumentWeak } else { FrameKind::FunctionWeak };
    let finished = if LEFT_FIRST { FrameKind::FunctionNormal } else { FrameKind::ArgumentNormal };
    while let Some(inert) = value.inert().filter(|_| !registers.is_late()) {
        let mut form = match inert.kind() {
            InertKind::Applied(application)
                if SHARES && registers.remembered(application).is_some() =>
            {
                break;
            }
            InertKind::Applied(application) => {
                let (head, arg) = registers.application(application);
                registers.pay(SPLIT);
                if SHARES && let Some(location) = Location::of_value(value) {
                    registers.put(Frame::Update(location));
                }
                registers.reach_up(1);
                registers.put(if LEFT_FIRST {
                    Frame::ArgumentWeak(arg)
                } else {
                    Frame::FunctionWeak(head)
                });
                value = if LEFT_FIRST { head.into() } else { arg };
                continue;
            }
            InertKind::Variable(binder) if SHARES => Form::level(binder),
            InertKind::Variable(binder) => Form::index(level.index_of(binder)),
            InertKind::Free(name) => Form::free(name),
        };
        registers.pay(Cost::steps(1));
        value = loop {
            if registers.is_late() {
                return Control::Normal(form);
            }
            if let Some(other) = registers.lift(waiting) {
                registers.pay(TURN);
                registers.replace_lifted(if LEFT_FIRST {
                    Frame::FunctionNormal(form)
                } else {
                    Frame::ArgumentNormal(form)
                });
                break other;
            }
            if SHARES
                && registers
                    .peek(FrameKind::Update)
                    .and_then(|location| registers.remember(location, form))
                    .is_some()
            {
                registers.lift(FrameKind::Update);
                registers.drop_lifted();
                registers.pay(Cost::steps(1));
                continue;
            }
            let Some(ValueKind::Normal(first)) = registers.lift(finished).map(Value::kind) else {
                return Control::Normal(form);
            };
            registers.pay(Cost::steps(1));
            registers.drop_lifted();
            form = if LEFT_FIRST {
                registers.forms.app(first, form)
            } else {
                registers.forms.app(form, first)
            };
        };
    }
    Control::Value(value)
}
