//! Encodes again only the tiles that a change of curves touches (Parilov 2009, 2.8, for curves as well as lines).

use std::ops::Range;

use glam::{DVec2, UVec2};

use super::pieces::Pieces;
use super::{Job, Progress, bands, curves_of};
use crate::curves::{Network, Segment};
use crate::map::history::DirtyRect;
use crate::map::layout::{CellKind, MAX_POOL_ENTRIES};
use crate::map::slice::{TILE_CELLS, points};
use crate::map::{FeatureMap, SliceKind, Statistics};

/// Edits leave unused entries in the pools. Past this many bytes a texel, the map is encoded afresh.
const MAX_STALE_BYTES_A_TEXEL: usize = 4;

/// A change to the curves of a map, and the tiles that it touches.
pub(crate) struct Edit {
    job: Job,
    /// The index of the map's slice of curves.
    slice: usize,
    pieces: Pieces,
    /// For each band, a run of tiles.
    tiles: Vec<Range<usize>>,
}

impl Edit {
    /// The edit that takes `map` from `old` to `new`, two networks with the same fills. `None` if it
    /// needs a whole encoding: snapping, smoothing and arc lengths have no fixed reach, and counts of overfull cells
    /// cannot be taken back.
    pub fn plan(map: &FeatureMap, old: &Network, new: &Network) -> Option<Self> {
        let [before, curves] = [old, new].map(|network| curves_of(network, &map.settings));
        let slice = map.slices.iter().position(|slice| slice.kind == SliceKind::Curves)?;
        let is_stale =
            map.pools.bytes() - map.fresh_pool_bytes > MAX_STALE_BYTES_A_TEXEL * map.grid.corner_count();
        let is_full = 2 * map.pools.entries.len().max(2 * map.pools.segments.len()) > MAX_POOL_ENTRIES;
        let is_finite = curves.iter().all(|segment| segment.to_quad().is_finite());
        if map.settings.method.snaps()
            || map.settings.sweep.is_some()
            || map.statistics.overfull_cells > 0
            || is_stale
            || is_full
            || !is_finite
        {
            return None;
        }
        let same = |(one, other): &(&Segment, &Segment)| one == other;
        let head = before.iter().zip(curves.iter()).take_while(same).count();
        let tail = before[head..].iter().rev().zip(curves[head..].iter().rev()).take_while(same).count();
        let changed = before[head..before.len() - tail].iter().chain(&curves[head..curves.len() - tail]);

        let mut job = Job::new(map.grid, &map.settings, &Progress::default());
        let count = map.grid.tiles().as_dvec2();
        let mut tiles = vec![0..0; count.y as usize];
        job.window = [DVec2::INFINITY, DVec2::NEG_INFINITY];
        for (bounds, shift) in changed
            .flat_map(|segment| map.grid.copies(map.settings.tile).map(|shift| (segment.bounds(), shift)))
            .collect::<Vec<_>>()
        {
            let tile_at = |x: f64, y: f64, margin: f32| {
                ((DVec2::new(x, y) / map.grid.texel_px + shift + f64::from(margin)) / TILE_CELLS as f64)
                    .floor()
            };
            let low = tile_at(bounds.x0, bounds.y0, -job.corner_reach - 0.1).max(DVec2::ZERO);
            let high = (tile_at(bounds.x1, bounds.y1, job.corner_reach + 0.1) + 1.0).min(count);
            if low.cmplt(high).all() {
                for run in &mut tiles[low.y as usize..high.y as usize] {
                    let start = if run.start == run.end { usize::MAX } else { run.start };
                    *run = start.min(low.x as usize)..run.end.max(high.x as usize);
                }
                job.window =
                    [job.window[0].min(low * TILE_CELLS as f64), job.window[1].max(high * TILE_CELLS as f64)];
            }
        }
        Some(Self { pieces: Pieces::of_curves(&curves, &job).ok()?, job, slice, tiles })
    }

    /// The share of the map that is encoded again.
    pub fn share(&self) -> f64 {
        (self.tiles.iter().map(Range::len).sum::<usize>() * TILE_CELLS * TILE_CELLS) as f64
            / self.job.grid.corner_count() as f64
    }

    /// The map then decodes as a fresh one would.
    pub fn apply(self, map: &mut FeatureMap) {
        let rect = |(band, run): (usize, &Range<usize>)| {
            let [low, high] =
                [(run.start, band), (run.end, band + 1)].map(|(x, y)| UVec2::new(x as u32, y as u32));
            DirtyRect { slice: self.slice, low, high }
        };
        let rects: Vec<DirtyRect> =
            self.tiles.iter().enumerate().filter(|(_, run)| run.start < run.end).map(rect).collect();
        let FeatureMap { slices, pools, statistics, grid, .. } = map;
        let slice = &mut slices[self.slice];
        let tiles = rects.iter().flat_map(|rect| points(rect.low, rect.high));
        for corner in tiles.flat_map(|tile| slice.tile(tile).corners.as_flattened()) {
            // A damaged file may have such cells past the grid, where they were not counted.
            statistics.cut_cells =
                statistics.cut_cells.saturating_sub((corner.kind() == CellKind::Cut).into());
            statistics.list_cells =
                statistics.list_cells.saturating_sub((corner.kind() == CellKind::List).into());
        }
        if bands::encode(&self.pieces, &self.job, &self.tiles, slice, pools, statistics) {
            pools.segments.extend(self.pieces.into_packed());
        }
        let Statistics { cut_cells, list_cells, .. } = *statistics;
        statistics.plain_cells =
            slices.len() * grid.cells.element_product() as usize - cut_cells - list_cells;
        map.history.record(rects);
        map.derived = Default::default();
    }
}
