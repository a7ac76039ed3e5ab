//! A smooth field from the tangents of curves.
//!
//! Parilov 2009, 4.1. With a the angle of the nearest curve and n = 4 for a cross, the angles t at the
//! nodes of a grid minimise
//!
//! ```text
//! E = - sum over nodes of w cos n(t - a) - sum over neighbours of cos n(t - t')
//! ```
//!
//! The thesis has w = 1, which smooths over one cell whatever its size. Here w = (cell / l)^2, where the
//! length l is the smoothing plus half the distance to the curve, so that the field has no crease midway
//! between two curves. For n = 1 and 2 the same energy gives directed and unsigned fields.
//!
//! With z = exp(i n t), the best z for one node is w exp(i n a) plus its neighbours, normalised. Sweeps of
//! that update replace the thesis's trust-region Newton method. They start from the unnormalised solution,
//! found coarse to fine. Starting from t = a would leave a pair of singular points at every stray fibre.

use glam::{Vec2, Vec3};
use rayon::prelude::*;

use super::guides::Guides;
use super::{Domain, Symmetry};
use crate::curves::grid::{Grid, to_f32};

/// The number of cells along the page's longer side, as in the thesis.
const CELLS: f64 = 256.0;
const SWEEPS: usize = 24;

/// Unit powers, or zero where the curves cancel exactly.
pub(super) fn optimise(guides: &Guides, domain: Domain, symmetry: Symmetry, smoothing_px: f64) -> Grid<Vec2> {
    let cell_px = domain.page.max_side() / CELLS;
    let mut targets = domain.filled_grid(domain.cells(cell_px), Vec3::ZERO);
    let target = |index: usize| {
        let Some(nearest) = guides.nearest(targets.centre(index)) else { return Vec3::ZERO };
        // The bounds keep the weight within single precision.
        let cells = ((smoothing_px + 0.5 * nearest.distance_px) / cell_px).clamp(0.01, 1e4);
        to_f32(symmetry.raise(nearest.tangent)).extend(1.0) / (cells * cells) as f32
    };
    targets.values = (0..targets.values.len()).into_par_iter().map(target).collect();
    let mut powers = solve_linear(&targets, domain);
    powers.values.iter_mut().for_each(|power| *power = power.normalize_or_zero());
    relax(&mut powers, &targets, |sum, _| sum.normalize_or_zero());
    powers
}

/// Each of `targets` has the nearest curve's power times w in xy, and w in z.
fn solve_linear(targets: &Grid<Vec3>, domain: Domain) -> Grid<Vec2> {
    if let [target] = targets.values[..] {
        return domain.filled_grid([1, 1], target.truncate() / target.z.max(f32::MIN_POSITIVE));
    }
    let mut coarse = domain.filled_grid(targets.size.map(|count| count.div_ceil(2)), Vec3::ZERO);
    for (index, &target) in targets.values.iter().enumerate() {
        let parent = coarse.index_at(targets.centre(index));
        coarse.values[parent] += target;
    }
    let coarse = solve_linear(&coarse, domain);
    let start = (0..targets.values.len()).map(|index| coarse.at(targets.centre(index))).collect();
    let mut powers = domain.grid(targets.size, start);
    relax(&mut powers, targets, |sum, weight| sum / weight);
    powers
}

/// Gauss-Seidel sweeps, back and forth so that neither end of the page is favoured.
fn relax(powers: &mut Grid<Vec2>, targets: &Grid<Vec3>, update: impl Fn(Vec2, f32) -> Vec2) {
    let count = powers.values.len();
    let neighbours: Vec<[usize; 4]> = (0..count).map(|index| powers.neighbours(index)).collect();
    for _ in 0..SWEEPS / 2 {
        for index in (0..count).chain((0..count).rev()) {
            let ([a, b, c, d], target, values) =
                (neighbours[index], targets.values[index], &mut powers.values);
            values[index] =
                update(target.truncate() + values[a] + values[b] + values[c] + values[d], target.z + 4.0);
        }
    }
}
