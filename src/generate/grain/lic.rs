//! Fast line integral convolution: Hege and Stalling 1998, 4.2.
//!
//! A pixel with too few hits seeds a long streamline. The texture is convolved along the whole line at once,
//! and each result is splatted bilinearly. The paper writes each result to one pixel, but slanted streaks
//! then have steps, which a normal map shows.
//!
//! Blocks of the image are convolved independently. That keeps their pixels in the cache, and makes the
//! result independent of the number of threads.

use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;

use super::kernel::Filter;
use super::line::Walk;
use super::pixel::Pixel;
use crate::curves::grid::Grid;
use crate::generate::field::{Field, Symmetry};
use crate::{Progress, Result};

/// The weight of samples at which a pixel seeds no line of its own; the paper's min_hit.
const MIN_HIT_WEIGHT: f32 = 0.6;
/// A block's side in pixels. Each line runs on by the kernel's radius at both ends, so long kernels get
/// larger blocks.
const BLOCK_PIXELS: usize = 256;

pub(super) struct Convolution<'a, P> {
    pub field: &'a Field,
    pub texture: &'a Grid<P>,
    pub filter: Filter,
    pub size: [usize; 2],
    /// What lies beyond the end of a line. `None` continues its last sample.
    pub padding: Option<P>,
}

/// Points a pixel apart, and the convolution at each.
pub(super) struct Streak<P> {
    pub points: Vec<Point>,
    pub values: Vec<P>,
}

/// Weighted sums and their weights, for a block and a border of one pixel around it.
struct Sums<P> {
    /// The image's column and row of the block's first pixel, and its size without the border.
    origin: [usize; 2],
    size: [usize; 2],
    pixels_per_px: Vec2,
    /// One for each arm of the field, row by row.
    layers: Vec<Vec<(P, f32)>>,
    /// For a cross field, each pixel's first arm. Neighbours need not agree on which arm is first.
    first_arms: Vec<Vec2>,
}

impl<P: Pixel> Convolution<'_, P> {
    /// The image, row by row. A cross field gives the mean of a convolution along each arm.
    pub fn image(&self, progress: &Progress) -> Result<Vec<P>> {
        let [width, height] = self.size;
        let max_side = BLOCK_PIXELS * (1 + self.filter.radius() / 64).min(4);
        let [across, down] = self.size.map(|side| side.div_ceil(side.div_ceil(max_side)));
        let columns = width.div_ceil(across);
        progress.expect(columns * height);
        let mut image = vec![P::default(); width * height];
        image.par_chunks_mut(down * width).enumerate().try_for_each(|(row, band)| {
            let rows = band.len() / width;
            let block =
                |left: usize| self.block([left, row * down], [across.min(width - left), rows], progress);
            let blocks = (0..columns).into_par_iter().map(|column| block(column * across));
            for sums in blocks.collect::<Result<Vec<_>>>()? {
                for (y, line) in band.chunks_mut(width).enumerate() {
                    let pixels = line[sums.origin[0]..][..sums.size[0]].iter_mut();
                    pixels.enumerate().for_each(|(x, pixel)| *pixel = sums.mean(sums.index(x, y)));
                }
            }
            Ok(())
        })?;
        Ok(image)
    }

    fn block(&self, origin: [usize; 2], size: [usize; 2], progress: &Progress) -> Result<Sums<P>> {
        progress.check()?;
        let page = self.field.domain().page;
        let pixels_per_px = Vec2::new(self.size[0] as f64 / page.width, self.size[1] as f64 / page.height);
        let (stride, count) = (size[0] + 2, (size[0] + 2) * (size[1] + 2));
        let is_cross = self.field.symmetry() == Symmetry::Cross;
        let layers = vec![vec![(P::default(), 0.0); count]; 1 + usize::from(is_cross)];
        let centre = |index: usize| {
            let [x, y] = [origin[0] + index % stride, origin[1] + index / stride].map(|at| at as f64 - 0.5);
            Point::new(x / pixels_per_px.x, y / pixels_per_px.y)
        };
        let first_arm = |index: usize| self.field.direction(centre(index)).unwrap_or_default();
        let first_arms = (0..if is_cross { count } else { 0 }).map(first_arm).collect();
        let mut sums = Sums { origin, size, pixels_per_px, layers, first_arms };
        let window = Rect::from_points(centre(0), centre(count - 1));
        for y in 0..size[1] {
            for arm in 0..sums.layers.len() {
                for index in sums.index(0, y)..sums.index(size[0], y) {
                    if sums.layers[arm][index].1 < MIN_HIT_WEIGHT {
                        progress.check()?;
                        sums.add(&self.streak(centre(index), arm, window));
                    }
                }
            }
            progress.advance();
        }
        Ok(sums)
    }

    /// The line through `seed`, along the first or the second arm, until it has left `window`. It includes
    /// the seed.
    pub fn streak(&self, seed: Point, arm: usize, window: Rect) -> Streak<P> {
        let first = self.field.direction(seed);
        let Some(tangent) = first
            .and_then(|first| if arm == 0 { Some(first) } else { self.field.along(seed, first.turn_90()) })
        else {
            return Streak {
                points: vec![seed],
                values: vec![self.padding.unwrap_or(self.texture.at(seed))],
            };
        };
        let (page, radius) = (self.field.domain().page, self.filter.radius());
        let pixel_px = (page.width / self.size[0] as f64).min(page.height / self.size[1] as f64);
        // A line that circles within the window must end too.
        let count =
            (window.size().to_vec2().hypot() / pixel_px).min(8.0 * BLOCK_PIXELS as f64) as usize + radius;
        let walk = Walk { pixel_px, count, window, margin: radius };
        let mut points = Vec::with_capacity(2 * walk.count + 16);
        let starts_early =
            Walk { pixel_px: -pixel_px, ..walk }.extend(&mut points, self.field, seed, tangent);
        points.reverse();
        points.push(seed);
        let ends_early = walk.extend(&mut points, self.field, seed, tangent);

        let mut values: Vec<P> = points.iter().map(|&point| self.texture.at(point)).collect();
        let pad = |last: P| std::iter::repeat_n(self.padding.unwrap_or(last), radius);
        if starts_early {
            values.splice(..0, pad(values[0]));
        } else {
            points.drain(..radius);
        }
        if ends_early {
            values.extend(pad(values[values.len() - 1]));
        } else {
            points.truncate(points.len() - radius);
        }
        let mut sums = Vec::with_capacity(values.len() + 3);
        for channel in 0..P::CHANNELS {
            sums.clear();
            sums.extend(values.iter_mut().map(|value| f64::from(value.channels()[channel])));
            self.filter.apply(&mut sums);
            values.iter_mut().zip(&sums).for_each(|(value, &sum)| value.channels()[channel] = sum as f32);
        }
        values.truncate(points.len());
        Streak { points, values }
    }
}

