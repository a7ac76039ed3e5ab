//! A map's pixels, a strip of rows at a time.

use glam::{DVec2, UVec2, Vec4};
use rayon::prelude::*;

use super::material::Scalars;
use super::neighbourhood::Neighbourhood;
use super::sampler::{Reading, Sampler, TILE, Window, paste, tiles};
use super::{Bake, BakedMap, Device};
use crate::engraving::Engraving;
use crate::map::region::sample_offsets;
use crate::{Progress, Result};

/// Whole rows, top down. A grey map repeats its value in red, green and blue.
pub(crate) struct Strips<'a> {
    bake: Bake,
    window: Window,
    sampler: Sampler<'a>,
    /// For the occlusion in a packed map.
    heights: Option<Sampler<'a>>,
    offsets: Vec<DVec2>,
    scalars: Scalars,
    neighbourhood: Neighbourhood,
    top: u32,
    progress: Progress,
}

impl<'a> Strips<'a> {
    /// Of the page with this index.
    pub fn new(
        bake: Bake,
        engraving: &'a Engraving,
        page: usize,
        device: &Device,
        progress: &Progress,
    ) -> Result<Self> {
        let (window, offsets) = (Window::over(bake.region, bake.size.into()), sample_offsets(bake.samples)?);
        let sample_px = window.pixel_px().max_element() / f64::from(bake.samples).sqrt();
        let reading = match bake.map {
            BakedMap::Normal => Reading::Normal,
            map if map.is_of_material() => Reading::Material { map, takes_up_slopes: bake.takes_up_slopes },
            _ => Reading::Scalars,
        };
        let stack = engraving.flat_stack(page);
        let rays = bake.rays()?;
        let sampler = |reading| Sampler::new(engraving, &stack, device, reading, rays, sample_px);
        Ok(Self {
            bake,
            window,
            sampler: sampler(reading)?,
            heights: bake.map.occlusion_channel().map(|_| sampler(Reading::Scalars)).transpose()?,
            offsets,
            scalars: Scalars::new(engraving, &stack, bake.hangs_from_top),
            neighbourhood: Neighbourhood::new(&stack, window),
            top: 0,
            progress: progress.clone(),
        })
    }

    fn tile(&mut self, corner: UVec2, size: UVec2) -> Result<Vec<Vec4>> {
        self.progress.check()?;
        let grey = |values: Vec<f32>| values.into_iter().map(Vec4::splat).collect();
        let mut tile = match self.bake.map {
            BakedMap::Occlusion => grey(self.neighbourhood.occlusion(&mut self.sampler, corner, size)?),
            BakedMap::Curvature => grey(self.neighbourhood.curvature(&mut self.sampler, corner, size)?),
            _ => self.mean_of_samples(corner, size)?,
        };
        if let Some((channel, heights)) = self.bake.map.occlusion_channel().zip(self.heights.as_mut()) {
            let occlusion = self.neighbourhood.occlusion(heights, corner, size)?;
            tile.iter_mut().zip(occlusion).for_each(|(pixel, open)| pixel[channel] = open);
        }
        self.progress.advance();
        Ok(tile)
    }

    fn mean_of_samples(&mut self, corner: UVec2, size: UVec2) -> Result<Vec<Vec4>> {
        let (bake, window, scalars) = (self.bake, self.window, self.scalars);
        let Bake { map, samples, .. } = bake;
        let value = |reading: Vec4| match map {
            BakedMap::Normal => 2.0 * reading - 1.0,
            _ if map.is_of_material() || map == BakedMap::Shadow => reading,
            _ => scalars.value(map, reading),
        };
        let mut sums = vec![Vec4::ZERO; size.element_product() as usize];
        for offset in &self.offsets {
            self.progress.check()?;
            let shifted = window.part(corner.as_dvec2() + offset, DVec2::ONE);
            let readings = self.sampler.tile(shifted, size, f64::from(samples).sqrt().recip())?;
            sums.par_iter_mut().zip(readings).for_each(|(sum, reading)| *sum += value(reading));
        }
        sums.par_iter_mut().for_each(|sum| {
            let mean = *sum / samples as f32;
            *sum = bake.stored(if map == BakedMap::Normal {
                window.turn_normal(mean.truncate()).extend(1.0)
            } else {
                mean
            });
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
