//! Measures a line's cross-section: its exact centre, its ends, its width and its depth.
//!
//! The ridge filter averages along a line, which finds faint lines but cuts bends and blurs ends.

use glam::Vec2;

use super::banded::Banded;
use super::filter::DIRECTIONS;
use super::junctions::blob_radius_px;
use super::plane::quantile;
use super::polyline::{self, SPACING_PX, point_at, resampled, running_mean, tangent};
use super::ridges::Ridges;
use super::scales::{self, WIDTH_PER_SIGMA};
use super::snake::{beta, sigmas_px};

const CENTRING_STEPS: usize = 6;
/// A line of typical significance is smoothed over `SMOOTH_PX + SMOOTH_SIGMAS * sigma`.
const SMOOTH_PX: f32 = 1.0;
const SMOOTH_SIGMAS: f32 = 0.5;
const TYPICAL_SIGNIFICANCE: f32 = 8.0;
/// A line ends where its depth falls to this share of what it is further in.
const END_SHARE: f32 = 0.5;
/// A line above this contrast and significance is ink. Paper with less than `BLANK_SHARE` of that is blank.
const INK_CONTRAST: f32 = 0.2;
const INK_SIGNIFICANCE: f32 = 8.0;
const BLANK_SHARE: f32 = 0.3;
/// A trough is ringing if an edge lies within `EDGE_PX + EDGE_SIGMAS * sigma`, is `EDGE_DEPTHS` times as deep
/// as the trough, and has at least `EDGE_CONTRAST`.
const EDGE_PX: f32 = 5.0;
const EDGE_SIGMAS: f32 = 4.0;
const EDGE_DEPTHS: f32 = 4.0;
const EDGE_CONTRAST: f32 = 0.2;
/// The width at half depth of an infinitely thin line, at the finest scale.
const BLUR_WIDTH_PX: f32 = 2.2;

pub(super) fn depths(points: &[Vec2], sigmas_px: &[f32], ridges: &Ridges) -> Vec<f32> {
    let depth = |index: usize| {
        scales::nearest(&ridges.scales, sigmas_px[index]).depth(points[index], tangent(points, index).perp())
    };
    (0..points.len()).map(depth).collect()
}

/// Relaxes a chain, as one snake, onto the darkest part of its line. Ends whose degree is above 1 stay fixed.
pub(super) fn centred(points: &[Vec2], degrees: [usize; 2], ridges: &Ridges) -> Vec<Vec2> {
    /// Outweighs any bending, and the ends are put back exactly afterwards.
    const PINNED: f32 = 1e12;
    let mut points = resampled(points);
    let (last, sigmas) = (points.len() - 1, sigmas_px(&points, ridges));
    let along = |values: Vec<f32>| running_mean(&values, (6.0 + 2.0 * sigmas[last / 2]) as usize);
    let typical_depths = along(depths(&points, &sigmas, ridges).into_iter().map(f32::abs).collect());
    let significances = along(points.iter().map(|&point| ridges.field.significance.sample(point)).collect());
    let stiffness = |(sigma_px, significance): (&f32, f32)| {
        beta(SMOOTH_PX + SMOOTH_SIGMAS * sigma_px)
            * (TYPICAL_SIGNIFICANCE / significance.max(0.25 * TYPICAL_SIGNIFICANCE)).powi(2)
    };
    let betas: Vec<f32> = sigmas.iter().zip(significances).map(stiffness).collect();
    let junction_ends = [0, last].into_iter().zip(degrees).filter(|end| end.1 > 1);
    let pinned: Vec<(usize, Vec2)> = junction_ends.map(|end| (end.0, points[end.0])).collect();
    let mut gammas = vec![1.0; last + 1];
    pinned.iter().for_each(|&(index, _)| gammas[index] = PINNED);
    let is_in_blob = |index: usize| {
        let blob = blob_radius_px(sigmas[index]) / SPACING_PX;
        (degrees[0] > 2 && (index as f32) < blob) || (degrees[1] > 2 && ((last - index) as f32) < blob)
    };
    for _ in 0..CENTRING_STEPS {
        let target = |index: usize| {
            let (at, normal) = (points[index], tangent(&points, index).perp());
            if gammas[index] == PINNED || is_in_blob(index) || typical_depths[index] <= 0.0 {
                return at;
            }
            let scale = scales::nearest(&ridges.scales, sigmas[index]);
            let probe = 0.7 * scale.sigma_px * normal;
            let slope = scale.depth(at + probe, normal) - scale.depth(at - probe, normal);
            at + (0.6 * slope / typical_depths[index]).clamp(-0.5, 0.5) * probe
        };
        let sides = (0..=last).map(|index| f64::from(gammas[index]) * target(index).as_dvec2()).collect();
        points = Banded::of_snake(&gammas, 0.0, &betas).solve(sides);
        pinned.iter().for_each(|&(index, point)| points[index] = point);
    }
    points
}

