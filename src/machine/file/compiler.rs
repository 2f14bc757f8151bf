//! From the text of a machine file to a machine.

use super::compiled::{
    CompiledMachine, CompiledMode, CompiledRule, Decision, DepthChange, Rewrite,
};
use super::decision_tree::TreeBuilder;
use super::figure::{
    Figure, Mistake, Phrase, PhraseKind, RuleSide, Spelling, WrittenRule, mistake,
};
use super::items::read_figure;
use super::rewrites::{RewriteCompiler, Tables};
use super::suspicions::{Suspicion, nested_stack, suspect};
use super::word::{Tag, Word};
use crate::machine::rule::{RuleId, RuleKind};
use crate::syntax::{Diagnostic, Source};
use crate::text::counted;

/// The decision tree is built by recursion, which this bounds.
const MOST_ITEMS: usize = 256;

pub(crate) fn compile_machine(
    source: &Source,
    is_a_setup: impl Fn(&str) -> anyhow::Result<()>,
) -> Result<CompiledMachine, Diagnostic> {
    let compiled = read_figure(&source.text).and_then(|figure| {
        if let Some(Spelling { place, text }) = &figure.implements {
            is_a_setup(text).or_else(|error| mistake(place, error.to_string()))?;
        }
        compile(&figure, source)
    });
    compiled.map_err(|Mistake { place, cause }| source.fault(place, &cause))
}

fn compile(figure: &Figure, source: &Source) -> Result<CompiledMachine, Mistake> {
    let whole = 0..0;
    if figure.rules.len() + figure.decodings.len() + figure.modes.len() > MOST_ITEMS {
        return mistake(
            &whole,
            format!("a machine has at most {MOST_ITEMS} rules, modes and `decode` lines"),
        );
    }
    let (mut modes, mut tables) = (compile_modes(figure)?, Tables::new(figure, &source.text));
    let mut suspicions = Vec::from_iter(nested_stack(figure, &modes));
    if !suspicions.is_empty() {
        modes.iter_mut().for_each(|mode| mode.depth = None);
    }
    let rules: Vec<_> = figure
        .rules
        .iter()
        .map(|rule| compile_rule(rule, &modes, &mut tables))
        .collect::<Result<_, _>>()?;
    let decodings = figure
        .decodings
        .iter()
        .map(|line| compile_decoding(line, &mut tables))
        .collect::<Result<_, _>>()?;
    if rules.iter().all(|rule| rule.from != CompiledMode::START) {
        return mistake(&whole, "no rule loads the term; add one such as `0 load: T → ⟨T, •, •⟩`");
    }
    if let Some((number, place)) =
        figure.betas.iter().find(|(number, _)| rules.iter().all(|rule| rule.number.0 != *number))
    {
        return mistake(place, format!("there is no rule {number}"));
    }
    let tags = usize::from(Tag::FIRST_OWN.0) + tables.constructors.len();
    let mut tree =
        TreeBuilder { rules: &rules, tags, decisions: Vec::new(), tried: Default::default() };
    for (number, mode) in modes.iter_mut().enumerate() {
        mode.root = tree
            .add_mode(number)
            .map_or_else(|| mistake(&whole, "the rules overlap in too many ways"), Ok)?;
    }
    let hidden = figure.rules.iter().enumerate().filter(|&(rule, _)| tree.is_hidden(rule));
    suspicions.extend(hidden.map(|(_, WrittenRule { number, title, .. })| {
        (
            title.place.clone(),
            format!("rule {number} never fires, because the rules above it match all that it does"),
        )
    }));
    let mut machine = CompiledMachine {
        title: figure.title.clone().unwrap_or_else(|| source.name.clone()),
        implements: figure.implements.as_ref().map(|setup| setup.text.clone()),
        warnings: Vec::new(),
        decisions: tree.decisions,
        modes,
        rules,
        decodings,
        constructors: tables.constructors.into_iter().collect(),
        quoted: tables.quoted.into_iter().collect(),
        temporaries: tables.temporaries,
    };
    suspicions.extend(suspect(figure, &machine));
    let located = |(place, cause): Suspicion| {
        source.fault(place, &cause).to_string().lines().take(1).collect()
    };
    machine.warnings = suspicions.into_iter().map(located).collect();
    Ok(machine)
}

