//! The noise that is drawn out into streaks.

use crate::curves::grid::Grid;
use crate::generate::field::Domain;
use crate::{Progress, Result};

/// The standard deviation of finished streaks about mid-grey. One pixel in 2,000 is clipped.
pub(super) const CONTRAST: f32 = 1.0 / 7.0;

/// Noise of mean zero with grains of about `thickness` pixels. It repeats, which also carries it past
/// the edges of a page that does not.
pub(super) fn noise(
    domain: Domain,
    size: [usize; 2],
    thickness: f64,
    random: &mut fastrand::Rng,
    progress: &Progress,
) -> Result<Grid<f32>> {
    let size = size.map(|side| (side as f64 / (0.5 * thickness).max(1.0)).ceil() as usize);
    let white = (0..size[0] * size[1]).map(|_| random.f32() - 0.5).collect();
    let mut noise = Grid::new(domain.page, true, size, white);
    // Some blur keeps the lattice from showing as facets in a normal map.
    let side_weight = 0.5 * (thickness as f32 - 1.0).min(1.0);
    let [width, height] = size;
    for [across, down] in [[1, 0], [0, 1]] {
        let mut blurred = Vec::with_capacity(width * height);
        for y in 0..height as i64 {
            progress.check()?;
            blurred.extend((0..width as i64).map(|x| {
                let at = |way: i64| noise.values[noise.index([x + way * across, y + way * down])];
                at(0) + side_weight * (at(-1) + at(1))
            }));
        }
        noise.values = blurred;
    }
    Ok(noise)
}

/// Restores the contrast that the convolution averaged away.
pub(super) fn restore_contrast(streaks: &mut [f32]) {
    let mean_square =
        streaks.iter().map(|&value| f64::from(value).powi(2)).sum::<f64>() / streaks.len() as f64;
    let gain = CONTRAST / (mean_square.sqrt() as f32).max(1e-12);
    streaks.iter_mut().for_each(|value| *value = 0.5 + gain * *value);
}
