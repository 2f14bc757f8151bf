//! `knv-tui INPUT`: the debugger, on a screen or in a batch.

use std::io::IsTerminal;

use anyhow::{Context, Result, bail};
use serde::Serialize;

use super::arguments::DebugArguments;
use super::progress::Spinner;
use super::{Exit, Output, remark};
use crate::debugger::{Command, Debugger, Reply, Script, Settings, Stop};
use crate::machine::RuleId;
use crate::quantity::grouped;
use crate::syntax::Source;
use crate::tui::{self, Theme};

pub(super) fn debug(arguments: &DebugArguments) -> Result<Exit> {
    let common = &arguments.common;
    if common.json && !arguments.batch {
        bail!("--json needs --batch, or a command such as `run`");
    }
    let settings = Settings {
        setup: common.setup(),
        limits: common.limits(),
        notation: common.notation().unwrap_or_default(),
        entry: common.term.map_or(0, |number| number as usize - 1),
    };
    let mut debugger = Debugger::open(common.input()?, settings)?;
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
        debugger.program.notes.iter().for_each(|note| remark("note", note));
        return batch(debugger, &script, common.json);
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
    #[serde(skip_serializing_if = "Option::is_none")]
    stop: Option<Stop>,
    #[serde(skip_serializing_if = "Option::is_none")]
    output: Option<String>,
}

fn batch(mut debugger: Debugger, script: &Script, json: bool) -> Result<Exit> {
    let mut output = Output::new();
    for (place, command) in script.commands() {
        let command = command.context(place.to_owned())?;
        let (moves, quits) =
            (matches!(command, Command::Move(_) | Command::Play), command == Command::Quit);
        let Reply { stop, output: printed, note } =
            debugger.execute(command, &mut Spinner::new()).context(place.to_owned())?;
        let now = debugger.track.now();
        if json {
            let (step, beta, next_rule, depth) = (now.step, now.beta, now.next_rule, now.depth);
            output.json(&Position { step, beta, next_rule, depth, stop, output: printed })?;
        } else {
            let position = moves.then(|| describe_position(&debugger));
            [note, position, printed]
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

fn describe_position(debugger: &Debugger) -> String {
    let now = debugger.track.now();
    let next = match now.next_rule.zip(debugger.track.next_rule()) {
        Some((number, rule)) => format!("next rule {number} ({})", rule.title),
        None => "no next rule".into(),
    };
    format!("step {}: {next}, depth {}, β {}", grouped(now.step), now.depth, grouped(now.beta))
}
