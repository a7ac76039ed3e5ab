//! The decoder's output over a rectangle of pixels, from either device.

use glam::{DAffine2, DVec2, UVec2, Vec2, Vec3, Vec4};
use kurbo::Rect;

use super::material::MaterialSampler;
use super::twin::Twin;
use super::{BakedMap, Device};
use crate::Result;
use crate::engraving::Engraving;
use crate::map::pyramid::Level;
use crate::map::region::{Rays, Region};
use crate::map::stack::Stack;

/// Maps are made in tiles of this size, which every device can draw and a strip of which is small.
pub(crate) const TILE: UVec2 = UVec2::new(2048, 256);

/// The corner and size of each tile of an image, row by row.
pub(super) fn tiles(size: UVec2) -> impl Iterator<Item = (UVec2, UVec2)> {
    (0..size.y).step_by(TILE.y as usize).flat_map(move |top| {
        let corners = (0..size.x).step_by(TILE.x as usize).map(move |left| UVec2::new(left, top));
        corners.map(move |corner| (corner, TILE.min(size - corner)))
    })
}

/// Copies a tile's rows into an image that is `width` wide.
pub(super) fn paste<T: Copy>(image: &mut [T], width: u32, corner: UVec2, tile: &[T], tile_width: u32) {
    let rows = image.chunks_mut(width as usize).skip(corner.y as usize);
    for (row, values) in rows.zip(tile.chunks(tile_width as usize)) {
        row[corner.x as usize..][..values.len()].copy_from_slice(values);
    }
}

/// Where an image lies on the page. Its axes are at right angles there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Window {
    pub page_from_pixel: DAffine2,
}

impl Window {
    /// `region` spread over an image of the given size.
    pub fn over(region: Rect, size: UVec2) -> Self {
        let pixel = DVec2::new(region.width(), region.height()) / size.as_dvec2();
        Self {
            page_from_pixel: DAffine2::from_scale_angle_translation(
                pixel,
                0.0,
                DVec2::new(region.x0, region.y0),
            ),
        }
    }

    /// A pixel's width and height, in px.
    pub fn pixel_px(&self) -> DVec2 {
        DVec2::new(self.page_from_pixel.x_axis.length(), self.page_from_pixel.y_axis.length())
    }

    /// The window whose pixels are `scale` times these, and whose corner is at `corner` of these.
    pub fn part(&self, corner: DVec2, scale: DVec2) -> Self {
        Self {
            page_from_pixel: self.page_from_pixel
                * DAffine2::from_scale_angle_translation(scale, 0.0, corner),
        }
    }

    /// From the page's frame to the image's, which may be turned or mirrored. Both have +Y up.
    pub fn turn_normal(&self, normal: Vec3) -> Vec3 {
        let along = |axis: DVec2| Vec2::new(normal.x, -normal.y).dot(axis.normalize().as_vec2());
        Vec3::new(along(self.page_from_pixel.x_axis), -along(self.page_from_pixel.y_axis), normal.z)
    }
}

/// What a sampler gives for each pixel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Reading {
    /// (n + 1) / 2 in the page's frame.
    Normal,
    /// Height in units of the stack's depth, distance in units of the width, and the shares of the pixel
    /// that are inside filled areas and under the profile.
    Scalars,
    /// A map of the material, which only the twin gives.
    Material { map: BakedMap, takes_up_slopes: bool },
}

type Evaluate<'a> = Box<dyn FnMut(Region, UVec2) -> Result<Vec<Vec4>> + 'a>;

pub(crate) struct Sampler<'a> {
    evaluate: Evaluate<'a>,
    texel_from_page: DAffine2,
}

impl<'a> Sampler<'a> {
    /// No sample is longer than `sample_px`. If `rays` has a light, its shadow replaces the reading.
    pub fn new(
        engraving: &'a Engraving,
        stack: &Stack<'a>,
        device: &Device,
        reading: Reading,
        rays: Rays,
        sample_px: f64,
    ) -> Result<Self> {
        let texel_px = stack.grid().texel_px;
        let sample_texels = (sample_px / texel_px) as f32;
        let evaluate: Evaluate = match device {
            #[cfg(feature = "gpu")]
            Device::Gpu(gpu)
                if !matches!(reading, Reading::Material { .. })
                    && (rays.to_eye.is_none() || engraving.scene().method != crate::Method::NormalMap) =>
            {
                let mut baker = crate::gpu::Baker::new(
                    gpu,
                    engraving,
                    stack,
                    reading == Reading::Normal,
                    rays,
                    sample_texels,
                )?;
                Box::new(move |region, size| baker.tile(region, size))
            }
            _ => on_cpu(engraving, stack, reading, rays, sample_texels),
        };
        Ok(Self { evaluate, texel_from_page: DAffine2::from_scale(DVec2::splat(texel_px.recip())) })
    }

    /// At most a tile. `footprint` is a sample's filter as a share of the pixel.
    pub(super) fn tile(&mut self, window: Window, size: UVec2, footprint: f64) -> Result<Vec<Vec4>> {
        (self.evaluate)(Region::new(self.texel_from_page * window.page_from_pixel, footprint), size)
    }

    /// The first channel over an image of any size.
    pub fn heights(&mut self, window: Window, size: UVec2) -> Result<Vec<f32>> {
        let mut heights = vec![0.0; size.x as usize * size.y as usize];
        for (corner, tile) in tiles(size) {
            let values = self.tile(window.part(corner.as_dvec2(), DVec2::ONE), tile, 1.0)?;
            paste(
                &mut heights,
                size.x,
                corner,
                &values.iter().map(|value| value.x).collect::<Vec<_>>(),
                tile.x,
            );
        }
        Ok(heights)
    }
}

fn on_cpu<'a>(
    engraving: &'a Engraving,
    stack: &Stack<'a>,
    reading: Reading,
    rays: Rays,
    sample_texels: f32,
) -> Evaluate<'a> {
    let takes_up_slopes = matches!(reading, Reading::Material { takes_up_slopes: true, .. });
    let twin = Twin::new(
        engraving,
        stack.clone(),
        (reading == Reading::Normal || takes_up_slopes).then_some(sample_texels),
    );
    let material = MaterialSampler::new(engraving, stack, takes_up_slopes);
    Box::new(move |region, size| {
        let value = |at| {
            let pixel = twin.pixel(&region, at);
            let pixel = rays
                .to_eye
                .map_or(pixel, |to_eye| pixel.moved(twin.params(), twin.decoder.trace(&pixel, to_eye)));
            if let Some(to_light) = rays.to_light {
                return Vec4::splat(twin.decoder.shadow(&pixel, to_light, 0.0));
            }
            match reading {
                Reading::Normal => (0.5 + 0.5 * twin.normal(&pixel, &[], None)).extend(1.0),
                Reading::Scalars => twin.scalars(&pixel, &[]),
                Reading::Material { map, .. } => {
                    material.value(map, material.surface, &twin.decoder, &pixel, &[])
                }
            }
        };
        Ok(Level::from_fn(size, value).texels)
    })
}
