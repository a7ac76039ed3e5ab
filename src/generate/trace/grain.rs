//! How strongly the ground itself answers the ridge filter, from place to place.
//!
//! The filter's own spread says so where lines are few. Among crowded lines, as in handwriting, it
//! measures the lines instead; there the flat paper between them gives a bound.

use super::plane::{Plane, quantile};
use super::scales::Scale;

/// The side of a square with one estimate, in a scale's own pixels.
pub(super) const BLOCK: usize = 32;
/// A smooth patch is trusted to be only this much quieter than the picture as a whole.
const QUIETEST_SHARE: f32 = 0.7;
/// In blocks.
const SMOOTHING: f32 = 0.8;
/// The flattest tenth of a block is taken to be ground.
const FLAT_QUANTILE: f32 = 0.1;
/// Gaussian grain of any size answers less than this, times the scale and the slope at that quantile.
const SPREAD_PER_SLOPE: f32 = 2.0;

/// The slope of the flattest part of each block of the finest scale.
pub(super) fn ground_slopes(finest: &Plane) -> Plane {
    Plane::from_rows(finest.width.div_ceil(BLOCK), finest.height.div_ceil(BLOCK), |row, blocks| {
        let mut squares = Vec::new();
        for (column, block) in blocks.iter_mut().enumerate() {
            squares.clear();
            for y in (row * BLOCK..finest.height.min((row + 1) * BLOCK)).step_by(2) {
                let [above, here, below] = [-1, 0, 1].map(|step| finest.row(y as isize + step));
                for x in (column * BLOCK..finest.width.min((column + 1) * BLOCK)).step_by(2) {
                    let across = here[(x + 1).min(finest.width - 1)] - here[x.saturating_sub(1)];
                    squares.push(across * across + (below[x] - above[x]).powi(2));
                }
            }
            *block = 0.5 * quantile(&mut squares, FLAT_QUANTILE).sqrt();
        }
    })
}

/// For each of a scale's blocks, the most that its grain can be.
pub(super) fn bound(ground_slopes: &Plane, scale: &Scale) -> Plane {
    let mut bound = (0..scale.stride_px.ilog2()).fold(ground_slopes.clone(), |slopes, _| slopes.halved());
    bound.change(|slope| SPREAD_PER_SLOPE * scale.sigma_px * slope);
    bound
}

/// A smooth estimate from one for each block, at least `floor`.
pub(super) fn even_out(spread: &Plane, floor: f32) -> Plane {
    // A masked or burnt-out area has no grain, and says nothing about the rest. Where little else is
    // left, the picture is clean and what does answer is its lines.
    let mut grainy: Vec<f32> = spread.values.iter().copied().filter(|&value| value > 0.1 * floor).collect();
    let typical = if 4 * grainy.len() > spread.values.len() { quantile(&mut grainy, 0.4) } else { 0.0 };
    let least = (QUIETEST_SHARE * typical).max(floor);
    let mut squares = spread.clone();
    squares.change(|value| value.max(least).powi(2));
    let mut grain = squares.blurred(SMOOTHING);
    grain.change(f32::sqrt);
    grain
}
