//! Flat maps of the page, from the GPU or from the decoder's twin.

use std::path::Path;

use glam::{DVec2, UVec2, Vec2, Vec3, Vec4};
use image::Rgb32FImage;
use kurbo::{Rect, Size};
use rayon::prelude::*;

use super::png::Format;
use crate::map::decode::slopes::{facets, mean_normal};
use crate::map::decode::{Decoder, Pixel};
use crate::map::pyramid::{Level, Pyramid};
use crate::map::region::{Region, sample_offsets};
use crate::scene::{Engraving, Fills, Green};
use crate::{Error, Method, Result};

const MOST_SIDE: u32 = 32768;
/// Maps are made in tiles of this size, which every device can draw and a strip of which is small.
const TILE: UVec2 = UVec2::new(2048, 256);

/// What a baked pixel holds. All values are linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BakedMap {
    /// RGB = (n + 1) / 2, with +X to the right.
    #[default]
    Normal,
    /// 0.5 + height / (2 |depth|)
    Height,
    /// min(distance / width, 1)
    Distance,
    /// 1 within filled areas.
    Inside,
}

named_choices!(BakedMap, "map", { Normal => "normal", Height => "height", Distance => "distance", Inside => "inside" });

/// What runs the decoder.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Device {
    /// Its twin in Rust.
    Cpu,
    /// The shaders.
    #[cfg(feature = "gpu")]
    Gpu(crate::gpu::Gpu),
}

/// A flat map to be made.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bake {
    /// What the pixels hold.
    pub map: BakedMap,
    /// In pixels.
    pub size: [u32; 2],
    /// The part of the page, in px, that is spread over the image, with row 0 at `y0`.
    pub region: Rect,
    /// 1 evaluates pixel centres; more average over the pixel.
    pub samples: u32,
    /// Which way a normal map's green points.
    pub green: Green,
    /// Whether a PNG has 16 bits a channel rather than 8.
    pub sixteen_bits: bool,
}

/// Evaluates a tile of the given size, row by row.
type Sampler<'a> = Box<dyn FnMut(Region, UVec2) -> Result<Vec<Vec4>> + 'a>;

impl Bake {
    /// A map of `region` in square pixels, `longer_side` of them along its longer side.
    pub fn new(map: BakedMap, region: Rect, longer_side: u32) -> Self {
        let Size { width, height } = region.abs().size();
        let side = |px: f64| {
            ((px / width.max(height) * f64::from(longer_side)).round() as u32).max(longer_side.min(1))
        };
        Self {
            map,
            size: [side(width), side(height)],
            region,
            samples: 1,
            green: Green::default(),
            sixteen_bits: true,
        }
    }

    /// The map in memory. A grey map repeats its value in each channel.
    pub fn to_image(&self, engraving: &Engraving, device: &Device) -> Result<Rgb32FImage> {
        self.check()?;
        let mut image = Rgb32FImage::new(self.size[0], self.size[1]);
        let mut pixels = image.pixels_mut();
        self.for_each_strip(engraving, device, |strip| {
            strip.iter().zip(&mut pixels).for_each(|(value, pixel)| pixel.0 = value.to_array());
            Ok(())
        })?;
        Ok(image)
    }

    /// Writes the map as a PNG, atomically.
    pub fn save(&self, engraving: &Engraving, device: &Device, path: &Path) -> Result<()> {
        self.check()?;
        let colour =
            if self.map == BakedMap::Normal { png::ColorType::Rgb } else { png::ColorType::Grayscale };
        let depth = if self.sixteen_bits { png::BitDepth::Sixteen } else { png::BitDepth::Eight };
        super::png::write(path, Format { size: self.size, colour, depth }, |write_rows| {
            self.for_each_strip(engraving, device, |strip| {
                let values =
                    strip.iter().flat_map(|value| value.to_array().into_iter().take(colour.samples()));
                let bytes: Vec<u8> = if self.sixteen_bits {
                    values.flat_map(|value| ((value * 65535.0 + 0.5) as u16).to_be_bytes()).collect()
                } else {
                    values.map(|value| (value * 255.0 + 0.5) as u8).collect()
                };
                write_rows(&bytes)
            })
        })
    }

    fn check(&self) -> Result<()> {
        let [width, height] = self.size;
        if !(self.region.is_finite() && self.region.area() != 0.0) {
            return Err(Error::Invalid(
                "the region is empty or not finite; give --region X0,Y0,X1,Y1 in page px".into(),
            ));
        }
        if self.size.iter().any(|side| !(1..=MOST_SIDE).contains(side)) {
            return Err(Error::Invalid(format!(
                "a map of {width} x {height} is out of range; use a --size from 1 to {MOST_SIDE}"
            )));
        }
        Ok(())
    }

