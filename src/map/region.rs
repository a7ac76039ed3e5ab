//! A rectangle of the page spread over an image, and where its pixels are sampled.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DVec2, Vec2, Vec3, Vec4};

use super::Grid;
use crate::{Error, Result, Setting};

const MAX_SAMPLES: u32 = 4096;

/// The directions along which a bake follows rays, in tangent space.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Rays {
    /// `None` is from straight above.
    pub to_eye: Option<Vec3>,
    pub to_light: Option<Vec3>,
}

/// `Region` of `shaders/bake.wgsl`, in texels.
#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Region {
    pub to_eye: Vec4,
    pub to_light: Vec4,
    pub bounds: Vec4,
    pub origin: Vec2,
    pub offset: Vec2,
    pub across: Vec2,
    pub down: Vec2,
    pub footprint: f32,
    padding: [f32; 3],
}

impl Region {
    /// `footprint` is a sample's filter as a share of the pixel.
    pub fn new(texel_from_pixel: DAffine2, footprint: f64) -> Self {
        let origin = texel_from_pixel.translation.floor().as_vec2();
        Self {
            origin,
            offset: (texel_from_pixel.translation - origin.as_dvec2()).as_vec2(),
            across: texel_from_pixel.x_axis.as_vec2(),
            down: texel_from_pixel.y_axis.as_vec2(),
            footprint: footprint as f32,
            ..Self::zeroed()
        }
    }

    /// The whole page, with a pixel for each cell.
    pub fn of_cells(grid: &Grid) -> Self {
        Self::new(DAffine2::from_scale(grid.extent / grid.cells.as_dvec2()), 1.0)
    }
}

/// Where a pixel is sampled, as offsets from its centre that add up to zero.
///
/// The points are a rank-1 lattice, in which no two share a row or a column.
pub(crate) fn sample_offsets(count: u32) -> Result<Vec<DVec2>> {
    if !(1..=MAX_SAMPLES).contains(&count) {
        return Err(Error::Invalid(format!(
            "{count} samples are out of range; use {} from 1 to {MAX_SAMPLES}",
            Setting::Samples
        )));
    }
    let closest_squared = |step: u32| {
        let wrapped = |steps: u32| steps.min(count - steps).pow(2);
        let pairs = (1..count).map(|index| (index, index * step % count));
        pairs.map(|(column, row)| if row == 0 { 0 } else { wrapped(column) + wrapped(row) }).min()
    };
    let step = (1..count).max_by_key(|&step| closest_squared(step)).unwrap_or(1);
    let point =
        |index: u32| (DVec2::new(index.into(), (index * step % count).into()) + 0.5) / f64::from(count) - 0.5;
    Ok((0..count).map(point).collect())
}
