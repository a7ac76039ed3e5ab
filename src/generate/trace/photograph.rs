//! The picture to trace, whatever its pixels were stored as.

use std::path::Path;
use std::sync::Arc;

use glam::{Vec3, Vec4};
use image::{DynamicImage, RgbImage};
use kurbo::Size;
use rayon::prelude::*;

use crate::Result;
use crate::import::image::open_image;

/// Strokes brighter than this would be lost on white.
const PALE: f32 = 0.7;

/// An upright picture. Clones share its pixels.
#[derive(Clone)]
pub struct Photograph {
    image: Arc<DynamicImage>,
    /// The grey that shows through where the picture is transparent.
    backdrop: f32,
}

impl std::fmt::Debug for Photograph {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Photograph").field("size", &self.size()).finish_non_exhaustive()
    }
}

impl Photograph {
    /// Reads a PNG, JPEG, TIFF or WebP file, and turns it as its EXIF data say.
    ///
    /// # Errors
    /// If the file cannot be read or decoded, or has more than 16384 pixels a side.
    pub fn open(path: &Path) -> Result<Self> {
        open_image(path).map(Self::from_image)
    }

    /// Transparent areas are composited over white, or over black if the rest is pale.
    pub fn from_image(image: DynamicImage) -> Self {
        let (mut light, mut cover) = (0.0, 0.0);
        if image.color().has_alpha() {
            for y in 0..image.height() as usize {
                for_each_in_row(&image, y, |pixel| {
                    light += f64::from(pixel.w * pixel.y);
                    cover += f64::from(pixel.w);
                });
            }
        }
        Self { image: Arc::new(image), backdrop: if light > f64::from(PALE) * cover { 0.0 } else { 1.0 } }
    }

    /// Width and height in pixels.
    pub fn size(&self) -> [u32; 2] {
        [self.image.width(), self.image.height()]
    }

    /// The page, at one px per pixel.
    pub(crate) fn page(&self) -> Size {
        Size::new(self.image.width().into(), self.image.height().into())
    }

    /// The picture as it is traced, shrunk if need be to at most `longer_side` pixels.
    pub(crate) fn preview(&self, longer_side: u32) -> RgbImage {
        let [width, height] = self.size().map(|side| side as usize);
        let longest = width.max(height);
        if width.min(height) == 0 {
            return RgbImage::new(0, 0);
        }
        let shrunk = |side: usize| (side * longest.min(longer_side as usize) + longest / 2) / longest;
        let [columns, rows] = [width, height].map(|side| shrunk(side).max(1));
        let mut preview = RgbImage::new(columns as u32, rows as u32);
        preview.par_chunks_mut(3 * columns).enumerate().for_each(|(row, bytes)| {
            let mut sums = vec![Vec4::ZERO; columns];
            for y in row * height / rows..(row + 1) * height / rows {
                for (x, colour) in self.row(y).into_iter().enumerate() {
                    sums[x * columns / width] += colour.extend(1.0);
                }
            }
            for (pixel, sum) in bytes.chunks_mut(3).zip(sums) {
                pixel.copy_from_slice(&(sum.truncate() * 255.0 / sum.w + 0.5).as_u8vec3().to_array());
            }
        });
        preview
    }

    /// A row's opaque colours, from 0 to 1.
    pub(super) fn row(&self, y: usize) -> Vec<Vec3> {
        let mut row = Vec::with_capacity(self.image.width() as usize);
        for_each_in_row(&self.image, y, |pixel| {
            row.push(pixel.truncate() * pixel.w + self.backdrop * (1.0 - pixel.w));
        });
        row
    }

    /// The quantisation step. Files deeper than 8 bits count as 12 bits, which is what cameras record.
    pub(super) fn quantum(&self) -> f32 {
        if self.image.as_flat_samples_u8().is_some() { 1.0 / 255.0 } else { 1.0 / 4095.0 }
    }
}

/// Visits each pixel as RGBA from 0 to 1.
fn for_each_in_row(image: &DynamicImage, y: usize, visit: impl FnMut(Vec4)) {
    fn each<T: Copy>(row: &[T], channels: usize, unit: impl Fn(T) -> f32, mut visit: impl FnMut(Vec4)) {
        for pixel in row.chunks_exact(channels) {
            let alpha = if channels.is_multiple_of(2) { unit(pixel[channels - 1]) } else { 1.0 };
            let [green, blue] = if channels < 3 { [0, 0] } else { [1, 2] };
            visit(Vec4::new(unit(pixel[0]), unit(pixel[green]), unit(pixel[blue]), alpha));
        }
    }
    let channels = usize::from(image.color().channel_count());
    let stride = channels * image.width() as usize;
    let row = y * stride..(y + 1) * stride;
    if let Some(flat) = image.as_flat_samples_u8() {
        each(&flat.samples[row], channels, |value| f32::from(value) / 255.0, visit);
    } else if let Some(flat) = image.as_flat_samples_u16() {
        each(&flat.samples[row], channels, |value| f32::from(value) / 65535.0, visit);
    } else if let Some(flat) = image.as_flat_samples_f32() {
        // The comparison also turns NaN into black.
        each(&flat.samples[row], channels, |value| if value > 0.0 { value.min(1.0) } else { 0.0 }, visit);
    }
}
