//! Occlusion and curvature, which depend on the heights around a pixel.
//!
//! Both are worked out on a lattice whose spacing follows the profile's width, and then resampled, so
//! they look the same at every size. The lattice belongs to the whole image, which leaves tiles no seam.

use std::f64::consts::TAU;

use glam::{DVec2, FloatExt, IVec2, UVec2};
use kurbo::{Point, Size};
use rayon::prelude::*;

use super::sampler::{Sampler, Window};
use crate::Result;
use crate::map::stack::Stack;

/// The finest and coarsest lattice, in steps a width.
const MAX_STEPS: f64 = 24.0;
const MIN_STEPS: f64 = 6.0;
/// Grooves too thin for the coarsest lattice get no more than this many steps a pixel.
const MAX_STEPS_A_PIXEL: f64 = 3.0;
const MAX_WIDTH_RATIO: f64 = 5.0;
/// How far the horizon is searched, in widths: past the far rim of a groove.
const HORIZON_WIDTHS: f64 = 3.0;
const HORIZON_DIRECTIONS: u32 = 16;
/// Each look toward the horizon is this much farther than the last.
const HORIZON_GROWTH: f64 = 1.15;
/// The radius over which curvature is measured, in widths.
const CURVATURE_WIDTHS: f64 = 1.0 / 6.0;

pub(super) struct Neighbourhood {
    window: Window,
    spacing_px: DVec2,
    width_px: f64,
    widest_px: f64,
    /// What a sampled height of 1 is.
    depth_px: f64,
    /// That of the steepest cut.
    steepness: f64,
    /// `None` if the page wraps around.
    page: Option<Size>,
}

/// Heights in px around a tile, with not-a-number off the page.
struct Lattice {
    heights: Vec<f32>,
    stride: usize,
    apron: IVec2,
    /// Without the apron.
    columns: usize,
}

impl Lattice {
    /// A row without its apron, moved by `offset`.
    fn row(&self, row: usize, offset: IVec2) -> &[f32] {
        let first = self.apron + offset;
        &self.heights[(row + first.y as usize) * self.stride + first.x as usize..][..self.columns]
    }
}

/// The width that the lattice follows: the narrowest cut's, within bounds that keep the widest one's horizon near.
pub(crate) fn typical_width_px(stack: &Stack) -> f64 {
    let widths = stack.cuts().map(|cut| cut.section.width_px);
    widths.clone().fold(f64::INFINITY, f64::min).max(widths.fold(0.0, f64::max) / MAX_WIDTH_RATIO)
}

impl Neighbourhood {
    pub fn new(stack: &Stack, window: Window) -> Self {
        let width_px = typical_width_px(stack);
        let widest_px = stack.cuts().map(|cut| cut.section.width_px).fold(0.0, f64::max);
        let spacing = |pixel_px: f64| {
            pixel_px.clamp(width_px / MAX_STEPS, (width_px / MIN_STEPS).max(pixel_px / MAX_STEPS_A_PIXEL))
        };
        Self {
            window,
            spacing_px: window.pixel_px().map(spacing),
            width_px,
            widest_px,
            depth_px: stack.depth_px(),
            steepness: stack
                .cuts()
                .map(|cut| f64::from(cut.section.params.steepness.abs()))
                .fold(0.0, f64::max),
            page: (stack.maps[0].section.params.wrap.x == 0.0).then_some(stack.grid().page),
        }
    }

    /// The mean over directions of cos² of the horizon's elevation, which is the cosine-weighted open sky.
    pub fn occlusion(&self, sampler: &mut Sampler, corner: UVec2, size: UVec2) -> Result<Vec<f32>> {
        let radius_px = (HORIZON_WIDTHS * self.widest_px).max(1.5 * self.spacing_px.min_element());
        let looks = |direction: u32| {
            let along = DVec2::from_angle(TAU * f64::from(direction) / f64::from(HORIZON_DIRECTIONS));
            let distances =
                std::iter::successors(Some(self.spacing_px.min_element()), |px| Some(px * HORIZON_GROWTH));
            let steps =
                distances.take_while(|&px| px <= radius_px).map(|px| (px * along / self.spacing_px).round());
            // A near step that rounds far off the direction would see another direction's horizon.
            let is_true = |step: &DVec2| (step * self.spacing_px).normalize_or_zero().dot(along) > 0.985;
            let mut looks: Vec<_> = steps
                .filter(is_true)
                .map(|step| (step.as_ivec2(), (step * self.spacing_px).length().recip() as f32))
                .collect();
            looks.dedup();
            looks
        };
        let directions: Vec<_> = (0..HORIZON_DIRECTIONS).map(looks).collect();
        self.measure(sampler, corner, size, radius_px, |lattice, row, open| {
            let (here, mut steepest) = (lattice.row(row, IVec2::ZERO), vec![0.0_f32; open.len()]);
            for looks in &directions {
                steepest.fill(0.0);
                for &(offset, per_px) in looks {
                    for ((steepest, there), here) in
                        steepest.iter_mut().zip(lattice.row(row, offset)).zip(here)
                    {
                        let slope = (there - here) * per_px;
                        // Heights off the page are NaN and fail this test, so the page's edge casts no shade.
                        *steepest = if slope > *steepest { slope } else { *steepest };
                    }
                }
                for (open, slope) in open.iter_mut().zip(&steepest) {
                    *open += 1.0 / (HORIZON_DIRECTIONS as f32 * (1.0 + slope * slope));
                }
            }
        })
    }

