//! Image quilting with rotated patches of a sample, aligned to a field.
//!
//! Patches are placed row by row, as in Efros and Freeman 2001. Each is rotated so that the sample's grain
//! follows the field at its centre, and is the best match to its overlap among some hundreds of candidates. A
//! feathered minimum-error cut joins it on each overlapping side.

use kurbo::{Point, Vec2};

use super::pixel::Pixel;
use super::seam::{feathered, min_error_cut};
use crate::curves::grid::Grid;
use crate::generate::field::Field;
use crate::{Error, Progress, Result};

/// The positions in the sample that are tried for each patch. Trying them all would repeat the same few.
const CANDIDATES: usize = 400;
/// The limit on the overlap pixels that are compared.
const PROBES: usize = 256;
const MIN_PATCH_PIXELS: usize = 8;
const MAX_DEFAULT_PATCH_PIXELS: usize = 48;
/// The shortest side of a sample that has room to turn the smallest patch, and a choice of places.
pub(super) const MIN_SAMPLE_PIXELS: u32 = 24;

pub(super) struct Quilting<'a, P> {
    field: &'a Field,
    /// Its page is its size in pixels.
    sample: &'a Grid<P>,
    grain_radians: f64,
    patch: usize,
    overlap: usize,
    /// How far a patch's middle keeps from the sample's edges.
    margin: usize,
    image: Grid<Option<P>>,
}

/// The pixels of one patch.
struct Footprint {
    origin: [usize; 2],
    size: [usize; 2],
    /// Along each axis, whether it overlaps earlier patches at its start and at its end.
    overlaps: [[bool; 2]; 2],
}

impl<'a, P: Pixel> Quilting<'a, P> {
    pub fn new(
        field: &'a Field,
        sample: &'a Grid<P>,
        grain_degrees: Option<f64>,
        patch: Option<u32>,
        size: [usize; 2],
    ) -> Result<Self> {
        let (domain, shorter) = (field.domain(), sample.size[0].min(sample.size[1]));
        // A patch must fit in the sample when turned, and must not wrap round onto itself.
        let max_side = (shorter * 3 / 5).min(if domain.tile { size[0].min(size[1]) } else { usize::MAX });
        if max_side < MIN_PATCH_PIXELS {
            return Err(Error::Invalid(format!(
                "the image is too small to tile with patches; give it {MIN_PATCH_PIXELS} pixels a side or more"
            )));
        }
        let patch =
            patch.map_or((shorter / 3).min(MAX_DEFAULT_PATCH_PIXELS).min(max_side), |patch| patch as usize);
        if !(MIN_PATCH_PIXELS..=max_side).contains(&patch) {
            return Err(Error::Invalid(format!(
                "the patch is {patch} pixels; with this sample and size give from {MIN_PATCH_PIXELS} to {max_side}"
            )));
        }
        let grain_radians = grain_degrees.map_or_else(|| grain_of(sample), f64::to_radians);
        let margin = (patch as f64 * std::f64::consts::FRAC_1_SQRT_2).ceil() as usize;
        Ok(Self {
            field,
            sample,
            grain_radians,
            patch,
            overlap: patch / 3,
            margin,
            image: domain.filled_grid(size, None),
        })
    }

    /// The image, row by row.
    pub fn image(mut self, random: &mut fastrand::Rng, progress: &Progress) -> Result<Vec<P>> {
        let (size, tile) = (self.image.size, self.field.domain().tile);
        let counts = size.map(|side| side.div_ceil(self.patch - self.overlap));
        progress.expect(counts[0] * counts[1]);
        let mut headings: Vec<Vec2> = Vec::new();
        for index in 0..counts[0] * counts[1] {
            progress.check()?;
            let cell = [index % counts[0], index / counts[0]];
            let start = |axis: usize, step: usize| (cell[axis] + step) * size[axis] / counts[axis];
            let is_last = |axis: usize| cell[axis] + 1 == counts[axis];
            let footprint = Footprint {
                origin: [0, 1].map(|axis| start(axis, 0)),
                size: [0, 1].map(|axis| {
                    start(axis, 1) - start(axis, 0) + if tile || !is_last(axis) { self.overlap } else { 0 }
                }),
                overlaps: [0, 1].map(|axis| [cell[axis] > 0, tile && is_last(axis)]),
            };
            // Where the field leaves a choice, or vanishes, a patch follows its neighbour.
            let neighbour = index.checked_sub(if cell[0] > 0 { 1 } else { counts[0] });
            let before = neighbour.map_or(Vec2::new(1.0, 0.0), |neighbour| headings[neighbour]);
            let middle = self.image.centre(self.pixel(&footprint, footprint.size.map(|side| side / 2)));
            headings.push(self.field.along(middle, before).unwrap_or(before));
            self.paste(&footprint, headings[index], random);
            progress.advance();
        }
        Ok(self.image.values.into_iter().map(Option::unwrap_or_default).collect())
    }

