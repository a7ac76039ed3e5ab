//! The Gaussian scale space, with sigmas of 1, 1.5, 2, 3, 4, 6, 8 px and so on.

use glam::Vec2;

use super::plane::Plane;
use super::progress_range::ProgressRange;
use crate::Result;

/// A line responds most at a sigma of its width divided by this.
pub(super) const WIDTH_PER_SIGMA: f32 = 3.0;
/// Together with the pixel's own extent, this gives a sigma of about 1.
const FINEST_BLUR_PX: f32 = 0.9;

pub(super) struct Scale {
    /// The Gaussian's standard deviation.
    pub sigma_px: f32,
    /// The side of one of the plane's pixels, a power of two.
    pub stride_px: usize,
    pub plane: Plane,
}

impl Scale {
    pub fn sample(&self, at_px: Vec2) -> f32 {
        self.plane.sample(at_px / self.stride_px as f32)
    }

    /// How much darker a point is than the mean of its flanks, which lie two sigmas along `normal`.
    pub fn depth(&self, at_px: Vec2, normal: Vec2) -> f32 {
        let flank = 2.0 * self.sigma_px * normal;
        0.5 * (self.sample(at_px + flank) + self.sample(at_px - flank)) - self.sample(at_px)
    }
}

/// From the finest scale to the one that suits `widest_px`.
pub(super) fn build(tone: Plane, widest_px: f32, progress: &ProgressRange) -> Result<Vec<Scale>> {
    let mut scales = vec![Scale { sigma_px: 1.0, stride_px: 1, plane: tone.blurred(FINEST_BLUR_PX) }];
    drop(tone);
    loop {
        progress.advance_to(scales.len() as f32 / (scales.len() + 1) as f32)?;
        let last = &scales[scales.len() - 1];
        // A scale covers widths up to 20% above its own.
        if 1.2 * WIDTH_PER_SIGMA * last.sigma_px >= widest_px {
            return Ok(scales);
        }
        // Variances add, so each step blurs by the root of a difference of squares.
        let (from_one, from_one_and_a_half) = (1.25_f32.sqrt(), 1.75_f32.sqrt());
        let (sigma, stride_px, plane) = match scales.len() {
            1 => (1.5, 1, last.plane.blurred(from_one)),
            count if count % 2 == 0 => (2.0, last.stride_px, last.plane.blurred(from_one_and_a_half)),
            _ => (1.5, 2 * last.stride_px, last.plane.halved().blurred(from_one)),
        };
        scales.push(Scale { sigma_px: sigma * stride_px as f32, stride_px, plane });
    }
}

/// The scale whose sigma is nearest by ratio.
pub(super) fn nearest(scales: &[Scale], sigma_px: f32) -> &Scale {
    &scales[nearest_index(scales, sigma_px)]
}

pub(super) fn nearest_index(scales: &[Scale], sigma_px: f32) -> usize {
    ((2.0 * sigma_px.log2()).round() as usize).min(scales.len() - 1)
}
