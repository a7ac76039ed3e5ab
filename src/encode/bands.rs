//! Encodes a slice in bands of tiles, each band on its own thread.

use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;

use bytemuck::Zeroable;
use glam::{IVec2, UVec2, Vec2};
use multiversion::multiversion;
use rayon::prelude::*;

use super::Job;
use super::crossings::{floor, for_each_crossing};
use super::distance::{TILE_AREA, TILE_CORNERS, Tile, TileField};
use super::lists::{self, Candidate, CrowdedRow, Square};
use super::measure::{Limits, Verdict, judge, survey, survey_tile};
use super::overflow::{Overflow, refine};
use super::piece::Piece;
use super::pieces::Pieces;
use crate::map::layout::{CellKind, MAX_LIST_ENTRIES, MAX_POOL_ENTRIES, PackedArc, PackedCell, PackedCorner};
use crate::map::slice::{PackedTile, TILE_CELLS};
use crate::map::{Grid, Method, Pools, Slice, SliceKind, Statistics};

/// With more pieces than this, lists could fill the pool, so those of the second length or more are pruned harder.
const DENSE_PIECES: usize = MAX_POOL_ENTRIES / 16;
const DENSE_LIST: usize = 32;

/// A run of tiles in one row. Their cells point into the band's own pools.
#[derive(Default)]
struct Band {
    tiles: Vec<Arc<PackedTile>>,
    list_cells: usize,
    longest_list: usize,
    arcs: Vec<PackedArc>,
    entries: Vec<u32>,
    overflow: Overflow,
}

/// Finds every corner's distance, gradient and side. Unless the method snaps, also sorts the cells into kinds.
/// `tiles` gives the run of tiles to be encoded in each band. Returns whether there are lists, whose segments the
/// caller must then add to the pool.
#[must_use]
pub(super) fn encode(
    pieces: &Pieces,
    job: &Job,
    tiles: &[Range<usize>],
    slice: &mut Slice,
    pools: &mut Pools,
    statistics: &mut Statistics,
) -> bool {
    let nearby = by_band(pieces, job, tiles.len());
    let rows = Vec::from_iter((0..tiles.len()).filter(|&row| !tiles[row].is_empty()));
    let mut bands: Vec<Band> = (rows.par_iter())
        .map_init(
            || Worker::new(pieces, job),
            |worker, &row| {
                let band = worker.encode_band(row, tiles[row].clone(), slice, &nearby[row]);
                job.progress.advance();
                job.entry_count.fetch_add(band.entries.len(), Relaxed);
                band
            },
        )
        .collect();

    let first_segment = pools.segments.len() as u32;
    let mut overflow = Overflow::default();
    let mut starts = Vec::with_capacity(bands.len());
    for band in &bands {
        starts.push([0, pools.arcs.len(), pools.entries.len()]);
        pools.arcs.extend(&band.arcs);
        pools.entries.extend(band.entries.iter().map(|index| first_segment + index));
        statistics.cut_cells += band.arcs.len();
        statistics.list_cells += band.list_cells;
        statistics.longest_list = statistics.longest_list.max(band.longest_list);
        overflow.merge(band.overflow);
    }
    // Waking other threads would take longer than the few bands of an edit do.
    bands.par_iter_mut().zip(starts).with_min_len(8).for_each(|(band, starts)| {
        for tile in band.tiles.iter_mut().filter_map(Arc::get_mut) {
            for (cell, corner) in tile.cells.as_flattened_mut().iter_mut().zip(tile.corners.as_flattened()) {
                *cell = cell.moved_by(starts[corner.kind() as usize]);
            }
        }
    });
    let has_lists = bands.iter().any(|band| band.list_cells > 0);
    for (row, band) in rows.into_iter().zip(bands) {
        for (column, tile) in tiles[row].clone().zip(band.tiles) {
            *slice.tile_mut(UVec2::new(column as u32, row as u32)) = tile;
        }
    }
    if overflow.cells > 0 {
        let grid = overflow.sufficient_grid(job.settings.grid);
        statistics.mending_grid = match statistics.overfull_cells {
            0 => grid,
            _ => grid.zip(statistics.mending_grid).map(|(one, other)| one.max(other)),
        };
        statistics.overfull_cells += overflow.cells;
    }
    has_lists
}

