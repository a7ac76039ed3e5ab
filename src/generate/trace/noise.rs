//! Estimates the local noise level: how strongly the background alone excites the ridge filter.
//!
//! Where lines are sparse, the spread of the filter's response gives it. Among dense lines, as in
//! handwriting, that spread measures the lines, so the flat paper between them gives an upper bound.

use super::plane::{Plane, quantile};
use super::scales::Scale;

/// The side of a square with one estimate, in a scale's own pixels.
pub(super) const BLOCK: usize = 32;
/// No block's estimate falls below this share of the image's typical noise.
const MIN_TYPICAL_SHARE: f32 = 0.7;
/// The sigma of the blur on the estimates, in blocks.
const SMOOTHING: f32 = 0.8;
/// The flattest tenth of a block is assumed to be background.
const FLAT_QUANTILE: f32 = 0.1;
/// Gaussian noise of any size responds less than this factor times the scale times the slope at that
/// quantile.
const SPREAD_PER_SLOPE: f32 = 2.0;

/// The slope of the flattest part of each block of the finest scale.
pub(super) fn background_slopes(finest: &Plane) -> Plane {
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

/// An upper bound on the noise in each of a scale's blocks.
pub(super) fn bound(background_slopes: &Plane, scale: &Scale) -> Plane {
    let mut bound = (0..scale.stride_px.ilog2()).fold(background_slopes.clone(), |slopes, _| slopes.halved());
    bound.change(|slope| SPREAD_PER_SLOPE * scale.sigma_px * slope);
    bound
}

/// Smooths the blocks' estimates, and keeps them at or above `floor`.
pub(super) fn smoothed(spread: &Plane, floor: f32) -> Plane {
    // Masked or clipped areas have no noise, so they are left out. If little else remains, the image is clean
    // and the remaining response comes from its lines.
    let mut noisy: Vec<f32> = spread.values.iter().copied().filter(|&value| value > 0.1 * floor).collect();
    let typical = if 4 * noisy.len() > spread.values.len() { quantile(&mut noisy, 0.4) } else { 0.0 };
    let min_level = (MIN_TYPICAL_SHARE * typical).max(floor);
    let mut squares = spread.clone();
    squares.change(|value| value.max(min_level).powi(2));
    let mut noise = squares.blurred(SMOOTHING);
    noise.change(f32::sqrt);
    noise
}
