//! Reads a value as data from the outside in, and evaluates no more of it than is shown.

use foldhash::HashMap;

use super::evaluator::SideEvaluator;
use super::{Budget, Data};
use crate::decode::{Decoder, Part, Sketch};
use crate::machine::{
    Closure, Env, FormKind, Inert, Interrupted, Monitor, Unattended, Value, ValueKind,
};
use crate::term::{Constructor, FunctionKind, Level, Name};

/// Data that nests deeper is elided, which bounds the recursion here and in whatever shows it.
const DEEPEST: usize = 100;
const NODES_PER_ITEM: usize = 4;
/// How many of a number's nearest predecessors are remembered.
const PREDECESSORS: usize = 1024;

/// A value, and how many binders have been opened on the way to it.
#[derive(Clone, Copy)]
struct Subject {
    value: Value,
    level: Level,
}

/// One constructor of data, with its fields still to be read.
enum Layer {
    Number(u64),
    Constructor(Name, Vec<Subject>),
    /// `λf x. body`
    Fold {
        f: Level,
        x: Level,
        body: Subject,
    },
}

/// The constructors that have a notation of their own.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Convention {
    Zero,
    Successor,
    Nil,
    Cons,
    Pair,
}

impl Convention {
    fn of(name: &str, fields: usize) -> Option<Self> {
        let (convention, names): (_, &[&str]) = match fields {
            0 if name.len() >= 3 && !name.eq_ignore_ascii_case("zero") => {
                (Self::Nil, &["nil", "null", "empty"])
            }
            0 => (Self::Zero, &["zero", "z", "o", "0"]),
            1 => (Self::Successor, &["succ", "suc", "s"]),
            2 if name.eq_ignore_ascii_case("pair") => return Some(Self::Pair),
            2 => (Self::Cons, &["cons"]),
            _ => return None,
        };
        names.iter().any(|known| known.eq_ignore_ascii_case(name)).then_some(convention)
    }
}

pub(crate) struct DataReader<'a> {
    run: Decoder<'a>,
    evaluator: SideEvaluator<'a>,
    items_left: usize,
    /// The numbers of one list are mostly each other's predecessors, so each is counted once.
    numbers: HashMap<Value, u64>,
}

/// For work too short to call off.
pub(crate) fn glance(run: Decoder, value: Value, budget: Budget) -> Data {
    DataReader::new(run, budget, &mut Unattended).read(value).unwrap_or(Data::Elided)
}

impl<'a> DataReader<'a> {
    /// What is no data is shown with the decoder's folding.
    pub fn new(run: Decoder<'a>, budget: Budget, monitor: &'a mut dyn Monitor) -> Self {
        let evaluator = SideEvaluator::new(run, budget.steps, monitor);
        Self { run, evaluator, items_left: budget.items, numbers: HashMap::default() }
    }

    /// `W :: E`, made on the side.
    pub fn bind(&mut self, value: Value, env: Env) -> Env {
        self.evaluator.scratch.bind(value, env)
    }

    /// Whether more steps might have told more.
    pub fn has_run_out(&self) -> bool {
        self.evaluator.has_run_out
    }

    pub fn read(&mut self, value: Value) -> Result<Data, Interrupted> {
        let data = self.data(Subject { value, level: self.run.state.level() }, 0);
        self.evaluator.interrupted.map(|()| data)
    }

    /// The value's weak normal form, if it has one within the budget.
    pub fn evaluated(&mut self, value: Value) -> Value {
        self.evaluator.evaluate(value).unwrap_or(value)
    }

    fn data(&mut self, subject: Subject, depth: usize) -> Data {
        if self.items_left == 0 || depth > DEEPEST {
            return Data::Elided;
        }
        self.items_left -= 1;
        let data = self.layer(subject).and_then(|layer| self.complete(layer, depth + 1));
        data.unwrap_or_else(|| self.term(subject))
    }