/// A count that the slice's list entries all but surely reach, from one tile at random in each band. The same
/// tiles are taken every time.
pub(super) fn fewest_entries(pieces: &Pieces, job: &Job, tiles: &[Range<usize>]) -> usize {
    /// Fewer pieces make short lists, which are soon counted in full.
    const MIN_PIECES: usize = 10_000;
    const STANDARD_ERRORS: f64 = 4.0;
    if pieces.pieces.len() < MIN_PIECES
        || job.settings.method.snaps()
        || job.grid.corner_count() <= MAX_POOL_ENTRIES / MAX_LIST_ENTRIES
    {
        return 0;
    }
    let mut random = fastrand::Rng::with_seed(1);
    let columns: Vec<usize> = tiles.iter().map(|run| random.usize(run.clone())).collect();
    let slice = Slice::new(SliceKind::Curves, &job.grid, &job.settings);
    let estimates: Vec<f64> = (by_band(pieces, job, tiles.len()).par_iter().zip(columns).enumerate())
        .map_init(
            || Worker::new(pieces, job),
            |worker, (row, (nearby, column))| {
                (worker.encode_band(row, column..column + 1, &slice, nearby).entries.len() * tiles[row].len())
                    as f64
            },
        )
        .collect();
    let total: f64 = estimates.iter().sum();
    let mean = total / estimates.len() as f64;
    let variance: f64 = estimates.iter().map(|estimate| (estimate - mean).powi(2)).sum();
    (total - STANDARD_ERRORS * variance.sqrt()) as usize
}

/// The pieces within reach of each band.
fn by_band(pieces: &Pieces, job: &Job, band_count: usize) -> Vec<Vec<u32>> {
    let mut nearby = vec![Vec::new(); band_count];
    bin(pieces, 0..pieces.pieces.len() as u32, 1, job, &mut nearby);
    nearby
}

/// Every tile of every band.
pub(super) fn all_tiles(grid: &Grid) -> Vec<Range<usize>> {
    vec![0..grid.tiles().x as usize; grid.tiles().y as usize]
}

/// Adds each of `indices` to the bins, one tile wide along `axis`, that it comes within reach of.
fn bin(pieces: &Pieces, indices: impl Iterator<Item = u32>, axis: usize, job: &Job, bins: &mut [Vec<u32>]) {
    let reach = f64::from(job.corner_reach);
    let bin_of = |position: f64| floor(position / TILE_CELLS as f64);
    for index in indices {
        let [low, high] = pieces.pieces[index as usize].bounds();
        for bin in bin_of(low[axis] - reach).max(0)..=bin_of(high[axis] + reach).min(bins.len() as i32 - 1) {
            bins[bin as usize].push(index);
        }
    }
}

/// One thread's scratch space.
struct Worker<'a> {
    pieces: &'a Pieces,
    job: &'a Job,
    limits: Limits,
    tile: Tile,
    bins: Vec<Vec<u32>>,
    crowded_row: CrowdedRow,
    list: Vec<Candidate>,
}

impl<'a> Worker<'a> {
    fn new(pieces: &'a Pieces, job: &'a Job) -> Self {
        let bins = vec![Vec::new(); job.grid.tiles().x as usize];
        Self {
            pieces,
            job,
            limits: Limits::new(job.settings.tolerance_degrees),
            tile: Tile::new(),
            bins,
            crowded_row: CrowdedRow::default(),
            list: Vec::new(),
        }
    }

    /// `slice` lends its bare tiles.
    fn encode_band(&mut self, row: usize, columns: Range<usize>, slice: &Slice, nearby: &[u32]) -> Band {
        let mut band = Band::default();
        if self.job.progress.is_cancelled() || self.job.entry_count.load(Relaxed) > MAX_POOL_ENTRIES {
            return band;
        }
        self.bins.iter_mut().for_each(Vec::clear);
        bin(self.pieces, nearby.iter().copied(), 0, self.job, &mut self.bins);
        let top = (row * TILE_CELLS) as i32;
        let crossings = self.pieces.far_chords.as_ref().map(|far_chords| {
            row_crossings(
                nearby.iter().map(|&index| &self.pieces.pieces[index as usize]).chain(far_chords),
                top,
            )
        });
        for column in columns {
            let left = (column * TILE_CELLS) as i32;
            if !self.tile.fill(IVec2::new(left, top), self.pieces, &self.bins[column], self.job.corner_reach)
            {
                let inside = crossings.as_ref().is_some_and(|rows| is_inside(&rows[0], left));
                band.tiles.push(slice.bare_tile(inside).clone());
                continue;
            }
            let (corners, mut tile) = (pack_corners(&self.tile.field), PackedTile::zeroed());
            for (row, corners) in tile.corners.iter_mut().zip(corners.chunks(TILE_CORNERS)) {
                row.copy_from_slice(&corners[..TILE_CELLS]);
            }
            if !self.job.settings.method.snaps() {
                self.sort_cells(&mut tile, &mut band);
            }
            for (row, crossings) in tile.corners.iter_mut().zip(crossings.iter().flatten()) {
                (left..)
                    .zip(row)
                    .for_each(|(x, corner)| *corner = corner.with_inside(is_inside(crossings, x)));
            }
            band.tiles.push(slice.shared(tile));
        }
        band
    }

