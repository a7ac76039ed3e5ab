//! A map's pixels on a model: the engraving over the model's own textures, as `shaders/surface.wgsl` shows it.

use std::borrow::Borrow;

use std::sync::Arc;

use glam::{DAffine2, DVec2, UVec2, Vec2, Vec3, Vec4};
use image::RgbaImage;
use rayon::prelude::*;

use super::canvas::{Canvas, Cover};
use super::layout::Layout;
use super::lookup::Lookup;
use super::stencil::Stencil;
use crate::base::colour::linear_from_srgb;
use crate::engraving::Engraving;
use crate::export::bake::material::{MaterialSampler, Scalars};
use crate::export::bake::sampler::TILE;
use crate::export::bake::twin::Twin;
use crate::export::{Bake, BakedMap};
use crate::map::decode::Pixel;
use crate::map::region::sample_offsets;
use crate::map::stack::decoder::OtherPage;
use crate::mesh::{OwnMaterial, texels};
use crate::scene::material::Finish;
use crate::{Error, Progress, Result, Setting};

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
    scalars: Scalars,
    /// For each page, or none.
    lookups: Vec<Lookup>,
    offsets: Vec<DVec2>,
    /// For each page that has a map: from its UV to its px, and that map's index in the stack.
    pages: Vec<Option<(DAffine2, usize)>>,
    keeps_own_finish: bool,
}

/// One sample of a pixel, on each page.
struct Sample {
    /// Off the page if the scene's does not lie there.
    pixel: Pixel,
    others: Vec<OtherPage>,
    /// Occlusion or curvature, if the map needs either.
    looked_up: f32,
}

