//! The integer textures of a stack's maps: corners, cells, and the three pools. Edits change them in place.

use bytemuck::cast_slice;
use glam::{UVec2, UVec3};
use wgpu::TextureFormat;

use super::Gpu;
use super::textures::{self, TextureSpec, size_of_texture};
use crate::map::history::DirtyRect;
use crate::map::slice::TILE_CELLS;
use crate::map::stack::Stack;
use crate::map::stack::atlas::{ATLAS_CORNERS, Atlas};
use crate::map::stack::mask::Mask;
use crate::map::stack::table::{ENTRIES, PoolLayout, TEXEL_BYTES, pool_bytes};
use crate::map::{MapFormat, Slice, pool_size};
use crate::{Result, Setting};

pub(super) struct Tables {
    gpu: Gpu,
    /// In format 2, the atlas.
    pub corners: wgpu::Texture,
    /// In format 2, the table of tiles.
    pub cells: wgpu::Texture,
    pub pools: [wgpu::Texture; 3],
    pub layout: PoolLayout,
    atlas: Option<Atlas>,
    /// Of each map, in each pool.
    uploaded_bytes: Vec<[usize; 3]>,
    uploaded_record_bytes: usize,
}

impl Tables {
    /// Everything gets room to grow by a `spare` share.
    pub fn new(gpu: &Gpu, stack: &Stack, spare: f64) -> Result<Self> {
        let (mut layout, slices) = (PoolLayout::new(stack, spare)?, stack.slices().count() as u32);
        let create = |size: UVec2, layers: u32, format: TextureFormat| {
            gpu.check_size(
                size,
                "a map's texture",
                &format!("use a smaller {}, for a side up to", Setting::Grid),
            )?;
            Ok(TextureSpec { layers, ..TextureSpec::data(size, format) }.create(gpu))
        };
        let is_tiled = stack.format() == MapFormat::V2;
        let mut atlas = is_tiled.then(|| Atlas::new(stack, layout.first_record(), spare)).transpose()?;
        let [corners, cells]: [Result<wgpu::Texture>; 2] = match &atlas {
            Some(atlas) => {
                let format = if atlas.is_narrow { TextureFormat::R32Uint } else { TextureFormat::Rg32Uint };
                [
                    create(atlas.size * ATLAS_CORNERS, 1, format),
                    create(atlas.table_size, slices, TextureFormat::Rg32Uint),
                ]
            }
            None => [TextureFormat::Rg32Uint, TextureFormat::R32Uint]
                .map(|format| create(stack.grid().cells + 1, slices, format)),
        };
        let (corners, cells) = (corners?, cells?);
        if let Some(atlas) = &mut atlas {
            textures::write(gpu, &corners, 0, 0, &atlas.place_all(stack));
            (0..).zip(&atlas.tables).for_each(|(layer, table)| textures::write(gpu, &cells, 0, layer, table));
            layout.set_records((atlas.records.len() as f64 * (1.0 + spare)) as usize);
        }
        let [arcs, entries, segments] = [0, 1, 2].map(|pool| {
            let format = if pool == ENTRIES { TextureFormat::R32Uint } else { TextureFormat::Rgba32Uint };
            create(pool_size(layout.texels(pool)), 1, format)
        });
        let mut tables = Self {
            gpu: gpu.clone(),
            corners,
            cells,
            pools: [arcs?, entries?, segments?],
            layout,
            atlas,
            uploaded_bytes: vec![[0; 3]; stack.maps.len()],
            uploaded_record_bytes: 0,
        };
        for (index, slice) in stack.slices().enumerate().filter(|_| !is_tiled) {
            tables.write_dense(index, slice, [UVec2::ZERO, slice.size]);
        }
        tables.extend_pools(stack);
        Ok(tables)
    }

    /// Sends what edits have changed in the same maps. Slices are counted over the stack.
    /// Returns false if something has outgrown its room.
    pub fn catch_up(&mut self, stack: &Stack, edited: &[DirtyRect]) -> bool {
        let slices = Vec::from_iter(stack.slices());
        for &DirtyRect { slice: index, low, high } in edited {
            let Some(atlas) = &mut self.atlas else {
                self.write_dense(index, slices[index], [low, high]);
                continue;
            };
            // The tiles to the left and above end in corners of these.
            let rect = [low.saturating_sub(UVec2::ONE), high];
            let write = |first: UVec2, corners: &[u32]| {
                textures::write_at(
                    &self.gpu,
                    &self.corners,
                    0,
                    first.extend(0),
                    UVec2::splat(ATLAS_CORNERS),
                    corners,
                );
            };
            if !atlas.place(index, slices[index], rect, write) {
                return false;
            }
            let table = (&atlas.tables[index][..], atlas.table_size.x as usize);
            textures::write_part(&self.gpu, &self.cells, index as u32, rect, table);
        }
        self.extend_pools(stack)
    }

    fn write_dense(&self, layer: usize, slice: &Slice, tiles: [UVec2; 2]) {
        let [low, high] = tiles.map(|tile| (tile * TILE_CELLS as u32).min(slice.last + 1));
        let ((corners, cells), origin) = (slice.dense(low, high), low.extend(layer as u32));
        textures::write_at(&self.gpu, &self.corners, 0, origin, high - low, &corners);
        textures::write_at(&self.gpu, &self.cells, 0, origin, high - low, &cells);
    }

    /// Sends the rows with something new. Returns false if a run has outgrown its room.
    fn extend_pools(&mut self, stack: &Stack) -> bool {
        for (map, cut) in stack.maps.iter().enumerate() {
            for (pool, bytes) in pool_bytes(cut.map).into_iter().enumerate() {
                let [start, end] = [map, map + 1].map(|map| self.layout.starts[map][pool]);
                if bytes.len() > (end - start) * TEXEL_BYTES[pool] {
                    return false;
                }
                let known_bytes = std::mem::replace(&mut self.uploaded_bytes[map][pool], bytes.len());
                self.write_run(pool, start, bytes, known_bytes);
            }
        }
        let records = self.atlas.as_ref().map_or(&[][..], |atlas| &atlas.records);
        if records.len() > self.layout.record_texels {
            return false;
        }
        let known_bytes = std::mem::replace(&mut self.uploaded_record_bytes, size_of_val(records));
        self.write_run(ENTRIES, self.layout.first_record(), cast_slice(records), known_bytes);
        true
    }

    pub fn set_mask(&self, mask: &Mask) {
        self.write_run(ENTRIES, self.layout.mask_start(), cast_slice(&mask.words), 0);
    }

    /// Writes a run that starts a row, from the row in which its `known_bytes` end.
    fn write_run(&self, pool: usize, start: usize, bytes: &[u8], known_bytes: usize) {
        let texture = &self.pools[pool];
        let row_bytes = texture.width() as usize * TEXEL_BYTES[pool];
        if bytes.len() > known_bytes {
            let mut rows = bytes[known_bytes / row_bytes * row_bytes..].to_vec();
            rows.resize(rows.len().next_multiple_of(row_bytes), 0);
            let first_row = start / texture.width() as usize + known_bytes / row_bytes;
            let size = size_of_texture(texture).with_y((rows.len() / row_bytes) as u32);
            textures::write_at(&self.gpu, texture, 0, UVec3::Y * first_row as u32, size, &rows);
        }
    }
}
