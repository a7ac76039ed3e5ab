//! A map's pixels on a model: the engraving over the model's own textures, as `shaders/surface.wgsl` shows it.

use std::sync::Arc;

use glam::{DAffine2, DVec2, Mat3, UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use super::canvas::{Canvas, Cover, Placed};
use super::face::{Face, affine_between};
use super::layout::Layout;
use super::lookup::Lookup;
use crate::base::colour::linear_from_srgb;
use crate::engraving::Engraving;
use crate::export::bake::material::MaterialSampler;
use crate::export::bake::sampler::TILE;
use crate::export::bake::twin::Twin;
use crate::export::{Bake, BakedMap};
use crate::map::decode::Pixel;
use crate::map::region::sample_offsets;
use crate::mesh::{OwnMaterial, texels};
use crate::scene::material::Finish;
use crate::{Progress, Result};

/// An image that is finer than the map is averaged over up to this many points each way.
const MAX_TAPS: f64 = 4.0;

/// What becomes of the colour, roughness and metalness by which a model's own material scales its textures.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Factors {
    Applied,
    /// The maps are for a material that still has them.
    LeftOut,
}

/// Paints one kind of map, for any layout.
pub(crate) struct Painter<'a> {
    engraving: &'a Engraving,
    bake: Bake,
    factors: Factors,
    twin: Twin<'a>,
    material: MaterialSampler,
    lookup: Option<Lookup>,
    offsets: Vec<DVec2>,
    /// What the decoder reads where there is no page.
    bare_reading: Vec4,
    page_from_uv: DAffine2,
    keeps_own_finish: bool,
}

/// A face as one of its copies lies on the canvas.
struct Stencil {
    face: Face,
    /// To the weights of its second and third corners, to the model's own UV, and to the page's.
    weights_from_pixel: DAffine2,
    uv_from_pixel: DAffine2,
    page_uv_from_pixel: DAffine2,
}

impl Stencil {
    fn new(face: Face, Placed { corners, .. }: &Placed) -> Self {
        Self {
            face,
            weights_from_pixel: affine_between(*corners, [Vec2::ZERO, Vec2::X, Vec2::Y]),
            uv_from_pixel: affine_between(*corners, face.corners.map(|corner| corner.vertex.uv)),
            page_uv_from_pixel: affine_between(*corners, face.corners.map(|corner| corner.page_uv)),
        }
    }

    /// Kept within the face, since directions and stretch would run wild beside a thin one.
    fn weights(&self, at: DVec2) -> Vec3 {
        let weights = self.weights_from_pixel.transform_point2(at).as_vec2();
        let weights = Vec3::new(1.0 - weights.x - weights.y, weights.x, weights.y).max(Vec3::ZERO);
        weights / weights.element_sum()
    }

    /// The tangent frames of the model's own textures, of the page and of the map.
    fn frames(&self, weights: Vec3) -> [Mat3; 3] {
        let Face { corners, tangents, .. } = &self.face;
        let normal = corners.map(|corner| corner.vertex.normal);
        let normal = (Mat3::from_cols(normal[0], normal[1], normal[2]) * weights).normalize_or(Vec3::Z);
        let frame = |[a, b, c]: [Vec4; 3]| {
            let tangent = weights.x * a + weights.y * b + weights.z * c;
            let right = tangent.truncate().reject_from_normalized(normal).try_normalize();
            let right = right.unwrap_or_else(|| normal.any_orthonormal_vector());
            Mat3::from_cols(right, normal.cross(right) * tangent.w.signum(), normal)
        };
        [
            corners.map(|corner| corner.vertex.tangent.into()),
            corners.map(|corner| corner.page_tangent.into()),
            *tangents,
        ]
        .map(frame)
    }
}

impl<'a> Painter<'a> {
    /// The bake's size is about that of the maps, and its region plays no part.
    pub fn new(engraving: &'a Engraving, bake: Bake, factors: Factors, progress: &Progress) -> Result<Self> {
        let offsets = sample_offsets(bake.samples)?;
        let twin =
            Twin::new(engraving, engraving.section(), (bake.map == BakedMap::Normal).then_some(f32::MAX));
        let looked_up = match bake.map {
            BakedMap::Occlusion | BakedMap::Curvature => Some(bake.map),
            packed => packed.occlusion_channel().map(|_| BakedMap::Occlusion),
        };
        let longer_side = bake.size[0].max(bake.size[1]);
        Ok(Self {
            engraving,
            bake,
            factors,
            material: MaterialSampler::new(engraving),
            lookup: looked_up.map(|map| Lookup::new(engraving, map, longer_side, progress)).transpose()?,
            offsets,
            bare_reading: twin.scalars(&off_page(&twin)),
            twin,
            page_from_uv: engraving.page_from_uv(),
            keeps_own_finish: engraving.scene().material.appearance().keeps_own_finish,
        })
    }

