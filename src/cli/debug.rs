//! `knv-tui INPUT`: the debugger, on a screen or in a batch.

use std::io::IsTerminal;

use anyhow::{Context, Result, bail};
use serde::Serialize;

use super::arguments::DebugArguments;
use super::conv::exactly_two;
use super::progress::Spinner;
use super::{Exit, Output, remark};
use crate::debugger::{Command, Debugger, Reply, Script, Settings, Stop, Track};
use crate::history::Moment;
use crate::machine::RuleId;
use crate::quantity::grouped;
use crate::syntax::Source;
use crate::tui::{self, Theme};

pub(super) fn debug(arguments: &DebugArguments) -> Result<Exit> {
    start(open(arguments)?, arguments)
}

pub(super) fn debug_conversion(arguments: &DebugArguments) -> Result<Exit> {
    let mut debugger = open(arguments)?;
    exactly_two(&debugger.track.program.entries)?;
    debugger.compare_with(1 - debugger.track.entry)?;
    start(debugger, arguments)
}

fn open(arguments: &DebugArguments) -> Result<Debugger> {
    let common = &arguments.common;
    if common.json && !arguments.batch {
        bail!("--json needs --batch, or a command such as `run`");
    }
    let settings = Settings {
        setup: common.setup()?,
        limits: common.limits(),
        notation: common.notation().unwrap_or_default(),
        entry: common.term.map_or(0, |number| number as usize - 1),
    };
    Debugger::open(common.input()?, settings)
}

fn start(mut debugger: Debugger, arguments: &DebugArguments) -> Result<Exit> {
    if arguments.vs.is_some() {
        debugger
            .execute(Command::Versus(arguments.vs.clone()), &mut Spinner::new())
            .context("--vs")?;
    }
    for spec in &arguments.breakpoints {
        (crate::debugger::parse(&format!("break {spec}")))
            .and_then(|command| debugger.execute(command, &mut Spinner::new()))
            .with_context(|| format!("--break {spec:?}"))?;
    }
    let mut script = Script::default();
    for path in &arguments.commands {
        script.add_file(&Source::open(path)?);
    }
    arguments.execute.iter().for_each(|line| script.add_line(format!("-x {line:?}"), line));

    if arguments.batch {
        debugger.track.program.notes.iter().for_each(|note| remark("note", note));
        return batch(debugger, &script, arguments.common.json);
    }
    let theme = Theme::load(arguments.theme.as_deref().unwrap_or("dark"))?;
    if !std::io::stdout().is_terminal() {
        bail!(
            "the debugger needs a terminal; use `knv-tui run` for the result, or --batch with -x"
        );
    }
    tui::run(debugger, &script, theme).map(|()| Exit::Done)
}

#[derive(Serialize)]
struct Position {
    step: u64,
    beta: u64,
    next_rule: Option<RuleId>,
    depth: usize,
}

impl Position {
    fn of(track: &Track) -> Self {
        let Moment { step, beta, next_rule, depth, .. } = track.now();
        Self { step, beta, next_rule, depth }
    }
}

#[derive(Serialize)]
struct Report {
    #[serde(flatten)]
    position: Position,
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<Stop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vs: Option<Position>,
}

fn batch(mut debugger: Debugger, script: &Script, json: bool) -> Result<Exit> {
    let mut output = Output::new();
    for (place, command) in script.commands() {
        let command = command.context(place.to_owned())?;
        let (moves, quits) =
            (matches!(command, Command::Move(_) | Command::Play), command == Command::Quit);
        let Reply { stop, output: printed, note } =
            debugger.execute(command, &mut Spinner::new()).context(place.to_owned())?;
        let rival = debugger.rival.as_ref().map(|rival| &rival.track);
        if json {
            let (position, vs) = (Position::of(&debugger.track), rival.map(Position::of));
            output.json(&Report { position, stop, output: printed, vs })?;
        } else {
            let position = moves.then(|| describe_position(&debugger.track));
            let beside =
                rival.filter(|_| moves).map(|rival| format!("  vs {}", describe_position(rival)));
            [note, position, beside, printed]
                .into_iter()
                .flatten()
                .try_for_each(|text| output.line(text))?;
        }
        output.flush()?;
        if quits {
            break;
        }
    }
    Ok(Exit::Done)
}

fn describe_position(track: &Track) -> String {
    let now = track.now();
    let next = match now.next_rule.zip(track.next_rule()) {
        Some((number, rule)) => format!("next rule {number} ({})", rule.title),
        None => "no next rule".into(),
    };
    format!("step {}: {next}, depth {}, β {}", grouped(now.step), now.depth, grouped(now.beta))
}
