//! A run as its calls and returns.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use anyhow::Result;
use serde::Serialize;

use super::documents::breakable;
use super::{Format, Trace};
use crate::analysis::{Budget, Call, CallFilter, Data, OpenCalls, arguments, glance};
use crate::decode::{Decoder, Folding, Part, Sketch};
use crate::export::output::Output;
use crate::machine::{End, Limits, Monitor, RuleKind, Run, State, Value, Watcher};
use crate::term::{FunctionId, Notation};
use crate::view::{call_text, data_text};

/// Deeper calls are indented no further, and say how deep they are.
const DEEPEST_INDENT: u64 = 24;
const ITEMS_IN_A_LINE: usize = 24;

#[derive(Serialize)]
struct Event<'a> {
    event: &'static str,
    name: &'a str,
    #[serde(skip_serializing_if = "Option::is_none")]
    args: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    result: Option<String>,
    step: u64,
    nesting: u64,
}

enum CallOrReturn {
    Call(Vec<Value>),
    Return(Option<Value>),
}

impl Trace {
    /// The whole run is watched, because nesting counts the calls before the range too.
    pub(super) fn write_calls(
        &self,
        run: &mut Run,
        filter: &CallFilter,
        steps: RangeInclusive<u64>,
        output: &mut Output<impl Write>,
        monitor: &mut dyn Monitor,
    ) -> Result<Option<End>> {
        let (terms, machine) = (run.terms.clone(), run.description.clone());
        let mut open = OpenCalls::default();
        let mut see = |state: &State, kind: Option<RuleKind>, open: &mut OpenCalls| -> Result<()> {
            let (decoder, depth) = (Decoder::new(&terms, state), state.stack.depth());
            let is_due = steps.contains(&state.step);
            while kind != Some(RuleKind::Descend)
                && let Some(function) = open.close(depth)
            {
                if is_due {
                    let result = CallOrReturn::Return(decoder.as_value(decoder.focus()));
                    self.write_event(decoder, function, result, open.count(), output)?;
                }
            }
            if kind == Some(RuleKind::Beta)
                && filter.admits(decoder.applied_abstraction())
                && let Some(call) = Call::next(decoder)
            {
                if is_due {
                    let arguments = CallOrReturn::Call(arguments(decoder, call));
                    self.write_event(decoder, call.function, arguments, open.count(), output)?;
                }
                open.open(call.function, depth);
            }
            Ok(())
        };
        loop {
            let mut outcome = Ok(());
            let limits = Limits {
                steps: self.limits.steps.min(*steps.end()),
                bytes: self.limits.bytes.saturating_sub(open.bytes()),
            };
            let mut stops = |state: &State, rule| {
                outcome = see(state, Some(machine.rule(rule).kind), &mut open);
                outcome.is_err()
            };
            let end = run.lap(limits, Watcher::of_all(&mut stops));
            outcome?;
            if let Some(end) = end {
                let kind = run.next_rule().map(|rule| machine.rule(rule).kind);
                see(&run.state, kind, &mut open)?;
                return Ok((end != End::StepLimit || run.step() < *steps.end()).then_some(end));
            }
            monitor.report(run.progress())?;
        }
    }

    fn write_event(
        &self,
        decoder: Decoder,
        function: FunctionId,
        event_kind: CallOrReturn,
        nesting: u64,
        output: &mut Output<impl Write>,
    ) -> io::Result<()> {
        let (names, step) = (&decoder.terms.names, decoder.state.step);
        let name = decoder.terms.functions[function].name;
        let items = if self.format == Format::Json { Budget::LINE.items } else { ITEMS_IN_A_LINE };
        let read = |&value: &Value| match self.notation {
            None => Data::Elided,
            Some(Notation::Folded) => {
                let (exact, level) = (decoder.with(Folding::Exact), decoder.state.level());
                Data::Term(Sketch::of(exact, Part::Value(value), level, 4 * items))
            }
            Some(_) => glance(
                decoder.with(Folding::Folded),
                value,
                Budget { items: items + 2, ..Budget::LINE },
            ),
        };
        let written = |value: &Value| data_text(&read(value), names, items).to_string();
        if self.format == Format::Json {
            let (event, args, result) = match event_kind {
                CallOrReturn::Call(values) => {
                    ("call", Some(values.iter().map(written).collect()), None)
                }
                CallOrReturn::Return(value) => ("return", None, value.as_ref().map(written)),
            };
            let (args, result) =
                if self.notation.is_some() { (args, result) } else { (None, None) };
            return output.json(&Event { event, name: &names[name], args, result, step, nesting });
        }
        let text = match event_kind {
            CallOrReturn::Call(values) => {
                call_text(name, &values.iter().map(read).collect::<Vec<_>>(), names, items)
                    .to_string()
            }
            CallOrReturn::Return(value) => {
                format!("{} = {}", &names[name], value.as_ref().map(written).unwrap_or_default())
            }
        };
        let indent = nesting.min(DEEPEST_INDENT) as usize;
        let depth = if nesting > DEEPEST_INDENT { format!("({nesting}) ") } else { String::new() };
        match self.format {
            Format::Latex => output.term(format_args!(
                r"\step{{{step}}}{{}}{{\hspace{{{indent}em}}{}}}",
                breakable(depth + &text)
            )),
            Format::Markdown => {
                output.term(format_args!("{}- {depth}`{text}` (step {step})", "  ".repeat(indent)))
            }
            _ => output.line(format_args!("{step:>7}  {}{depth}{text}", "│ ".repeat(indent))),
        }
    }
}
