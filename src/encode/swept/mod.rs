//! Encodes curves whose radius varies, or that carry a pattern.
//!
//! ```text
//! pieces      the curves in texels, with the radius and the arc length along each
//! prune       which pieces can show in a square, under any profile
//! this file   quarters each tile down to its cells, and interpolates those that allow it
//! ```

mod pieces;
mod prune;

use glam::{IVec2, Vec2, Vec3Swizzles, Vec4};
use rayon::prelude::*;

use super::measure::Limits;
use crate::curves::Network;
use crate::map::decode::field::{Corners, plain};
use crate::map::decode::pattern::Pattern;
use crate::map::decode::sweep::{Sweep, plain_sweep, sweep};
use crate::map::layout::{
    CellKind, MAX_LIST_ENTRIES, MAX_POOL_ENTRIES, PackedCell, PackedCorner, PackedSweep,
};
use crate::map::slice::FAR_BEYOND_RIM;
use crate::map::{FeatureMap, Grid, Method, Pools, Settings, Slice, SliceKind, Statistics};
use crate::{Progress, Result};
use prune::{Candidate, Square, prune};

const TILE_CELLS: i32 = 32;
/// A cell whose corners all lie this far beyond every rim is only interpolated.
const NEAR_RIM: f32 = 1.5;

pub(super) fn encode(
    network: &Network,
    settings: &Settings,
    radii: crate::map::Sweep,
    progress: &Progress,
) -> Result<FeatureMap> {
    let grid = Grid::new(network.page(), settings.grid);
    let curves = pieces::curves(network, &radii, settings.tile);
    let settings =
        Settings { reach_px: pieces::largest_radius_px(&curves).unwrap_or(radii.radius_px), ..*settings };
    settings.check(network)?;
    let pieces = pieces::pieces(&curves, &grid, &settings)?;
    let job = Job {
        pieces: &pieces,
        grid,
        width: (settings.reach_px / grid.texel_px) as f32,
        limits: Limits::new(settings.tolerance_degrees),
        has_patterns: radii.arc_lengths,
        lists_all: radii.arc_lengths || settings.method == Method::Exact,
    };

    let nearby = job.bin(0..pieces.len() as u32, 1);
    progress.expect(nearby.len());
    let encode_band = |(index, nearby): (usize, &Vec<u32>)| {
        let (top, mut band) = (index as i32 * TILE_CELLS, Band::new(&job));
        for (column, nearby) in (0..).zip(job.bin(nearby.iter().copied(), 0)) {
            progress.check()?;
            if band.entries.len() <= MAX_POOL_ENTRIES {
                band.quarter(
                    Square { corner: IVec2::new(column * TILE_CELLS, top), side: TILE_CELLS },
                    &nearby,
                );
            }
        }
        progress.advance();
        Ok(band)
    };
    let bands: Vec<Band> = nearby.par_iter().enumerate().map(encode_band).collect::<Result<_>>()?;

    let (mut pools, mut statistics) = (Pools::default(), Statistics::default());
    let mut slice = Slice::new(SliceKind::Curves, &grid, &settings);
    for mut band in bands {
        for (_, _, word) in band.cells.iter_mut().filter(|(_, corner, _)| corner.kind() == CellKind::List) {
            statistics.longest_list = statistics.longest_list.max(word.range().len());
            statistics.list_cells += 1;
            *word = word.moved_by(pools.entries.len());
        }
        slice.set(&band.cells);
        pools.entries.extend(band.entries);
        statistics.overfull_cells += band.overfull_cells;
    }
    statistics.plain_cells = grid.cells.element_product() as usize - statistics.list_cells;
    pools.segments = bytemuck::cast_slice(&pieces).to_vec();
    Ok(FeatureMap::new(grid, settings, vec![slice], pools, statistics))
}

struct Job<'a> {
    pieces: &'a [PackedSweep],
    grid: Grid,
    /// The largest radius, in texels.
    width: f32,
    limits: Limits,
    has_patterns: bool,
    lists_all: bool,
}