    /// A point's height over the mean of a disc around it, scaled so that a V-groove's crease is 0.
    pub fn curvature(&self, sampler: &mut Sampler, corner: UVec2, size: UVec2) -> Result<Vec<f32>> {
        let radius_px = (CURVATURE_WIDTHS * self.width_px).max(1.5 * self.spacing_px.min_element());
        let reach = (radius_px / self.spacing_px).as_ivec2();
        let disc: Vec<IVec2> = (-reach.y..=reach.y)
            .flat_map(|y| (-reach.x..=reach.x).map(move |x| IVec2::new(x, y)))
            .filter(|step| (step.as_dvec2() * self.spacing_px).length() <= 1.001 * radius_px)
            .collect();
        let rise_px = |step: &IVec2| 0.5 * (step.as_dvec2() * self.spacing_px).abs().element_sum();
        let crease_px = self.steepness * disc.iter().map(rise_px).sum::<f64>();
        let scale = if crease_px > 0.0 { (0.25 / crease_px) as f32 } else { 0.0 };
        self.measure(sampler, corner, size, radius_px, |lattice, row, curvature| {
            let here = lattice.row(row, IVec2::ZERO);
            for &offset in &disc {
                let pairs = lattice.row(row, offset).iter().zip(lattice.row(row, -offset));
                for ((sum, here), (before, after)) in curvature.iter_mut().zip(here).zip(pairs) {
                    // Opposite points go together, so a slope that leaves the page is still flat.
                    let bulge = 2.0 * here - before - after;
                    *sum += if bulge.is_nan() { 0.0 } else { bulge };
                }
            }
            curvature.iter_mut().for_each(|sum| *sum = (0.5 + scale * *sum).clamp(0.0, 1.0));
        })
    }

    /// Lets `measure_row`, which looks up to `radius_px` away, fill each row of the lattice under a tile.
    fn measure(
        &self,
        sampler: &mut Sampler,
        corner: UVec2,
        size: UVec2,
        radius_px: f64,
        measure_row: impl Fn(&Lattice, usize, &mut [f32]) + Sync,
    ) -> Result<Vec<f32>> {
        let step = self.spacing_px / self.window.pixel_px();
        let first = (corner.as_dvec2() / step).floor() - 1.0;
        let inner = (((corner + size).as_dvec2() / step).ceil() + 1.0 - first).as_uvec2();
        let apron = (radius_px / self.spacing_px).ceil();
        let (window, outer) = (self.window.part((first - apron) * step, step), inner + 2 * apron.as_uvec2());
        let mut heights = sampler.heights(window, outer)?;
        heights.par_chunks_mut(outer.x as usize).enumerate().for_each(|(row, heights)| {
            for (column, height) in heights.iter_mut().enumerate() {
                let point =
                    window.page_from_pixel.transform_point2(DVec2::new(column as f64, row as f64) + 0.5);
                let is_on_page =
                    self.page.is_none_or(|page| page.to_rect().contains(Point::new(point.x, point.y)));
                *height = if is_on_page { *height * self.depth_px as f32 } else { f32::NAN };
            }
        });
        let columns = inner.x as usize;
        let lattice = Lattice { heights, stride: outer.x as usize, apron: apron.as_ivec2(), columns };
        let mut values = vec![0.0; columns * inner.y as usize];
        values
            .par_chunks_mut(columns)
            .enumerate()
            .for_each(|(row, values)| measure_row(&lattice, row, values));

        let [across, down] = [0, 1].map(|axis| taps(corner[axis], size[axis], step[axis], first[axis]));
        let pixel = |across: &[Tap], down: &[Tap]| {
            let sum = |row: usize| {
                let values = &values[row * columns..];
                across
                    .iter()
                    .map(|&(at, share)| FloatExt::lerp(values[at], values[at + 1], share))
                    .sum::<f32>()
            };
            down.iter().map(|&(at, share)| FloatExt::lerp(sum(at), sum(at + 1), share)).sum::<f32>()
                / (across.len() * down.len()) as f32
        };
        let (across, pixel) = (&across, &pixel);
        Ok(down
            .par_iter()
            .flat_map_iter(|down| across.iter().map(move |across| pixel(across, down)))
            .collect())
    }
}

/// A lattice point, and the share of the next.
type Tap = (usize, f32);

/// For each pixel along one axis, the points of a lattice with `step` pixels between them that it averages.
fn taps(start: u32, pixels: u32, step: f64, first: f64) -> Vec<Vec<Tap>> {
    let count = step.recip().round().max(1.0);
    let tap = |pixel: u32, tap: u32| {
        let position = (f64::from(pixel) + (f64::from(tap) + 0.5) / count) / step - 0.5 - first;
        (position as usize, position.fract() as f32)
    };
    (start..start + pixels).map(|pixel| (0..count as u32).map(|index| tap(pixel, index)).collect()).collect()
}
