//! Encodes a slice in bands of tiles, each band on its own thread.

use std::ops::Range;
use std::sync::atomic::Ordering::Relaxed;

use glam::{IVec2, Vec2};
use multiversion::multiversion;
use rayon::prelude::*;

use super::Job;
use super::crossings::{floor, for_each_crossing};
use super::distance::{TILE_AREA, TILE_CELLS, TILE_CORNERS, Tile, TileField};
use super::lists::{self, Candidate, CrowdedRow, Square};
use super::measure::{Limits, Verdict, judge, survey, survey_tile};
use super::overflow::{Overflow, refine};
use super::piece::Piece;
use super::pieces::Pieces;
use crate::map::layout::{CellKind, MAX_LIST_ENTRIES, MAX_POOL_ENTRIES, PackedArc, PackedCell, PackedCorner};
use crate::map::{Grid, Method, Pools, Slice, Statistics};

/// With more pieces than this, lists could fill the pool, so those of the second length or more are pruned harder.
const DENSE_PIECES: usize = MAX_POOL_ENTRIES / 16;
const DENSE_LIST: usize = 32;

/// A band's cut and list cells, each with its index in the band and its run in the band's own pools.
#[derive(Default)]
struct BandCells {
    cut: Vec<(u32, PackedCell)>,
    listed: Vec<(u32, PackedCell)>,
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
    let band_length = TILE_CELLS * job.grid.stride();
    let nearby = by_band(pieces, job, tiles.len());

    let first = tiles.iter().position(|run| !run.is_empty()).unwrap_or(0);
    let count = tiles.iter().rposition(|run| !run.is_empty()).map_or(0, |last| last + 1 - first);
    let bands: Vec<BandCells> = (slice.corners[first * band_length..]
        .par_chunks_mut(band_length)
        .zip(first..first + count))
    .map_init(
        || Worker::new(pieces, job),
        |worker, (corners, band)| {
            let cells = worker.encode_band(band * TILE_CELLS, tiles[band].clone(), corners, &nearby[band]);
            job.progress.advance();
            job.entry_count.fetch_add(cells.entries.len(), Relaxed);
            cells
        },
    )
    .collect();

    let first_segment = pools.segments.len() as u32;
    let mut overflow = Overflow::default();
    let mut starts = Vec::with_capacity(bands.len());
    for band in &bands {
        starts.push((pools.arcs.len(), pools.entries.len()));
        pools.arcs.extend(&band.arcs);
        pools.entries.extend(band.entries.iter().map(|index| first_segment + index));
        statistics.cut_cells += band.cut.len();
        statistics.list_cells += band.listed.len();
        let lengths = band.listed.iter().map(|(_, run)| run.range().len());
        statistics.longest_list = lengths.fold(statistics.longest_list, usize::max);
        overflow.merge(band.overflow);
    }
    // Waking other threads would take longer than the few bands of an edit do.
    let cells = slice.cells[first * band_length..].par_chunks_mut(band_length);
    cells.zip(&bands).zip(starts).with_min_len(8).for_each(|((cells, band), starts)| {
        for (runs, start) in [(&band.cut, starts.0), (&band.listed, starts.1)] {
            runs.iter().for_each(|&(index, run)| cells[index as usize] = run.moved_by(start));
        }
    });
    if overflow.cells > 0 {
        let grid = overflow.sufficient_grid(job.settings.grid);
        statistics.mending_grid = match statistics.overfull_cells {
            0 => grid,
            _ => grid.zip(statistics.mending_grid).map(|(one, other)| one.max(other)),
        };
        statistics.overfull_cells += overflow.cells;
    }
    bands.iter().any(|band| !band.listed.is_empty())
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
    let scratch =
        || (Worker::new(pieces, job), vec![PackedCorner::default(); TILE_CELLS * job.grid.stride()]);
    let estimates: Vec<f64> = (by_band(pieces, job, tiles.len()).par_iter().zip(columns).enumerate())
        .map_init(scratch, |(worker, corners), (band, (nearby, column))| {
            let cells = worker.encode_band(band * TILE_CELLS, column..column + 1, corners, nearby);
            (cells.entries.len() * tiles[band].len()) as f64
        })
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
    vec![0..grid.stride().div_ceil(TILE_CELLS); grid.cells.y as usize / TILE_CELLS + 1]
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
        let bins = vec![Vec::new(); job.grid.stride().div_ceil(TILE_CELLS)];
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

