//! Restores the sharp corners that a snake's stiffness has rounded.

use glam::Vec2;

use super::junctions::blob_radius_px;
use super::polyline::{SPACING_PX, ray_intersection, resampled};
use super::ridges::Ridges;
use super::scales;
use super::snake::sigmas_px;

/// A corner turns by more than about 55 degrees.
const CORNER_COSINE: f32 = 0.57;
/// After smoothing, a corner still turns by 25 degrees, and an acute one by 90.
const BEND_COSINE: f32 = 0.9;
const ACUTE_COSINE: f32 = 0.0;
/// Its two sides each bend by less than about 15 degrees.
const STRAIGHT_COSINE: f32 = 0.965;
/// The path to its tip may be brighter than its sides by this share of their depth.
const PALEST_SHARE: f32 = 0.3;

/// Extends two straight sides to their intersection, wherever the image shows the line reaching it.
pub(super) fn sharpened(points: &[Vec2], ridges: &Ridges) -> Vec<Vec2> {
    let sigmas = sigmas_px(points, ridges);
    let radius = |index: usize| (blob_radius_px(sigmas[index]) / SPACING_PX).ceil() as usize + 1;
    let straightness = |index: usize, step: usize| {
        let [before, after] =
            [points[index.saturating_sub(step)], points[(index + step).min(points.len() - 1)]];
        (points[index] - before).normalize_or_zero().dot((after - points[index]).normalize_or_zero())
    };
    // The indices `step` before and after a corner, and its tip.
    let corner = |index: usize, step: usize, max_cosine: f32| {
        if index < 2 * step || index + 2 * step >= points.len() {
            return None;
        }
        let (here, [from, to]) = (straightness(index, step), [index - step, index + step]);
        let is_bend = here < max_cosine && (from..=to).all(|other| straightness(other, step) >= here);
        let is_straight = |middle: usize| straightness(middle, step / 2) > STRAIGHT_COSINE;
        if !(is_bend && is_straight(from - step / 2) && is_straight(to + step / 2)) {
            return None;
        }
        let sides = [(from, from - step), (to, to + step)]
            .map(|(near, far)| (points[near], (points[near] - points[far]).normalize_or_zero()));
        Some((from, tip(sides, sigmas[index], ridges)?, to))
    };
    let (mut sharp, mut copied) = (Vec::new(), 0);
    for index in 0..points.len() {
        let step = radius(index);
        // The sides of an acute corner blur together well before the tip, so they are measured further out.
        let found = corner(index, 3 * step / 2, ACUTE_COSINE).or_else(|| corner(index, step, BEND_COSINE));
        if let Some((from, tip, to)) = found.filter(|corner| corner.0 >= copied) {
            sharp.extend(&points[copied..from]);
            sharp.extend(resampled(&[points[from], tip]));
            sharp.extend(resampled(&[tip, points[to]]));
            copied = to + 1;
        }
    }
    sharp.extend(&points[copied..]);
    sharp
}

/// Where two sides meet, each given as a point and a heading, if the picture has a corner there.
fn tip(sides: [(Vec2, Vec2); 2], sigma_px: f32, ridges: &Ridges) -> Option<Vec2> {
    let [(_, heading), (_, other_heading)] = sides;
    if -heading.dot(other_heading) > CORNER_COSINE {
        return None;
    }
    let tip = ray_intersection(sides, 5.0 * blob_radius_px(sigma_px))?;
    let (finest, own) = (&ridges.scales[0], scales::nearest(&ridges.scales, sigma_px));
    let slack_px = sigma_px * heading.dot(other_heading).max(0.0);
    let is_covered = |(start, heading): (Vec2, Vec2)| {
        let palest = finest.sample(start) + PALEST_SHARE * own.depth(start, heading.perp());
        // Blur makes an acute tip pale.
        let last = tip - slack_px * heading;
        [0.5, 0.75, 1.0].into_iter().all(|share| finest.sample(start.lerp(last, share)) <= palest)
    };
    sides.into_iter().all(is_covered).then_some(tip)
}