impl<'a> Painter<'a> {
    /// The bake's size is about that of the maps, and its region plays no part.
    pub fn new(engraving: &'a Engraving, bake: Bake, factors: Factors, progress: &Progress) -> Result<Self> {
        if bake.rays()?.to_eye.is_some() || bake.map == BakedMap::Shadow {
            return Err(Error::Invalid(format!(
                "shadows and {} are only for the flat page; bake that instead",
                Setting::SeenFrom
            )));
        }
        let offsets = sample_offsets(bake.samples)?;
        let stack = engraving.model_stack();
        let twin = Twin::new(
            engraving,
            stack.clone(),
            (bake.map == BakedMap::Normal || bake.takes_up_slopes).then_some(f32::MAX),
        );
        let looked_up = match bake.map {
            BakedMap::Occlusion | BakedMap::Curvature => Some(bake.map),
            packed => packed.occlusion_channel().map(|_| BakedMap::Occlusion),
        };
        let longer_side = bake.size[0].max(bake.size[1]);
        let indices = 0..engraving.pages().len();
        let lookups = indices
            .clone()
            .flat_map(|page| looked_up.map(|map| Lookup::new(engraving, page, map, longer_side, progress)));
        let pages = indices.map(|page| {
            Some((
                engraving.pages()[page].px_from_uv(),
                stack.maps.iter().position(|cut| cut.page as usize == page)?,
            ))
        });
        Ok(Self {
            engraving,
            bake,
            factors,
            material: MaterialSampler::new(engraving, &stack, bake.takes_up_slopes),
            scalars: Scalars::new(engraving, &stack, bake.hangs_from_top),
            lookups: lookups.collect::<Result<_>>()?,
            offsets,
            twin,
            pages: pages.collect(),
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
        painter: impl Borrow<Self> + Sync,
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
                progress.check().map(|()| {
                    painter.borrow().paint_row(layout, &canvas, size, top + row as u32, covers, values)
                })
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
            let (_, stencil) = last.get_or_insert_with(|| {
                (index, Stencil::new(layout.face(placed.face as usize), layout.set.overlay(), placed))
            });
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
        let surface = self.surface(own, texel);
        let value = |Sample { pixel, others, looked_up }: Sample| {
            let mut value = match map {
                BakedMap::Occlusion | BakedMap::Curvature => Vec4::splat(looked_up),
                _ if map.is_of_material() => {
                    self.material.value(map, surface, &self.twin.decoder, &pixel, &others)
                }
                _ => self.scalars.value(map, self.twin.scalars(&pixel, &others)),
            };
            map.occlusion_channel().into_iter().for_each(|channel| value[channel] = looked_up);
            value
        };
        let mean = match stencil.filter(|stencil| stencil.face.has_page) {
            Some(stencil) => {
                self.samples(stencil, at, stencil.weights(at)).map(value).sum::<Vec4>()
                    / self.offsets.len() as f32
            }
            None => value(self.bare_sample()),
        };
        texel.filter(|_| map == BakedMap::Colour).map_or(mean, |texel| mean.with_w(mean.w * texel.w))
    }

    /// In the map's frame. `own` is in that of the model's own textures.
    fn normal(&self, own: Option<Vec3>, stencil: &Stencil, at: DVec2) -> Vec3 {
        let weights = stencil.weights(at);
        let [own_frame, page_frame, map_frame] = stencil.frames(weights);
        let own = own.map(|own| page_frame.transpose() * (own_frame * own));
        let on_page = match stencil.face.has_page {
            true => self
                .samples(stencil, at, weights)
                .map(|sample| self.twin.normal(&sample.pixel, &sample.others, own))
                .sum(),
            false => own.unwrap_or(Vec3::Z),
        };
        map_frame.transpose() * (page_frame * on_page)
    }

    fn surface(&self, own: Option<&OwnMaterial>, texel: Option<Vec4>) -> Finish {
        let factors = match (own, self.factors) {
            _ if !self.keeps_own_finish => return self.material.surface,
            (_, Factors::LeftOut) => Finish { colour: Vec4::ONE, roughness: 1.0 },
            (Some(own), _) => Finish::of(own),
            (None, _) => return self.material.surface,
        };
        let (colour, roughness) = match texel {
            Some(texel) if self.bake.map == BakedMap::Colour => {
                (texel.truncate().map(linear_from_srgb).extend(1.0), 1.0)
            }
            Some(texel) => (Vec3::ONE.extend(texel.z), texel.y),
            None => (Vec4::ONE, 1.0),
        };
        Finish { colour: factors.colour * colour, roughness: factors.roughness * roughness }
    }

    fn bare_sample(&self) -> Sample {
        let mut pixel = Pixel::new(self.twin.params(), Vec2::ZERO, Vec2::ZERO, Vec2::X, Vec2::Y);
        pixel.on_page = false;
        Sample {
            pixel,
            others: Vec::new(),
            looked_up: if self.bake.map == BakedMap::Curvature { 0.5 } else { 1.0 },
        }
    }

    /// Each sample of the pixel whose centre is `at`.
    fn samples(&self, stencil: &Stencil, at: DVec2, weights: Vec3) -> impl Iterator<Item = Sample> {
        self.offsets.iter().map(move |offset| {
            let mut sample = self.bare_sample();
            for page in &stencil.pages {
                let index = page.index as usize;
                let Some((px_from_uv, map)) = self.pages[index] else { continue };
                let (cut, uv) =
                    (&self.twin.decoder.stack.maps[map], page.uv_from_pixel.transform_point2(at + offset));
                let point_px =
                    px_from_uv.transform_point2(uv - self.engraving.pages()[index].copy_origin(uv));
                let (texel, origin) =
                    (point_px / cut.map.grid.texel_px, (point_px / cut.map.grid.texel_px).floor());
                let sides = (px_from_uv.matrix2 * page.uv_from_pixel.matrix2
                    / (cut.map.grid.texel_px * (self.offsets.len() as f64).sqrt()))
                .as_mat2();
                let pixel = Pixel::new(
                    &cut.section.params,
                    origin.as_vec2(),
                    (texel - origin).as_vec2(),
                    sides.x_axis,
                    sides.y_axis,
                );
                let pixel = pixel.stretched(page.stretch(weights));
                // Where pages overlap, their curvatures add and their occlusions multiply.
                if let Some(own) =
                    self.lookups.get(index).filter(|_| pixel.on_page).map(|lookup| lookup.at(point_px))
                {
                    let is_curvature = self.bake.map == BakedMap::Curvature;
                    sample.looked_up = if is_curvature {
                        (sample.looked_up + own - 0.5).clamp(0.0, 1.0)
                    } else {
                        sample.looked_up * own
                    };
                }
                match page.index {
                    0 => sample.pixel = pixel,
                    _ => sample.others.push(OtherPage {
                        page: page.index,
                        pixel,
                        turn: stencil.turn(page, weights),
                    }),
                }
            }
            sample
        })
    }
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
