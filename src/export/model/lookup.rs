//! Occlusion or curvature, baked on the flat page and looked up from the model.

use glam::{BVec2, DVec2, FloatExt, IVec2};

use crate::engraving::Engraving;
use crate::export::bake::neighbourhood::typical_width_px;
use crate::export::bake::strips::Strips;
use crate::export::{Bake, BakedMap, Device};
use crate::{Progress, Result};

/// Both vary no faster than this many pixels a width can show.
const PIXELS_A_WIDTH: f64 = 16.0;
const MAX_SIDE: u32 = 4096;

pub(super) struct Lookup {
    values: Vec<f32>,
    size: IVec2,
    pixels_per_px: DVec2,
    wraps: BVec2,
}

impl Lookup {
    /// Of the page with this index, for maps with `longer_side` pixels.
    pub fn new(
        engraving: &Engraving,
        index: usize,
        map: BakedMap,
        longer_side: u32,
        progress: &Progress,
    ) -> Result<Self> {
        let (page, wraps) = (engraving.pages()[index].size, engraving.pages()[index].wrapped_axes());
        let side = (PIXELS_A_WIDTH * page.max_side() / typical_width_px(&engraving.flat_stack(index))) as u32;
        let bake = Bake::new(map, page.to_rect(), side.min(longer_side).clamp(64, MAX_SIDE));
        let mut values = Vec::new();
        for strip in Strips::new(bake, engraving, index, &Device::Cpu, progress)? {
            values.extend(strip?.iter().map(|value| value.x));
        }
        let size = IVec2::from(bake.size.map(|side| side as i32));
        let pixels_per_px = size.as_dvec2() / DVec2::new(page.width, page.height);
        Ok(Self { values, size, pixels_per_px, wraps })
    }

    /// Bilinear, at a point of the page or of one of its copies.
    pub fn at(&self, point_px: DVec2) -> f32 {
        let position = point_px * self.pixels_per_px - 0.5;
        let (first, share) = (position.floor().as_ivec2(), (position - position.floor()).as_vec2());
        let value = |x: i32, y: i32| {
            let at = first + IVec2::new(x, y);
            let at =
                IVec2::select(self.wraps, at.rem_euclid(self.size), at.clamp(IVec2::ZERO, self.size - 1));
            self.values[(at.y * self.size.x + at.x) as usize]
        };
        let row = |y: i32| FloatExt::lerp(value(0, y), value(1, y), share.x);
        FloatExt::lerp(row(0), row(1), share.y)
    }
}