impl Job<'_> {
    /// For each row of tiles (`axis` 1) or column (0), those of `indices` that come near it.
    fn bin(&self, indices: impl Iterator<Item = u32>, axis: usize) -> Vec<Vec<u32>> {
        let mut bins = vec![Vec::new(); (self.grid.cells[axis] / TILE_CELLS as u32) as usize + 1];
        for index in indices {
            let piece = &self.pieces[index as usize];
            let (start, b, a) = (
                piece.segment.start_from(IVec2::ZERO, Vec2::ZERO)[axis],
                piece.segment.b[axis],
                piece.segment.a[axis],
            );
            let reach = prune::radius_range(piece)[1] + FAR_BEYOND_RIM + 0.01;
            let [low, high] = [b.min(2.0 * b + a).min(0.0) - reach, b.max(2.0 * b + a).max(0.0) + reach]
                .map(|offset| ((start + offset) / TILE_CELLS as f32).floor() as i32);
            (low.max(0)..=high.min(bins.len() as i32 - 1)).for_each(|bin| bins[bin as usize].push(index));
        }
        bins
    }

    /// The pieces at the 3 x 3 corners of a square's quarters, row by row.
    fn lattice(&self, index: u32, square: Square) -> [Sweep; 9] {
        std::array::from_fn(|point| {
            let p = 0.5 * square.side as f32 * Vec2::new((point % 3) as f32, (point / 3) as f32);
            sweep(&Pattern::default(), &self.pieces[index as usize], square.corner, p, [Vec2::ZERO; 2])
        })
    }

    /// Whether the pieces follow each other with no corner, in the curve or in its radius.
    fn are_one_smooth_curve(&self, list: &[Candidate]) -> bool {
        list.array_windows().all(|[one, next]| {
            let piece = &self.pieces[one.index as usize];
            let (tangent, speed) = (piece.segment.b + piece.segment.a).normalize_and_length();
            let flare = (piece.radii[1] + piece.radii[2]) / speed;
            let kink = tangent.distance(piece.onward()).max((flare - piece.radii[3]).abs());
            next.index == one.index + 1 && kink < self.limits.radians
        })
    }

    /// The cell's word, if interpolation from its corners is close enough to the pieces.
    fn plain_word(&self, cell: IVec2, list: &[Candidate]) -> Option<PackedCell> {
        let lattices =
            list.iter().map(|candidate| self.lattice(candidate.index, Square { corner: cell, side: 1 }));
        let rank = |sweep: &Sweep| (!sweep.counts, sweep.beyond_rim());
        let truth = lattices.reduce(|one, other| {
            std::array::from_fn(|point| {
                if rank(&other[point]) < rank(&one[point]) { other[point] } else { one[point] }
            })
        })?;
        let gather = |get: &dyn Fn(Sweep) -> f32| Vec4::from([0, 2, 8, 6].map(|point| get(truth[point])));
        let (x, y) = (gather(&|sweep| sweep.outward().x), gather(&|sweep| sweep.outward().y));
        let corners =
            Corners::new(gather(&|sweep| sweep.beyond_rim() + self.width), x, y, CellKind::Plain, false);
        let word = PackedCell::of_radius(truth[4].radius.x / self.width, truth[4].radius.yz());
        let agrees = |(point, truth): (usize, &Sweep)| {
            let p = 0.5 * Vec2::new((point % 3) as f32, (point / 3) as f32);
            let decoded = plain_sweep(self.width, &plain(&corners, p), word, p);
            // The radius matters only under the profile, and less than the distance to the rim does.
            let radius_error = (decoded.radius.x - truth.radius.x).abs() / truth.radius.x;
            let flare_error = decoded.radius.yz().distance(truth.radius.yz());
            decoded.outward().distance(truth.outward()) < self.limits.radians
                && (decoded.beyond_rim() - truth.beyond_rim()).abs() < self.limits.texels
                && radius_error.max(flare_error) < self.limits.radians
                // No point of the cell is farther than this from the lattice, so no curve enters it.
                && truth.distance > 0.36
        };
        truth.iter().enumerate().all(agrees).then_some(word)
    }
}

/// One row of tiles.
struct Band<'a> {
    job: &'a Job<'a>,
    /// Those that a curve comes near. The words of list cells point into the band's own entries.
    cells: Vec<(IVec2, PackedCorner, PackedCell)>,
    entries: Vec<u32>,
    overfull_cells: usize,
}

impl<'a> Band<'a> {
    fn new(job: &'a Job<'a>) -> Self {
        Self { job, cells: Vec::new(), entries: Vec::new(), overfull_cells: 0 }
    }

    fn quarter(&mut self, square: Square, nearby: &[u32]) {
        let job = self.job;
        let lattices: Vec<[Sweep; 9]> = nearby.iter().map(|&index| job.lattice(index, square)).collect();
        let mut list = Vec::with_capacity(nearby.len());
        for offset in [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE] {
            let quarter =
                Square { corner: square.corner + offset * (square.side / 2), side: square.side / 2 };
            if nearby.is_empty() || quarter.corner.cmpgt(job.grid.cells.as_ivec2()).any() {
                continue;
            }
            let first = (3 * offset.y + offset.x) as usize;
            let candidate = |(&index, lattice): (&u32, &[Sweep; 9])| {
                Candidate::new(
                    index,
                    &job.pieces[index as usize],
                    [0, 1, 4, 3].map(|step| lattice[first + step]),
                )
            };
            list.clear();
            list.extend(nearby.iter().zip(&lattices).map(candidate));
            prune(&mut list, job.pieces, quarter, job.has_patterns);
            if quarter.side == 1 {
                self.cell(quarter.corner, &mut list);
            } else {
                self.quarter(quarter, &Vec::from_iter(list.iter().map(|candidate| candidate.index)));
            }
        }
    }

    fn cell(&mut self, cell: IVec2, list: &mut Vec<Candidate>) {
        let job = self.job;
        let deepest = list
            .iter()
            .map(|candidate| candidate.first)
            .min_by(|one, other| one.beyond_rim().total_cmp(&other.beyond_rim()));
        let Some(deepest) = deepest.filter(|sweep| sweep.beyond_rim() < FAR_BEYOND_RIM) else { return };
        let mut corner = PackedCorner::new((deepest.beyond_rim() + job.width).max(0.0), deepest.outward());
        let is_far = list.iter().all(|candidate| candidate.beyond_rim.min_element() > NEAR_RIM);
        if is_far || cell.cmpeq(job.grid.cells.as_ivec2()).any() {
            return self.cells.push((cell, corner, PackedCell::WIDEST));
        }
        if let Some(word) =
            (!job.lists_all && job.are_one_smooth_curve(list)).then(|| job.plain_word(cell, list)).flatten()
        {
            return self.cells.push((cell, corner, word));
        }
        if list.len() > MAX_LIST_ENTRIES {
            list.sort_by(|one, other| {
                one.beyond_rim.element_sum().total_cmp(&other.beyond_rim.element_sum())
            });
            list.truncate(MAX_LIST_ENTRIES);
            self.overfull_cells += 1;
        }
        // Each piece takes two places in the pool. Neighbours mostly need the same list, and share it.
        let entries = Vec::from_iter(list.iter().map(|candidate| 2 * candidate.index));
        if !self.entries.ends_with(&entries) {
            self.entries.extend(&entries);
        }
        corner.set_kind(CellKind::List);
        self.cells.push((cell, corner, PackedCell::new(self.entries.len() - entries.len(), entries.len())));
    }
}
