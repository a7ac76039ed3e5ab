//! A list of texels in a texture, to which edits append.

use glam::UVec3;
use wgpu::TextureFormat;

use super::Gpu;
use super::textures::{self, TextureSpec, size_of_texture};
use crate::map::pool_size;

pub(super) struct Pool {
    pub texture: wgpu::Texture,
    uploaded_bytes: usize,
}

fn texel_bytes(format: TextureFormat) -> usize {
    if format == TextureFormat::R32Uint { 4 } else { 16 }
}

impl Pool {
    pub fn new(gpu: &Gpu, bytes: &[u8], format: TextureFormat) -> Self {
        let mut pool = Self::with_room(gpu, bytes.len(), format);
        pool.extend(gpu, bytes);
        pool
    }

    fn with_room(gpu: &Gpu, bytes: usize, format: TextureFormat) -> Self {
        Self {
            texture: TextureSpec::data(pool_size(bytes / texel_bytes(format)), format).create(gpu),
            uploaded_bytes: 0,
        }
    }

    /// `bytes` is the whole list, of which only the rows with something new are sent.
    pub fn extend(&mut self, gpu: &Gpu, bytes: &[u8]) {
        let format = self.texture.format();
        if bytes.len() > size_of_texture(&self.texture).element_product() as usize * texel_bytes(format) {
            *self = Self::with_room(gpu, bytes.len() * 3 / 2, format);
        }
        if bytes.len() > self.uploaded_bytes {
            let row_bytes = self.texture.width() as usize * texel_bytes(format);
            let first_row = self.uploaded_bytes / row_bytes;
            let mut rows = bytes[first_row * row_bytes..].to_vec();
            rows.resize(rows.len().next_multiple_of(row_bytes), 0);
            let size = size_of_texture(&self.texture).with_y((rows.len() / row_bytes) as u32);
            textures::write_at(gpu, &self.texture, 0, UVec3::Y * first_row as u32, size, &rows);
            self.uploaded_bytes = bytes.len();
        }
    }
}
