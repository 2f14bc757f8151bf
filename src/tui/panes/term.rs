//! The decoded term, with the focus and the redex highlighted.

use super::{Spot, View};
use crate::debugger::Track;
use crate::debugger::view::{Detail, Scene};
use crate::machine::Duty;
use crate::semantics::Folding;
use crate::term::Notation;
use crate::tui::content::{Content, Room};
use crate::tui::typeset::{most_detailed, wrap};

pub(super) fn scene(track: &Track, notation: Notation, spot: Spot, room: Room) -> Scene<'_> {
    let draw = |detail| Scene::new(track.run(), track.now().next_rule, notation, detail);
    let fits = |scene: &Scene| wrap(&scene.term(), room.columns).len() <= room.rows;
    unfolding(spot, room, draw, fits)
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
    Content::prose(&[view.scene.term()], room, spot.position).titled("Term", aside)
}
