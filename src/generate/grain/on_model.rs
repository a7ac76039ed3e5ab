//! Fast line integral convolution on a surface (Hege and Stalling 1998). The noise is solid and the lines are
//! followed on the model, so no seam of the texture shows in them.

use glam::{DMat3, DVec2, DVec3, IVec2, IVec3, UVec2, Vec2, Vec3, Vec4};
use image::{DynamicImage, ImageBuffer};
use rayon::prelude::*;

use super::kernel::Filter;
use super::noise::CONTRAST;
use super::output::quantised;
use super::{Map, Recipe, Source};
use crate::generate::surface::{Mask, Node, SurfaceField, Tracer, model_side};
use crate::mesh::raster::texels_near;
use crate::mesh::{Chart, Surface, SurfacePoint, weights_in};
use crate::{Error, Progress, Result};

/// Each square of this many texels a side is made by itself, which makes the result the same on any number of threads.
const TILE: u32 = 192;
/// A line is kept for this many steps each way, if it stays in its square.
const LINE_STEPS: usize = 150;
/// Texels that are filled around each island.
const PADDING: usize = 8;
/// A recipe's lengths are in pixels, of which the model's longest side has this many.
const MODEL_SIDE_PIXELS: f64 = 1024.0;

struct Convolution<'a> {
    field: &'a SurfaceField<'a>,
    chart: &'a Chart,
    /// For each triangle of the surface, its index in the chart.
    in_chart: Vec<Option<u32>>,
    size: UVec2,
    /// On the surface: about one texel.
    step: f64,
    filter: Filter,
    /// From the mesh's space to the noise's lattice.
    lattice: DMat3,
    salt: u32,
}

/// The grain of `recipe` in the UVs and tangent frames of a chart, `side` texels square.
pub(crate) fn to_image(
    recipe: &Recipe,
    (surface, chart, side): (&Surface, &Chart, u32),
    mask: &Mask,
    seed: u64,
    progress: &Progress,
) -> Result<DynamicImage> {
    Recipe { size: [side; 2], ..recipe.clone() }.check()?;
    if recipe.source != Source::Noise {
        return Err(Error::Invalid(
            "grain on a model is made of noise; leave out the image or the sample".into(),
        ));
    }
    let (mut random, size) = (fastrand::Rng::with_seed(seed), UVec2::splat(side));
    let field = &SurfaceField::new(&recipe.field, recipe.waver, surface, &mut random)?;
    let (mut owners, mut in_chart) =
        (vec![u32::MAX; size.element_product() as usize], vec![None; surface.mesh.triangle_count() as usize]);
    for (index, (corners, &piece)) in (0..).zip(chart.triangles().zip(&chart.pieces)) {
        in_chart[piece as usize] = Some(index);
        let copy = (corners.iter().map(|corner| corner.page_uv).sum::<Vec2>() / 3.0).floor();
        let texels =
            texels_near(corners.map(|corner| (corner.page_uv - copy) * side as f32), 0.0, side, 0..side);
        texels.for_each(|(texel, _)| owners[(texel.y * side + texel.x) as usize] = index);
    }
    let step = (surface.mesh.area()
        / owners.iter().filter(|&&owner| owner != u32::MAX).count().max(1) as f64)
        .sqrt();
    let pixel = model_side(&surface.mesh) / MODEL_SIDE_PIXELS;
    // Turned, so that no flat face lies in a plane of the lattice.
    let lattice =
        DMat3::from_axis_angle(DVec3::new(0.36, 0.48, 0.8), 1.0) / (recipe.thickness * pixel).max(1.5 * step);
    let filter = Filter::new(recipe.kernel, (recipe.length * pixel / step).max(1.0));
    let convolution =
        Convolution { field, chart, in_chart, size, step, filter, lattice, salt: random.u32(..) };

    let tiles = side.div_ceil(TILE);
    progress.expect((tiles * tiles) as usize);
    let tile = |index: u32| {
        progress.check()?;
        progress.advance();
        let arm = |is_across| {
            convolution.tile(TILE * UVec2::new(index % tiles, index / tiles), is_across, &owners, mask)
        };
        let mut texels = arm(false);
        texels
            .iter_mut()
            .zip(field.is_cross.then(|| arm(true)).into_iter().flatten())
            .for_each(|(one, other)| *one += other.with_w(0.0));
        Ok(texels)
    };
    let made: Vec<Vec<Vec4>> = (0..tiles * tiles).into_par_iter().map(tile).collect::<Result<_>>()?;
    let texel = |(x, y): (u32, u32)| {
        made[(y / TILE * tiles + x / TILE) as usize][(y % TILE * TILE + x % TILE) as usize]
    };
    let mut texels = Vec::from_iter((0..side).flat_map(|y| (0..side).map(move |x| (x, y))).map(texel));
    let squares = texels.iter().map(|texel| (texel * texel).as_dvec4()).sum::<glam::DVec4>();
    let gains = DVec2::new(squares.x + squares.y, squares.z)
        .map(|square| (squares.w / square.max(1e-30)).sqrt())
        .as_vec2();
    (0..PADDING).for_each(|_| texels = dilated(&texels, side));

    let slope = gains.x * recipe.tilt_degrees.to_radians().tan() as f32;
    let normal = |texel: &Vec4| {
        (0.5 + 0.5 * Vec3::new(-slope * texel.x, -slope * texel.y, 1.0).normalize()).to_array().map(quantised)
    };
    let grey = |texel: &Vec4| quantised(0.5 + CONTRAST * gains.y * texel.z);
    let image = match recipe.map {
        Map::Normal => ImageBuffer::from_raw(side, side, texels.iter().flat_map(normal).collect())
            .map(DynamicImage::ImageRgb16),
        _ => ImageBuffer::from_raw(side, side, texels.iter().map(grey).collect())
            .map(DynamicImage::ImageLuma16),
    };
    Ok(image.expect("there is a value for each texel"))
}