    fn complete(&mut self, layer: Layer, depth: usize) -> Option<Data> {
        let convention = self.convention(&layer);
        let (name, fields) = match layer {
            Layer::Number(number) => return Some(Data::Number(number)),
            Layer::Fold { f, x, body } => return self.fold((f, x), body, depth),
            Layer::Constructor(name, fields) => (name, fields),
        };
        Some(match (convention, &fields[..]) {
            (Some(Convention::Zero), _) => Data::Number(0),
            (Some(Convention::Nil), _) => Data::List(Vec::new(), None),
            (Some(Convention::Successor), &[smaller]) => self.number(smaller, depth),
            (Some(Convention::Cons), &[head, tail]) => self.list(head, tail, depth),
            (Some(Convention::Pair), &[a, b]) => {
                Data::Pair([a, b].map(|side| self.data(side, depth)).into())
            }
            _ => Data::Constructor(
                name,
                fields.into_iter().map(|field| self.data(field, depth)).collect(),
            ),
        })
    }

    fn convention(&self, layer: &Layer) -> Option<Convention> {
        let Layer::Constructor(name, fields) = layer else { return None };
        Convention::of(&self.run.terms.names[*name], fields.len())
    }

    fn number(&mut self, mut rest: Subject, depth: usize) -> Data {
        let (mut count, mut passed) = (1, Vec::new());
        let number = loop {
            if let Some(known) = self.numbers.get(&rest.value) {
                break count + known;
            }
            passed.extend((passed.len() < PREDECESSORS).then_some(rest.value));
            let layer = self.layer(rest);
            match (layer.as_ref().and_then(|layer| self.convention(layer)), layer) {
                (Some(Convention::Zero), _) => break count,
                (Some(Convention::Successor), Some(Layer::Constructor(_, fields))) => {
                    (count, rest) = (count + 1, fields[0]);
                }
                (_, layer) => return Data::Successors(count, self.rest(rest, layer, depth).into()),
            }
        };
        self.numbers.extend(passed.into_iter().zip((0..number).rev()));
        Data::Number(number)
    }

    fn list(&mut self, mut head: Subject, mut tail: Subject, depth: usize) -> Data {
        let mut items = Vec::new();
        while self.items_left > 0 {
            items.push(self.data(head, depth));
            let layer = self.layer(tail);
            match (layer.as_ref().and_then(|layer| self.convention(layer)), layer) {
                (Some(Convention::Nil), _) => return Data::List(items, None),
                (Some(Convention::Cons), Some(Layer::Constructor(_, fields))) => {
                    (head, tail) = (fields[0], fields[1]);
                }
                (_, layer) => return Data::List(items, Some(self.rest(tail, layer, depth).into())),
            }
        }
        Data::List(items, Some(Data::Elided.into()))
    }

    /// What a number or a list ends in, if not in zero or nil.
    fn rest(&mut self, subject: Subject, layer: Option<Layer>, depth: usize) -> Data {
        match layer.filter(|_| depth < DEEPEST).and_then(|layer| self.complete(layer, depth + 1)) {
            Some(data) => data,
            None if self.has_run_out() => Data::Elided,
            None => self.term(subject),
        }
    }

    /// `f (f x)`, which is a number, or `f a (f b x)`, which is a list.
    fn fold(&mut self, (f, x): (Level, Level), mut body: Subject, depth: usize) -> Option<Data> {
        let (mut count, mut items, mut arguments) = (0, Vec::new(), Vec::new());
        let rest = loop {
            let Some(head) = self.spine(body, &mut arguments) else {
                break (self.has_run_out().then_some(Some(Data::Elided.into())))?;
            };
            let under = |value| Subject { value, ..body };
            body = match arguments[..] {
                [] if head == x => break None,
                _ if head != f || f == x => return None,
                [smaller] if items.is_empty() => {
                    count += 1;
                    under(smaller)
                }
                [_, _] if count == 0 && self.items_left == 0 => break Some(Data::Elided.into()),
                [item, tail] if count == 0 => {
                    items.push(self.data(under(item), depth));
                    under(tail)
                }
                _ => return None,
            };
        };
        // An item that uses f or x is none.
        let escapes = |data: &Data| matches!(data, Data::Term(sketch) if sketch.has_loose_index());
        match rest {
            _ if !items.is_empty() => {
                (!items.iter().any(|item| item.has(escapes))).then_some(Data::List(items, rest))
            }
            None => Some(Data::Number(count)),
            Some(rest) => (count > 0).then_some(Data::Successors(count, rest)),
        }
    }

