//! Making, filling and reading textures.

use bytemuck::Pod;
use glam::UVec2;
use wgpu::{TextureFormat, TextureUsages};

use super::Gpu;
use crate::Result;
use crate::map::pyramid::{Level, level_sizes};

/// A texture to be made; by default one layer, one level and one sample.
#[derive(Clone, Copy)]
pub(super) struct TextureSpec {
    pub size: UVec2,
    pub format: TextureFormat,
    pub usage: TextureUsages,
    pub layers: u32,
    pub levels: u32,
    pub samples: u32,
}

impl TextureSpec {
    /// For shaders to read, filled from the CPU.
    pub fn data(size: UVec2, format: TextureFormat) -> Self {
        let usage = TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_DST;
        Self { size, format, usage, layers: 1, levels: 1, samples: 1 }
    }

    /// To be drawn into and then read.
    pub fn target(size: UVec2, format: TextureFormat) -> Self {
        let usage =
            TextureUsages::RENDER_ATTACHMENT | TextureUsages::TEXTURE_BINDING | TextureUsages::COPY_SRC;
        Self { usage, ..Self::data(size, format) }
    }

    /// With every level, down to one texel.
    pub fn mipmapped(self) -> Self {
        Self { levels: level_sizes(self.size).count() as u32, ..self }
    }

    pub fn create(self, gpu: &Gpu) -> wgpu::Texture {
        gpu.device.create_texture(&wgpu::TextureDescriptor {
            label: None,
            size: wgpu::Extent3d { depth_or_array_layers: self.layers, ..extent(self.size) },
            mip_level_count: self.levels,
            sample_count: self.samples,
            dimension: wgpu::TextureDimension::D2,
            format: self.format,
            usage: self.usage,
            view_formats: &[],
        })
    }
}

fn extent(size: UVec2) -> wgpu::Extent3d {
    wgpu::Extent3d { width: size.x, height: size.y, depth_or_array_layers: 1 }
}

pub(super) fn size_of_texture(texture: &wgpu::Texture) -> UVec2 {
    UVec2::new(texture.width(), texture.height())
}

pub(super) fn view(texture: &wgpu::Texture) -> wgpu::TextureView {
    texture.create_view(&Default::default())
}

pub(super) fn level_view(texture: &wgpu::Texture, level: u32) -> wgpu::TextureView {
    texture.create_view(&wgpu::TextureViewDescriptor {
        base_mip_level: level,
        mip_level_count: Some(1),
        ..Default::default()
    })
}

/// Fills one whole level of one layer.
pub(super) fn write<T: Pod>(gpu: &Gpu, texture: &wgpu::Texture, level: u32, layer: u32, texels: &[T]) {
    let size = (size_of_texture(texture) >> level).max(UVec2::ONE);
    write_at(gpu, texture, level, glam::UVec3::Z * layer, size, texels);
}

/// Fills a rectangle of the given size whose corner and layer are `origin`.
pub(super) fn write_at<T: Pod>(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    mip_level: u32,
    origin: glam::UVec3,
    size: UVec2,
    texels: &[T],
) {
    let origin = wgpu::Origin3d { x: origin.x, y: origin.y, z: origin.z };
    let target = wgpu::TexelCopyTextureInfo { mip_level, origin, ..texture.as_image_copy() };
    let bytes_per_row = Some((size_of_val(texels) / size.y as usize) as u32);
    let layout = wgpu::TexelCopyBufferLayout { bytes_per_row, ..Default::default() };
    gpu.queue.write_texture(target, bytemuck::cast_slice(texels), layout, extent(size));
}

/// Fills the rectangle from `low` up to `high` of one layer, from rows of `stride` texels.
pub(super) fn write_part<T: Pod>(
    gpu: &Gpu,
    texture: &wgpu::Texture,
    layer: u32,
    [low, high]: [UVec2; 2],
    (texels, stride): (&[T], usize),
) {
    let rows = texels.chunks(stride).take(high.y as usize).skip(low.y as usize);
    let part: Vec<T> = rows.flat_map(|row| &row[low.x as usize..high.x as usize]).copied().collect();
    write_at(gpu, texture, 0, low.extend(layer), high - low, &part);
}

/// A texture of one texel, for a binding that is not in use.
pub(super) fn solid(gpu: &Gpu, texel: [u8; 4]) -> wgpu::TextureView {
    let texture = TextureSpec::data(UVec2::ONE, TextureFormat::Rgba8Unorm).create(gpu);
    write(gpu, &texture, 0, 0, &texel);
    view(&texture)
}

/// An image of half floats with these mip levels.
pub(super) fn of_levels(gpu: &Gpu, levels: &[Level]) -> Result<wgpu::TextureView> {
    gpu.check_size(levels[0].size, "an image", "scale it to a side of at most")?;
    let spec = TextureSpec::data(levels[0].size, TextureFormat::Rgba16Float);
    let texture = TextureSpec { levels: levels.len() as u32, ..spec }.create(gpu);
    for (index, level) in (0..).zip(levels) {
        let halves = level.texels.iter().map(|texel| texel.to_array().map(half::f16::from_f32));
        write(gpu, &texture, index, 0, &Vec::from_iter(halves));
    }
    Ok(view(&texture))
}

/// A trilinear sampler.
pub(super) fn sampler(gpu: &Gpu, [address_mode_u, address_mode_v]: [wgpu::AddressMode; 2]) -> wgpu::Sampler {
    gpu.device.create_sampler(&wgpu::SamplerDescriptor {
        address_mode_u,
        address_mode_v,
        mag_filter: wgpu::FilterMode::Linear,
        min_filter: wgpu::FilterMode::Linear,
        mipmap_filter: wgpu::MipmapFilterMode::Linear,
        ..Default::default()
    })
}

/// The texels of a texture, row by row, once the work before has finished.
pub(crate) fn read<T: Pod>(gpu: &Gpu, texture: &wgpu::Texture) -> Result<Vec<T>> {
    /// Keeps each read-back well within any device's largest buffer.
    const MAX_ROWS: u32 = 1024;
    let size = size_of_texture(texture);
    let row_bytes = size.x as usize * size_of::<T>();
    let padded_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT as usize);
    let mut texels: Vec<T> = bytemuck::zeroed_vec(size.x as usize * size.y as usize);
    let mut rows = bytemuck::cast_slice_mut::<T, u8>(&mut texels).chunks_mut(row_bytes);
    for top in (0..size.y).step_by(MAX_ROWS as usize) {
        let strip = size.with_y(MAX_ROWS.min(size.y - top));
        let buffer = gpu.buffer(
            padded_bytes * strip.y as usize,
            wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        );
        let source = wgpu::TexelCopyTextureInfo {
            origin: wgpu::Origin3d { x: 0, y: top, z: 0 },
            ..texture.as_image_copy()
        };
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_bytes as u32), ..Default::default() };
        let mut encoder = gpu.encoder();
        encoder.copy_texture_to_buffer(
            source,
            wgpu::TexelCopyBufferInfo { buffer: &buffer, layout },
            extent(strip),
        );
        gpu.read(encoder, &buffer, |bytes| {
            bytes
                .chunks(padded_bytes)
                .zip(&mut rows)
                .for_each(|(padded, row)| row.copy_from_slice(&padded[..row_bytes]));
        })?;
    }
    Ok(texels)
}