fn compile_modes(figure: &Figure) -> Result<Vec<CompiledMode>, Mistake> {
    let alone =
        |name: &str| CompiledMode { registers: vec![name.into()], ..CompiledMode::default() };
    let (mut modes, depth) = (
        vec![alone("term"), alone("value")],
        figure.depth.as_ref().map_or("stack", |depth| &depth.text),
    );
    for (Spelling { place, text }, registers) in &figure.modes {
        if modes[CompiledMode::FIRST_WRITTEN..].iter().any(|earlier| earlier.tag == *text) {
            return mistake(
                place,
                "an earlier mode has the same tag; write one straight after the `⟩`",
            );
        }
        let depth = registers.iter().position(|name| name == depth);
        modes.push(CompiledMode {
            tag: text.clone(),
            registers: registers.clone(),
            depth,
            root: Decision::Stuck,
        });
    }
    match &figure.depth {
        Some(named) if modes.iter().all(|mode| mode.depth.is_none()) => {
            mistake(&named.place, "no mode has this register")
        }
        _ => Ok(modes),
    }
}

fn mode_of(side: &RuleSide, modes: &[CompiledMode], untagged: usize) -> Result<usize, Mistake> {
    let Some(tag) = &side.tag else { return Ok(untagged) };
    let written = || modes.iter().enumerate().skip(CompiledMode::FIRST_WRITTEN);
    let spelled = |mode: &CompiledMode| format!("⟨{}⟩{}", mode.registers.join(", "), mode.tag);
    match written().find(|(_, mode)| mode.tag == *tag) {
        Some((number, mode)) if mode.registers.len() == side.registers.len() => Ok(number),
        Some((_, mode)) => mistake(
            &side.written.place,
            format!(
                "this has {}, and its mode is {}",
                counted(side.registers.len() as u64, "register"),
                spelled(mode)
            ),
        ),
        None => {
            let known: String =
                written().map(|(_, mode)| format!("; there is {}", spelled(mode))).collect();
            mistake(
                &side.written.place,
                format!("no `mode` line declares this kind of configuration{known}"),
            )
        }
    }
}

fn compile_rule(
    rule: &WrittenRule,
    modes: &[CompiledMode],
    tables: &mut Tables,
) -> Result<CompiledRule, Mistake> {
    let [left, right] = &rule.sides;
    let (from, to) =
        (mode_of(left, modes, CompiledMode::START)?, mode_of(right, modes, CompiledMode::END)?);
    let is_beta = tables.figure.betas.iter().any(|&(number, _)| number == rule.number);
    let nothing = tables.constant(Word::NOTHING);
    let mut compiler = RewriteCompiler::new(tables);
    compiler.match_left(&left.registers, &left.store)?;
    let writes = compiler.build_right(&right.registers, &right.store)?;
    let before = modes[from].depth.map(|register| left.registers[register].as_list());
    let after = modes[to]
        .depth
        .map(|register| (right.registers[register].as_list(), compiler.rewrite.results[register]));
    let depth = match (&before, after) {
        (Some((popped, tail)), Some(((pushed, kept), _))) if tail.key() == kept.key() => {
            DepthChange::AtTheTop {
                popped: popped.len(),
                pushed: pushed
                    .into_iter()
                    .rev()
                    .map(|frame| compiler.build(frame))
                    .collect::<Result<_, _>>()?,
            }
        }
        (_, after) => DepthChange::Replaced(after.map_or(nothing, |(_, list)| list)),
    };
    let kind = match before {
        _ if is_beta => RuleKind::Beta,
        _ if from == CompiledMode::START => RuleKind::Load,
        _ if to == CompiledMode::END => RuleKind::Unload,
        Some((popped, _))
            if !popped.is_empty() && matches!(depth, DepthChange::AtTheTop { .. }) =>
        {
            RuleKind::Return
        }
        Some((popped, _))
            if popped.is_empty() && modes[from].focus().is_some_and(|(_, env)| env.is_some()) =>
        {
            RuleKind::Descend
        }
        _ => RuleKind::Normalise,
    };
    let moves = compiler.moves_into_registers();
    let rewrite = compiler.finish(&left.written.place)?;
    Ok(CompiledRule {
        number: RuleId(rule.number),
        title: rule.title.text.clone(),
        sides: [left, right].map(|side| side.written.text.clone()),
        moves,
        kind,
        from,
        to,
        rewrite,
        writes,
        depth,
    })
}

fn compile_decoding(
    [pattern, data]: &[Phrase; 2],
    tables: &mut Tables,
) -> Result<Rewrite, Mistake> {
    if !matches!(pattern.kind, PhraseKind::Named(..) | PhraseKind::Annotated(..)) {
        return mistake(
            &pattern.place,
            "a `decode` line is about one of the machine's own constructors",
        );
    }
    let mut compiler = RewriteCompiler::new(tables);
    compiler.match_left(std::slice::from_ref(pattern), &[])?;
    compiler.build_right(std::slice::from_ref(data), &[])?;
    compiler.finish(&pattern.place)
}
