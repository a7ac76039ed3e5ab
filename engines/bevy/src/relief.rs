//! The asset, and the decoder's ten bindings of it.

use std::sync::{Arc, OnceLock};

use bevy::prelude::*;
use bevy::render::render_resource::binding_types::{
    sampler, texture_2d, texture_2d_array, uniform_buffer_sized,
};
use bevy::render::render_resource::*;
use bevy::render::renderer::{RenderDevice, RenderQueue};
use graver::scene::Engraving;
use graver::{Bindings, TexelFormat};

/// So many textures, the first, are arrays.
const ARRAYS: usize = 2;

/// Curves and their cuts, encoded for drawing. Clones share their textures.
#[derive(Asset, TypePath, Clone)]
pub struct Relief(Arc<Shared>);

struct Shared {
    bindings: Bindings,
    /// By the first material that is drawn with it.
    uploaded: OnceLock<Uploaded>,
}

impl Relief {
    /// For an engraving that is made or changed while the game runs.
    pub fn new(engraving: &Engraving) -> graver::Result<Self> {
        Ok(Self(Arc::new(Shared { bindings: engraving.bindings()?, uploaded: OnceLock::new() })))
    }

    pub(crate) fn longest_side(&self) -> u32 {
        self.0.bindings.textures.iter().flat_map(|texture| texture.size).fold(0, u32::max)
    }

    /// The shader definitions that leave out the code which it has no use for.
    pub(crate) fn definitions(&self) -> impl Iterator<Item = String> {
        self.0.bindings.unneeded.iter().map(|switch| switch.replacen("GRAVER_", "GRAVER_NO_", 1))
    }

    pub(crate) fn uploaded(&self, device: &RenderDevice, queue: &RenderQueue) -> &Uploaded {
        self.0.uploaded.get_or_init(|| Uploaded::new(device, queue, &self.0.bindings))
    }
}

/// A relief equals only its clones.
impl PartialEq for Relief {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

pub(crate) struct Uploaded {
    params: Buffer,
    textures: [Texture; 8],
    sampler: Sampler,
}

impl Uploaded {
    pub fn layout() -> [BindGroupLayoutEntryBuilder; 10] {
        let (words, image) = (TextureSampleType::Uint, TextureSampleType::Float { filterable: true });
        [
            uniform_buffer_sized(false, None),
            texture_2d_array(words),
            texture_2d_array(words),
            texture_2d(words),
            texture_2d(words),
            texture_2d(words),
            texture_2d(TextureSampleType::Float { filterable: false }),
            texture_2d(image),
            texture_2d(image),
            sampler(SamplerBindingType::Filtering),
        ]
    }

    fn new(device: &RenderDevice, queue: &RenderQueue, bindings: &Bindings) -> Self {
        let textures = bindings.textures.each_ref().map(|texture| {
            let format = match texture.format {
                TexelFormat::R32Uint => TextureFormat::R32Uint,
                TexelFormat::Rg32Uint => TextureFormat::Rg32Uint,
                TexelFormat::Rgba32Uint => TextureFormat::Rgba32Uint,
                TexelFormat::Rgba32Float => TextureFormat::Rgba32Float,
                TexelFormat::Rgba16Float => TextureFormat::Rgba16Float,
            };
            let plan = descriptor(format, texture.size, texture.levels);
            device.create_texture_with_data(queue, &plan, TextureDataOrder::LayerMajor, &texture.bytes)
        });
        let address = if bindings.repeats { AddressMode::Repeat } else { AddressMode::ClampToEdge };
        let sampler = device.create_sampler(&SamplerDescriptor {
            address_mode_u: address,
            address_mode_v: address,
            mag_filter: FilterMode::Linear,
            min_filter: FilterMode::Linear,
            mipmap_filter: MipmapFilterMode::Linear,
            ..default()
        });
        Self { params: uniform_buffer(device, &bindings.params), textures, sampler }
    }

    /// Fills the layout for a material whose relief has not loaded. No shader reads it.
    pub fn blank(device: &RenderDevice) -> Self {
        let [words, image] = [TextureFormat::R32Uint, TextureFormat::Rgba8Unorm]
            .map(|format| device.create_texture(&descriptor(format, [1; 3], 1)));
        Self {
            params: uniform_buffer(device, &[0; 16]),
            textures: [&words, &words, &words, &words, &words, &image, &image, &image].map(Texture::clone),
            sampler: device.create_sampler(&default()),
        }
    }

    /// In the order of [`Self::layout`].
    pub fn resources(&self) -> Vec<OwnedBindingResource> {
        let view = |(index, texture): (usize, &Texture)| {
            let dimension =
                if index < ARRAYS { TextureViewDimension::D2Array } else { TextureViewDimension::D2 };
            let view =
                texture.create_view(&TextureViewDescriptor { dimension: Some(dimension), ..default() });
            OwnedBindingResource::TextureView(dimension, view)
        };
        let mut resources = vec![OwnedBindingResource::Buffer(self.params.clone())];
        resources.extend(self.textures.iter().enumerate().map(view));
        resources.push(OwnedBindingResource::Sampler(SamplerBindingType::Filtering, self.sampler.clone()));
        resources
    }
}

pub(crate) fn uniform_buffer(device: &RenderDevice, contents: &[u8]) -> Buffer {
    let usage = BufferUsages::UNIFORM;
    device.create_buffer_with_data(&BufferInitDescriptor { label: Some("graver"), contents, usage })
}

fn descriptor(
    format: TextureFormat,
    [width, height, layers]: [u32; 3],
    levels: u32,
) -> TextureDescriptor<'static> {
    TextureDescriptor {
        label: Some("graver"),
        size: Extent3d { width, height, depth_or_array_layers: layers },
        mip_level_count: levels,
        sample_count: 1,
        dimension: TextureDimension::D2,
        format,
        usage: TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    }
}