    fn layer(&mut self, subject: Subject) -> Option<Layer> {
        let (terms, subject) = (self.run.terms, self.evaluate(subject)?);
        let source = self.run.state.source_of(subject.value)?;
        if let Some((id, given)) = terms.functions.position_of(source)
            && let function = &terms.functions[id]
            && let FunctionKind::Constructor(constructor) = &function.kind
            && constructor.fields.len() == given
            && constructor.keeps(given)
        {
            let fields = self.fields(subject, constructor, function.abstractions.len() - given)?;
            return Some(Layer::Constructor(function.name, fields));
        }
        if let Some(number) = terms.numeral(source) {
            return Some(Layer::Number(number));
        }
        let (f, body) = self.open(subject)?;
        let body = self.evaluate(body)?;
        let (x, body) = self.open(body)?;
        Some(Layer::Fold { f, x, body })
    }

    /// In the order of the constructor's parameters.
    fn fields(
        &mut self,
        mut subject: Subject,
        constructor: &Constructor,
        binders: usize,
    ) -> Option<Vec<Subject>> {
        if let ValueKind::Closure(Closure { env, .. }) = subject.value.kind() {
            let values = self.evaluator.decoder().values(env).take(constructor.fields.len());
            let mut fields: Vec<_> = values.map(|value| Subject { value, ..subject }).collect();
            fields.reverse();
            return Some(fields);
        }
        for _ in 0..binders {
            subject = self.open(subject)?.1;
        }
        let (mut passed, mut fields) = (Vec::new(), vec![subject; constructor.fields.len()]);
        self.spine(subject, &mut passed)?;
        constructor.fields.iter().zip(passed).for_each(|(&at, value)| fields[at].value = value);
        Some(fields)
    }

    fn evaluate(&mut self, subject: Subject) -> Option<Subject> {
        self.evaluator.evaluate(subject.value).map(|value| Subject { value, ..subject })
    }

    /// The variable and the body of a weak normal form that is an abstraction.
    fn open(&mut self, Subject { value, level }: Subject) -> Option<(Level, Subject)> {
        let level = level.deeper();
        let (variable, value) = match value.kind() {
            ValueKind::Closure(closure) => {
                (level, self.evaluator.apply(closure, Inert::variable(level).into())?)
            }
            ValueKind::Normal(form) => match self.run.state.forms.kind(form) {
                FormKind::Lam { level: own, body, .. } => (own.unwrap_or(level), body.into()),
                _ => return None,
            },
            _ => return None,
        };
        Some((variable, Subject { value, level }))
    }

    /// Evaluates to a bound variable, and puts what it is applied to in `arguments`.
    fn spine(&mut self, subject: Subject, arguments: &mut Vec<Value>) -> Option<Level> {
        let mut head = self.evaluate(subject)?.value;
        arguments.clear();
        let variable = loop {
            let (function, argument) = match head.kind() {
                ValueKind::Normal(form) => match self.run.state.forms.kind(form) {
                    FormKind::App { head, arg } => (head.into(), arg.into()),
                    FormKind::Index(index) => break subject.level.binder_of(index),
                    FormKind::Level(level) => break level,
                    _ => return None,
                },
                _ => match self.evaluator.scratch.application(head.inert()?) {
                    Some((head, arg)) => (head.into(), arg),
                    None => break head.level()?,
                },
            };
            self.evaluator.spend(0)?;
            arguments.push(argument);
            head = function;
        };
        arguments.reverse();
        Some(variable)
    }

    fn term(&mut self, Subject { value, level }: Subject) -> Data {
        let nodes = NODES_PER_ITEM * (self.items_left + 1);
        let sketch = Sketch::of(self.evaluator.decoder(), Part::Value(value), level, nodes);
        self.items_left = self.items_left.saturating_sub(sketch.tokens.len() / NODES_PER_ITEM);
        Data::Term(sketch)
    }
}
