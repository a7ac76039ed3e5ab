//! Scale selection: at each pixel, the strongest ridge response of any scale.

use rayon::prelude::*;

use super::filter::Response;
use super::noise::BLOCK;
use super::plane::{Plane, quantile, zeros};

/// Noise alone almost never reaches this significance.
pub(super) const SALIENT: f32 = 4.5;
/// Scales are compared by contrast, which is halved at this signal-to-noise ratio.
const HALF_WEIGHT_SNR: f32 = 4.0;
/// Contrast is divided by this power of the scale, so that two thin lines win over one band around both.
const THIN_PREFERENCE: f32 = 0.3;
/// A wide line is suppressed below this share of the thinner lines' contrast, and unchanged above twice that.
const FINER_SHARE: f32 = 0.45;
/// This share of the main lines' contrast counts as noise, however clean the image.
const CLUTTER_SHARE: f32 = 0.04;
/// Near a much stronger line, this share of its contrast counts as noise, because ink gives the filter a
/// halo.
const HALO_SHARE: f32 = 0.13;

pub(super) struct Field {
    /// The winning scale's contrast, whose crests are the centrelines.
    pub height: Plane,
    /// That contrast divided by the noise level.
    pub significance: Plane,
    /// The indices of the line's direction and scale.
    pub shapes: Vec<[u8; 2]>,
}

impl Field {
    pub fn empty(like: &Plane) -> Self {
        let plane = || Plane { values: zeros(like.values.len()), ..*like };
        Self { height: plane(), significance: plane(), shapes: zeros(like.values.len()) }
    }

    /// Lets `work` change each row's heights, significances and shapes.
    fn for_each_row(&mut self, work: RowWork) {
        let width = self.height.width;
        let rows = (self.height.values.par_chunks_mut(width))
            .zip(self.significance.values.par_chunks_mut(width))
            .zip(self.shapes.par_chunks_mut(width));
        rows.enumerate()
            .for_each(|(y, ((heights, significances), shapes))| work(y, heights, significances, shapes));
    }

    /// Overwrites the pixels at which this scale responds more strongly.
    pub fn merge_scale(&mut self, response: &Response, noise: &Plane, scale: u8, sigma_px: f32) {
        let (width, preference) = (self.height.width, sigma_px.powf(-THIN_PREFERENCE));
        self.for_each_row(&|y, heights, significances, shapes| {
            let mut noise_levels = vec![0.0; width];
            noise.enlarge_row(y, BLOCK, &mut noise_levels);
            for (x, (&contrast, noise)) in response.dark.row(y as isize).iter().zip(noise_levels).enumerate()
            {
                let significance = contrast / noise;
                let square = significance * significance;
                let height = preference * contrast * square / (square + HALF_WEIGHT_SNR * HALF_WEIGHT_SNR);
                if height > heights[x] {
                    (heights[x], significances[x]) = (height, significance);
                    shapes[x] = [response.directions[y * width + x], scale];
                }
            }
        });
    }

    /// Suppresses responses much weaker than the `finer` scales' heights nearby. At a coarse scale, a row of
    /// letters or a hatched area would otherwise look like a line.
    pub fn suppress_near(&mut self, finer: &Plane) {
        let finer = finer.dilated().dilated();
        self.for_each_row(&|y, heights, significances, _| {
            for ((height, significance), finer_height) in
                heights.iter_mut().zip(significances).zip(finer.row(y as isize))
            {
                if *finer_height > 0.0 {
                    let kept = (*height / (FINER_SHARE * finer_height) - 1.0).clamp(0.0, 1.0);
                    (*height, *significance) = (kept * *height, kept * *significance);
                }
            }
        });
    }

    /// Overwrites the pixels at which a field of half the resolution responds more strongly.
    pub fn merge_coarser(&mut self, coarser: &Self) {
        self.for_each_row(&|y, heights, significances, shapes| {
            let [coarse_heights, coarse_significances] =
                [&coarser.height, &coarser.significance].map(|plane| {
                    let mut row = vec![0.0; heights.len()];
                    plane.enlarge_row(y, 2, &mut row);
                    row
                });
            for (x, height) in coarse_heights.into_iter().enumerate() {
                if height > heights[x] {
                    (heights[x], significances[x]) = (height, coarse_significances[x]);
                    shapes[x] = coarser.shapes[y / 2 * coarser.height.width + x / 2];
                }
            }
        });
    }

    /// Lowers the significance of faint lines beside strong ones, which are usually paper creases or ringing,
    /// and applies the user's `gain`. Returns the contrast that counts as noise everywhere.
    pub fn discount_clutter(&mut self, gain: f32) -> f32 {
        let pixels = self.height.values.iter().zip(&self.significance.values).step_by(3);
        let mut salient: Vec<f32> = pixels.filter(|pixel| *pixel.1 > SALIENT).map(|pixel| *pixel.0).collect();
        let clutter = CLUTTER_SHARE * quantile(&mut salient, 0.9);
        let max_pooled = self.height.max_pooled().max_pooled().max_pooled().dilated();
        self.for_each_row(&|y, heights, significances, _| {
            let mut nearby = vec![0.0; heights.len()];
            max_pooled.enlarge_row(y, 8, &mut nearby);
            for ((significance, &height), peak) in significances.iter_mut().zip(&*heights).zip(nearby) {
                let cluttered =
                    clutter.max(HALO_SHARE * (peak - 2.0 * height)) * *significance / height.max(1e-12);
                *significance *= gain / (1.0 + cluttered * cluttered).sqrt();
            }
        });
        clutter
    }
}

type RowWork<'a> = &'a (dyn Fn(usize, &mut [f32], &mut [f32], &mut [[u8; 2]]) + Sync);
