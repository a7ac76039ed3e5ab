//! From a network of curves to a feature map.
//!
//! ```text
//! pieces -> distance -> lists -> measure                           hybrid, exact: tile by tile, in bands.rs
//!                    -> configuration -> smoothing -> optimise     classic, linear: over the cut cells
//! swept                                                            widths that vary, and patterns
//! ```
//! All lengths past this file are in texels.

mod bands;
mod configuration;
mod crossings;
mod distance;
mod edit;
mod joints;
mod lists;
mod measure;
mod optimise;
mod overflow;
mod piece;
mod pieces;
mod signature;
mod smoothing;
mod swept;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::sync::atomic::AtomicUsize;

use glam::DVec2;

use crate::curves::{Network, Segment};

use crate::map::layout::MAX_POOL_ENTRIES;
use crate::map::slice::far_texels;
use crate::map::{FeatureMap, Grid, Method, Pools, Settings, Slice, SliceKind, Statistics};
use crate::{Error, Progress, Result, Setting};
use configuration::Configurations;
pub(crate) use edit::Edit;
use pieces::Pieces;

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
    /// The list entries so far, so that a map with too many is given up early.
    entry_count: AtomicUsize,
}

impl Job {
    fn new(grid: Grid, settings: &Settings, progress: &Progress) -> Self {
        let cell_reach = (settings.reach_px / grid.texel_px) as f32 + 0.75;
        let window = [DVec2::ZERO, grid.cells.as_dvec2()];
        Self {
            grid,
            settings: *settings,
            cell_reach,
            corner_reach: far_texels(&grid, settings),
            window,
            progress: progress.clone(),
            entry_count: 0.into(),
        }
    }
}

/// Encodes `network`. The result does not depend on the number of threads.
pub fn encode(network: &Network, settings: &Settings) -> Result<FeatureMap> {
    encode_with_progress(network, settings, &Progress::default())
}

/// As [`encode`], for work that another thread watches or cancels.
pub fn encode_with_progress(
    network: &Network,
    settings: &Settings,
    progress: &Progress,
) -> Result<FeatureMap> {
    settings.check(network)?;
    if let Some(sweep) = settings.sweep {
        let map = swept::encode(network, settings, sweep, progress)?;
        return if map.pools.are_addressable() { Ok(map) } else { Err(too_many_entries()) };
    }
    let settings = Settings { areas: settings.areas && network.has_fills(), ..*settings };
    let grid = Grid::new(network.page(), settings.grid);
    let job = Job::new(grid, &settings, progress);
    let mut all_pieces = Vec::new();
    if settings.areas {
        let boundary = network.filled_area_with_progress(settings.tile, progress)?;
        all_pieces.push((SliceKind::Areas, Pieces::of_area(&boundary, &job)?));
    }
    let curves = curves_of(network, &settings);
    if !curves.is_empty() || all_pieces.is_empty() {
        all_pieces.push((SliceKind::Curves, Pieces::of_curves(&curves, &job)?));
    }

    let tiles = bands::all_tiles(&grid);
    let fewest_entries = all_pieces.iter().map(|(_, pieces)| bands::fewest_entries(pieces, &job, &tiles));
    if fewest_entries.sum::<usize>() > MAX_POOL_ENTRIES {
        return Err(too_many_entries());
    }
    progress.expect(all_pieces.len() * tiles.len());
    let (mut pools, mut statistics) = (Pools::default(), Statistics::default());
    let encode_slice = |(kind, pieces): (SliceKind, Pieces)| {
        let mut slice = Slice::new(kind, &grid, &settings);
        if bands::encode(&pieces, &job, &tiles, &mut slice, &mut pools, &mut statistics) {
            pools.segments.extend(pieces.into_packed());
        } else if settings.method.snaps() && !progress.is_cancelled() {
            snap(&pieces, &job, &mut slice, &mut pools, &mut statistics);
        }
        slice
    };
    let slices: Vec<Slice> = all_pieces.into_iter().map(encode_slice).collect();
    progress.check()?;
    if !pools.are_addressable() {
        return Err(too_many_entries());
    }
    let cell_count = slices.len() * grid.cells.element_product() as usize;
    statistics.plain_cells = cell_count - statistics.cut_cells - statistics.list_cells;
    Ok(FeatureMap::new(grid, settings, slices, pools, statistics))
}

fn too_many_entries() -> Error {
    Error::Invalid(format!(
        "the map needs more than {MAX_POOL_ENTRIES} list entries; use a smaller {} or {}",
        Setting::Grid,
        Setting::Reach
    ))
}

/// What goes into the slice of curves: the strokes, and the outlines unless they are encoded as areas.
fn curves_of<'a>(network: &'a Network, settings: &Settings) -> Cow<'a, [Segment]> {
    if settings.areas {
        network.grooves().into()
    } else if network.outlines().is_empty() {
        network.strokes().into()
    } else {
        [network.strokes(), network.outlines()].concat().into()
    }
}

/// Makes the cut cells of the thesis's methods.
fn snap(pieces: &Pieces, job: &Job, slice: &mut Slice, pools: &mut Pools, statistics: &mut Statistics) {
    let mut configurations = Configurations::snap(pieces, &job.grid);
    smoothing::smooth(slice, &configurations, job);
    let curved = job.settings.method == Method::Classic;
    if curved {
        statistics.optimised_cells += optimise::repair(&mut configurations, slice);
    }
    configurations.store(curved, slice, pools, statistics);
}
