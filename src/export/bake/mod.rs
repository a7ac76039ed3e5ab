//! Flat maps of the page, from the GPU or from the decoder's twin.
//!
//! ```text
//! sampler -> strips -> PNG, EXR, DDS   a strip of rows at a time, so that no map is ever whole in memory
//!         -> material                  what the material shows at a pixel
//!         -> neighbourhood             occlusion and curvature, from the heights around a pixel
//! ```

mod engines;
pub(super) mod material;
pub(super) mod neighbourhood;
pub(super) mod sampler;
pub(super) mod strips;
pub(super) mod twin;

use std::path::Path;

use glam::{DVec3, Vec3, Vec4};
use image::Rgb32FImage;
use kurbo::{Rect, Size};

use super::dds::{self, Contents};
use super::image_file::{self, Layout};
use crate::base::Green;
use crate::base::atomic::check_output;
use crate::base::colour::srgb_from_linear;
use crate::base::files::{extension, require_extension};
use crate::engraving::Engraving;
use crate::map::region::Rays;
use crate::relief::Fills;
use crate::scene::Material;
use crate::{Error, Progress, Result, Setting};
pub use engines::Engine;
use strips::Strips;

const MAX_SIDE: u32 = 32768;

/// What a baked pixel holds. All values are linear.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BakedMap {
    /// RGB = (n + 1) / 2, with +X to the right.
    #[default]
    Normal,
    /// 0.5 + height / (2 x [the height range](Engraving::height_range_px))
    Height,
    /// min(distance / width, 1)
    Distance,
    /// 1 within filled areas.
    Inside,
    /// The cosine-weighted share of the sky that the relief leaves open.
    Occlusion,
    /// 0.5 where the surface is flat, more where it is convex and less where it is hollow.
    Curvature,
    /// The material's colour, with its inlay and the darkening of grooves. Wire has its opacity in alpha.
    Colour,
    /// The material's roughness.
    Roughness,
    /// The material's metalness.
    Metalness,
    /// 0 between the strands of wire, and 1 for every other material.
    Opacity,
    /// Occlusion, roughness and metalness in red, green and blue.
    Orm,
    /// Unity's packing: metalness in red, occlusion in green and 1 - roughness in alpha.
    Mask,
    /// 1 where a light from [`Bake::lit_from`] reaches the relief.
    Shadow,
}

named_choices!(BakedMap, "map", {
    Normal => "normal", Height => "height", Distance => "distance", Inside => "inside",
    Occlusion => "occlusion", Curvature => "curvature", Colour => "colour", Roughness => "roughness",
    Metalness => "metalness", Opacity => "opacity", Orm => "orm", Mask => "mask", Shadow => "shadow",
});

impl BakedMap {
    pub(super) fn channels(self, material: Material) -> usize {
        match self {
            Self::Mask => 4,
            Self::Colour if material.appearance().is_cutout() => 4,
            Self::Normal | Self::Colour | Self::Orm => 3,
            _ => 1,
        }
    }

    pub(super) fn is_of_material(self) -> bool {
        matches!(
            self,
            Self::Colour | Self::Roughness | Self::Metalness | Self::Opacity | Self::Orm | Self::Mask
        )
    }

    pub(super) fn has_roughness(self) -> bool {
        matches!(self, Self::Roughness | Self::Orm | Self::Mask)
    }

