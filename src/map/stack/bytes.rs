//! What a map takes on the GPU.

use glam::UVec2;

use super::Stack;
use super::atlas::{ATLAS_CORNERS, Atlas, TableEntry};
use super::table::{PoolLayout, TEXEL_BYTES, profile_rows};
use crate::map::decode::slopes::Section;
use crate::map::layout::{PackedCell, PackedCorner};
use crate::map::pyramid::texel_count;
use crate::map::{FeatureMap, MapFormat, Method, pool_size};
use crate::relief::{Cut, PROFILE_STEPS};

impl FeatureMap {
    /// The bytes that Graver keeps on the GPU to draw the map, which it does in format 2.
    pub fn gpu_bytes(&self) -> usize {
        self.gpu_bytes_as(MapFormat::V2)
    }

    /// The bytes of all its textures in a format, with row padding and prefiltered levels.
    pub fn gpu_bytes_as(&self, format: MapFormat) -> usize {
        if self.settings.method == Method::NormalMap {
            return 4 * texel_count(self.grid.cells);
        }
        *self.derived.gpu_bytes[format as usize].get_or_init(|| {
            let section = Section::new(self, &Cut::default().to_px(self.page()), false);
            let stack = Stack::of_map(self, section);
            let format = format.max(stack.oldest_format());
            // Only a map that is too large for format 2 has no bytes in it.
            texture_bytes(&stack.clone().packed_as(format))
                .or_else(|| texture_bytes(&stack.packed_as(MapFormat::V1)))
                .unwrap_or(0)
        })
    }
}

/// For a stack of one map.
fn texture_bytes(stack: &Stack) -> Option<usize> {
    let (mut layout, slices) = (PoolLayout::new(stack, 0.0).ok()?, stack.slices().count());
    let area = |size: UVec2| size.as_usizevec2().element_product();
    let tables = if stack.format() == MapFormat::V1 {
        slices * stack.grid().corner_count() * (size_of::<PackedCorner>() + size_of::<PackedCell>())
    } else {
        let mut atlas = Atlas::new(stack, layout.first_record(), 0.0).ok()?;
        layout.set_records(atlas.count_records(stack));
        4 * atlas.corner_words() * area(atlas.size * ATLAS_CORNERS)
            + slices * area(atlas.table_size) * size_of::<TableEntry>()
    };
    let pools = (0..3).map(|pool| area(pool_size(layout.texels(pool))) * TEXEL_BYTES[pool]);
    // The levels are two textures of four f16 each.
    let levels = 16 * texel_count(stack.grid().level_size(stack.level_texels()));
    Some(
        tables
            + pools.sum::<usize>()
            + profile_rows(stack) * PROFILE_STEPS * size_of::<glam::Vec4>()
            + levels,
    )
}
