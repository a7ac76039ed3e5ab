//! From a network of curves to a feature map.
//!
//! ```text
//! pieces -> distance -> lists -> measure                           hybrid, exact: tile by tile, in bands.rs
//!                    -> configuration -> smoothing -> optimise     classic, linear: over the cut cells
//! ```
//! All lengths past this file are in texels.

mod bands;
mod configuration;
mod crossings;
mod crowding;
mod distance;
mod edit;
mod joints;
mod lists;
mod measure;
mod optimise;
mod pieces;
mod signature;
mod smoothing;
#[cfg(test)]
mod tests;

use std::borrow::Cow;

use glam::DVec2;

use crate::curves::{Network, Segment};
use crate::map::history::History;
use crate::map::layout::MOST_POOL_ENTRIES;
use crate::map::{FeatureMap, Grid, Layer, Method, Pools, Statistics};
use crate::{Error, Progress, Result};
use configuration::Configurations;
pub(crate) use edit::Edit;
use pieces::Pieces;

/// The finest grid. Its corners fill the largest texture that GPUs offer.
pub(crate) const MOST_GRID: u32 = 16383;
/// With the grid, this keeps every segment's anchor within 16 bits.
const MOST_REACH_TEXELS: f64 = 16000.0;
const MOST_SMOOTHING: u32 = 1000;

/// What decides a feature map, apart from the curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How texels with curves are held.
    pub method: Method,
    /// Texels along the page's longer side.
    pub grid: u32,
    /// The widest profile that the map will serve, in px.
    pub reach_px: f64,
    /// Whether the page wraps around.
    pub tile: bool,
    /// Whether filled areas are kept as areas, to be raised or sunk, rather than as outlines.
    pub areas: bool,
    /// The largest error in gradient direction that [`Method::Hybrid`] leaves to interpolation.
    pub tolerance_degrees: f64,
    /// Passes over the gradient, for [`Method::Classic`] and [`Method::Linear`].
    pub smoothing: u32,
}

impl Settings {
    /// The default settings for profiles up to `reach_px` wide.
    pub fn new(reach_px: f64) -> Self {
        let method = Method::default();
        Self { method, grid: 512, reach_px, tile: false, areas: false, tolerance_degrees: 0.5, smoothing: 10 }
    }

