//! The three textures of an exported material: the engraving's maps, over the model's own.

use std::sync::Arc;

use glam::{DVec2, Vec3, Vec4};
use gltf::json::{Index, Texture};
use image::RgbaImage;
use rayon::prelude::*;

use super::document::Document;
use super::layout::TextureLayout;
use crate::base::colour::{linear_from_srgb, srgb_from_linear};
use crate::engraving::Engraving;
use crate::export::bake::strips::Strips;
use crate::export::{Bake, BakedMap, Device};
use crate::mesh::texels::{from_bytes, sample, to_bytes};
use crate::mesh::{OwnMaterial, Wrap};
use crate::{Progress, Result};

const MAPS: [BakedMap; 3] = [BakedMap::Colour, BakedMap::Normal, BakedMap::Orm];

/// A model's own image, and all that decides how it combines with one of the maps.
#[derive(PartialEq)]
struct Underlay {
    image: *const RgbaImage,
    wrap: [Wrap; 2],
    texture_from_uv: glam::Affine2,
    normal_scale: f32,
}

pub(super) struct Textures<'a> {
    layout: &'a TextureLayout,
    maps: Vec<RgbaImage>,
    /// For each pixel: how far the cut's normal replaces a model's own normal.
    override_weights: Vec<u8>,
    /// Whether parts keep their own colour and finish. They always keep their normal maps.
    keeps_finish: bool,
    written: Vec<(BakedMap, Option<Underlay>, Index<Texture>)>,
}

impl<'a> Textures<'a> {
    pub fn bake(
        engraving: &Engraving,
        layout: &'a TextureLayout,
        samples: u32,
        device: &Device,
        progress: &Progress,
    ) -> Result<Self> {
        let keeps_finish = engraving.scene().material.appearance().keeps_own_finish;
        let page = engraving.network().page().to_rect();
        let like =
            Bake { size: layout.size.into(), samples, srgb: true, ..Bake::new(BakedMap::Normal, page, 1) };
        // Compressing the maps takes about as long as one more.
        progress.expect((MAPS.len() + 1) * like.steps());
        let bake = |map: BakedMap| {
            let strips = Strips::new(Bake { map, ..like }, layout.window(), engraving, device, progress)?;
            let mut image = RgbaImage::new(layout.size.x, layout.size.y);
            let mut pixels = image.pixels_mut();
            for strip in if keeps_finish { strips.on_white() } else { strips } {
                strip?.into_iter().zip(&mut pixels).for_each(|(value, pixel)| pixel.0 = to_bytes(value));
            }
            Ok(image)
        };
        let mut maps: Vec<RgbaImage> = MAPS.into_iter().map(bake).collect::<Result<_>>()?;
        let override_weights =
            maps[2].pixels_mut().map(|pixel| std::mem::replace(&mut pixel[3], u8::MAX)).collect();
        Ok(Self { layout, maps, override_weights, keeps_finish, written: Vec::new() })
    }

    /// The colour, normal and packed textures of a part. Each is written once, however many parts share it.
    pub fn of_part(
        &mut self,
        own: Option<&OwnMaterial>,
        document: &mut Document,
    ) -> Result<[Index<Texture>; 3]> {
        let mut textures = [Index::new(0); 3];
        for ((texture, map), baked) in textures.iter_mut().zip(MAPS).zip(&self.maps) {
            let under = own.and_then(|own| match map {
                BakedMap::Normal => Some((own, own.normal_image.as_ref()?)),
                _ if !self.keeps_finish => None,
                BakedMap::Colour => Some((own, own.colour_image.as_ref()?)),
                _ => Some((own, own.finish_image.as_ref()?)),
            });
            let underlay = under.map(|(own, image)| Underlay {
                image: Arc::as_ptr(image),
                wrap: own.wrap,
                texture_from_uv: own.texture_from_uv,
                normal_scale: own.normal_scale,
            });
            *texture = match self.written.iter().find(|known| known.0 == map && known.1 == underlay) {
                Some(known) => known.2,
                None => {
                    let combined = under.map(|(own, image)| {
                        combine(map, baked, &self.override_weights, self.layout, own, image)
                    });
                    let texture = document.add_image(map.name(), combined.as_ref().unwrap_or(baked))?;
                    self.written.push((map, underlay, texture));
                    texture
                }
            };
        }
        Ok(textures)
    }
}

/// As `surface_at` of `shaders/surface.wgsl` does: colours and finishes multiply, and slopes add between the cuts.
fn combine(
    map: BakedMap,
    baked: &RgbaImage,
    override_weights: &[u8],
    layout: &TextureLayout,
    own: &OwnMaterial,
    image: &RgbaImage,
) -> RgbaImage {
    let own_from_pixel = own.texture_from_uv.as_daffine2() * layout.uv_from_pixel();
    // An image that is finer than the map is averaged over each pixel.
    let own_texels =
        own_from_pixel.matrix2.determinant().abs() * f64::from(image.width()) * f64::from(image.height());
    let taps = own_texels.sqrt().round().clamp(1.0, 4.0) as u32;
    let mut combined = baked.clone();
    combined.as_chunks_mut::<4>().0.par_iter_mut().enumerate().for_each(|(index, pixel)| {
        let corner =
            DVec2::new((index % baked.width() as usize) as f64, (index / baked.width() as usize) as f64);
        let tap = |tap: u32| {
            let within = (DVec2::new((tap % taps).into(), (tap / taps).into()) + 0.5) / f64::from(taps);
            sample(image, own.wrap, own_from_pixel.transform_point2(corner + within).as_vec2())
        };
        let (cut, under) =
            (from_bytes(*pixel), (0..taps * taps).map(tap).sum::<Vec4>() / (taps * taps) as f32);
        *pixel = to_bytes(match map {
            BakedMap::Normal => {
                let (cut, under) = (2.0 * cut.truncate() - 1.0, 2.0 * under.truncate() - 1.0);
                let bare = 1.0 - f32::from(override_weights[index]) / 255.0;
                let slope = cut.truncate() * under.z + bare * own.normal_scale * under.truncate() * cut.z;
                (0.5 + 0.5 * slope.extend((cut.z * under.z).max(1e-4)).normalize_or(Vec3::Z)).extend(1.0)
            }
            BakedMap::Colour => {
                let [cut_colour, own_colour] = [cut, under].map(|srgb| srgb.truncate().map(linear_from_srgb));
                (cut_colour * own_colour).map(srgb_from_linear).extend(under.w)
            }
            _ => cut * under.with_x(1.0).with_w(1.0),
        });
    });
    combined
}