impl<P: Pixel> Sums<P> {
    fn index(&self, x: usize, y: usize) -> usize {
        (y + 1) * (self.size[0] + 2) + x + 1
    }

    fn add(&mut self, Streak { points, values }: &Streak<P>) {
        let (stride, scale) = (self.size[0] + 2, self.pixels_per_px);
        let ([left, top], [width, height]) =
            (self.origin.map(|at| at as f64 - 0.5), self.size.map(|side| side as f64 + 1.0));
        for (index, (point, &value)) in points.iter().zip(values).enumerate() {
            let (x, y) = (point.x * scale.x - left, point.y * scale.y - top);
            if !((0.0..width).contains(&x) && (0.0..height).contains(&y)) {
                continue;
            }
            let (column, row) = (x as i32, y as i32);
            let (right, down) = ((x - f64::from(column)) as f32, (y - f64::from(row)) as f32);
            let first = row as usize * stride + column as usize;
            let mut splat = |pixel: usize, weight: f32| {
                let is_across = self.first_arms.get(pixel).is_some_and(|&arm| {
                    let heading = points[(index + 1).min(points.len() - 1)] - points[index.saturating_sub(1)];
                    heading.cross(arm).abs() > heading.dot(arm).abs()
                });
                let sum = &mut self.layers[usize::from(is_across)][pixel];
                *sum = (sum.0 + value * weight, sum.1 + weight);
            };
            splat(first, (1.0 - right) * (1.0 - down));
            splat(first + 1, right * (1.0 - down));
            splat(first + stride, (1.0 - right) * down);
            splat(first + stride + 1, right * down);
        }
    }

    /// Averages the arms that were hit. Near a singular point, both of a pixel's lines may count for one arm.
    fn mean(&self, index: usize) -> P {
        let hit =
            self.layers.iter().map(|layer| layer[index]).filter(|&(_, weight)| weight >= MIN_HIT_WEIGHT);
        let (sum, arms) = hit.fold((P::default(), 0.0), |(sum, arms), (total, weight)| {
            (sum + total * weight.recip(), arms + 1.0)
        });
        sum * (1.0 / arms)
    }
}
