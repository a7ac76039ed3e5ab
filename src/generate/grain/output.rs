//! A grain as a 16-bit image, and as a file.

use std::path::Path;

use glam::{Vec2, Vec3};
use image::codecs::png::PngEncoder;
use image::{DynamicImage, ImageBuffer, ImageError};

use super::pixel::Pixel;
use super::{Map, Recipe};
use crate::base::atomic::{write_atomically, write_error};
use crate::curves::grid::Grid;
use crate::generate::field::Domain;
use crate::{Error, Result};

pub(super) fn to_image<P: Pixel>(mut pixels: Vec<P>, recipe: &Recipe, domain: Domain) -> DynamicImage {
    let [width, height] = recipe.size;
    let grey = |values: Vec<u16>| ImageBuffer::from_raw(width, height, values).map(DynamicImage::ImageLuma16);
    let colour =
        |values: Vec<u16>| ImageBuffer::from_raw(width, height, values).map(DynamicImage::ImageRgb16);
    let image = match recipe.map {
        Map::Image if P::CHANNELS == 3 => colour(
            pixels.iter_mut().flat_map(|pixel| pixel.channels()).map(|value| quantised(*value)).collect(),
        ),
        Map::Image | Map::Grey => {
            grey(pixels.into_iter().map(|pixel| quantised(pixel.brightness())).collect())
        }
        Map::Normal => {
            let heights = pixels.into_iter().map(P::brightness).collect();
            colour(normals(&domain.grid(recipe.size.map(|side| side as usize), heights), recipe.tilt_degrees))
        }
    };
    image.expect("there is a value for each pixel")
}

pub(crate) fn quantised(value: f32) -> u16 {
    // The cast saturates.
    (value * 65535.0 + 0.5) as u16
}

/// Central differences, scaled to the tilt. Rows run down the image, and green points up it.
fn normals(heights: &Grid<f32>, tilt_degrees: f64) -> Vec<u16> {
    /// Below half a step of a 16-bit image, slopes are rounding errors and are not to be magnified.
    const FLAT: f64 = 0.5 / 65535.0;
    let count = heights.values.len();
    let slopes = (0..count).map(|pixel| {
        let [left, right, above, below] = heights.neighbours(pixel).map(|next| heights.values[next]);
        Vec2::new(right - left, above - below)
    });
    let rms =
        (slopes.clone().map(|slope| f64::from(slope.length_squared())).sum::<f64>() / count as f64).sqrt();
    let gain = if rms > FLAT { (tilt_degrees.to_radians().tan() / rms) as f32 } else { 0.0 };
    let stored = |normal: Vec3| (0.5 + 0.5 * normal).to_array().map(quantised);
    slopes.flat_map(|slope| stored((-gain * slope).extend(1.0).normalize())).collect()
}

pub(crate) fn write_png(image: &DynamicImage, path: &Path) -> Result<()> {
    write_atomically(path, |file| {
        image.write_with_encoder(PngEncoder::new(file)).map_err(|error| match error {
            ImageError::IoError(cause) => write_error(path, cause),
            other => Error::Write { path: path.into(), cause: other.to_string() },
        })
    })
}