    /// Where a packed map holds occlusion.
    pub(super) fn occlusion_channel(self) -> Option<usize> {
        [Self::Orm, Self::Mask].iter().position(|&map| map == self)
    }
}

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
    /// Samples averaged over each pixel. One lies at the centre, and is a point sample only if the scene's
    /// `antialias` is off.
    pub samples: u32,
    /// Which way a normal map's green points.
    pub green: Green,
    /// Whether a PNG has 16 bits a channel rather than 8.
    pub sixteen_bits: bool,
    /// Whether [`BakedMap::Colour`] is encoded as sRGB, as engines expect of a PNG. No other map is, nor any EXR.
    pub srgb: bool,
    /// Each pixel shows the first point that is met by a ray from this direction through the pixel's place at height 0.
    /// It is in tangent space, with +X right, +Y up the page and +Z out, and need not be unit.
    pub seen_from: [f64; 3],
    /// The direction of the light in [`BakedMap::Shadow`], in the same space.
    pub lit_from: [f64; 3],
    /// Whether roughness takes up the variance of the slopes within each pixel, as it does in a DDS.
    pub(crate) takes_up_slopes: bool,
    /// Whether heights are raised until the top of the relief is 1, for an engine that reads 1 - height as depth.
    pub(crate) hangs_from_top: bool,
}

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
            srgb: false,
            seen_from: [0.0, 0.0, 1.0],
            lit_from: [-1.0, 1.0, 1.0],
            takes_up_slopes: false,
            hangs_from_top: false,
        }
    }

    /// The same with each side rounded up to a multiple of 4, as Direct3D needs of a DDS.
    pub fn in_whole_blocks(self) -> Self {
        Self { size: self.size.map(|side| side.min(u32::MAX - 3).next_multiple_of(4)), ..self }
    }

    /// The map in memory, without alpha. A grey map repeats its value in each channel.
    pub fn to_image(&self, engraving: &Engraving, device: &Device) -> Result<Rgb32FImage> {
        let engraving = self.prepare(engraving)?;
        self.collect(Strips::new(*self, &engraving, 0, device, &Progress::default())?)
    }

    /// Writes the map atomically, as a `.png`, an `.exr` of 32-bit floats, or a compressed `.dds` with mip levels whose
    /// roughness takes up the slopes that each level loses. An EXR alone does not clip to 0..1.
    pub fn save(
        &self,
        engraving: &Engraving,
        device: &Device,
        path: &Path,
        progress: &Progress,
    ) -> Result<()> {
        check_output(path, engraving.scene().files())?;
        let engraving = self.prepare(engraving)?;
        self.write(self.map.channels(engraving.scene().material), path, |bake| {
            progress.expect(sampler::tiles(self.size.into()).count());
            Strips::new(bake, &engraving, 0, device, progress)
        })
    }

    pub(super) fn collect(&self, strips: impl Iterator<Item = Result<Vec<Vec4>>>) -> Result<Rgb32FImage> {
        let mut image = Rgb32FImage::new(self.size[0], self.size[1]);
        let mut pixels = image.pixels_mut();
        for strip in strips {
            strip?.iter().zip(&mut pixels).for_each(|(value, pixel)| pixel.0 = value.truncate().into());
        }
        Ok(image)
    }

    /// `strips` gives those of a bake: this one as the file needs it, and perhaps its normal map too.
    pub(super) fn write<S: Iterator<Item = Result<Vec<Vec4>>>>(
        &self,
        channels: usize,
        path: &Path,
        strips: impl Fn(Self) -> Result<S>,
    ) -> Result<()> {
        require_extension(path, &["png", "exr", "dds"])?;
        let Self { map, size, sixteen_bits, .. } = *self;
        // An EXR is always linear.
        let srgb = self.srgb && extension(path) != "exr" && map == BakedMap::Colour;
        if extension(path) != "dds" {
            return image_file::save(
                path,
                Layout { size, channels, sixteen_bits },
                strips(Self { srgb, ..*self })?,
            );
        }
        let mut normals =
            map.has_roughness().then(|| strips(Self { map: BakedMap::Normal, ..*self })).transpose()?;
        let pairs = strips(Self { takes_up_slopes: map.has_roughness(), ..*self })?
            .map(|strip| Ok((strip?, normals.as_mut().and_then(Iterator::next).transpose()?)));
        dds::save(path, Contents { map, size: size.into(), channels, is_srgb: srgb }, pairs)
    }

    /// What a pixel holds for the mean of its samples, which is linear, or a normal with +Y up.
    pub(super) fn stored(&self, mean: Vec4) -> Vec4 {
        let flip = Vec3::new(1.0, if self.green == Green::DirectX { -1.0 } else { 1.0 }, 1.0);
        match self.map {
            BakedMap::Normal => (0.5 + 0.5 * flip * mean.truncate().normalize_or(Vec3::Z)).extend(1.0),
            BakedMap::Colour if self.srgb => mean.truncate().map(srgb_from_linear).extend(mean.w),
            _ => mean,
        }
    }

    pub(super) fn rays(&self) -> Result<Rays> {
        let [to_eye, to_light] =
            [self.seen_from, self.lit_from].map(|it| DVec3::from(it).try_normalize().map(DVec3::as_vec3));
        let rays = Rays {
            to_eye: to_eye.filter(|&it| it != Vec3::Z),
            to_light: to_light.filter(|_| self.map == BakedMap::Shadow),
        };
        let is_of_neighbours = matches!(self.map, BakedMap::Occlusion | BakedMap::Curvature)
            || self.map.occlusion_channel().is_some();
        let fault = if !to_eye.is_some_and(|it| it.z > 0.0) {
            format!("the page is not seen from above; give {} X,Y,Z with Z above zero", Setting::SeenFrom)
        } else if to_light.is_none() {
            format!("the light has no direction; give {} X,Y,Z, such as -1,1,1", Setting::LitFrom)
        } else if rays.to_eye.is_some() && is_of_neighbours {
            format!("the {} map is made only from straight above; leave out {}", self.map, Setting::SeenFrom)
        } else {
            return Ok(rays);
        };
        Err(Error::Invalid(fault))
    }

    /// The engraving that this map is read from.
    pub(super) fn prepare(&self, engraving: &Engraving) -> Result<Engraving> {
        let [width, height] = self.size;
        if !(self.region.is_finite() && self.region.area() != 0.0) {
            return Err(Error::Invalid(format!(
                "the region is empty or not finite; give {} X0,Y0,X1,Y1 in page px",
                Setting::Region
            )));
        }
        if self.size.iter().any(|side| !(1..=MAX_SIDE).contains(side)) {
            return Err(Error::Invalid(format!(
                "a map of {width} x {height} is out of range; use a {} from 1 to {MAX_SIDE}",
                Setting::Size
            )));
        }
        let mut scene = engraving.scene().clone();
        if self.map == BakedMap::Inside
            && scene.layers().iter().all(|layer| layer.cut.fills == Fills::Outline)
        {
            scene.change_layers(|layer| layer.cut.fills = Fills::Raise);
        }
        engraving.updated(scene)
    }
}
