//! What must hold at a step for a breakpoint to stop there.

use anyhow::{Result, bail};

use super::request::{Comparison, Relation};
use crate::analysis::{Budget, Call, Data, DataReader, arguments};
use crate::decode::{Decoder, Folding};
use crate::history::{Interval, Moment};
use crate::machine::{Unattended, Value};
use crate::syntax::canonical;
use crate::term::{Name, Names};
use crate::text::{parse_count, printable};
use crate::view::data_text;

#[derive(Clone, Copy, Debug)]
enum Quantity {
    Step,
    Beta,
    Depth,
    Level,
}

const QUANTITIES: [(&str, Quantity); 4] = [
    ("step", Quantity::Step),
    ("beta", Quantity::Beta),
    ("depth", Quantity::Depth),
    ("level", Quantity::Level),
];

#[derive(Clone, Debug)]
enum Expected {
    Number(u64),
    /// The words and signs of other data.
    Written(Vec<String>),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Conditions {
    on_figures: Vec<(Quantity, Relation, u64)>,
    on_arguments: Vec<(Name, Relation, Expected)>,
}

impl Conditions {
    /// `parameters` are those of the function that the breakpoint is on, if it is on one.
    pub fn new(comparisons: &[Comparison], parameters: &[Name], names: &Names) -> Result<Self> {
        let mut conditions = Self::default();
        for &Comparison { ref name, relation, ref value } in comparisons {
            let parameter = names.find(&canonical(name)).filter(|name| parameters.contains(name));
            let number =
                parse_count(value).ok().filter(|_| parameter.is_none() || !value.contains(','));
            match (parameter, QUANTITIES.iter().find(|(known, _)| known == name), number) {
                (Some(parameter), _, Some(number)) => {
                    conditions.on_arguments.push((parameter, relation, Expected::Number(number)));
                }
                (Some(parameter), _, None) if !relation.is_an_order() => {
                    conditions.on_arguments.push((
                        parameter,
                        relation,
                        expected_data(value, names)?,
                    ));
                }
                (None, Some(&(_, quantity)), Some(bound)) => {
                    conditions.on_figures.push((quantity, relation, bound))
                }
                (None, None, _) => {
                    let own: String =
                        parameters.iter().map(|&name| format!("{}, ", &names[name])).collect();
                    bail!(
                        "a condition is on {own}step, beta, depth or level, not `{}`",
                        printable(name)
                    );
                }
                _ => bail!("`{}` is not a count such as 120, 1_000 or 1e9", printable(value)),
            }
        }
        Ok(conditions)
    }

    pub fn hold_at(&self, moment: &Moment) -> bool {
        self.on_figures.iter().all(|&(quantity, relation, bound)| {
            let value = match quantity {
                Quantity::Step => moment.step,
                Quantity::Beta => moment.beta,
                Quantity::Depth => moment.depth as u64,
                Quantity::Level => moment.level.0.into(),
            };
            relation.holds_somewhere_in(value..=value, bound)
        })
    }

    pub fn may_hold_in(&self, interval: &Interval) -> bool {
        self.on_figures.iter().all(|&(quantity, relation, bound)| {
            let values = match quantity {
                Quantity::Step => interval.steps.start..=interval.steps.end - 1,
                Quantity::Beta => interval.betas.start..=interval.betas.end,
                Quantity::Depth => interval.reach.least as u64..=interval.reach.greatest as u64,
                Quantity::Level => 0..=interval.reach.greatest as u64,
            };
            relation.holds_somewhere_in(values, bound)
        })
    }

    pub fn need_arguments(&self) -> bool {
        !self.on_arguments.is_empty()
    }

    /// A comparison that the budget leaves open does not hold.
    pub fn hold_of_arguments(&self, decoder: Decoder) -> bool {
        let (decoder, terms) = (decoder.with(Folding::Folded), decoder.terms);
        self.on_arguments.iter().all(|(parameter, relation, expected)| {
            let Some(call) = Call::next(decoder) else { return false };
            let parameters = terms.functions[call.function].parameters();
            let position = parameters.iter().rposition(|&each| terms.binder(each) == *parameter);
            let value =
                position.and_then(|position| arguments(decoder, call).get(position).copied());
            value.is_some_and(|value| compare_with(decoder, value, *relation, expected))
        })
    }
}

fn compare_with(decoder: Decoder, value: Value, relation: Relation, expected: &Expected) -> bool {
    let items = if let Expected::Written(words) = expected { words.len() + 1 } else { 1 };
    let mut unattended = Unattended;
    let mut reader = DataReader::new(decoder, Budget { items, ..Budget::LINE }, &mut unattended);
    match (reader.read(value), expected) {
        (Ok(Data::Number(number)), &Expected::Number(bound)) => {
            relation.holds_somewhere_in(number..=number, bound)
        }
        _ if reader.has_run_out() || relation.is_an_order() => false,
        (Ok(data), Expected::Written(expected)) => {
            let written = data_text(&data, &decoder.terms.names, items).to_string();
            (words(&written) == *expected) != relation.is_negated()
        }
        _ => relation.is_negated(),
    }
}

fn words(text: &str) -> Vec<String> {
    let spaced =
        text.chars().map(|c| if "[](),".contains(c) { format!(" {c} ") } else { c.into() });
    spaced.collect::<String>().split_whitespace().map(|word| canonical(word).into()).collect()
}

fn expected_data(text: &str, names: &Names) -> Result<Expected> {
    let (words, mut open) = (words(text), Vec::new());
    let is_fit = |word: &String| match word.as_str() {
        "[" | "(" => {
            open.push(word == "[");
            true
        }
        "]" | ")" => open.pop() == Some(word == "]"),
        "," => !open.is_empty(),
        word => word.parse::<u64>().is_ok() || names.find(word).is_some(),
    };
    if words.is_empty() || !words.iter().all(is_fit) || !open.is_empty() {
        bail!(
            "`{}` is not data of this program, such as 3, true, [1, 2] or (1, [])",
            printable(text)
        );
    }
    Ok(Expected::Written(words))
}
