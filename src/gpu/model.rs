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
use super::pipelines::{Pass, Pipelines};
use super::textures::{self, TextureSpec};
use crate::Result;
use crate::map::pool_size;
use crate::map::stack::Stack;
use crate::mesh::silhouette::Edges;
use crate::mesh::{Chart, ChartVertex, Mesh, Overlay, OwnMaterial, Wrap};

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
    triangles: Triangles,
    chart: Option<(Arc<Chart>, Triangles)>,
    overlay: Option<GpuOverlay>,
    edges: Option<Edges>,
    /// For each part.
    groups: Vec<wgpu::BindGroup>,
}

struct GpuOverlay {
    /// With the layers that each page may show.
    made_from: (Arc<Overlay>, Vec<u32>),
    triangles: Triangles,
    /// `overlay_texture` of `shaders/layers.wgsl`.
    corners: wgpu::TextureView,
}

/// What `place_overlay` of `shaders/surface.wgsl` takes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct OverlayVertex {
    vertex: ChartVertex,
    /// The bits of its pages and of their layers, its triangle's first texel, and which corner it is.
    pages: [u32; 4],
}

impl GpuOverlay {
    fn new(gpu: &Gpu, overlay: &Arc<Overlay>, layers: Vec<u32>) -> Self {
        let (chart, mut vertices, mut texels) = (&overlay.chart, Vec::new(), Vec::new());
        for (index, triangle) in chart.triangles().enumerate() {
            let mut words = [overlay.has_first_page(index).into(), 0, texels.len() as u32];
            for (page, corners) in overlay.other_pages(index) {
                (words[0], words[1]) = (words[0] | 1 << page, words[1] | layers[page as usize]);
                texels.extend(corners.into_iter().flat_map(
                    |&ChartVertex { page_uv, page_tangent: [x, y, z, sign], stretch, .. }| {
                        [
                            Vec4::from((page_uv, stretch.y, stretch.z)),
                            Vec4::new(x, y, z, stretch.x.copysign(sign)),
                        ]
                    },
                ));
            }
            let vertex =
                |(&vertex, corner)| OverlayVertex { vertex, pages: [words[0], words[1], words[2], corner] };
            vertices.extend(triangle.into_iter().zip(0..).map(vertex));
        }
        let size = pool_size(texels.len());
        texels.resize(size.element_product() as usize, Vec4::ZERO);
        let corners = TextureSpec::data(size, TextureFormat::Rgba32Float).create(gpu);
        textures::write(gpu, &corners, 0, 0, &texels);
        let triangles = Triangles::new(gpu, &vertices, &chart.indices, chart.parts.clone());
        Self { made_from: (overlay.clone(), layers), triangles, corners: textures::view(&corners) }
    }
}

struct Triangles {
    vertices: wgpu::Buffer,
    indices: wgpu::Buffer,
    /// The indices of each part.
    parts: Vec<Range<u32>>,
}

impl Triangles {
    fn new(gpu: &Gpu, vertices: &[impl Pod], indices: &[u32], parts: Vec<Range<u32>>) -> Self {
        let vertices = buffer(gpu, bytemuck::cast_slice(vertices), BufferUsages::VERTEX);
        Self { vertices, indices: buffer(gpu, bytemuck::cast_slice(indices), BufferUsages::INDEX), parts }
    }
}

fn buffer(gpu: &Gpu, contents: &[u8], usage: BufferUsages) -> wgpu::Buffer {
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage })
}

impl GpuModel {
    /// Unless `own_finish`, the parts keep only their normal maps.
    pub fn new(gpu: &Gpu, pipelines: &mut Pipelines, mesh: &Arc<Mesh>, own_finish: bool) -> Result<Self> {
        let white = textures::solid(gpu, [255; 4]);
        let mut uploaded: HashMap<(*const RgbaImage, TextureFormat), wgpu::TextureView> = HashMap::new();
        let mut groups = Vec::new();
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
            let uniforms = buffer(gpu, bytemuck::bytes_of(&uniforms), BufferUsages::UNIFORM);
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
            groups.push(gpu.bind(&pipelines.part_layout, &resources));
        }
        let parts = mesh.parts.iter().map(|part| part.indices.clone()).collect();
        let triangles = Triangles::new(gpu, &mesh.vertices, &mesh.indices, parts);
        gpu.check().map(|()| Self {
            mesh: mesh.clone(),
            own_finish,
            triangles,
            chart: None,
            overlay: None,
            edges: None,
            groups,
        })
    }

    /// Uploads the chart if it is new, and nothing else of the model.
    pub fn set_chart(&mut self, gpu: &Gpu, chart: Option<&Arc<Chart>>) {
        let chart = chart.filter(|chart| !chart.indices.is_empty());
        if self.chart.as_ref().map(|(chart, _)| Arc::as_ptr(chart)) != chart.map(Arc::as_ptr) {
            self.chart = chart.map(|chart| {
                (chart.clone(), Triangles::new(gpu, &chart.vertices, &chart.indices, chart.parts.clone()))
            });
        }
    }

    /// Uploads the overlay if it is new, or its pages show other layers. Returns its other pages' corners.
    pub fn set_overlay(
        &mut self,
        gpu: &Gpu,
        overlay: Option<&Arc<Overlay>>,
        stack: &Stack,
    ) -> Option<wgpu::TextureView> {
        let overlay = overlay.filter(|overlay| !overlay.chart.indices.is_empty());
        let layers = Vec::from_iter((0..u32::BITS).map(|page| stack.layers_on(1 << page)));
        let kept = self.overlay.take().filter(|kept| {
            overlay.is_some_and(|new| Arc::ptr_eq(new, &kept.made_from.0)) && kept.made_from.1 == layers
        });
        self.overlay = kept.or_else(|| Some(GpuOverlay::new(gpu, overlay?, layers)));
        self.overlay.as_ref().map(|overlay| overlay.corners.clone())
    }

    /// They are joined when first asked for.
    pub fn edges(&mut self) -> &Edges {
        self.edges.get_or_insert_with(|| Edges::new(&self.mesh))
    }

    pub fn holds(&self, mesh: &Arc<Mesh>, own_finish: bool) -> bool {
        Arc::ptr_eq(&self.mesh, mesh) && self.own_finish == own_finish
    }

    /// Draws what the pass takes: the mesh, the chart, the overlay, or one triangle over the whole target.
    pub fn draw(&self, render: &mut wgpu::RenderPass, pass: &Pass) {
        let triangles = match (pass.switches.has_other_pages, pass.switches.page.is_on_chart()) {
            (true, _) => self.overlay.as_ref().map(|overlay| &overlay.triangles),
            (_, true) => self.chart.as_ref().map(|(_, triangles)| triangles),
            _ => Some(&self.triangles),
        };
        let Some(triangles) = triangles else { return };
        render.set_vertex_buffer(0, triangles.vertices.slice(..));
        render.set_index_buffer(triangles.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (indices, group) in
            triangles.parts.iter().zip(&self.groups).filter(|(indices, _)| !indices.is_empty())
        {
            render.set_bind_group(2, group, &[]);
            if pass.is_backdrop {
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
        TextureSpec { usage: plan.usage | TextureUsages::RENDER_ATTACHMENT, ..plan.mipmapped() }.create(gpu);
    textures::write(gpu, &texture, 0, 0, image.as_raw());
    let mut encoder = gpu.encoder();
    pipelines.build_mipmaps(&mut encoder, &texture);
    gpu.queue.submit([encoder.finish()]);
    Ok(textures::view(&texture))
}
