//! The multi-scale ridge measure, which is all that the snakes read of the image.

use std::f32::consts::PI;

use glam::{IVec2, Vec2};

use super::field::{Field, SALIENT};
use super::filter::{DIRECTIONS, Response, edge_bound, respond};
use super::noise::{self, BLOCK};
use super::plane::Plane;
use super::progress_range::ProgressRange;
use super::scales::{self, Scale, WIDTH_PER_SIGMA};
use super::tone::Tone;
use super::{Lines, Options};
use crate::Result;

/// The usual maximum width: this share of the longer side, and at least `USUAL_WIDTH_PX`.
const USUAL_WIDTH_SHARE: f32 = 0.025;
const USUAL_WIDTH_PX: f32 = 10.0;
/// Lines up to this many times wider are mostly stains and shadows, so they need much more contrast.
const UNUSUAL_WIDTHS: f32 = 2.5;
/// The noise floor, in quantisation steps, because rounding leaves bands in a smooth gradient.
const ROUNDING_NOISE: f32 = 0.12;
/// A single point's flanks are this many sigmas away. The slope between them is penalised by this factor.
const POINT_FLANK_SIGMAS: f32 = 2.5;
const POINT_SLOPE_PENALTY: f32 = 0.3;
/// A point's contrast is capped at this many times its depth below the background, so that the gap between
/// two pale stones is not a crack. The background is the image `BACKGROUND_SCALES` scales coarser.
const BACKGROUND_FACTOR: f32 = 2.0;
const BACKGROUND_SCALES: usize = 4;
/// A single point's contrast is this many times noisier than a strip's.
const POINT_NOISE_FACTOR: f32 = 2.0;
/// Bright lines are chosen when they outweigh dark ones by this factor.
const BRIGHT_MARGIN: f32 = 2.5;

/// Full-size fields that the snakes read. Lines are dark in `scales`, whatever they are in the photograph.
pub(super) struct Ridges {
    pub field: Field,
    pub scales: Vec<Scale>,
    /// For each searched scale, the noise level in each block.
    noise_levels: Vec<Option<Plane>>,
    /// Dark or bright.
    pub lines: Lines,
}

/// The limits of the search, in px of the working image.
struct Search {
    narrowest_px: f32,
    usual_px: f32,
    min_noise: f32,
}

impl Ridges {
    pub fn measure(tone: Tone, options: &Options, progress: &ProgressRange) -> Result<Self> {
        let longer_px = tone.plane.width.max(tone.plane.height) as f32;
        let usual_px = (USUAL_WIDTH_SHARE * longer_px).max(USUAL_WIDTH_PX);
        let [narrowest_px, usual_px, widest_px] = match options.line_width {
            Some([min, max]) => [min, max, max].map(|px| (px as f32 / tone.reduction as f32).min(longer_px)),
            None => [0.0, usual_px, UNUSUAL_WIDTHS * usual_px],
        };
        let search = Search { narrowest_px, usual_px, min_noise: ROUNDING_NOISE * tone.quantum };
        let mut scales = scales::build(tone.plane, widest_px, &progress.part(0.0, 0.12))?;
        let invert =
            |scales: &mut [Scale]| scales.iter_mut().for_each(|scale| scale.plane.change(|tone| -tone));
        let mut lines = if options.lines == Lines::Bright { Lines::Bright } else { Lines::Dark };
        if lines == Lines::Bright {
            invert(&mut scales);
        }
        let (mut field, mut noise_levels, [dark, bright]) =
            filter_scales(&scales, &search, &progress.part(0.12, 0.9))?;
        if options.lines == Lines::Auto && bright > BRIGHT_MARGIN * dark {
            lines = Lines::Bright;
            drop(field);
            invert(&mut scales);
            (field, noise_levels, _) = filter_scales(&scales, &search, &progress.part(0.9, 1.0))?;
        }
        let clutter = field.discount_clutter(options.gain());
        for noise in noise_levels.iter_mut().flatten() {
            noise.change(|noise| noise.hypot(clutter) / options.gain());
        }
        progress.advance_to(1.0)?;
        Ok(Self { field, scales, noise_levels, lines })
    }

    pub fn size(&self) -> Vec2 {
        Vec2::new(self.field.height.width as f32, self.field.height.height as f32)
    }

    pub fn contains(&self, at: Vec2) -> bool {
        at.cmpge(Vec2::ZERO).all() && at.cmple(self.size()).all()
    }

    /// A unit vector along the line at a point, of either sign.
    pub fn direction(&self, at: Vec2) -> Vec2 {
        DIRECTIONS[usize::from(self.field.shapes[self.field.height.index(at)][0])]
    }

    pub fn sigma_px(&self, at: Vec2) -> f32 {
        self.scales[usize::from(self.field.shapes[self.field.height.index(at)][1])].sigma_px
    }

    /// The ridge measure of a single point, for a line along the unit `tangent`.
    pub fn point_contrast(&self, scale: usize, at: Vec2, tangent: Vec2) -> f32 {
        let own = &self.scales[scale];
        let flank = POINT_FLANK_SIGMAS * own.sigma_px * tangent.perp();
        let [left, middle, right] = [at - flank, at, at + flank].map(|at| own.sample(at));
        let background = self.scales[(scale + BACKGROUND_SCALES).min(self.scales.len() - 1)].sample(at);
        let (contrast, slope) = (0.5 * (left + right) - middle, 0.5 * (left - right).abs());
        (contrast - POINT_SLOPE_PENALTY * slope)
            .min(edge_bound(contrast, slope))
            .min(BACKGROUND_FACTOR * (background - middle))
    }

