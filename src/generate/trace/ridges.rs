//! The ridge measure over all scales: what the snakes see of the picture.

use std::f32::consts::PI;

use glam::{IVec2, Vec2};

use super::field::{Field, PLAIN};
use super::filter::{DIRECTIONS, Response, edge_bound, respond};
use super::grain::{self, BLOCK};
use super::meter::Meter;
use super::plane::Plane;
use super::scales::{self, Scale, WIDTH_PER_SIGMA};
use super::tone::Tone;
use super::{Lines, Options};
use crate::Result;

/// Lines are expected up to this share of the longer side, and at least up to so many px.
const USUAL_WIDTH_SHARE: f32 = 0.025;
const USUAL_WIDTH_PX: f32 = 10.0;
/// Wider ones, up to this many times as wide, are mostly stains and shadows and must be much plainer.
const UNUSUAL_WIDTHS: f32 = 2.5;
/// The least grain, in steps of the stored values: rounding leaves bands in a smooth gradient.
const ROUNDING_GRAIN: f32 = 0.12;
/// A single point's flanks are this many deviations away, and a slope between them costs this share.
const POINT_FLANK_SIGMAS: f32 = 2.5;
const POINT_SLOPE_PENALTY: f32 = 0.3;
/// Between two pale stones is no crack: a point counts for at most this many times its depth below
/// the ground, which is the picture so many scales coarser.
const GROUND_FACTOR: f32 = 2.0;
const GROUND_SCALES: usize = 4;
/// A point's contrast varies this much more than a strip's.
const POINT_GRAINS: f32 = 2.0;
/// Bright lines are chosen when they outweigh dark ones by this factor.
const BRIGHT_HANDICAP: f32 = 2.5;

/// Full-size fields that the snakes read. Lines are dark in `scales`, whatever they are in the photograph.
pub(super) struct Ridges {
    pub field: Field,
    pub scales: Vec<Scale>,
    /// For each scale that is sought, the grain in each of its blocks.
    grains: Vec<Option<Plane>>,
    /// Dark or bright.
    pub lines: Lines,
}

/// What is sought, in the working picture's px.
struct Search {
    narrowest_px: f32,
    usual_px: f32,
    least_grain: f32,
}

impl Ridges {
    pub fn measure(tone: Tone, options: &Options, meter: &Meter) -> Result<Self> {
        let longer_px = tone.plane.width.max(tone.plane.height) as f32;
        let usual_px = (USUAL_WIDTH_SHARE * longer_px).max(USUAL_WIDTH_PX);
        let [narrowest_px, usual_px, widest_px] = match options.line_width {
            Some([least, most]) => {
                [least, most, most].map(|px| (px as f32 / tone.reduction as f32).min(longer_px))
            }
            None => [0.0, usual_px, UNUSUAL_WIDTHS * usual_px],
        };
        let search = Search { narrowest_px, usual_px, least_grain: ROUNDING_GRAIN * tone.quantum };
        let mut scales = scales::build(tone.plane, widest_px, &meter.part(0.0, 0.12))?;
        let turn_over =
            |scales: &mut [Scale]| scales.iter_mut().for_each(|scale| scale.plane.change(|tone| -tone));
        let mut lines = if options.lines == Lines::Bright { Lines::Bright } else { Lines::Dark };
        if lines == Lines::Bright {
            turn_over(&mut scales);
        }
        let (mut field, mut grains, [dark, bright]) = survey(&scales, &search, &meter.part(0.12, 0.9))?;
        if options.lines == Lines::Auto && bright > BRIGHT_HANDICAP * dark {
            lines = Lines::Bright;
            drop(field);
            turn_over(&mut scales);
            (field, grains, _) = survey(&scales, &search, &meter.part(0.9, 1.0))?;
        }
        let clutter = field.discount_clutter(options.gain());
        for grain in grains.iter_mut().flatten() {
            grain.change(|grain| grain.hypot(clutter) / options.gain());
        }
        meter.reach(1.0)?;
        Ok(Self { field, scales, grains, lines })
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

    /// As the ridge measure, but of one point of a line along the unit `tangent`.
    pub fn point_contrast(&self, scale: usize, at: Vec2, tangent: Vec2) -> f32 {
        let own = &self.scales[scale];
        let flank = POINT_FLANK_SIGMAS * own.sigma_px * tangent.perp();
        let [left, middle, right] = [at - flank, at, at + flank].map(|at| own.sample(at));
        let ground = self.scales[(scale + GROUND_SCALES).min(self.scales.len() - 1)].sample(at);
        let (contrast, slope) = (0.5 * (left + right) - middle, 0.5 * (left - right).abs());
        (contrast - POINT_SLOPE_PENALTY * slope)
            .min(edge_bound(contrast, slope))
            .min(GROUND_FACTOR * (ground - middle))
    }

    /// What grain amounts to in [`Self::point_contrast`]. Infinite at a scale that is not sought.
    pub fn point_grain(&self, scale: usize, at: Vec2) -> f32 {
        let at = at / (BLOCK * self.scales[scale].stride_px) as f32;
        self.grains[scale].as_ref().map_or(f32::INFINITY, |grain| POINT_GRAINS * grain.sample(at))
    }

    /// Records a point of a line that was found by other means, unless the field shows it more plainly.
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
        // Full within 30 degrees of the line that is there, and none beyond 55.
        let agreement = ((self.direction(at).dot(tangent).abs() - 0.57) / 0.3).clamp(0.0, 1.0);
        if self.contains(at) { agreement * self.field.significance.sample(at) } else { 0.0 }
    }
}

