//! Searches along an edge, by values alone.

use glam::DVec2;
use smallvec::SmallVec;

const MAX_STEPS: usize = 24;

/// Places and values, in order of place.
pub(super) type Samples = SmallVec<[DVec2; 32]>;

/// The place of the local maximum beside `samples[best]`, which is neither the first nor the last.
///
/// The secants on each side of an interval meet at a crease within it, so a crease between straight walls takes
/// one step. At a jump it ends on the high side, within `resolution`.
pub(super) fn peak(
    mut samples: Samples,
    mut best: usize,
    value: impl Fn(f64) -> f64,
    resolution: f64,
    accuracy: f64,
) -> f64 {
    for _ in 0..MAX_STEPS {
        let [before, after] = [best - 1, best].map(|first| bound(&samples, first, resolution, accuracy));
        let (first, guess) = if before.y > after.y { (best - 1, before) } else { (best, after) };
        if guess.y <= samples[best].y + accuracy {
            break;
        }
        let (found, highest) = (value(guess.x), samples[best].y);
        samples.insert(first + 1, DVec2::new(guess.x, found));
        best = if found > highest { first + 1 } else { best + usize::from(first < best) };
    }
    samples[best].x
}

/// Where to look between the sample `first` and the next, and the most that a concave function could be there.
fn bound(samples: &[DVec2], first: usize, resolution: f64, accuracy: f64) -> DVec2 {
    let (left, right) = (samples[first], samples[first + 1]);
    let (span, middle) = (right.x - left.x, left.x.midpoint(right.x));
    if span < resolution {
        return DVec2::new(middle, f64::MIN);
    }
    // Each is a secant's rise over this interval.
    let rise = |from: DVec2, to: DVec2| (to.y - from.y) / (to.x - from.x) * span;
    let own = right.y - left.y;
    let before =
        first.checked_sub(1).map(|outer| rise(samples[outer], left)).filter(|&rise| rise > own - accuracy);
    let after = samples.get(first + 2).map(|&outer| rise(right, outer)).filter(|&rise| rise < own + accuracy);
    match (before, after) {
        (Some(before), Some(after)) => {
            let share = ((own - after) / (before - after).max(accuracy)).clamp(0.0, 1.0);
            DVec2::new(left.x + span * share.clamp(0.01, 0.99), left.y + before * share)
        }
        (Some(before), None) if first + 2 == samples.len() => DVec2::new(middle, left.y + before),
        (None, Some(after)) if first == 0 => DVec2::new(middle, right.y - after),
        _ => DVec2::new(middle, f64::MAX),
    }
}

/// Where between 0 and 1 a function is zero, to within `accuracy`, by the Illinois method (Dowell and Jarratt 1971).
/// Its values at those `ends` differ in sign.
pub(super) fn root(ends: [f64; 2], value: impl Fn(f64) -> f64, accuracy: f64) -> f64 {
    let (mut old, mut new) = (DVec2::new(0.0, ends[0]), DVec2::new(1.0, ends[1]));
    for _ in 0..MAX_STEPS {
        let place = (old.x * new.y - new.x * old.y) / (new.y - old.y);
        let found = DVec2::new(place, value(place));
        (old, new) = (if found.y * new.y < 0.0 { new } else { old.with_y(0.5 * old.y) }, found);
        if found.y.abs() <= accuracy {
            break;
        }
    }
    new.x
}