impl Convolution<'_> {
    /// For each texel of a square: the slopes to the right and up, the height, and 1 if it lies on the model.
    /// The lines run along the field, or across it.
    fn tile(&self, origin: UVec2, is_across: bool, owners: &[u32], mask: &Mask) -> Vec<Vec4> {
        let mut sums = vec![Vec4::ZERO; (TILE * TILE) as usize];
        let point_at = |index: usize| {
            let texel = origin + UVec2::new(index as u32 % TILE, index as u32 / TILE);
            let owner = *owners
                .get((texel.y * self.size.x + texel.x) as usize)
                .filter(|_| texel.x < self.size.x)? as usize;
            let (triangle, corners) = (*self.chart.pieces.get(owner)?, self.chart.triangle(owner));
            let uvs = corners.map(|corner| corner.page_uv.as_dvec2().extend(0.0));
            let uv = ((texel.as_dvec2() + 0.5) / self.size.as_dvec2()).extend(0.0)
                + (uvs.iter().sum::<DVec3>() / 3.0).floor();
            let (weights, [a, b, c]) = (weights_in(uvs, uv), self.field.surface.mesh.positions(triangle));
            Some((
                SurfacePoint { triangle, position: weights.x * a + weights.y * b + weights.z * c },
                weights,
            ))
        };
        // A stride with no factor in common with their number scatters the seeds.
        for index in (0..sums.len()).map(|count| count * 7919 % (TILE * TILE) as usize) {
            if let Some((at, weights)) = point_at(index).filter(|_| sums[index].w == 0.0) {
                let along = self.field.in_triangle(at.triangle) * weights;
                let heading =
                    if is_across { self.field.surface.mesh.facing(at.triangle).cross(along) } else { along };
                self.add_line(Node { at, heading }, origin, &mut sums);
            }
        }
        let mean = |(index, sum): (usize, Vec4)| match point_at(index) {
            Some((at, _)) if !mask.allows(at) => Vec4::W,
            _ => sum / sum.w.max(1.0),
        };
        sums.into_iter().enumerate().map(mean).collect()
    }

    /// Convolves the noise along the line through `seed`, and adds the result to the square's texels on that.
    fn add_line(&self, seed: Node, origin: UVec2, sums: &mut [Vec4]) {
        let (mesh, radius) = (&self.field.surface.mesh, self.filter.radius());
        let texel_of = |tracer: &Tracer, triangle: u32| {
            let index = self.in_chart[triangle as usize]?;
            let corners = self.chart.triangle(index as usize);
            let uv: DVec2 =
                (0..3).map(|corner| tracer.weights[corner] * corners[corner].page_uv.as_dvec2()).sum();
            let within = ((uv - uv.floor()) * self.size.as_dvec2()).as_uvec2().checked_sub(origin)?;
            (within.max_element() < TILE).then_some(((within.y * TILE + within.x) as usize, index))
        };
        let follow = |way: f64| {
            let (mut samples, mut kept) = (Vec::new(), 0);
            let mut tracer = Tracer::new(self.field, Node { heading: way * seed.heading, ..seed });
            while let Some(at) = tracer.as_mut().filter(|_| samples.len() <= kept + radius) {
                let Node { at: point, heading } = at.node();
                let texel = texel_of(at, point.triangle).filter(|_| samples.len() < LINE_STEPS);
                kept = if texel.is_some() { samples.len() } else { kept };
                let across = way * mesh.facing(point.triangle).cross(heading);
                let (height, gradient) = value_noise(self.lattice * point.position, self.salt);
                samples.push((
                    height,
                    gradient.dot(self.lattice * across) * self.step,
                    across,
                    texel.map(|texel| (texel, at.weights)),
                ));
                tracer.take_if(|at| at.advance(self.step).is_none());
            }
            samples
        };
        let (behind, ahead) = (follow(-1.0), follow(1.0));
        let samples = Vec::from_iter(behind.iter().skip(1).rev().chain(&ahead));
        // Zeros past a line's ends let the streak fade out there.
        let convolved = |values: &mut dyn Iterator<Item = f64>| {
            let mut padded = Vec::from_iter(
                std::iter::repeat_n(0.0, radius).chain(values).chain(std::iter::repeat_n(0.0, radius)),
            );
            self.filter.apply(&mut padded);
            padded
        };
        let heights = convolved(&mut samples.iter().map(|sample| sample.0));
        let slopes = convolved(&mut samples.iter().map(|sample| sample.1));
        for (step, &&(_, _, across, texel)) in samples.iter().enumerate() {
            let Some(((texel, index), weights)) = texel else { continue };
            let (corners, weights) = (self.chart.triangle(index as usize), weights.as_vec3());
            let tangent: Vec4 =
                (0..3).map(|corner| weights[corner] * Vec4::from(corners[corner].page_tangent)).sum();
            let normal = mesh.facing(self.chart.pieces[index as usize]).as_vec3();
            let right = tangent.truncate().reject_from_normalized(normal).normalize_or_zero();
            let slope = (slopes[step] * across).as_vec3();
            sums[texel] += Vec4::new(
                slope.dot(right),
                slope.dot(normal.cross(right)) * tangent.w.signum(),
                heights[step] as f32,
                1.0,
            );
        }
    }
}