    fn for_each_strip(
        &self,
        engraving: &Engraving,
        device: &Device,
        mut take: impl FnMut(&[Vec3]) -> Result<()>,
    ) -> Result<()> {
        let offsets = sample_offsets(self.samples)?;
        let mut scene = engraving.scene.clone();
        if self.map == BakedMap::Inside && scene.fills == Fills::Outline {
            scene.fills = Fills::Raise;
        }
        let engraving = &engraving.updated(scene)?;
        let (size, texel_px) = (UVec2::from(self.size), engraving.map.grid.texel_px);
        let top_left = DVec2::new(self.region.x0, self.region.y0) / texel_px;
        let stride = DVec2::new(self.region.width(), self.region.height()) / (texel_px * size.as_dvec2());
        let footprint = f64::from(self.samples).sqrt().recip();
        let pixel_texels = (stride.abs().max_element() * footprint) as f32;
        let normals = self.map == BakedMap::Normal;
        let mut sampler: Sampler = match device {
            Device::Cpu => cpu_sampler(engraving, normals, pixel_texels),
            #[cfg(feature = "gpu")]
            Device::Gpu(gpu) => {
                let mut baker = crate::gpu::Baker::new(gpu, engraving, normals, pixel_texels)?;
                Box::new(move |region, size| baker.tile(region, size))
            }
        };

        for top in (0..size.y).step_by(TILE.y as usize) {
            let mut strip = vec![Vec3::ZERO; size.x as usize * TILE.y.min(size.y - top) as usize];
            for left in (0..size.x).step_by(TILE.x as usize) {
                let corner = UVec2::new(left, top);
                let tile = TILE.min(size - corner);
                for offset in &offsets {
                    let values = sampler(
                        Region::new(top_left + (corner.as_dvec2() + offset) * stride, stride, footprint),
                        tile,
                    )?;
                    for (sums, values) in
                        strip.chunks_mut(size.x as usize).zip(values.chunks(tile.x as usize))
                    {
                        sums[left as usize..]
                            .iter_mut()
                            .zip(values)
                            .for_each(|(sum, value)| *sum += value.truncate());
                    }
                }
            }
            let depth_px = engraving.depth_px();
            strip.par_iter_mut().for_each(|sum| *sum = self.finish(*sum / self.samples as f32, depth_px));
            take(&strip)?;
        }
        Ok(())
    }

    /// From the mean of a pixel's samples to its value.
    fn finish(&self, mean: Vec3, depth_px: f64) -> Vec3 {
        let grey = match self.map {
            BakedMap::Normal => {
                // A region given backward mirrors the image, and the normals with it.
                let green = if self.green == Green::DirectX { -1.0 } else { 1.0 };
                let flip = Vec3::new(
                    self.region.width().signum() as f32,
                    green * self.region.height().signum() as f32,
                    1.0,
                );
                return 0.5 + 0.5 * flip * (2.0 * mean - 1.0).normalize_or(Vec3::Z);
            }
            BakedMap::Height if depth_px == 0.0 => 0.5,
            BakedMap::Height => 0.5 + 0.5 * mean.x * depth_px.signum() as f32,
            BakedMap::Distance => mean.y,
            BakedMap::Inside => mean.z,
        };
        Vec3::splat(grey.clamp(0.0, 1.0))
    }
}

/// The twin of `shaders/bake.wgsl`.
fn cpu_sampler(engraving: &Engraving, normals: bool, pixel_texels: f32) -> Sampler<'_> {
    let section = engraving.section(false);
    let params = section.params;
    let pixel = move |region: &Region, at: glam::IVec2| {
        let offset = region.offset + (at.as_vec2() + 0.5) * region.stride;
        Pixel::new(&params, region.origin, offset, region.footprint * Vec2::X, region.footprint * Vec2::Y)
    };
    let sample_normal = move |image: Option<&Pyramid>, pixel: &Pixel| match image {
        Some(image) if pixel.on_page => {
            (2.0 * pixel.sample(&params, image).truncate() - 1.0).normalize_or(Vec3::Z)
        }
        _ => Vec3::Z,
    };
    let bake_normal = move |decoder: &Decoder, pixel: &Pixel| {
        let base = sample_normal(engraving.base_normal.as_deref(), pixel);
        (0.5 + 0.5 * mean_normal(facets(decoder.relief(pixel).slopes, base))).extend(1.0)
    };

    if normals && engraving.map.method == Method::NormalMap {
        let (decoder, grid) = (Decoder::new(&engraving.map, section, Some(1.0)), &engraving.map.grid);
        let page = Region::new(DVec2::ZERO, grid.extent / grid.cells.as_dvec2(), 1.0);
        let eight_bits = |at| (bake_normal(&decoder, &pixel(&page, at)) * 255.0).round() / 255.0;
        let baked = Pyramid::new(Level::from_fn(grid.cells, eight_bits));
        return Box::new(move |region, size| {
            let value = |at| (0.5 + 0.5 * sample_normal(Some(&baked), &pixel(&region, at))).extend(1.0);
            Ok(Level::from_fn(size, value).texels)
        });
    }
    // Only slopes have prefiltered levels.
    let filtered = engraving.scene.antialias.then_some(if normals { pixel_texels } else { 0.0 });
    let decoder = Decoder::new(&engraving.map, section, filtered);
    Box::new(move |region, size| {
        let value = |at| {
            let pixel = pixel(&region, at);
            if normals {
                return bake_normal(&decoder, &pixel);
            }
            let relief = decoder.relief(&pixel);
            Vec4::new(relief.height, (relief.distance / params.width).min(1.0), relief.slopes.filled, 1.0)
        };
        Ok(Level::from_fn(size, value).texels)
    })
}