    pub(crate) fn check(&self, network: &Network) -> Result<()> {
        let (page, Self { grid, reach_px, tolerance_degrees, smoothing, .. }) = (network.page(), *self);
        let reach_texels = reach_px * f64::from(grid) / page.max_side();
        let fault = if !(page.is_finite() && page.min_side() > 0.0) {
            format!("the page is {} x {} px; give it a finite size above zero", page.width, page.height)
        } else if !network.strokes().iter().chain(network.outlines()).all(|s| s.to_quad().is_finite()) {
            "a curve has a coordinate that is not finite; remove it".to_owned()
        } else if !(1..=MOST_GRID).contains(&grid) {
            format!("a grid of {grid} is out of range; use a --grid from 1 to {MOST_GRID}")
        } else if !(reach_px.is_finite() && reach_px > 0.0) {
            format!("the reach is {reach_px} px; use a finite --reach above zero")
        } else if reach_texels > MOST_REACH_TEXELS {
            format!(
                "the reach spans more than {MOST_REACH_TEXELS} texels; use a smaller --width, --reach or --grid"
            )
        } else if !(tolerance_degrees > 0.0 && tolerance_degrees <= 45.0) {
            format!(
                "a tolerance of {tolerance_degrees} degrees is out of range; use a --tolerance above 0, up to 45"
            )
        } else if smoothing > MOST_SMOOTHING {
            format!("{smoothing} smoothing passes are too many; use a --smoothing up to {MOST_SMOOTHING}")
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}

/// What every stage needs to know.
struct Job {
    grid: Grid,
    settings: Settings,
    /// A cell with a corner this close to a curve may hold a point within reach.
    cell_reach: f32,
    /// Corners are exact up to this distance, which takes in every corner of such a cell.
    corner_reach: f32,
    /// The corners of a box around the part of the page that is encoded.
    window: [DVec2; 2],
    progress: Progress,
}

impl Job {
    fn new(grid: Grid, settings: &Settings, progress: &Progress) -> Self {
        let cell_reach = (settings.reach_px / grid.texel_px) as f32 + 0.75;
        let window = [DVec2::ZERO, grid.cells.as_dvec2()];
        Self {
            grid,
            settings: *settings,
            cell_reach,
            corner_reach: cell_reach + 1.5,
            window,
            progress: progress.clone(),
        }
    }

    /// The shift of each copy of the page: nine if it tiles, and otherwise one.
    fn copies(&self) -> impl Iterator<Item = DVec2> + use<> {
        let (extent, most) = (self.grid.extent, i32::from(self.settings.tile));
        (-most..=most).flat_map(move |row| {
            (-most..=most).map(move |column| extent * DVec2::new(column.into(), row.into()))
        })
    }
}

/// Encodes `network`. The result does not depend on the number of threads.
pub fn encode(network: &Network, settings: &Settings) -> Result<FeatureMap> {
    encode_watched(network, settings, &Progress::default())
}

pub(crate) fn encode_watched(
    network: &Network,
    settings: &Settings,
    progress: &Progress,
) -> Result<FeatureMap> {
    settings.check(network)?;
    let grid = Grid::new(network.page(), settings.grid);
    let job = Job::new(grid, settings, progress);
    let has_fill_layer = settings.areas && network.has_fills();
    let mut all_pieces = Vec::new();
    if has_fill_layer {
        all_pieces.push(Pieces::of_area(&network.filled_area(settings.tile)?, &job));
    }
    let curves = curves_of(network, has_fill_layer);
    if !curves.is_empty() || !has_fill_layer {
        all_pieces.push(Pieces::of_curves(&curves, &job));
    }
    let tiles = bands::all_tiles(&grid);
    progress.expect(all_pieces.len() * tiles.len());

    let (mut pools, mut statistics) = (Pools::default(), Statistics::default());
    let encode_layer = |pieces: &Pieces| {
        let count = grid.corner_count();
        let mut layer = Layer { corners: bytemuck::zeroed_vec(count), cells: bytemuck::zeroed_vec(count) };
        bands::encode(pieces, &job, &tiles, &mut layer, &mut pools, &mut statistics);
        if settings.method.snaps() && !progress.is_cancelled() {
            snap(pieces, &job, &mut layer, &mut pools, &mut statistics);
        }
        layer
    };
    let layers: Vec<Layer> = all_pieces.iter().map(encode_layer).collect();
    progress.check()?;
    if pools.arcs.len().max(pools.entries.len()).max(2 * pools.segments.len()) > MOST_POOL_ENTRIES {
        return Err(Error::Invalid(format!(
            "the map needs more than {MOST_POOL_ENTRIES} list entries; use a smaller --grid or --reach"
        )));
    }
    let cell_count = layers.len() * grid.cells.element_product() as usize;
    statistics.plain_cells = cell_count - statistics.cut_cells - statistics.list_cells;
    let Settings { method, reach_px, tile, .. } = *settings;
    let (fresh_pool_bytes, history) = (pools.bytes(), History::new());
    Ok(FeatureMap {
        grid,
        method,
        reach_px,
        tile,
        has_fill_layer,
        layers,
        pools,
        fresh_pool_bytes,
        statistics,
        history,
    })
}

/// The curves that are not the boundary of an area.
fn curves_of(network: &Network, has_fill_layer: bool) -> Cow<'_, [Segment]> {
    if has_fill_layer || network.outlines().is_empty() {
        network.strokes().into()
    } else {
        [network.strokes(), network.outlines()].concat().into()
    }
}

/// Makes the cut cells of the thesis's methods.
fn snap(pieces: &Pieces, job: &Job, layer: &mut Layer, pools: &mut Pools, statistics: &mut Statistics) {
    let mut configurations = Configurations::snap(pieces, &job.grid);
    smoothing::smooth(&mut layer.corners, &configurations, job);
    let curved = job.settings.method == Method::Classic;
    if curved {
        statistics.optimised_cells += optimise::mend(&mut configurations, layer, &job.grid);
    }
    configurations.store(curved, &job.grid, layer, pools, statistics);
}
