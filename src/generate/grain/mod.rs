//! Textures that follow a field: noise or an image drawn out along it, or patches of a sample laid along it.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::grain::{Map, Recipe, to_image};
//!
//! let mut spun = Recipe::default();
//! (spun.field, spun.size, spun.map) = ("circular".parse()?, [128, 128], Map::Normal);
//! assert_eq!(to_image(&spun, 0, &Progress::default())?.color(), image::ColorType::Rgb16);
//! # Ok::<(), graver::Error>(())
//! ```

mod generator;
mod kernel;
mod lic;
mod line;
mod noise;
pub(crate) mod on_model;
mod output;
mod pixel;
mod quilting;
mod recipe;
mod seam;
#[cfg(test)]
mod tests;

pub use kernel::Kernel;
pub(crate) use output::{quantised, write_png};
pub use recipe::{Map, Recipe, Source};

use std::path::Path;

use image::{DynamicImage, GrayImage, Luma};
use kurbo::Size;

use super::field::{Domain, Field};
use crate::base::files::require_extension;
use crate::import::image::open_image;
use crate::{Error, Progress, Result};
use kernel::Filter;
use lic::Convolution;
use pixel::Pixel;
use quilting::{MIN_SAMPLE_PIXELS, Quilting};

/// The grain of `recipe`, as 16-bit grey or RGB. The same recipe and seed give the same image.
///
/// # Errors
/// If a setting is out of range, a file cannot be read, the field cannot be made, or the work is cancelled.
pub fn to_image(recipe: &Recipe, seed: u64, progress: &Progress) -> Result<DynamicImage> {
    recipe.check()?;
    let [width, height] = recipe.page.unwrap_or(recipe.size.map(f64::from));
    let mut random = fastrand::Rng::with_seed(seed);
    let field = Field::new(&recipe.field, Size::new(width, height), recipe.tile)?
        .wavering(recipe.waver, &mut random)?;
    match &recipe.source {
        Source::Noise => {
            let streaks = streaks(&field, recipe, &mut random, progress)?;
            Ok(output::to_image(streaks, recipe, field.domain()))
        }
        Source::Image(path) | Source::Sample(path) => {
            let source = open_image(path)?;
            let (width, height) = (source.width(), source.height());
            if matches!(recipe.source, Source::Sample(_)) && width.min(height) < MIN_SAMPLE_PIXELS {
                let cause = format!(
                    "it is {width} x {height} pixels; give a sample of at least {MIN_SAMPLE_PIXELS} a side"
                );
                return Err(Error::read(path.display(), cause));
            }
            let make = if source.color().has_color() { from_image::<glam::Vec3> } else { from_image::<f32> };
            make(source, &field, recipe, &mut random, progress)
        }
    }
}

/// Writes [`to_image`] as a PNG, atomically.
///
/// # Errors
/// As [`to_image`], or if `path` does not end in `.png` or cannot be written.
pub fn save(recipe: &Recipe, seed: u64, progress: &Progress, path: &Path) -> Result<()> {
    require_extension(path, &["png"])?;
    let image = to_image(recipe, seed, progress)?;
    progress.check()?;
    write_png(&image, path)
}

/// A quick picture of `field` over its page, as streaks of noise.
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the viewer shows a field"))]
pub(crate) fn picture(field: &Field, size: [u32; 2], progress: &Progress) -> Result<GrayImage> {
    let length = (f64::from(size[0].max(size[1])) / 20.0).max(8.0);
    let recipe = Recipe { size, length, ..Recipe::default() };
    recipe.check()?;
    let streaks = streaks(field, &recipe, &mut fastrand::Rng::with_seed(0), progress)?;
    Ok(GrayImage::from_fn(size[0], size[1], |x, y| {
        Luma([(255.0 * streaks[(y * size[0] + x) as usize] + 0.5) as u8])
    }))
}

fn streaks(
    field: &Field,
    recipe: &Recipe,
    random: &mut fastrand::Rng,
    progress: &Progress,
) -> Result<Vec<f32>> {
    let (size, filter) = (recipe.size.map(|side| side as usize), Filter::new(recipe.kernel, recipe.length));
    let texture = &noise::noise(field.domain(), size, recipe.thickness, random, progress)?;
    // Padding with the mean lets streaks fade out where the field ends.
    let mut streaks = Convolution { field, texture, filter, size, padding: Some(0.0) }.image(progress)?;
    noise::restore_contrast(&mut streaks);
    Ok(streaks)
}

fn from_image<P: Pixel>(
    source: DynamicImage,
    field: &Field,
    recipe: &Recipe,
    random: &mut fastrand::Rng,
    progress: &Progress,
) -> Result<DynamicImage> {
    let size = recipe.size.map(|side| side as usize);
    let pixels: Vec<P> = if matches!(recipe.source, Source::Sample(_)) {
        let own_page = Domain::new(Size::new(source.width().into(), source.height().into()), false)?;
        let sample = pixel::to_grid(source, own_page);
        Quilting::new(field, &sample, recipe.sample_degrees, recipe.patch, size)?.image(random, progress)?
    } else {
        let (texture, filter) =
            (&pixel::to_grid(source, field.domain()), Filter::new(recipe.kernel, recipe.length));
        Convolution { field, texture, filter, size, padding: None }.image(progress)?
    };
    Ok(output::to_image(pixels, recipe, field.domain()))
}
