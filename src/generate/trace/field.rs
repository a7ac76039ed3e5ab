//! The contest between scales: at each pixel, the line that explains it best.

use rayon::prelude::*;

use super::filter::Response;
use super::grain::BLOCK;
use super::plane::{Plane, quantile, zeros};

/// Grain alone hardly ever reaches this significance.
pub(super) const PLAIN: f32 = 4.5;
/// Scales compete by contrast, which is halved where it is only this many times the grain.
const DOUBT: f32 = 4.0;
/// Contrast is divided by this power of the scale, so that two thin lines beat the band that they make.
const THIN_PREFERENCE: f32 = 0.3;
/// A wide line starts to count at this share of the thinner lines within it, and counts fully at twice that.
const RIVAL_SHARE: f32 = 0.45;
/// This share of the main lines' contrast counts as grain, however clean the picture.
const CLUTTER_SHARE: f32 = 0.04;
/// For what is much weaker than a line nearby, so does this share of that, since ink casts a faint halo in the measure.
const HALO_SHARE: f32 = 0.13;

pub(super) struct Field {
    /// The winning scale's contrast, whose crests are the centrelines.
    pub height: Plane,
    /// That contrast over the grain's.
    pub significance: Plane,
    /// The numbers of the line's direction and of its scale.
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

    /// Lets a scale of this size take the pixels that it explains better.
    pub fn admit(&mut self, response: &Response, grain: &Plane, scale: u8, sigma_px: f32) {
        let (width, preference) = (self.height.width, sigma_px.powf(-THIN_PREFERENCE));
        self.for_each_row(&|y, heights, significances, shapes| {
            let mut grains = vec![0.0; width];
            grain.enlarge_row(y, BLOCK, &mut grains);
            for (x, (&contrast, grain)) in response.dark.row(y as isize).iter().zip(grains).enumerate() {
                let significance = contrast / grain;
                let square = significance * significance;
                let height = preference * contrast * square / (square + DOUBT * DOUBT);
                if height > heights[x] {
                    (heights[x], significances[x]) = (height, significance);
                    shapes[x] = [response.directions[y * width + x], scale];
                }
            }
        });
    }

    /// From afar a row of letters or a patch of hatching is a line too. This fades what is much weaker
    /// than the `rivals` near it, which are the heights at finer scales.
    pub fn yield_to(&mut self, rivals: &Plane) {
        let rivals = rivals.dilated().dilated();
        self.for_each_row(&|y, heights, significances, _| {
            for ((height, significance), rival) in
                heights.iter_mut().zip(significances).zip(rivals.row(y as isize))
            {
                if *rival > 0.0 {
                    let kept = (*height / (RIVAL_SHARE * rival) - 1.0).clamp(0.0, 1.0);
                    (*height, *significance) = (kept * *height, kept * *significance);
                }
            }
        });
    }

    /// Lets a field of half the size take the pixels that it explains better.
    pub fn admit_coarser(&mut self, coarser: &Self) {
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

    /// Beside strong lines, faint ones are creases in the paper, or ringing. Also applies the user's `gain`.
    /// Returns the contrast that counts as grain everywhere.
    pub fn discount_clutter(&mut self, gain: f32) -> f32 {
        let pixels = self.height.values.iter().zip(&self.significance.values).step_by(3);
        let mut plain: Vec<f32> = pixels.filter(|pixel| *pixel.1 > PLAIN).map(|pixel| *pixel.0).collect();
        let clutter = CLUTTER_SHARE * quantile(&mut plain, 0.9);
        let peaks = self.height.peaks().peaks().peaks().dilated();
        self.for_each_row(&|y, heights, significances, _| {
            let mut nearby = vec![0.0; heights.len()];
            peaks.enlarge_row(y, 8, &mut nearby);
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