    fn encode_band(
        &mut self,
        top: usize,
        columns: Range<usize>,
        corners: &mut [PackedCorner],
        nearby: &[u32],
    ) -> BandCells {
        if columns.is_empty()
            || self.job.progress.is_cancelled()
            || self.job.entry_count.load(Relaxed) > MAX_POOL_ENTRIES
        {
            return BandCells::default();
        }
        let (stride, reach) = (self.job.grid.stride(), self.job.corner_reach);
        self.bins.iter_mut().for_each(Vec::clear);
        bin(self.pieces, nearby.iter().copied(), 0, self.job, &mut self.bins);
        let mut cells = BandCells::default();
        for column in columns {
            let left = column * TILE_CELLS;
            let rows = corners.chunks_mut(stride).map(|row| &mut row[left..stride.min(left + TILE_CELLS)]);
            if !self.tile.fill(IVec2::new(left as i32, top as i32), self.pieces, &self.bins[column], reach) {
                rows.for_each(|row| row.fill(PackedCorner::new(reach, Vec2::ZERO)));
                continue;
            }
            let packed = pack_corners(&self.tile.field);
            rows.zip(packed.chunks(TILE_CORNERS))
                .for_each(|(row, packed)| row.copy_from_slice(&packed[..row.len()]));
            if !self.job.settings.method.snaps() {
                self.sort_cells(corners, &mut cells);
            }
        }
        if let Some(far_chords) = &self.pieces.far_chords {
            let near = nearby.iter().map(|&index| &self.pieces.pieces[index as usize]);
            mark_inside(near.chain(far_chords), top as i32, stride, corners);
        }
        cells
    }

    fn sort_cells(&mut self, corners: &mut [PackedCorner], cells: &mut BandCells) {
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
                let in_band = row * job.grid.stride() + tile.origin.x as usize + column;
                match if exact {
                    Verdict::List
                } else {
                    judge(tile, index, &self.list, self.pieces, self.limits)
                } {
                    Verdict::Plain => {}
                    Verdict::Cut(arc) => {
                        corners[in_band].set_kind(CellKind::Cut);
                        cells.cut.push((in_band as u32, PackedCell::new(cells.arcs.len(), 1)));
                        cells.arcs.push(arc);
                    }
                    Verdict::List => {
                        let square = Square::of_cell(index);
                        if self.pieces.pieces.len() > DENSE_PIECES && self.list.len() >= DENSE_LIST {
                            refine(&mut self.list, square, 2, self.pieces);
                        }
                        if self.list.len() > MAX_LIST_ENTRIES {
                            cells.overflow.shorten(&mut self.list, square, job.settings.grid, self.pieces);
                        }
                        let run =
                            cells.share_or_add(&self.list, &recent[column.saturating_sub(1)..=column + 1]);
                        corners[in_band].set_kind(CellKind::List);
                        cells.listed.push((in_band as u32, run));
                        recent[column] = run;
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

impl BandCells {
    fn share_or_add(&mut self, list: &[Candidate], recent: &[PackedCell]) -> PackedCell {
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

/// A corner is inside if the boundary crosses its row an odd number of times to its left.
fn mark_inside<'a>(
    boundary: impl Iterator<Item = &'a Piece>,
    top: i32,
    stride: usize,
    corners: &mut [PackedCorner],
) {
    let mut flips = vec![false; corners.len()];
    let bottom = top + (corners.len() / stride) as i32 - 1;
    for piece in boundary {
        for_each_crossing(piece, 1, top..=bottom, |line, t| {
            let column = floor(piece.point(t).x).saturating_add(1).max(0) as usize;
            if column < stride {
                flips[(line - top) as usize * stride + column] ^= true;
            }
        });
    }
    for (row, flips) in corners.chunks_mut(stride).zip(flips.chunks(stride)) {
        let mut inside = false;
        for (corner, flip) in row.iter_mut().zip(flips) {
            inside ^= flip;
            if inside {
                corner.set_inside();
            }
        }
    }
}
