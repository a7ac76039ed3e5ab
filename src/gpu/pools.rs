//! The arcs, list entries and segments of a stack's maps, in three textures to which edits append.

use glam::UVec3;
use wgpu::TextureFormat;

use super::Gpu;
use super::textures::{self, TextureSpec, size_of_texture};
use crate::Result;
use crate::map::pool_size;
use crate::map::stack::Stack;
use crate::map::stack::mask::Mask;
use crate::map::stack::table::{ENTRIES, PoolLayout, TEXEL_BYTES, pool_bytes};

pub(super) struct GpuPools {
    pub textures: [wgpu::Texture; 3],
    pub layout: PoolLayout,
    /// Of each map, in each pool.
    uploaded_bytes: Vec<[usize; 3]>,
}

impl GpuPools {
    /// Each run gets room to grow by a `spare` share.
    pub fn new(gpu: &Gpu, stack: &Stack, spare: f64) -> Result<Self> {
        let layout = PoolLayout::new(stack, stack.format(), spare)?;
        let textures = [0, 1, 2].map(|pool| {
            let format = if pool == ENTRIES { TextureFormat::R32Uint } else { TextureFormat::Rgba32Uint };
            TextureSpec::data(pool_size(layout.texels(pool)), format).create(gpu)
        });
        let mut pools = Self { textures, layout, uploaded_bytes: vec![[0; 3]; stack.maps.len()] };
        pools.extend(gpu, stack);
        Ok(pools)
    }

    /// Sends the rows with something new, for the same maps after edits. Returns false if one has outgrown its room.
    pub fn extend(&mut self, gpu: &Gpu, stack: &Stack) -> bool {
        for (map, cut) in stack.maps.iter().enumerate() {
            for (pool, bytes) in pool_bytes(cut.map).into_iter().enumerate() {
                let [start, end] = [map, map + 1].map(|map| self.layout.starts[map][pool]);
                if bytes.len() > (end - start) * TEXEL_BYTES[pool] {
                    return false;
                }
                let known_bytes = std::mem::replace(&mut self.uploaded_bytes[map][pool], bytes.len());
                self.write(gpu, pool, start, bytes, known_bytes);
            }
        }
        true
    }

    pub fn set_mask(&self, gpu: &Gpu, mask: &Mask) {
        let start = self.layout.starts[self.uploaded_bytes.len()][ENTRIES];
        self.write(gpu, ENTRIES, start, bytemuck::cast_slice(&mask.words), 0);
    }

    /// Writes a run that starts a row, from the row in which its `known_bytes` end.
    fn write(&self, gpu: &Gpu, pool: usize, start: usize, bytes: &[u8], known_bytes: usize) {
        let texture = &self.textures[pool];
        let row_bytes = texture.width() as usize * TEXEL_BYTES[pool];
        if bytes.len() > known_bytes {
            let mut rows = bytes[known_bytes / row_bytes * row_bytes..].to_vec();
            rows.resize(rows.len().next_multiple_of(row_bytes), 0);
            let first_row = start / texture.width() as usize + known_bytes / row_bytes;
            let size = size_of_texture(texture).with_y((rows.len() / row_bytes) as u32);
            textures::write_at(gpu, texture, 0, UVec3::Y * first_row as u32, size, &rows);
        }
    }
}
