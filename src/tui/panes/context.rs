//! The reduction context: the term around the focus.

use super::term::unfolding;
use super::{Spot, View};
use crate::semantics::Part;
use crate::tui::content::{Content, Room};
use crate::tui::typeset::wrap;

pub(super) fn content(view: &View, spot: Spot, room: Room) -> Content {
    let draw = |detail| view.scene.context(Part::Hole, detail);
    let context = unfolding(spot, room, draw, |text| wrap(text, room.columns).len() <= room.rows);
    Content::prose(&[context], room, spot.position).titled("Context", "")
}