/// The field of dark lines, each scale's grain, and the weights of the dark and the bright lines.
fn survey(scales: &[Scale], search: &Search, meter: &Meter) -> Result<(Field, Vec<Option<Plane>>, [f32; 2])> {
    let is_sought = |index: usize| {
        index + 1 == scales.len() || 1.2 * WIDTH_PER_SIGMA * scales[index].sigma_px >= search.narrowest_px
    };
    let all_pixels: usize = scales.iter().map(|scale| scale.plane.values.len()).sum();
    let ground_slopes = grain::ground_slopes(&scales[0].plane);
    let (mut weights, mut pixels_done, mut index) = ([0.0; 2], 0, 0);
    let mut fields: Vec<Field> = Vec::new();
    let mut grains = vec![None; scales.len()];
    let mut rivals: Option<Plane> = None;
    for octave in scales.chunk_by(|one, next| one.stride_px == next.stride_px) {
        let mut field = Field::empty(&octave[0].plane);
        for scale in octave {
            if is_sought(index) {
                let (response, grain) = respond_with_grain(scale, &ground_slopes, search, meter)?;
                // Pixels over the deviation are a length, and a second division favours thin lines over paint.
                let weight = (scale.stride_px as f32 / scale.sigma_px).powi(2);
                weights[0] += weight * plain_contrast(&response.dark, 1, &grain);
                weights[1] += weight * plain_contrast(&response.bright, 2, &grain);
                field.admit(&response, &grain, index as u8, scale.sigma_px);
                grains[index] = Some(grain);
            }
            (index, pixels_done) = (index + 1, pixels_done + scale.plane.values.len());
            meter.reach(pixels_done as f32 / all_pixels as f32)?;
        }
        rivals = Some(match rivals {
            Some(mut rivals) => {
                field.yield_to(&rivals);
                rivals.combine(&field.height, f32::max);
                rivals.peaks()
            }
            None => field.height.peaks(),
        });
        fields.push(field);
    }
    let mut field = fields.remove(fields.len() - 1);
    for mut finer in fields.into_iter().rev() {
        meter.check()?;
        finer.admit_coarser(&field);
        field = finer;
    }
    Ok((field, grains, weights))
}

/// A scale's ridge measure, and the grain in each of its blocks.
fn respond_with_grain(
    scale: &Scale,
    ground_slopes: &Plane,
    search: &Search,
    meter: &Meter,
) -> Result<(Response, Plane)> {
    let (floor, mut spread) =
        (search.least_grain / scale.sigma_px.sqrt(), grain::bound(ground_slopes, scale));
    let excess = (WIDTH_PER_SIGMA * scale.sigma_px / (1.2 * search.usual_px)).max(1.0);
    let response = respond(scale, &grain::even_out(&spread, floor), excess == 1.0, meter)?;
    spread.combine(&response.spread, f32::min);
    let mut grain = grain::even_out(&spread, floor);

    grain.change(|value| value * excess * excess);
    Ok((response, grain))
}

/// The sum of the contrasts that stand clear of the grain, at every second pixel of every second row.
/// `contrasts` holds every `stride`-th.
fn plain_contrast(contrasts: &Plane, stride: usize, grain: &Plane) -> f32 {
    let (step, block) = (2 / stride, BLOCK / stride);
    let mut sum = 0.0;
    for y in (0..contrasts.height).step_by(step) {
        for (values, grain) in contrasts.row(y as isize).chunks(block).zip(grain.row((y / block) as isize)) {
            sum +=
                f64::from(values.iter().step_by(step).filter(|&&value| value > PLAIN * grain).sum::<f32>());
        }
    }
    sum as f32
}
