//! Sharing out the rows of an area among bands of panes.

use ratatui::layout::Constraint::{Fill, Length};
use ratatui::layout::{Layout as Split, Rect};

use crate::debugger::Pane;

const BORDERS: u16 = 2;

/// Panes side by side, each with its share of the width. Heights do not count the borders.
#[derive(Clone)]
pub(crate) struct Band {
    panes: Vec<(Pane, u16)>,
    least: u16,
    wanted: u16,
    /// Its share of the rows that are left when all have what they want.
    growth: u16,
    /// Where there is no room for all, the highest gives way first.
    rank: u8,
}

impl Band {
    pub fn of(panes: &[(Pane, u16)], least: u16) -> Self {
        Self { panes: panes.into(), least, wanted: least, growth: 0, rank: 0 }
    }

    pub fn wanting(self, rows: usize) -> Self {
        Self { wanted: self.least.max(rows.min(1000) as u16), ..self }
    }

    pub fn growing(self, growth: u16) -> Self {
        Self { growth, ..self }
    }

    pub fn ranked(self, rank: u8) -> Self {
        Self { rank, ..self }
    }

    pub fn shows_any(&self, shown: &[Pane]) -> bool {
        self.panes.iter().any(|(pane, _)| shown.contains(pane))
    }
}

pub(crate) fn wanted_height(bands: &[Band], shown: &[Pane]) -> u16 {
    bands.iter().filter(|band| band.shows_any(shown)).map(|band| band.wanted + BORDERS).sum()
}

/// The band of the active pane never gives way.
pub(crate) fn fill_with_bands(
    area: Rect,
    mut bands: Vec<Band>,
    shown: &[Pane],
    active: Pane,
) -> Vec<(Pane, Rect)> {
    bands.iter_mut().for_each(|band| band.panes.retain(|(pane, _)| shown.contains(pane)));
    bands.retain(|band| !band.panes.is_empty());
    while bands.len() > 1
        && bands.iter().map(|band| band.least + BORDERS).sum::<u16>() > area.height
    {
        let weakest =
            (0..bands.len()).max_by_key(|&at| (!bands[at].shows_any(&[active]), bands[at].rank));
        bands.remove(weakest.unwrap_or(0));
    }
    let mut heights: Vec<_> = bands.iter().map(|band| band.least + BORDERS).collect();
    for _ in heights.iter().sum::<u16>()..area.height {
        let neediest = (0..bands.len()).min_by_key(|&at| {
            let Band { least, wanted, growth, .. } = bands[at];
            match (heights[at] - BORDERS).checked_sub(wanted) {
                None => (0, heights[at] - least),
                Some(extra) if growth > 0 => (1, (extra + 1) * 8 / growth),
                Some(extra) => (2, extra),
            }
        });
        neediest.into_iter().for_each(|at| heights[at] += 1);
    }
    let rows = Split::vertical(heights.into_iter().map(Length)).split(area);
    let across = |(band, &row): (Band, &Rect)| {
        let areas = Split::horizontal(band.panes.iter().map(|&(_, share)| Fill(share))).split(row);
        band.panes.into_iter().map(|(pane, _)| pane).zip(areas.to_vec())
    };
    bands.into_iter().zip(rows.iter()).flat_map(across).collect()
}
