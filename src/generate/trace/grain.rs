//! How strongly the ground itself answers the ridge filter, from place to place.

use super::plane::{Plane, quantile};

/// The side of a square with one estimate, in a scale's own pixels.
pub(super) const BLOCK: usize = 32;
/// A smooth patch is trusted to be only this much quieter than the picture as a whole.
const QUIETEST_SHARE: f32 = 0.7;
/// In blocks.
const SMOOTHING: f32 = 0.8;

/// A smooth estimate for each block, at least `floor`.
pub(super) fn estimate(spread: &Plane, floor: f32) -> Plane {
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
