//! The ridge measure at one scale: how much darker a short straight strip is than the strips beside it.
//!
//! ```text
//!   flank    +-------+-------+-------+
//!   strip    | back  | middle| ahead |    a third is four samples, about a sigma apart
//!   flank    +-------+-------+-------+    the flanks are two sigmas away
//! ```
//!
//! Parilov 2009 uses the squared gradient as the image energy, which peaks on both sides of a thin line. This
//! measure peaks on its centre. A speck darkens only one third, so the weakest third has extra weight. An
//! object's edge has only one bright flank, so a difference between the flanks is penalised.

use std::array::from_fn;
use std::f32::consts::PI;
use std::sync::LazyLock;

use glam::{IVec2, Vec2};
use multiversion::multiversion;
use rayon::prelude::*;

use super::noise::BLOCK;
use super::plane::{Plane, quantile};
use super::progress_range::ProgressRange;
use super::scales::Scale;
use crate::Result;

const DIRECTION_COUNT: usize = 12;
/// Unit vectors over half a turn.
pub(super) static DIRECTIONS: LazyLock<[Vec2; DIRECTION_COUNT]> =
    LazyLock::new(|| from_fn(|index| Vec2::from_angle(PI * index as f32 / DIRECTION_COUNT as f32)));
/// A tile's buffers stay in the processor's cache.
const TILE: [usize; 2] = [8 * BLOCK, 4 * BLOCK];
/// A third's samples are `STEP_PIXELS + STEP_SIGMAS * sigma` apart.
const STEP_PIXELS: f32 = 0.3;
const STEP_SIGMAS: f32 = 0.8;
/// The blend from the mean of the thirds (0) to the weakest third (1).
const WEAKEST_SHARE: f32 = 0.4;
/// What a slope across the strip costs. At 1 only the darker flank would count.
const SLOPE_PENALTY: f32 = 0.5;
/// However bright one flank is, the measure is at most this many times the contrast with the other.
const MAX_ASYMMETRY: f32 = 2.0;
/// Just over 1, to reject the ringing beside a sharpened edge too.
const EDGE_MARGIN: f32 = 1.1;
/// The middle third alone also counts, minus this many noise levels, so that strong lines keep tight bends.
const ALONE_NOISE_LEVELS: f32 = 8.0;
/// Noise can mask this many times its own level. A stronger line must show in every third, and at the pixel
/// itself to within `POINT_FACTOR`. Otherwise the blank paper between strokes would respond.
const MASKING_NOISE_LEVELS: f32 = 5.0;
const POINT_FACTOR: f32 = 2.0;
/// The noise level is estimated from this quantile, which lines barely affect.
const NOISE_QUANTILE: f32 = 0.4;
/// That quantile of the absolute value of a standard normal variable.
const NORMAL_QUANTILE: f32 = 0.524;

/// The best of all directions at each of a scale's pixels.
pub(super) struct Response {
    pub dark: Plane,
    /// Indices into [`DIRECTIONS`], for the dark lines.
    pub directions: Vec<u8>,
    /// The measure for bright lines, at every second pixel of every second row.
    pub bright: Plane,
    /// The standard deviation of the strip's contrast in each block.
    pub spread: Plane,
}

/// Offsets in whole pixels. Each is used with both signs, so rounding does not shift the line.
struct Stencil {
    samples: [IVec2; 2],
    flank: IVec2,
    third: IVec2,
}

impl Stencil {
    fn new(along: Vec2, sigma: f32) -> Self {
        // An error along the line does less harm than one across it.
        let snapped = |ideal: Vec2| {
            let cost = |pixel: &IVec2| {
                let error = pixel.as_vec2() - ideal;
                error.perp_dot(along).powi(2) + 0.2 * error.dot(along).powi(2)
            };
            let corners =
                [IVec2::ZERO, IVec2::X, IVec2::Y, IVec2::ONE].map(|to| ideal.floor().as_ivec2() + to);
            corners.into_iter().min_by(|one, other| cost(one).total_cmp(&cost(other))).unwrap_or_default()
        };
        let step = (STEP_PIXELS + STEP_SIGMAS * sigma) * along;
        Self {
            samples: [snapped(0.5 * step), snapped(1.5 * step)],
            flank: snapped(2.0 * sigma * along.perp()),
            third: snapped(4.0 * step),
        }
    }

    fn reach(&self) -> usize {
        (self.samples[0].abs().max(self.samples[1].abs()) + self.flank.abs() + self.third.abs()).max_element()
            as usize
    }
}

