//! The panes of a machine from a file. Its registers take the places of the paper's.

use super::rows::{Number, Row};
use super::{PaneView, next};
use crate::analysis::NO_CALLS;
use crate::debugger::{Origin, Pane, Showable};
use crate::machine::{CompiledMachine, CompiledMode, Word};
use crate::text::grouped;
use crate::tui::widgets::{Content, InnerSize, most_detailed, one_line, width};
use crate::view::{Detail, Role, Text};

const MOST_ROWS: usize = 2000;
const MOST_LOCATIONS: usize = 200;

/// `None` for a pane that is the same on every machine.
pub(super) fn content(
    view: &PaneView,
    machine: &'static CompiledMachine,
    pane: Pane,
    size: InnerSize,
) -> Option<Content> {
    let (scene, own) = (&view.scene, view.scene.state().configuration);
    let mode = own
        .filter(|own| own.mode != CompiledMode::END)
        .map_or(machine.modes.get(CompiledMode::FIRST_WRITTEN), |own| Some(own.mode()))?;
    let names = || mode.registers.iter().map(String::as_str);
    let depth = mode.depth.map_or("stack", |depth| &mode.registers[depth]);
    let mut others = names().filter(|&name| name != depth && name != "env");
    let remark = |title, remark| Content::remark(remark, size).titled(title, "");
    Some(match pane {
        Pane::Stack => register(view, pane, depth, size),
        Pane::Environment => register(view, pane, "env", size),
        Pane::Term if !scene.has_term() => {
            register(view, pane, others.next().unwrap_or(depth), size)
        }
        Pane::Context if !scene.has_term() => match others.skip(1).collect::<Vec<_>>()[..] {
            [] => remark("Context", "none: this mode stands for no term"),
            [only] => register(view, pane, only, size),
            ref several => {
                let row = |name: &&str| {
                    let word = own.and_then(|own| own.register(name)).unwrap_or(Word::NOTHING);
                    one_line(size.columns, |nodes| {
                        Text::new(Role::Dim, format!("{name} ")).then(scene.datum(
                            word,
                            scene.state().level(),
                            Detail::folded(nodes),
                        ))
                    })
                };
                Content::lines(
                    several.iter().map(row).collect(),
                    size,
                    view.pane_states.get(pane).position,
                )
                .titled("Registers", "")
            }
        },
        Pane::Store if machine.has_store() => {
            let locations = scene.locations_in_reach(MOST_LOCATIONS);
            rows(view, pane, &locations, false, size, |word, detail| {
                scene.location_row(word, detail)
            })
            .titled("Store", "")
        }
        Pane::Next => next_rule(view, size)?,
        Pane::Backtrace | Pane::Variables | Pane::Calls => {
            remark(&capitalised(Showable::Pane(pane).name()), NO_CALLS)
        }
        Pane::Reductions if !machine.decodes() => {
            remark("Reductions", "none: this machine's configurations stand for no terms")
        }
        _ => return None,
    })
}

pub(super) fn origin(view: &PaneView, row: usize) -> Option<Origin> {
    view.scene.locations_in_reach(MOST_LOCATIONS).get(row).map(|&(_, made)| Origin::Cell(made))
}

fn capitalised(name: &str) -> String {
    name.chars().take(1).flat_map(char::to_uppercase).chain(name.chars().skip(1)).collect()
}

fn register(view: &PaneView, pane: Pane, name: &str, size: InnerSize) -> Content {
    let (scene, state) = (&view.scene, view.pane_states.get(pane));
    let draw = |word, detail| scene.datum(word, scene.state().level(), detail);
    let title = if name == "env" { "Environment".into() } else { capitalised(name) };
    match scene.state().configuration.and_then(|own| own.register(name)) {
        None => Content::remark("none here", size).titled(&title, ""),
        Some(list) if scene.is_a_list(list) => {
            let items: Vec<_> = scene
                .items(list)
                .take(state.position.unwrap_or(0).saturating_add(MOST_ROWS))
                .collect();
            let length = if pane == Pane::Stack && items.len() > size.rows {
                grouped(view.cursor.now().depth as u64)
            } else {
                String::new()
            };
            Content {
                footer: String::new(),
                ..rows(view, pane, &items, true, size, draw).titled(&title, &length)
            }
        }
        Some(word) => {
            Content::prose(&[draw(word, Detail::folded(size.cells() / 4))], size, state.position)
                .titled(&title, "")
        }
    }
}

/// Takes each datum with the step that made its row.
fn rows(
    view: &PaneView,
    pane: Pane,
    items: &[(Word, u64)],
    is_numbered: bool,
    size: InnerSize,
    draw: impl Fn(Word, Detail) -> Text,
) -> Content {
    if items.is_empty() {
        return Content::remark("•", size);
    }
    let state = view.pane_states.get(pane);
    let selected = state.position.unwrap_or(0).min(items.len() - 1);
    let content =
        Content::list(items.len(), selected, view.pane_states.active == pane, size, |in_sight| {
            let lines = |position: usize| {
                let (word, made) = items[position];
                let number = is_numbered.then(|| Number::among(&in_sight, position));
                let row = Row {
                    number,
                    is_new: made + 1 == view.cursor.now().step,
                    draw: |detail| draw(word, detail),
                    tag: Text::default(),
                };
                if state.unfolded > 0 && position == selected {
                    row.unfolded(&view.scene, None, size)
                } else {
                    row.folded(size)
                }
            };
            in_sight.clone().map(lines).collect()
        });
    Content { abridged: state.unfolded == 0, ..content }
}

/// The rule with what its metavariables match or, when stuck, where each rule fails.
fn next_rule(view: &PaneView, size: InnerSize) -> Option<Content> {
    let (scene, position) = (&view.scene, view.pane_states.get(Pane::Next).position);
    let Some((rule, _)) = scene.matched_rule(Detail::folded(1)) else {
        let has_result =
            scene.state().configuration.is_some_and(|own| own.mode == CompiledMode::END);
        let title = Text::new(Role::Error, "Stuck: no rule applies");
        return (!has_result).then(|| Content {
            title,
            ..Content::prose(&scene.why_not(Detail::folded(6)), size, position)
        });
    };
    let mut lines = next::schema([&rule.sides[0], &rule.sides[1]], size.columns);
    let spare = size.rows.saturating_sub(lines.len()).max(1);
    let draw = |nodes| {
        let mut rows: Vec<Text> = Vec::new();
        for matched in scene
            .matched_rule(Detail::folded(nodes))
            .map(|(_, matched)| matched)
            .unwrap_or_default()
        {
            let last = rows.pop_if(|last| width(last) + 3 + width(&matched) <= size.columns);
            rows.push(
                last.map(|last| last.and(Role::Text, "   ")).unwrap_or_default().then(matched),
            );
        }
        rows
    };
    lines.extend(most_detailed(size.columns / 2, draw, |rows| {
        rows.len() <= spare && rows.iter().all(|row| width(row) <= size.columns)
    }));
    Some(Content {
        title: next::heading(rule.number, &rule.title, rule.kind),
        ..Content::prose(&lines, size, position)
    })
}
