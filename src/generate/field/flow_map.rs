//! A field from an image.

use std::path::Path;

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