/// Trims a loose start to where the line begins in the image, or extends it there if it `may_grow`.
pub(super) fn fit_start(points: &mut Vec<Vec2>, ridges: &Ridges, may_grow: bool) {
    let sigma_px = sigmas_px(points, ridges)[0];
    let reach = ((4.0 + 6.0 * sigma_px) / SPACING_PX) as usize;
    let inner = &points[..points.len().min(3 * reach)];
    let mut found = depths(inner, &vec![sigma_px; inner.len()], ridges);
    let min_depth = END_SHARE * quantile(&mut found.clone(), 0.6);
    found.truncate(reach.min(points.len() / 2));
    let first = found.iter().position(|&depth| depth >= min_depth).unwrap_or(found.len().saturating_sub(1));
    points.drain(..first);
    if may_grow && min_depth > 0.0 {
        let heading = (points[0] - point_at(points, 3.0 + 2.0 * sigma_px)).normalize_or(Vec2::X);
        let (scale, start) = (scales::nearest(&ridges.scales, sigma_px), points[0]);
        let ahead = (1..=2 * reach).map(|step| start + 0.25 * SPACING_PX * step as f32 * heading);
        let on_line =
            ahead.take_while(|&at| ridges.contains(at) && scale.depth(at, heading.perp()) >= min_depth);
        points.splice(..0, on_line.last());
    }
}

/// Whether each point lies on blank paper, next to ink too strong to have simply faded.
pub(super) fn blank_points(points: &[Vec2], ridges: &Ridges) -> Vec<bool> {
    /// How many points to either side are searched for ink.
    const NEAR: usize = 5;
    let (field, finest) = (&ridges.field, &ridges.scales[0]);
    let ink = |&at: &Vec2| {
        let pixel = field.height.index(at);
        if field.significance.values[pixel] > INK_SIGNIFICANCE { field.height.values[pixel] } else { 0.0 }
    };
    let inks: Vec<f32> = points.iter().map(ink).collect();
    let is_blank = |index: usize| {
        let nearby = &inks[index.saturating_sub(NEAR)..inks.len().min(index + NEAR + 1)];
        let ink = nearby.iter().copied().fold(0.0, f32::max);
        ink > INK_CONTRAST && {
            // In a junction the paper shows only in some directions.
            let (at, radius_px) = (points[index], 2.0 + 3.0 * ridges.sigma_px(points[index]).max(2.0));
            let around = DIRECTIONS.iter().step_by(2).flat_map(|&direction| {
                [0.5, -0.5, 1.0, -1.0].map(|share| at + share * radius_px * direction)
            });
            let (palest, darkest) = around
                .map(|at| finest.sample(at))
                .fold((f32::MIN, f32::MAX), |range, tone| (range.0.max(tone), range.1.min(tone)));
            let here = finest.sample(at);
            palest - here < BLANK_SHARE * ink && here - darkest > BLANK_SHARE * ink
        }
    };
    (0..points.len()).map(is_blank).collect()
}