/// `noise_bound` is an upper bound on the noise in each block. The middle third counts alone only if lines
/// `may_be_short`.
pub(super) fn respond(
    scale: &Scale,
    noise_bound: &Plane,
    may_be_short: bool,
    progress: &ProgressRange,
) -> Result<Response> {
    let (plane, width) = (&scale.plane, scale.plane.width);
    let stencils = DIRECTIONS.map(|along| Stencil::new(along, scale.sigma_px / scale.stride_px as f32));
    let shrunk = |by: usize| {
        let (width, height) = (width.div_ceil(by), plane.height.div_ceil(by));
        Plane { width, height, values: vec![0.0; width * height] }
    };
    let (mut dark, mut bright, mut spread) = (shrunk(1), shrunk(2), shrunk(BLOCK));
    let mut directions = vec![0; dark.values.len()];
    let bands: Vec<_> = (dark.values.chunks_mut(TILE[1] * width).zip(directions.chunks_mut(TILE[1] * width)))
        .zip(bright.values.chunks_mut(TILE[1] / 2 * bright.width))
        .zip(spread.values.chunks_mut(TILE[1] / BLOCK * spread.width))
        .collect();
    bands.into_par_iter().enumerate().try_for_each(|(band, (((dark, directions), bright), spread))| {
        let rows = dark.len() / width;
        for left in (0..width).step_by(TILE[0]) {
            progress.check()?;
            let columns = TILE[0].min(width - left);
            let corner = [left, band * TILE[1]];
            let mut tile = Tile::filter(plane, noise_bound, may_be_short, corner, [columns, rows], &stencils);
            for y in 0..rows {
                let (from, to) = (y * columns..(y + 1) * columns, y * width + left);
                dark[to..to + columns].copy_from_slice(&tile.dark[from.clone()]);
                directions[to..].iter_mut().zip(&tile.directions[from.clone()]).for_each(|(to, &from)| {
                    *to = from as u8;
                });
                if y % 2 == 0 {
                    let row = &mut bright[y / 2 * width.div_ceil(2) + left / 2..];
                    row.iter_mut()
                        .zip(tile.bright[from].iter().step_by(2))
                        .for_each(|(to, from)| *to = *from);
                }
            }
            for (y, blocks) in tile.contrasts.chunks_mut(columns.div_ceil(BLOCK)).enumerate() {
                for (to, block) in spread[y * width.div_ceil(BLOCK) + left / BLOCK..].iter_mut().zip(blocks) {
                    *to = quantile(block, NOISE_QUANTILE) / NORMAL_QUANTILE;
                }
            }
        }
        Ok(())
    })?;
    Ok(Response { dark, directions, bright, spread })
}

struct Tile {
    dark: Vec<f32>,
    /// 32 bits, like the floats beside them, so that the loop vectorises.
    directions: Vec<u32>,
    bright: Vec<f32>,
    /// For each block, a sample of the strip's absolute contrast in all directions.
    contrasts: Vec<Vec<f32>>,
}

impl Tile {
    fn filter(
        plane: &Plane,
        noise_bound: &Plane,
        may_be_short: bool,
        corner: [usize; 2],
        [columns, rows]: [usize; 2],
        stencils: &[Stencil],
    ) -> Self {
        let margin = stencils.iter().map(Stencil::reach).max().unwrap_or(0);
        let stride = columns + 2 * margin;
        let mut source = vec![0.0; stride * (rows + 2 * margin)];
        let [left, top] = corner.map(|start| start as isize - margin as isize);
        (top..).zip(source.chunks_mut(stride)).for_each(|(y, row)| plane.copy_row(left, y, row));
        let [mut thirds, mut even, mut odd] = from_fn(|_| vec![0.0; source.len()]);
        let mut contrast = vec![0.0; columns];
        let mut noise_bounds = vec![0.0; columns * rows];
        for (y, row) in (corner[1]..).zip(noise_bounds.chunks_mut(columns)) {
            noise_bound.enlarge_span(corner[0], y, BLOCK, row);
        }
        let mut tile = Self {
            dark: vec![0.0; columns * rows],
            directions: vec![0; columns * rows],
            bright: vec![0.0; columns * rows],
            contrasts: vec![Vec::new(); columns.div_ceil(BLOCK) * rows.div_ceil(BLOCK)],
        };
        // The buffers are treated as one long row, so that a 2D offset is a single number.
        let shift = |offset: IVec2| (offset.y as isize * stride as isize + offset.x as isize).unsigned_abs();
        let (first, end) = (margin * stride + margin, source.len() - margin * stride - margin);
        for (direction, stencil) in (0..).zip(stencils) {
            let ([near, far], flank, third) =
                (stencil.samples.map(shift), shift(stencil.flank), shift(stencil.third));
            let start = first - third - flank;
            let samples = [start - far, start - near, start + near, start + far].map(|at| &source[at..]);
            average(&mut thirds[start..end + third + flank], samples);
            let span = first - third..end + third;
            let strips = [start, start + flank, start + 2 * flank].map(|at| &thirds[at..]);
            compare_flanks(&mut even[span.clone()], &mut odd[span], strips);
            for y in 0..rows {
                let (at, row) = (first + y * stride, y * columns..(y + 1) * columns);
                let [even, odd] =
                    [&even, &odd].map(|all| [&all[at - third..], &all[at..], &all[at + third..]]);
                let (dark, bright) = (&mut tile.dark[row.clone()], &mut tile.bright[row.clone()]);
                let across = [&source[at - flank..], &source[at..], &source[at + flank..]];
                let strips =
                    Strips { even, odd, across, noise_bounds: &noise_bounds[row.clone()], may_be_short };
                keep_best(dark, &mut tile.directions[row], bright, &mut contrast, &strips, direction);
                if y % 4 == 0 {
                    let blocks = &mut tile.contrasts[y / BLOCK * columns.div_ceil(BLOCK)..];
                    for (block, values) in blocks.iter_mut().zip(contrast.chunks(BLOCK)) {
                        block.extend(values.iter().skip(y % 8).step_by(8).map(|value| value.abs()));
                    }
                }
            }
        }
        tile
    }
}

