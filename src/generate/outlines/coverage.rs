//! The share of each pixel that ink covers.
//!
//! The threshold only says which colours are ink. An edge lies halfway between the colours on its two
//! sides, so that pale and dark shapes both keep their size.

use rayon::prelude::*;

use super::contrast::THRESHOLD;
use super::plane::Plane;

/// A pixel is flat, and so shows a colour of the picture, if its neighbours differ by less than this
/// share of the strongest contrast.
const FLAT_SHARE: f32 = 0.08;
/// How far from an edge its two colours are looked for.
const REACH_PX: usize = 3;
/// A picture with no more contrast than this is blank.
const FAINTEST: f32 = 0.04;
/// What `edge_width_px` gives for a sharp picture, a soft one, and the sharpest that is worth reducing.
const SHARP_EDGE_PX: f32 = 1.1;
const SOFT_EDGE_PX: f32 = 1.7;
const BLURRED_EDGE_PX: f32 = 2.5;

/// The coverage, and whether its edges are soft. A blurred or enlarged picture is reduced until it is sharp.
pub(super) fn of(mut contrast: Plane, threshold: Option<f32>, invert: bool) -> (Plane, bool) {
    let strongest = strongest(&contrast);
    let threshold = threshold.unwrap_or((0.5 * strongest).clamp(FAINTEST, THRESHOLD));
    let edge_px = edge_width_px(&contrast, threshold);
    if edge_px > BLURRED_EDGE_PX {
        let factor = f64::from(edge_px / SHARP_EDGE_PX);
        contrast = Plane::reduced(contrast.width, contrast.height, factor, |x, y| contrast.at(x, y));
    }
    let is_flat = |index: usize| {
        let near = contrast.around(index % contrast.width, index / contrast.width, 1);
        let (least, greatest) = range(near.map(|index| contrast.values[index]));
        greatest - least < FLAT_SHARE * strongest
    };
    let is_flat: Vec<bool> = (0..contrast.values.len()).into_par_iter().map(is_flat).collect();
    let coverage = Plane::from_fn(contrast.width, contrast.height, |x, y| {
        let (paper, ink) = if is_flat[y * contrast.width + x] {
            // The ramp keeps the edge smooth where a gradient crosses the threshold.
            (0.95 * threshold, 1.05 * threshold)
        } else {
            sides(&contrast, &is_flat, x, y, threshold)
        };
        let share = ((contrast.at(x, y) - paper) / (ink - paper)).clamp(0.0, 1.0);
        if invert { 1.0 - share } else { share }
    });
    (coverage, (SOFT_EDGE_PX..=BLURRED_EDGE_PX).contains(&edge_px))
}

/// The contrasts of the paper and of the ink beside a pixel. Of several, those nearest the threshold are
/// taken, so that no gap opens between two inks.
fn sides(contrast: &Plane, is_flat: &[bool], x: usize, y: usize, threshold: f32) -> (f32, f32) {
    let (mut paper, mut ink, mut peak) = (0.0_f32, f32::INFINITY, 0.0_f32);
    for index in contrast.around(x, y, REACH_PX) {
        let value = contrast.values[index];
        peak = peak.max(value);
        if is_flat[index] && value < threshold {
            paper = paper.max(value);
        } else if is_flat[index] {
            ink = ink.min(value);
        }
    }
    // A thin line has no flat pixel.
    if peak < threshold { (threshold, 2.0 * threshold) } else { (paper, ink.min(peak)) }
}

fn range(values: impl Iterator<Item = f32>) -> (f32, f32) {
    values.fold((f32::INFINITY, 0.0), |(least, greatest), value| (least.min(value), greatest.max(value)))
}

/// The greatest contrast, a few stray pixels aside.
fn strongest(contrast: &Plane) -> f32 {
    let mut values = contrast.values.clone();
    let rank = values.len() - 1 - values.len() / 10_000;
    values.select_nth_unstable_by(rank, f32::total_cmp).1.max(FAINTEST)
}

/// The median, over the places where a row crosses the threshold, of the step's height over its steepest slope.
fn edge_width_px(contrast: &Plane, threshold: f32) -> f32 {
    const WINDOW_PX: usize = 12;
    let mut widths = Vec::new();
    for y in 0..contrast.height.saturating_sub(1) {
        let crosses = |&x: &usize| (contrast.at(x, y) < threshold) != (contrast.at(x + 1, y) < threshold);
        for x in (0..contrast.width - 1).filter(crosses) {
            let window = x.saturating_sub(WINDOW_PX)..(x + WINDOW_PX).min(contrast.width - 1);
            let (least, greatest) = range((window.start..=window.end).map(|x| contrast.at(x, y)));
            let slope = |x| {
                (contrast.at(x + 1, y) - contrast.at(x, y)).hypot(contrast.at(x, y + 1) - contrast.at(x, y))
            };
            widths.push((greatest - least) / range(window.map(slope)).1);
        }
    }
    let middle = widths.len() / 2;
    if widths.is_empty() { 0.0 } else { *widths.select_nth_unstable_by(middle, f32::total_cmp).1 }
}