    fn sort_cells(&mut self, packed: &mut PackedTile, band: &mut Band) {
        let (tile, job) = (&self.tile, self.job);
        let exact = job.settings.method == Method::Exact;
        let size = (job.grid.cells.as_ivec2() - tile.origin).as_usizevec2().map(|side| side.min(TILE_CELLS));
        // Neighbours along a ridge or beside a curve mostly need the same list, and share it.
        let mut recent = [PackedCell::default(); TILE_CORNERS];
        let has_curves = tile.pieces.iter().any(|piece| piece.a != Vec2::ZERO);
        let surveys = survey_tile(&tile.field, has_curves, job.cell_reach, self.limits);
        let settled = if exact { u8::MAX } else { survey::WITHIN_REACH | survey::SINGLE | survey::EVEN };
        for (row, surveys) in surveys.as_chunks::<TILE_CORNERS>().0.iter().enumerate().take(size.y) {
            let is_waiting = |bits: u8| (bits & survey::WITHIN_REACH != 0) & (bits != settled);
            let mut waiting =
                surveys.iter().rev().fold(0, |mask, &bits| mask << 1 | u32::from(is_waiting(bits)))
                    & ((1 << size.x) - 1);
            if tile.is_crowded() && waiting != 0 {
                self.crowded_row.fill(tile, row);
            }
            while waiting != 0 {
                let column = waiting.trailing_zeros() as usize;
                waiting &= waiting - 1;
                let index = row * TILE_CORNERS + column;
                if surveys[column] & survey::SINGLE != 0 {
                    let piece = tile.pieces[tile.field.winner[index] as usize];
                    self.list.clear();
                    self.list
                        .push(Candidate { piece, squares: Tile::around(&tile.field.nearest_square, index) });
                } else if tile.is_crowded() {
                    self.crowded_row.of_cell(tile, index, self.pieces, &mut self.list);
                } else {
                    lists::of_cell(tile, index, self.pieces, &mut self.list);
                }
                let (corner, cell) = (&mut packed.corners[row][column], &mut packed.cells[row][column]);
                match if exact {
                    Verdict::List
                } else {
                    judge(tile, index, &self.list, self.pieces, self.limits)
                } {
                    Verdict::Plain => {}
                    Verdict::Cut(arc) => {
                        corner.set_kind(CellKind::Cut);
                        *cell = PackedCell::new(band.arcs.len(), 1);
                        band.arcs.push(arc);
                    }
                    Verdict::List => {
                        let square = Square::of_cell(index);
                        if self.pieces.pieces.len() > DENSE_PIECES && self.list.len() >= DENSE_LIST {
                            refine(&mut self.list, square, 2, self.pieces);
                        }
                        if self.list.len() > MAX_LIST_ENTRIES {
                            band.overflow.shorten(&mut self.list, square, job.settings.grid, self.pieces);
                        }
                        let run =
                            band.share_or_add(&self.list, &recent[column.saturating_sub(1)..=column + 1]);
                        corner.set_kind(CellKind::List);
                        (*cell, recent[column]) = (run, run);
                    }
                }
            }
        }
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn pack_corners(field: &TileField) -> [PackedCorner; TILE_AREA] {
    let mut packed = [PackedCorner::default(); TILE_AREA];
    for (index, corner) in packed.iter_mut().enumerate() {
        *corner = PackedCorner::new(
            field.distance[index],
            Vec2::new(field.gradient_x[index], field.gradient_y[index]),
        );
    }
    packed
}

impl Band {
    fn share_or_add(&mut self, list: &[Candidate], recent: &[PackedCell]) -> PackedCell {
        (self.list_cells, self.longest_list) = (self.list_cells + 1, self.longest_list.max(list.len()));
        let indices = || list.iter().map(|candidate| candidate.piece.index);
        let same = |run: &&PackedCell| {
            run.range().len() == list.len() && self.entries[run.range()].iter().copied().eq(indices())
        };
        recent.iter().find(same).copied().unwrap_or_else(|| {
            self.entries.extend(indices());
            PackedCell::new(self.entries.len() - list.len(), list.len())
        })
    }
}

/// For each row of corners in a band, the first corner past each crossing of the boundary, in order.
fn row_crossings<'a>(boundary: impl Iterator<Item = &'a Piece>, top: i32) -> [Vec<i32>; TILE_CELLS] {
    let mut rows: [Vec<i32>; TILE_CELLS] = Default::default();
    for piece in boundary {
        for_each_crossing(piece, 1, top..=top + TILE_CELLS as i32 - 1, |line, t| {
            rows[(line - top) as usize].push(floor(piece.point(t).x).saturating_add(1));
        });
    }
    rows.iter_mut().for_each(|row| row.sort_unstable());
    rows
}

/// A corner is inside if the boundary crosses its row an odd number of times to its left.
fn is_inside(crossings: &[i32], x: i32) -> bool {
    crossings.partition_point(|&first| first <= x) % 2 == 1
}