    /// The image of a model's own material that shows in this map.
    pub fn own_image<'m>(&self, own: &'m OwnMaterial) -> Option<&'m Arc<RgbaImage>> {
        use BakedMap::{Colour, Mask, Metalness, Normal, Orm, Roughness};
        match self.bake.map {
            Normal => own.normal_image.as_ref(),
            Colour => own.colour_image.as_ref(),
            Roughness | Metalness | Orm | Mask if self.keeps_own_finish => own.finish_image.as_ref(),
            _ => None,
        }
    }

    /// Whole rows, top down.
    pub fn strips(
        &self,
        layout: &Layout,
        size: UVec2,
        padding: u32,
        progress: &Progress,
    ) -> impl Iterator<Item = Result<Vec<Vec4>>> {
        let canvas = layout.canvas(size, padding);
        (0..size.y).step_by(TILE.y as usize).map(move |top| {
            let covers = canvas.covers(top..size.y.min(top + TILE.y));
            let mut strip = vec![Vec4::ZERO; covers.len()];
            let rows = strip.par_chunks_mut(size.x as usize).zip(covers.par_chunks(size.x as usize));
            rows.enumerate().try_for_each(|(row, (values, covers))| {
                progress
                    .check()
                    .map(|()| self.paint_row(layout, &canvas, size, top + row as u32, covers, values))
            })?;
            progress.advance();
            Ok(strip)
        })
    }

    fn paint_row(
        &self,
        layout: &Layout,
        canvas: &Canvas,
        size: UVec2,
        y: u32,
        covers: &[Option<Cover>],
        values: &mut [Vec4],
    ) {
        let own = layout.set.own();
        let image = own.and_then(|own| Some((own, self.own_image(own)?.as_ref())));
        let plain = self.bake.stored(self.mean(own, None, None, DVec2::ZERO));
        let mut last: Option<(u32, Stencil)> = None;
        for (x, (cover, value)) in covers.iter().zip(values).enumerate() {
            let here = DVec2::new(x as f64, y.into()) + 0.5;
            let Some(Cover { placed: index, pixel }) = *cover else {
                // Other materials may use the rest of an image.
                let kept = image.filter(|_| !layout.has_new_uvs());
                let uv_from_pixel = || DAffine2::from_scale(size.as_dvec2().recip());
                let texel = kept.map(|(own, image)| own_texel(own, image, uv_from_pixel(), here));
                *value = texel.map_or(plain, |_| self.bake.stored(self.mean(own, texel, None, here)));
                continue;
            };
            let placed = &canvas.placed[index as usize];
            if !placed.has_page && image.is_none() {
                *value = plain;
                continue;
            }
            last.take_if(|last| last.0 != index);
            let (_, stencil) =
                last.get_or_insert_with(|| (index, Stencil::new(layout.face(placed.face as usize), placed)));
            let at = DVec2::from(pixel.map(f64::from)) + 0.5;
            let own_at = if layout.has_new_uvs() { at } else { here };
            let texel = image.map(|(own, image)| own_texel(own, image, stencil.uv_from_pixel, own_at));
            *value = self.bake.stored(self.mean(own, texel, Some(stencil), at));
        }
    }

    /// Over the pixel whose centre is `at`. `texel` is that of the model's own image there.
    fn mean(
        &self,
        own: Option<&OwnMaterial>,
        texel: Option<Vec4>,
        stencil: Option<&Stencil>,
        at: DVec2,
    ) -> Vec4 {
        let map = self.bake.map;
        if map == BakedMap::Normal {
            let own = own.zip(texel).map(|(own, texel)| {
                (2.0 * texel.truncate() - 1.0) * Vec2::splat(own.normal_scale).extend(1.0)
            });
            return stencil
                .map_or(own.unwrap_or(Vec3::Z), |stencil| self.normal(own, stencil, at))
                .extend(1.0);
        }
        let (material, stencil) =
            (self.material_over(own, texel), stencil.filter(|stencil| stencil.face.has_page));
        let value = |(point_px, pixel): (DVec2, Pixel), sample_px: f32| {
            let looked_up = self
                .lookup
                .as_ref()
                .map(|lookup| if pixel.on_page { lookup.at(point_px) } else { lookup.bare });
            if let (Some(value), None) = (looked_up, map.occlusion_channel()) {
                return Vec4::splat(value);
            }
            let reading = if pixel.on_page { self.twin.scalars(&pixel) } else { self.bare_reading };
            let mut value = material.value(map, reading, sample_px);
            looked_up
                .zip(map.occlusion_channel())
                .into_iter()
                .for_each(|(open, channel)| value[channel] = open);
            value
        };
        let mean = stencil.map_or_else(
            || value((DVec2::ZERO, off_page(&self.twin)), 0.0),
            |stencil| {
                let sample_px =
                    self.sample_sides_px(stencil).map(DVec2::length).into_iter().fold(0.0, f64::max) as f32;
                let samples = self.samples(stencil, at, stencil.weights(at));
                samples.map(|sample| value(sample, sample_px)).sum::<Vec4>() / self.offsets.len() as f32
            },
        );
        texel.filter(|_| map == BakedMap::Colour).map_or(mean, |texel| mean.with_w(mean.w * texel.w))
    }

    /// In the map's frame. `own` is in that of the model's own textures.
    fn normal(&self, own: Option<Vec3>, stencil: &Stencil, at: DVec2) -> Vec3 {
        let weights = stencil.weights(at);
        let [own_frame, page_frame, map_frame] = stencil.frames(weights);
        let own = own.map(|own| page_frame.transpose() * (own_frame * own));
        let on_page = match stencil.face.has_page {
            true => self.samples(stencil, at, weights).map(|(_, pixel)| self.twin.normal(&pixel, own)).sum(),
            false => own.unwrap_or(Vec3::Z),
        };
        map_frame.transpose() * (page_frame * on_page)
    }

    fn material_over(&self, own: Option<&OwnMaterial>, texel: Option<Vec4>) -> MaterialSampler {
        let factors = match (own, self.factors) {
            _ if !self.keeps_own_finish => return self.material,
            (_, Factors::LeftOut) => Finish { colour: Vec4::ONE, roughness: 1.0 },
            (Some(own), _) => Finish { colour: own.colour.extend(own.metalness), roughness: own.roughness },
            (None, _) => return self.material,
        };
        let (colour, roughness) = match texel {
            Some(texel) if self.bake.map == BakedMap::Colour => {
                (texel.truncate().map(linear_from_srgb).extend(1.0), 1.0)
            }
            Some(texel) => (Vec3::ONE.extend(texel.z), texel.y),
            None => (Vec4::ONE, 1.0),
        };
        self.material
            .with_finish(Finish { colour: factors.colour * colour, roughness: factors.roughness * roughness })
    }

    /// The footprint of a sample on the page.
    fn sample_sides_px(&self, stencil: &Stencil) -> [DVec2; 2] {
        let sides = self.page_from_uv.matrix2 * stencil.page_uv_from_pixel.matrix2;
        [sides.x_axis, sides.y_axis].map(|side| side / (self.offsets.len() as f64).sqrt())
    }

    /// Each sample of a pixel, as a point of the page and as the decoder takes it.
    fn samples(&self, stencil: &Stencil, at: DVec2, weights: Vec3) -> impl Iterator<Item = (DVec2, Pixel)> {
        let texel_px = self.engraving.map().grid.texel_px;
        let [across, down] = self.sample_sides_px(stencil).map(|side| (side / texel_px).as_vec2());
        let [a, b, c] = stencil.face.corners.map(|corner| corner.stretch);
        let stretch = Mat3::from_cols(a, b, c) * weights;
        self.offsets.iter().map(move |offset| {
            let uv = stencil.page_uv_from_pixel.transform_point2(at + offset);
            let point_px = self.page_from_uv.transform_point2(uv - self.engraving.copy_origin(uv));
            let (texel, origin) = (point_px / texel_px, (point_px / texel_px).floor());
            let pixel =
                Pixel::new(self.twin.params(), origin.as_vec2(), (texel - origin).as_vec2(), across, down);
            (point_px, pixel.stretched(stretch))
        })
    }
}

fn off_page(twin: &Twin) -> Pixel {
    let mut pixel = Pixel::new(twin.params(), Vec2::ZERO, Vec2::ZERO, Vec2::X, Vec2::Y);
    pixel.on_page = false;
    pixel
}

/// The mean of a model's own image over the pixel whose centre is `at`.
fn own_texel(own: &OwnMaterial, image: &RgbaImage, uv_from_pixel: DAffine2, at: DVec2) -> Vec4 {
    let texture_from_pixel = own.texture_from_uv.as_daffine2() * uv_from_pixel;
    let texel_count =
        texture_from_pixel.matrix2.determinant().abs() * texels::size(image).as_dvec2().element_product();
    let taps = (texel_count.sqrt() + 0.5).clamp(1.0, MAX_TAPS).max(1.0) as u32;
    let tap = |tap: u32| {
        let within = (DVec2::new((tap % taps).into(), (tap / taps).into()) + 0.5) / f64::from(taps) - 0.5;
        texels::sample(image, own.wrap, texture_from_pixel.transform_point2(at + within).as_vec2())
    };
    (0..taps * taps).map(tap).sum::<Vec4>() / (taps * taps) as f32
}
