//! The settings of a pattern of cells.

use serde::{Deserialize, Serialize};

use crate::Result;
use crate::generate::field::Waver;
use crate::generate::recipe::within;

/// With those of all ranks.
const MAX_CELLS: f64 = 100_000.0;
/// Each rank of cracks is this share of the width of the one before.
const FINER_WIDTH: f64 = 0.5;
/// Below this irregularity, sites are also moved to the middles of their cells.
const CENTRED_BELOW: f64 = 0.4;

/// Cells, and the cracks between them. Lengths are shares of the longer side of the page, or of the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Recipe {
    /// The width and height in px.
    pub page: [f64; 2],
    /// Whether cracks that leave by one edge come back by the opposite one.
    pub tile: bool,
    /// The side of a square with a cell's mean area.
    pub size: f64,
    /// How many cells there are, in place of `size`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub count: Option<u32>,
    /// From 0, for a honeycomb, to 1, for cells around points that lie anywhere.
    pub irregularity: f64,
    /// About how far the edges stray from straight lines.
    #[serde(rename = "waver")]
    pub waver_degrees: f64,
    /// Each cell cracks again into about this many.
    pub finer: u32,
    /// How many sizes of cell there then are: from 2 to 4.
    pub ranks: u32,
    /// How wide the largest cracks are drawn, if there are finer ones.
    pub line_width: f64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            page: [700.0; 2],
            tile: false,
            size: 0.08,
            count: None,
            irregularity: 0.5,
            waver_degrees: 12.0,
            finer: 1,
            ranks: 2,
            line_width: 0.006,
        }
    }
}

impl Recipe {
    /// The number and the size of the largest cells on a surface of this area and longer side.
    pub(super) fn count_and_size(&self, area: f64, side: f64) -> Result<(usize, f64)> {
        within("irregularity", self.irregularity, 0.0, 1.0)?;
        within("number of finer cells", self.finer.into(), 1.0, 30.0)?;
        within("number of ranks", self.ranks.into(), 2.0, 4.0)?;
        within("line's width, in percent,", 100.0 * self.line_width, 0.001, 20.0)?;
        within("cells' size, in percent,", 100.0 * self.size, 0.01, 1000.0)?;
        let count =
            self.count.map_or_else(|| (area / (self.size * side).powi(2)).round().max(2.0), f64::from);
        within("number of cells", count, 2.0, MAX_CELLS)?;
        within(
            "number of cells with the finer ones",
            count * f64::from(self.finer).powi(self.ranks as i32 - 1),
            2.0,
            MAX_CELLS,
        )?;
        self.waver(1.0).check().map(|()| (count as usize, (area / count).sqrt()))
    }

    pub(super) fn evenness(&self) -> f64 {
        ((1.0 - self.irregularity) / (1.0 - CENTRED_BELOW)).min(1.0)
    }

    pub(super) fn centring_rounds(&self) -> u32 {
        (24.0 * (1.0 - self.irregularity / CENTRED_BELOW).max(0.0).powi(2)).ceil() as u32
    }

    /// For cells whose size is this share of the side.
    pub(super) fn waver(&self, size: f64) -> Waver {
        Waver { degrees: self.waver_degrees, wavelength: (1.4 * size).clamp(0.01, 10.0) }
    }

    /// `None` if all cracks are alike.
    pub(super) fn width_px(&self, rank: u32, side_px: f64) -> Option<f32> {
        (self.finer > 1).then(|| (self.line_width * side_px * FINER_WIDTH.powi(rank as i32)) as f32)
    }
}
