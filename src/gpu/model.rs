//! A mesh and its own materials on the GPU.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{UVec2, Vec4};
use image::RgbaImage;
use wgpu::BindingResource::{Sampler, TextureView};
use wgpu::util::DeviceExt;
use wgpu::{BufferUsages, TextureFormat, TextureUsages};

use super::Gpu;
use super::pipelines::Pipelines;
use super::textures::{self, TextureSpec};
use crate::Result;
use crate::mesh::{Mesh, OwnMaterial, Wrap};

/// `Part` of `shaders/surface.wgsl`.
#[derive(Clone, Copy, Default, Pod, Zeroable)]
#[repr(C)]
pub(super) struct PartUniforms {
    pub colour: Vec4,
    pub texture_axes: Vec4,
    pub texture_origin: Vec4,
    pub metalness: f32,
    pub roughness: f32,
    pub normal_scale: f32,
    pub has_finish: f32,
    pub alpha_cutoff: f32,
    pub is_blank: f32,
    padding: [f32; 2],
}

pub(super) struct GpuModel {
    mesh: Arc<Mesh>,
    own_finish: bool,
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    parts: Vec<(Range<u32>, wgpu::BindGroup)>,
}

impl GpuModel {
    /// Unless `own_finish`, the parts keep only their normal maps.
    pub fn new(gpu: &Gpu, pipelines: &mut Pipelines, mesh: &Arc<Mesh>, own_finish: bool) -> Result<Self> {
        let buffer = |contents: &[u8], usage| {
            gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
        };
        let white = textures::solid(gpu, [255; 4]);
        let mut uploaded: HashMap<(*const RgbaImage, TextureFormat), wgpu::TextureView> = HashMap::new();
        let mut parts = Vec::new();
        for part in &mesh.parts {
            let material = part.material.as_ref();
            let mut image =
                |pick: fn(&OwnMaterial) -> &Option<Arc<RgbaImage>>, format| -> Result<wgpu::TextureView> {
                    let Some(image) = material.and_then(|material| pick(material).as_ref()) else {
                        return Ok(white.clone());
                    };
                    let key = (Arc::as_ptr(image), format);
                    let view = uploaded
                        .get(&key)
                        .cloned()
                        .map_or_else(|| upload_image(gpu, pipelines, image, format), Ok)?;
                    uploaded.insert(key, view.clone());
                    Ok(view)
                };
            let colour = image(|material| &material.colour_image, TextureFormat::Rgba8UnormSrgb)?;
            let normal = image(|material| &material.normal_image, TextureFormat::Rgba8Unorm)?;
            let finish = image(|material| &material.finish_image, TextureFormat::Rgba8Unorm)?;
            let plain = PartUniforms { is_blank: part.is_blank.into(), ..Default::default() };
            let uniforms = material.map_or(plain, |material| PartUniforms {
                colour: material.colour.extend(1.0),
                texture_axes: material.texture_from_uv.matrix2.to_cols_array().into(),
                texture_origin: (material.texture_from_uv.translation, 0.0, 0.0).into(),
                metalness: material.metalness,
                roughness: material.roughness,
                // A scale of zero makes the white stand-in flat.
                normal_scale: if material.normal_image.is_some() { material.normal_scale } else { 0.0 },
                has_finish: own_finish.into(),
                alpha_cutoff: material.alpha_cutoff.unwrap_or(0.0),
                ..plain
            });
            let uniforms = buffer(bytemuck::bytes_of(&uniforms), BufferUsages::UNIFORM);
            let sampler = textures::sampler(
                gpu,
                material.map_or([Wrap::Repeat; 2], |material| material.wrap).map(address_mode),
            );
            let resources = [
                uniforms.as_entire_binding(),
                TextureView(&colour),
                TextureView(&normal),
                TextureView(&finish),
                Sampler(&sampler),
            ];
            parts.push((part.indices.clone(), gpu.bind(&pipelines.part_layout, &resources)));
        }
        let vertices = buffer(bytemuck::cast_slice(&mesh.vertices), BufferUsages::VERTEX);
        let indices = buffer(bytemuck::cast_slice(&mesh.indices), BufferUsages::INDEX);
        gpu.check().map(|()| Self { mesh: mesh.clone(), own_finish, vertices, indices, parts })
    }

    pub fn holds(&self, mesh: &Arc<Mesh>, own_finish: bool) -> bool {
        Arc::ptr_eq(&self.mesh, mesh) && self.own_finish == own_finish
    }

    /// Draws the mesh, or with `cover` one triangle over the whole target.
    pub fn draw(&self, render: &mut wgpu::RenderPass, cover: bool) {
        render.set_vertex_buffer(0, self.vertices.slice(..));
        render.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (indices, group) in &self.parts {
            render.set_bind_group(2, group, &[]);
            if cover {
                return render.draw(0..3, 0..1);
            }
            render.draw_indexed(indices.clone(), 0, 0..1);
        }
    }
}

fn address_mode(wrap: Wrap) -> wgpu::AddressMode {
    match wrap {
        Wrap::Repeat => wgpu::AddressMode::Repeat,
        Wrap::Mirror => wgpu::AddressMode::MirrorRepeat,
        Wrap::Clamp => wgpu::AddressMode::ClampToEdge,
    }
}

fn upload_image(
    gpu: &Gpu,
    pipelines: &mut Pipelines,
    image: &RgbaImage,
    format: TextureFormat,
) -> Result<wgpu::TextureView> {
    let plan = TextureSpec::data(UVec2::from(image.dimensions()), format);
    gpu.check_size(plan.size, "a model's texture", "scale it to a side of at most")?;
    let texture =
        TextureSpec { mipmapped: true, usage: plan.usage | TextureUsages::RENDER_ATTACHMENT, ..plan }
            .create(gpu);
    textures::write(gpu, &texture, 0, 0, image.as_raw());
    let mut encoder = gpu.encoder();
    pipelines.build_mipmaps(&mut encoder, &texture);
    gpu.queue.submit([encoder.finish()]);
    Ok(textures::view(&texture))
}
