//! Patch-based transfer: turned patches of a sample, laid along a field.
//!
//! Patches go down row by row, as in Efros and Freeman 2001. Each is turned so that the sample's grain runs
//! along the field at its middle, and is the best of some hundreds at matching what it overlaps. A cut of
//! least error, feathered, then joins it on each such side.

use kurbo::{Point, Vec2};

use super::pixel::Pixel;
use super::seam::{feathered, least_error_cut};
use crate::curves::grid::Grid;
use crate::generate::field::Field;
use crate::{Error, Progress, Result};

/// Places in the sample that are tried for each patch. Trying them all would repeat the same few.
const CANDIDATES: usize = 400;
/// Pixels of the overlap on which they are compared, at most.
const PROBES: usize = 256;
const SMALLEST_PATCH: usize = 8;
const LARGEST_DEFAULT_PATCH: usize = 48;
/// The shortest side of a sample that has room to turn the smallest patch, and a choice of places.
pub(super) const SMALLEST_SAMPLE: u32 = 24;

pub(super) struct Transfer<'a, P> {
    field: &'a Field,
    /// On a page of its own pixels.
    sample: &'a Grid<P>,
    grain_radians: f64,
    patch: usize,
    overlap: usize,
    /// How far a patch's middle keeps from the sample's edges.
    margin: usize,
    image: Grid<Option<P>>,
}

/// The pixels of one patch.
struct Place {
    origin: [usize; 2],
    size: [usize; 2],
    /// Along each axis, whether it overlaps earlier patches at its start and at its end.
    overlaps: [[bool; 2]; 2],
}

impl<'a, P: Pixel> Transfer<'a, P> {
    pub fn new(
        field: &'a Field,
        sample: &'a Grid<P>,
        grain_degrees: Option<f64>,
        patch: Option<u32>,
        size: [usize; 2],
    ) -> Result<Self> {
        let (domain, shorter) = (field.domain(), sample.size[0].min(sample.size[1]));
        // A patch must fit in the sample when turned, and must not wrap round onto itself.
        let most = (shorter * 3 / 5).min(if domain.tile { size[0].min(size[1]) } else { usize::MAX });
        if most < SMALLEST_PATCH {
            return Err(Error::Invalid(format!(
                "the image is too small to tile with patches; give it {SMALLEST_PATCH} pixels a side or more"
            )));
        }
        let patch = patch.map_or((shorter / 3).min(LARGEST_DEFAULT_PATCH).min(most), |patch| patch as usize);
        if !(SMALLEST_PATCH..=most).contains(&patch) {
            return Err(Error::Invalid(format!(
                "the patch is {patch} pixels; with this sample and size give from {SMALLEST_PATCH} to {most}"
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
            let place = Place {
                origin: [0, 1].map(|axis| start(axis, 0)),
                size: [0, 1].map(|axis| {
                    start(axis, 1) - start(axis, 0) + if tile || !is_last(axis) { self.overlap } else { 0 }
                }),
                overlaps: [0, 1].map(|axis| [cell[axis] > 0, tile && is_last(axis)]),
            };
            // Where the field leaves a choice, or vanishes, a patch follows its neighbour.
            let neighbour = index.checked_sub(if cell[0] > 0 { 1 } else { counts[0] });
            let before = neighbour.map_or(Vec2::new(1.0, 0.0), |neighbour| headings[neighbour]);
            let middle = self.image.centre(self.pixel(&place, place.size.map(|side| side / 2)));
            headings.push(self.field.along(middle, before).unwrap_or(before));
            self.lay(&place, headings[index], random);
            progress.advance();
        }
        Ok(self.image.values.into_iter().map(Option::unwrap_or_default).collect())
    }

    fn pixel(&self, place: &Place, at: [usize; 2]) -> usize {
        self.image.index([0, 1].map(|axis| (place.origin[axis] + at[axis]) as i64))
    }

    fn lay(&mut self, place: &Place, heading: Vec2, random: &mut fastrand::Rng) {
        let [width, height] = place.size;
        let across = Vec2::from_angle(self.grain_radians - heading.atan2());
        let spots = || (0..height).flat_map(|y| (0..width).map(move |x| [x, y]));
        // From the middle of the patch in the sample.
        let offsets: Vec<Vec2> = spots()
            .map(|[x, y]| {
                (x as f64 - (width / 2) as f64) * across + (y as f64 - (height / 2) as f64) * across.turn_90()
            })
            .collect();
        let old: Vec<Option<P>> = spots().map(|at| self.image.values[self.pixel(place, at)]).collect();
        let middle = self.best_match(&offsets, &old, random);
        let new: Vec<P> = offsets.iter().map(|&offset| self.sample.at(middle + offset)).collect();
        let errors: Vec<f32> = old
            .iter()
            .zip(&new)
            .map(|(old, &new)| old.map_or(0.0, |old| old.squared_difference(new)))
            .collect();
        let shares = self.shares(place, &errors);
        for (index, at) in spots().enumerate() {
            let (pixel, share) = (self.pixel(place, at), shares[index]);
            self.image.values[pixel] =
                Some(old[index].map_or(new[index], |old| old * (1.0 - share) + new[index] * share));
        }
    }

    /// The place in the sample for a patch's middle.
    fn best_match(&self, offsets: &[Vec2], old: &[Option<P>], random: &mut fastrand::Rng) -> Point {
        let [width, height] = self.sample.size;
        let stride = |offset: &Vec2| offset.y.round() as isize * width as isize + offset.x.round() as isize;
        let mut probes: Vec<(isize, P)> = offsets
            .iter()
            .zip(old)
            .filter_map(|(offset, &old)| Some((old?, offset)))
            .map(|(old, offset)| (stride(offset), old))
            .collect();
        // In this order the first few tell a poor match.
        random.shuffle(&mut probes);
        probes.truncate(PROBES);
        let (mut best, mut least) = (0, f32::INFINITY);
        for _ in 0..CANDIDATES {
            // Drawn as u32, for the same numbers on every platform.
            let [x, y] = [width, height]
                .map(|side| random.u32(self.margin as u32..(side - self.margin) as u32) as usize);
            let middle = y * width + x;
            let error = probes.iter().try_fold(0.0, |sum, &(stride, old)| {
                Some(sum + old.squared_difference(self.sample.values[middle.wrapping_add_signed(stride)]))
                    .filter(|&sum| sum < least)
            });
            if let Some(error) = error {
                (best, least) = (middle, error);
            }
        }
        self.sample.centre(best)
    }

    /// The new patch's share of each of its pixels.
    fn shares(&self, place: &Place, errors: &[f32]) -> Vec<f32> {
        let mut shares = vec![1.0_f32; errors.len()];
        let strides = [1, place.size[0]];
        for (axis, side) in
            [(0, 0), (0, 1), (1, 0), (1, 1)].into_iter().filter(|&(axis, side)| place.overlaps[axis][side])
        {
            let width = self.overlap.min(place.size[axis]);
            let index = |along: usize, depth: usize| {
                along * strides[1 - axis] + (side * (place.size[axis] - 1)).abs_diff(depth) * strides[axis]
            };
            let strip = (0..place.size[1 - axis])
                .flat_map(|along| (0..width).map(move |depth| errors[index(along, depth)]));
            for (along, cut) in least_error_cut(strip.collect(), width).into_iter().enumerate() {
                for depth in 0..width {
                    let share = &mut shares[index(along, depth)];
                    *share = share.min(feathered(depth, cut, width, 1 + width / 8));
                }
            }
        }
        shares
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