    fn pixel(&self, footprint: &Footprint, at: [usize; 2]) -> usize {
        self.image.index([0, 1].map(|axis| (footprint.origin[axis] + at[axis]) as i64))
    }

    fn paste(&mut self, footprint: &Footprint, heading: Vec2, random: &mut fastrand::Rng) {
        let [width, height] = footprint.size;
        let across = Vec2::from_angle(self.grain_radians - heading.atan2());
        let pixels = || (0..height).flat_map(|y| (0..width).map(move |x| [x, y]));
        // From the middle of the patch in the sample.
        let offsets: Vec<Vec2> = pixels()
            .map(|[x, y]| {
                (x as f64 - (width / 2) as f64) * across + (y as f64 - (height / 2) as f64) * across.turn_90()
            })
            .collect();
        let old: Vec<Option<P>> = pixels().map(|at| self.image.values[self.pixel(footprint, at)]).collect();
        let middle = self.best_match(&offsets, &old, random);
        let new: Vec<P> = offsets.iter().map(|&offset| self.sample.at(middle + offset)).collect();
        let error = |(old, &new): (&Option<P>, &P)| old.map_or(0.0, |old| old.squared_difference(new));
        let errors: Vec<f32> = old.iter().zip(&new).map(error).collect();
        let weights = self.weights(footprint, &errors);
        for (index, at) in pixels().enumerate() {
            let (pixel, weight) = (self.pixel(footprint, at), weights[index]);
            self.image.values[pixel] =
                Some(old[index].map_or(new[index], |old| old * (1.0 - weight) + new[index] * weight));
        }
    }

    /// The position in the sample for a patch's centre.
    fn best_match(&self, offsets: &[Vec2], old: &[Option<P>], random: &mut fastrand::Rng) -> Point {
        let [width, height] = self.sample.size;
        let stride = |offset: &Vec2| offset.y.round() as isize * width as isize + offset.x.round() as isize;
        let overlap = offsets.iter().zip(old).filter_map(|(offset, &old)| Some((stride(offset), old?)));
        let mut probes: Vec<(isize, P)> = overlap.collect();
        // In random order, the first few probes are enough to reject a poor match.
        random.shuffle(&mut probes);
        probes.truncate(PROBES);
        let (mut best, mut min_error) = (0, f32::INFINITY);
        for _ in 0..CANDIDATES {
            // Drawn as u32, for the same numbers on every platform.
            let [x, y] = [width, height]
                .map(|side| random.u32(self.margin as u32..(side - self.margin) as u32) as usize);
            let middle = y * width + x;
            let error = probes.iter().try_fold(0.0, |sum, &(stride, old)| {
                Some(sum + old.squared_difference(self.sample.values[middle.wrapping_add_signed(stride)]))
                    .filter(|&sum| sum < min_error)
            });
            if let Some(error) = error {
                (best, min_error) = (middle, error);
            }
        }
        self.sample.centre(best)
    }

    /// The new patch's blend weight at each of its pixels.
    fn weights(&self, footprint: &Footprint, errors: &[f32]) -> Vec<f32> {
        let mut weights = vec![1.0_f32; errors.len()];
        let strides = [1, footprint.size[0]];
        let sides = [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter();
        for (axis, side) in sides.filter(|&(axis, side)| footprint.overlaps[axis][side]) {
            let width = self.overlap.min(footprint.size[axis]);
            let index = |along: usize, depth: usize| {
                along * strides[1 - axis]
                    + (side * (footprint.size[axis] - 1)).abs_diff(depth) * strides[axis]
            };
            let strip = (0..footprint.size[1 - axis])
                .flat_map(|along| (0..width).map(move |depth| errors[index(along, depth)]));
            for (along, cut) in min_error_cut(strip.collect(), width).into_iter().enumerate() {
                for depth in 0..width {
                    let weight = &mut weights[index(along, depth)];
                    *weight = weight.min(feathered(depth, cut, width, 1 + width / 8));
                }
            }
        }
        weights
    }
}

/// The angle along which a sample changes least, from its summed structure tensor (Bigun and Granlund 1987).
fn grain_of<P: Pixel>(sample: &Grid<P>) -> f64 {
    let mut doubled = Vec2::ZERO;
    // A million pixels are plenty.
    for y in (1..sample.size[1] as i64 - 1).step_by(1 + sample.values.len() / 1_000_000) {
        for x in 1..sample.size[0] as i64 - 1 {
            let at = |across: i64, down: i64| {
                f64::from(sample.values[sample.index([x + across, y + down])].brightness())
            };
            // Scharr's weights, with which fine stripes give their true angle.
            let weighted = |change: &dyn Fn(i64) -> f64| 3.0 * (change(-1) + change(1)) + 10.0 * change(0);
            let (right, down) = (weighted(&|y| at(1, y) - at(-1, y)), weighted(&|x| at(x, 1) - at(x, -1)));
            doubled += Vec2::new(down * down - right * right, -2.0 * right * down);
        }
    }
    0.5 * doubled.atan2()
}