/// Whether each point lies in the faint trough that sharpening or a lens leaves along an object's edge.
pub(super) fn ringing_points(points: &[Vec2], sigmas_px: &[f32], ridges: &Ridges) -> Vec<bool> {
    let is_ringing = |(index, &sigma_px): (usize, &f32)| {
        let (at, normal, scale) =
            (points[index], tangent(points, index).perp(), scales::nearest(&ridges.scales, sigma_px));
        let darkest = scale.sample(at) - (EDGE_DEPTHS * ridges.field.height.sample(at)).max(EDGE_CONTRAST);
        // It must be dark at both distances. Otherwise it is another line, not an edge.
        [normal, -normal].into_iter().any(|side| {
            [1.0, 2.0]
                .into_iter()
                .all(|share| scale.sample(at + share * (EDGE_PX + EDGE_SIGMAS * sigma_px) * side) < darkest)
        })
    };
    sigmas_px.iter().enumerate().map(is_ringing).collect()
}

/// The full width at half depth, and the depth in log brightness, of a line's mean cross-section.
pub(super) fn measure(points: &[Vec2], ridges: &Ridges) -> (f32, f32) {
    /// Samples on each side of the centre.
    const SIDE: usize = 16;
    let sigma_px = quantile(&mut sigmas_px(points, ridges), 0.5);
    let step_px = (1.0 + 1.2 * WIDTH_PER_SIGMA * sigma_px) / SIDE as f32;
    // The ends lie in junctions, or fade.
    let margin = ((blob_radius_px(sigma_px) / SPACING_PX) as usize).min((points.len() - 1) / 3);
    let middle = margin..points.len() - margin;
    let mut section = [0.0; SIDE + 1];
    for index in middle.clone() {
        let across = step_px * polyline::tangent(points, index).perp();
        for (step, sum) in section.iter_mut().enumerate() {
            let sides =
                [1.0, -1.0].map(|side| ridges.scales[0].sample(points[index] + side * step as f32 * across));
            *sum += 0.5 * (sides[0] + sides[1]) / middle.len() as f32;
        }
    }
    let bottom = section[..SIDE / 2].iter().copied().fold(f32::MAX, f32::min);
    let rim = section[SIDE / 2..].iter().copied().fold(bottom, f32::max);
    let half = 0.5 * (bottom + rim);
    let rising = (0..SIDE).find(|&step| section[step] <= half && section[step + 1] > half);
    let blurred_px = rising.map_or(WIDTH_PER_SIGMA * sigma_px, |step| {
        2.0 * step_px * (step as f32 + (half - section[step]) / (section[step + 1] - section[step]))
    });
    // Removes the blur. Fourth powers model how it widens a thin bar a lot and a wide bar not at all.
    ((blurred_px.powi(4) - BLUR_WIDTH_PX.powi(4)).max(1.0).powf(0.25), rim - bottom)
}

/// The width at even steps from end to end, each measured over a few widths. `mean_px` is that of the whole line.
pub(super) fn widths_along(points: &[Vec2], ridges: &Ridges, mean_px: f32) -> Vec<f32> {
    let half_window = ((6.0 + 2.0 * mean_px) / SPACING_PX) as usize;
    let (last, steps) = (points.len() - 1, (points.len() / half_window).max(1));
    let width_at = |step: usize| {
        let first =
            (step * last / steps).saturating_sub(half_window).min(last.saturating_sub(2 * half_window));
        // Stains and junctions give wild values.
        measure(&points[first..=last.min(first + 2 * half_window)], ridges)
            .0
            .clamp(0.3 * mean_px, 2.5 * mean_px)
    };
    let widths: Vec<f32> = (0..=steps).map(width_at).collect();
    (0..=steps)
        .map(|step| {
            0.25 * (widths[step.saturating_sub(1)] + 2.0 * widths[step] + widths[steps.min(step + 1)])
        })
        .collect()
}
