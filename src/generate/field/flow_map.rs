//! Fields from images.

use std::path::Path;

use image::imageops;
use kurbo::Vec2;

use super::{Domain, Symmetry};
use crate::curves::grid::{Grid, to_f32};
use crate::import::image::open_image;
use crate::{Error, Result};

/// Speeds up to this count as zero, which 8 bits cannot store: 127 and 128 are both 1/255 away on each axis.
const ZERO_SPEED: f64 = 2.0 / 255.0;

/// Red and green as (v + 1) / 2, with green up. The values are linear, whatever the file says.
pub(super) fn open(path: &Path, domain: Domain, symmetry: Symmetry) -> Result<Grid<glam::Vec2>> {
    let refuse = |cause: &str| Err(Error::read(path.display(), cause));
    let image = open_image(path)?;
    if !image.color().has_color() {
        return refuse("it is grey; give a flow map, with directions in red and green");
    }
    let image = image.into_rgb32f();
    let stored = || image.pixels().map(|pixel| Vec2::new(pixel[0].into(), pixel[1].into()));
    if let Some(index) = stored().position(|value| !value.is_finite()) {
        let (x, y) = (index % image.width() as usize, index / image.width() as usize);
        return refuse(&format!("the flow at pixel {x}, {y} is not finite; replace it with a number"));
    }
    // Float files may store signed components directly. All black is an empty map in either convention.
    let is_signed =
        stored().any(|value| value.x.min(value.y) < -0.01) || stored().all(|value| value == Vec2::ZERO);
    let power = |value: Vec2| {
        let Vec2 { x, y } = if is_signed { value } else { 2.0 * value - Vec2::new(1.0, 1.0) };
        let speed = x.hypot(y);
        if speed <= if is_signed { 0.0 } else { ZERO_SPEED } {
            return glam::Vec2::ZERO;
        }
        // Keeping the speed puts each singular point where the map has it, between the pixels.
        to_f32(speed * symmetry.raise(Vec2::new(x, -y) / speed))
    };
    let values: Vec<glam::Vec2> = stored().map(power).collect();
    if values.iter().all(|&value| value == glam::Vec2::ZERO) {
        return refuse(
            "the flow is zero everywhere; paint directions into red and green, with mid-grey for none",
        );
    }
    Ok(domain.grid([image.width() as usize, image.height() as usize], values))
}

/// Along the level lines of a height map, with the higher ground on the left.
pub(super) fn contours(
    path: &Path,
    domain: Domain,
    symmetry: Symmetry,
    smoothing_px: f64,
) -> Result<Grid<glam::Vec2>> {
    /// Along the page's longer side.
    const CELLS: f64 = 256.0;
    let cell_px = domain.page.max_side() / CELLS;
    let size @ [width, height] = domain.cells(cell_px);
    let small =
        imageops::resize(&open_image(path)?.to_luma32f(), width as u32, height as u32, imageops::Triangle);
    let heights = domain
        .grid(size, imageops::blur(&small, (smoothing_px / cell_px).clamp(0.5, 64.0) as f32).into_raw());
    let power = |index: usize| {
        let [left, right, above, below] =
            heights.neighbours(index).map(|other| f64::from(heights.values[other]));
        let level = Vec2::new(right - left, below - above).turn_90();
        // Less than this is rounding error.
        if level.hypot() > 1e-6 {
            to_f32(level.hypot() * symmetry.raise(level.normalize()))
        } else {
            glam::Vec2::ZERO
        }
    };
    let values = Vec::from_iter((0..heights.values.len()).map(power));
    if values.iter().all(|&value| value == glam::Vec2::ZERO) {
        return Err(Error::read(
            path.display(),
            "it is level everywhere; give a height map, with bright for high",
        ));
    }
    Ok(domain.grid(size, values))
}