#[multiversion(targets("x86_64+avx2"))]
fn average(means: &mut [f32], samples: [&[f32]; 4]) {
    let count = means.len();
    let [a, b, c, d] =
        [&samples[0][..count], &samples[1][..count], &samples[2][..count], &samples[3][..count]];
    for at in 0..count {
        means[at] = 0.25 * ((a[at] + b[at]) + (c[at] + d[at]));
    }
}

/// `even` is the flanks' mean minus the strip, and `odd` is half the flanks' difference.
#[multiversion(targets("x86_64+avx2"))]
fn compare_flanks(even: &mut [f32], odd: &mut [f32], strips: [&[f32]; 3]) {
    let count = even.len();
    let (odd, left, middle, right) =
        (&mut odd[..count], &strips[0][..count], &strips[1][..count], &strips[2][..count]);
    for at in 0..count {
        even[at] = 0.5 * (left[at] + right[at]) - middle[at];
        odd[at] = 0.5 * (left[at] - right[at]);
    }
}

/// An upper bound on the response that rejects step edges. The flanks differ by twice `slope`.
#[inline]
pub(super) fn edge_bound(contrast: f32, slope: f32) -> f32 {
    MAX_ASYMMETRY * (contrast - EDGE_MARGIN * slope)
}

/// What [`compare_flanks`] found for each third, along a row of pixels.
struct Strips<'a> {
    even: [&'a [f32]; 3],
    odd: [&'a [f32]; 3],
    /// The picture itself on one flank, at the pixel, and on the other flank.
    across: [&'a [f32]; 3],
    noise_bounds: &'a [f32],
    may_be_short: bool,
}

#[multiversion(targets("x86_64+avx2"))]
fn keep_best(
    dark: &mut [f32],
    directions: &mut [u32],
    bright: &mut [f32],
    contrast: &mut [f32],
    strips: &Strips,
    direction: u32,
) {
    // Plain comparisons are one instruction each; `f32::min` also looks for NaN.
    let lesser = |one: f32, other: f32| if one < other { one } else { other };
    let greater = |one: f32, other: f32| if one > other { one } else { other };
    let unless_edge =
        |contrast: f32, slope: f32| lesser(contrast - SLOPE_PENALTY * slope, edge_bound(contrast, slope));
    let count = dark.len();
    let alone_levels = if strips.may_be_short { ALONE_NOISE_LEVELS } else { f32::INFINITY };
    let across = [&strips.across[0][..count], &strips.across[1][..count], &strips.across[2][..count]];
    let (even, odd, noise_bounds) = (strips.even, strips.odd, &strips.noise_bounds[..count]);
    let (directions, bright, contrast) =
        (&mut directions[..count], &mut bright[..count], &mut contrast[..count]);
    let (back, middle, ahead) = (&even[0][..count], &even[1][..count], &even[2][..count]);
    let odd = [&odd[0][..count], &odd[1][..count], &odd[2][..count]];
    for at in 0..count {
        let mean = (back[at] + middle[at] + ahead[at]) * (1.0 / 3.0);
        let slope = (odd[0][at] + odd[1][at] + odd[2][at]).abs() * (1.0 / 3.0);

        let weakest = lesser(lesser(back[at], middle[at]), ahead[at]);
        let strongest = greater(greater(back[at], middle[at]), ahead[at]);
        let alone = unless_edge(middle[at], odd[1][at].abs()) - alone_levels * noise_bounds[at];
        let masked = MASKING_NOISE_LEVELS * noise_bounds[at];
        let together = lesser(unless_edge(mean + WEAKEST_SHARE * (weakest - mean), slope), weakest + masked);
        let here = lesser(across[0][at], across[2][at]) - across[1][at];
        let darkness = lesser(greater(together, alone), POINT_FACTOR * here + masked);
        directions[at] = if darkness > dark[at] { direction } else { directions[at] };
        dark[at] = greater(darkness, dark[at]);
        bright[at] = greater(unless_edge(-mean - WEAKEST_SHARE * (strongest - mean), slope), bright[at]);
        contrast[at] = mean;
    }
}