    /// The noise level of [`Self::point_contrast`]. Infinite at a scale that is not searched.
    pub fn point_noise(&self, scale: usize, at: Vec2) -> f32 {
        let at = at / (BLOCK * self.scales[scale].stride_px) as f32;
        self.noise_levels[scale].as_ref().map_or(f32::INFINITY, |noise| POINT_NOISE_FACTOR * noise.sample(at))
    }

    /// Records a point of a line found by a later stage, except where the field already has more evidence.
    pub fn mark(&mut self, point: Vec2, tangent: Vec2, scale: usize, significance: f32) {
        let direction = (tangent.to_angle() / PI * DIRECTIONS.len() as f32).round() as i32;
        let shape = [direction.rem_euclid(DIRECTIONS.len() as i32) as u8, scale as u8];
        for offset in (-2..=2).flat_map(|y| (-2..=2).map(move |x| IVec2::new(x, y))) {
            let at = (point + offset.as_vec2()).floor() + 0.5;
            if self.evidence(at, tangent) <= significance {
                let pixel = self.field.height.index(at);
                (self.field.significance.values[pixel], self.field.shapes[pixel]) = (significance, shape);
            }
        }
    }

    /// The significance of a line through a point along the unit `tangent`.
    pub fn evidence(&self, at: Vec2, tangent: Vec2) -> f32 {
        // 1 within 30 degrees of the detected direction, and 0 beyond 55.
        let agreement = ((self.direction(at).dot(tangent).abs() - 0.57) / 0.3).clamp(0.0, 1.0);
        if self.contains(at) { agreement * self.field.significance.sample(at) } else { 0.0 }
    }
}

/// The field of dark lines, each scale's noise, and the total strengths of the dark and the bright lines.
fn filter_scales(
    scales: &[Scale],
    search: &Search,
    progress: &ProgressRange,
) -> Result<(Field, Vec<Option<Plane>>, [f32; 2])> {
    let is_searched = |index: usize| {
        index + 1 == scales.len() || 1.2 * WIDTH_PER_SIGMA * scales[index].sigma_px >= search.narrowest_px
    };
    let all_pixels: usize = scales.iter().map(|scale| scale.plane.values.len()).sum();
    let background_slopes = noise::background_slopes(&scales[0].plane);
    let (mut weights, mut pixels_done, mut index) = ([0.0; 2], 0, 0);
    let mut fields: Vec<Field> = Vec::new();
    let mut noise_levels = vec![None; scales.len()];
    let mut finer_heights: Option<Plane> = None;
    for octave in scales.chunk_by(|one, next| one.stride_px == next.stride_px) {
        let mut field = Field::empty(&octave[0].plane);
        for scale in octave {
            if is_searched(index) {
                let (response, noise) = respond_with_noise(scale, &background_slopes, search, progress)?;
                // Area over sigma is length. Dividing by sigma again favours thin lines over painted bands.
                let weight = (scale.stride_px as f32 / scale.sigma_px).powi(2);
                weights[0] += weight * salient_contrast(&response.dark, 1, &noise);
                weights[1] += weight * salient_contrast(&response.bright, 2, &noise);
                field.merge_scale(&response, &noise, index as u8, scale.sigma_px);
                noise_levels[index] = Some(noise);
            }
            (index, pixels_done) = (index + 1, pixels_done + scale.plane.values.len());
            progress.advance_to(pixels_done as f32 / all_pixels as f32)?;
        }
        finer_heights = Some(match finer_heights {
            Some(mut finer_heights) => {
                field.suppress_near(&finer_heights);
                finer_heights.combine(&field.height, f32::max);
                finer_heights.max_pooled()
            }
            None => field.height.max_pooled(),
        });
        fields.push(field);
    }
    let mut field = fields.remove(fields.len() - 1);
    for mut finer in fields.into_iter().rev() {
        progress.check()?;
        finer.merge_coarser(&field);
        field = finer;
    }
    Ok((field, noise_levels, weights))
}

/// A scale's ridge measure, and the noise level in each of its blocks.
fn respond_with_noise(
    scale: &Scale,
    background_slopes: &Plane,
    search: &Search,
    progress: &ProgressRange,
) -> Result<(Response, Plane)> {
    let (floor, mut spread) =
        (search.min_noise / scale.sigma_px.sqrt(), noise::bound(background_slopes, scale));
    let excess = (WIDTH_PER_SIGMA * scale.sigma_px / (1.2 * search.usual_px)).max(1.0);
    let response = respond(scale, &noise::smoothed(&spread, floor), excess == 1.0, progress)?;
    spread.combine(&response.spread, f32::min);
    let mut noise = noise::smoothed(&spread, floor);

    noise.change(|value| value * excess * excess);
    Ok((response, noise))
}

/// The sum of the contrasts well above the noise, at every second pixel of every second row. `contrasts` is
/// already subsampled by `stride`.
fn salient_contrast(contrasts: &Plane, stride: usize, noise: &Plane) -> f32 {
    let (step, block) = (2 / stride, BLOCK / stride);
    let mut sum = 0.0;
    for y in (0..contrasts.height).step_by(step) {
        for (values, noise) in contrasts.row(y as isize).chunks(block).zip(noise.row((y / block) as isize)) {
            sum +=
                f64::from(values.iter().step_by(step).filter(|&&value| value > SALIENT * noise).sum::<f32>());
        }
    }
    sum as f32
}
