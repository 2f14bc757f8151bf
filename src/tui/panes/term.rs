//! The decoded term, with the focus and the redex highlighted.

use super::{Spot, View, tree};
use crate::debugger::{Debugger, Track};
use crate::decode::Folding;
use crate::machine::Duty;
use crate::tui::widgets::{Content, Room, most_detailed, width, wrap};
use crate::view::{Detail, Scene};

pub(super) fn scene<'a>(
    debugger: &Debugger,
    track: &'a Track,
    spot: Spot,
    room: Room,
) -> Scene<'a> {
    let draw = |detail| Scene::new(track.run(), track.now().next_rule, debugger.notation, detail);
    if debugger.aids.tree {
        // A tree scrolls down, but not sideways.
        let folding = if spot.unfolded > 0 { Folding::Unfolded } else { Folding::Folded };
        let fits = |scene: &Scene| {
            let lines = tree::draw(scene);
            lines.iter().all(|line| width(line) <= room.columns)
                && (spot.unfolded > 0 || lines.len() <= room.rows)
        };
        return most_detailed(room.cells() / 4, |nodes| draw(Detail { nodes, folding }), fits);
    }
    unfolding(spot, room, draw, |scene| wrap(&scene.term(), room.columns).len() <= room.rows)
}

/// As much as fits or, once unfolded, four times as much at each unfolding.
pub(super) fn unfolding<T>(
    spot: Spot,
    room: Room,
    draw: impl Fn(Detail) -> T,
    fits: impl Fn(&T) -> bool,
) -> T {
    match spot.unfolded {
        0 => most_detailed(room.cells(), |nodes| draw(Detail::folded(nodes)), fits),
        times => draw(Detail { nodes: 250 << (2 * times), folding: Folding::Unfolded }),
    }
}

pub(super) fn content(view: &View, spot: Spot, room: Room) -> Content {
    let duty = |rule: Option<&crate::machine::Rule>| rule.map(|rule| rule.duty);
    let aside = match (duty(view.track.last_rule()), duty(view.track.next_rule())) {
        (_, Some(Duty::Beta)) => "the redex is highlighted",
        (Some(Duty::Beta), _) => "the contractum is highlighted",
        (Some(Duty::Unload), _) => "normal form",
        _ => "",
    };
    let content = match view.debugger.aids.tree {
        true => Content::lines(tree::draw(&view.scene), room, spot.position),
        false => Content::prose(&[view.scene.term()], room, spot.position),
    };
    content.titled("Term", aside)
}
