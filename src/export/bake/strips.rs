//! A map's pixels, a strip of rows at a time.

use glam::{DVec2, UVec2, Vec3, Vec4};
use rayon::prelude::*;

use super::material::MaterialSampler;
use super::neighbourhood::Neighbourhood;
use super::sampler::{Reading, Sampler, TILE, Window, paste, tiles};
use super::{Bake, BakedMap, Device};
use crate::base::Green;
use crate::base::colour::srgb_from_linear;
use crate::engraving::Engraving;
use crate::map::region::sample_offsets;
use crate::{Progress, Result};

/// Whole rows, top down. A grey map repeats its value in red, green and blue.
pub(crate) struct Strips<'a> {
    bake: Bake,
    window: Window,
    sampler: Sampler<'a>,
    offsets: Vec<DVec2>,
    material: MaterialSampler,
    neighbourhood: Neighbourhood,
    /// 1, -1 or 0.
    depth_sign: f32,
    top: u32,
    progress: Progress,
}

impl<'a> Strips<'a> {
    /// The bake's own region gives way to `window`.
    pub fn new(
        bake: Bake,
        window: Window,
        engraving: &'a Engraving,
        device: &Device,
        progress: &Progress,
    ) -> Result<Self> {
        let offsets = sample_offsets(bake.samples)?;
        let sample_px = window.pixel_px().max_element() / f64::from(bake.samples).sqrt();
        let reading = if bake.map == BakedMap::Normal { Reading::Normal } else { Reading::Scalars };
        let (repeats, depth_px) = (engraving.first_layer().placement.repeat, engraving.cut().depth_px);
        Ok(Self {
            bake,
            window,
            sampler: Sampler::new(engraving, device, reading, sample_px, repeats)?,
            offsets,
            material: MaterialSampler::new(engraving, sample_px),
            neighbourhood: Neighbourhood::new(engraving, window),
            depth_sign: if depth_px == 0.0 { 0.0 } else { depth_px.signum() as f32 },
            top: 0,
            progress: progress.clone(),
        })
    }

    /// With white in place of the surface's finish, for a model's own materials to multiply.
    pub fn on_white(self) -> Self {
        Self { material: self.material.on_white(), ..self }
    }

    fn tile(&mut self, corner: UVec2, size: UVec2) -> Result<Vec<Vec4>> {
        self.progress.check()?;
        let grey = |values: Vec<f32>| values.into_iter().map(Vec4::splat).collect();
        let mut tile = match self.bake.map {
            BakedMap::Occlusion => grey(self.neighbourhood.occlusion(&mut self.sampler, corner, size)?),
            BakedMap::Curvature => grey(self.neighbourhood.curvature(&mut self.sampler, corner, size)?),
            _ => self.mean_of_samples(corner, size)?,
        };
        if let Some(channel) = [BakedMap::Orm, BakedMap::Mask].iter().position(|&map| map == self.bake.map) {
            let occlusion = self.neighbourhood.occlusion(&mut self.sampler, corner, size)?;
            tile.iter_mut().zip(occlusion).for_each(|(pixel, open)| pixel[channel] = open);
        }
        self.progress.advance();
        Ok(tile)
    }

    fn mean_of_samples(&mut self, corner: UVec2, size: UVec2) -> Result<Vec<Vec4>> {
        let (Bake { map, samples, green, srgb, .. }, window) = (self.bake, self.window);
        let (material, depth_sign) = (&self.material, self.depth_sign);
        let value = |reading: Vec4| match map {
            BakedMap::Normal => 2.0 * reading - 1.0,
            BakedMap::Height => Vec4::splat(0.5 + 0.5 * reading.x * depth_sign),
            BakedMap::Distance => Vec4::splat(reading.y.min(1.0)),
            BakedMap::Inside => Vec4::splat(reading.z),
            _ => material.texel(reading).channels(map),
        };
        let mut sums = vec![Vec4::ZERO; size.element_product() as usize];
        for offset in &self.offsets {
            self.progress.check()?;
            let shifted = window.part(corner.as_dvec2() + offset, DVec2::ONE);
            let readings = self.sampler.tile(shifted, size, f64::from(samples).sqrt().recip())?;
            sums.par_iter_mut().zip(readings).for_each(|(sum, reading)| *sum += value(reading));
        }
        let flip = Vec3::new(1.0, if green == Green::DirectX { -1.0 } else { 1.0 }, 1.0);
        sums.par_iter_mut().for_each(|sum| {
            let mean = *sum / samples as f32;
            *sum = match map {
                BakedMap::Normal => {
                    (0.5 + 0.5 * flip * window.turn_normal(mean.truncate().normalize_or(Vec3::Z))).extend(1.0)
                }
                BakedMap::Colour if srgb => mean.truncate().map(srgb_from_linear).extend(mean.w),
                _ => mean,
            };
        });
        Ok(sums)
    }
}

impl Iterator for Strips<'_> {
    type Item = Result<Vec<Vec4>>;

    fn next(&mut self) -> Option<Self::Item> {
        let [width, height] = self.bake.size;
        let (top, rows) = (self.top, TILE.y.min(height - self.top));
        self.top += rows;
        (rows > 0).then(|| {
            let mut strip = vec![Vec4::ZERO; width as usize * rows as usize];
            for (corner, size) in tiles(UVec2::new(width, rows)) {
                paste(&mut strip, width, corner, &self.tile(corner.with_y(top), size)?, size.x);
            }
            Ok(strip)
        })
    }
}