/// Smoothly interpolated random values of mean zero on the integer lattice, with their gradient.
fn value_noise(point: DVec3, salt: u32) -> (f64, DVec3) {
    let (cell, t) = (point.floor().as_ivec3(), point - point.floor());
    let (blend, rate) = (t * t * (3.0 - 2.0 * t), 6.0 * t * (1.0 - t));
    let (mut value, mut gradient) = (0.0, DVec3::ZERO);
    for bits in 0..8 {
        let corner = IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2);
        let [x, y, z] = (cell + corner).as_uvec3().to_array();
        let mixed =
            x.wrapping_mul(0x9e37_79b1) ^ y.wrapping_mul(0x85eb_ca77) ^ z.wrapping_mul(0xc2b2_ae3d) ^ salt;
        let mixed = (mixed ^ mixed >> 15).wrapping_mul(0x2c1b_3c6d);
        let random = f64::from((mixed ^ mixed >> 13).wrapping_mul(0x297a_2d39) as i32) / f64::from(i32::MAX);
        let signs = 2.0 * corner.as_dvec3() - 1.0;
        let weights = 0.5 + signs * (blend - 0.5);
        value += random * weights.element_product();
        gradient +=
            random * signs * DVec3::new(weights.y * weights.z, weights.z * weights.x, weights.x * weights.y);
    }
    (value, gradient * rate)
}

/// Each empty texel takes the mean of its neighbours that are not.
fn dilated(texels: &[Vec4], side: u32) -> Vec<Vec4> {
    let filled = |(index, &own): (usize, &Vec4)| {
        if own.w > 0.0 {
            return own;
        }
        let at = IVec2::new(index as i32 % side as i32, index as i32 / side as i32);
        let around = [IVec2::X, IVec2::Y, IVec2::NEG_X, IVec2::NEG_Y]
            .map(|step| (at + step).clamp(IVec2::ZERO, IVec2::splat(side as i32 - 1)));
        let sum: Vec4 =
            around.iter().map(|next| texels[next.y as usize * side as usize + next.x as usize]).sum();
        sum / sum.w.max(1.0)
    };
    texels.par_iter().enumerate().map(filled).collect()
}
