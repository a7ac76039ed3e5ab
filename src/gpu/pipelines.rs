//! Bind group layouts, and pipelines compiled when they are first needed.

use std::collections::HashMap;

use glam::UVec2;
use wgpu::{BindingType, ShaderStages, TextureFormat, TextureSampleType, TextureViewDimension};

use super::Gpu;
use super::shaders::{EntryPoint, Module, Switches};
use super::textures::level_view;

pub(super) const DEPTH_FORMAT: TextureFormat = TextureFormat::Depth32Float;

/// Everything that tells one pipeline from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Pass {
    pub entry: EntryPoint,
    pub switches: Switches,
    pub format: TextureFormat,
    pub targets: usize,
    /// A surface pass that covers the picture behind the mesh.
    pub is_backdrop: bool,
    /// The side that is left out.
    pub culled: Option<wgpu::Face>,
    /// Over what is there, as see-through surfaces are.
    pub is_blended: bool,
}

impl Pass {
    pub fn new(entry: EntryPoint, switches: Switches, format: TextureFormat) -> Self {
        Self { entry, switches, format, targets: 1, is_backdrop: false, culled: None, is_blended: false }
    }
}

const UNIFORM: BindingType = BindingType::Buffer {
    ty: wgpu::BufferBindingType::Uniform,
    has_dynamic_offset: false,
    min_binding_size: None,
};
const IMAGE: BindingType = texture(TextureSampleType::Float { filterable: true }, TextureViewDimension::D2);
const TABLE: BindingType = texture(TextureSampleType::Float { filterable: false }, TextureViewDimension::D2);
const SAMPLER: BindingType = BindingType::Sampler(wgpu::SamplerBindingType::Filtering);

const fn texture(sample_type: TextureSampleType, view_dimension: TextureViewDimension) -> BindingType {
    BindingType::Texture { sample_type, view_dimension, multisampled: false }
}

/// Bindings that count up from 0. The vertex stage always sees the uniforms.
fn layout(gpu: &Gpu, stages: ShaderStages, types: &[BindingType]) -> wgpu::BindGroupLayout {
    let entry = |(binding, &ty): (u32, &BindingType)| {
        let visibility = if ty == UNIFORM { stages | ShaderStages::VERTEX } else { stages };
        wgpu::BindGroupLayoutEntry { binding, visibility, ty, count: None }
    };
    let entries: Vec<_> = (0..).zip(types).map(entry).collect();
    gpu.device.create_bind_group_layout(&wgpu::BindGroupLayoutDescriptor { label: None, entries: &entries })
}

/// That of `shaders/bindings.wgsl`.
pub(super) fn map_layout(gpu: &Gpu, stages: ShaderStages) -> wgpu::BindGroupLayout {
    let layers = texture(TextureSampleType::Uint, TextureViewDimension::D2Array);
    let pool = texture(TextureSampleType::Uint, TextureViewDimension::D2);
    layout(gpu, stages, &[UNIFORM, layers, layers, pool, pool, pool, TABLE, IMAGE, IMAGE, SAMPLER])
}

pub(super) struct Pipelines {
    gpu: Gpu,
    /// Group 0 of every module with the decoder.
    pub map_layout: wgpu::BindGroupLayout,
    /// Group 1 of the surface and bake modules.
    pub page_layout: wgpu::BindGroupLayout,
    /// Group 2 of the surface module.
    pub part_layout: wgpu::BindGroupLayout,
    /// The silhouette module's only group.
    pub drawn_layout: wgpu::BindGroupLayout,
    /// Group 1 of the levels module.
    level_layout: wgpu::BindGroupLayout,
    pub cache: Option<wgpu::PipelineCache>,
    modules: HashMap<Module, wgpu::ShaderModule>,
    compiled: HashMap<Pass, wgpu::RenderPipeline>,
}

impl Pipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let layout = |types: &[BindingType]| layout(gpu, ShaderStages::FRAGMENT, types);
        Self {
            gpu: gpu.clone(),
            map_layout: map_layout(gpu, ShaderStages::FRAGMENT),
            page_layout: layout(&[UNIFORM, IMAGE, IMAGE, IMAGE, SAMPLER, TABLE, IMAGE]),
            part_layout: layout(&[UNIFORM, IMAGE, IMAGE, IMAGE, SAMPLER]),
            drawn_layout: self::layout(
                gpu,
                ShaderStages::VERTEX_FRAGMENT,
                &[texture(TextureSampleType::Depth, TextureViewDimension::D2), IMAGE],
            ),
            level_layout: layout(&[IMAGE]),
            cache: None,
            modules: HashMap::new(),
            compiled: HashMap::new(),
        }
    }

    #[cfg(feature = "viewer")]
    pub fn count(&self) -> usize {
        self.compiled.len()
    }

    pub fn get(&mut self, pass: Pass) -> wgpu::RenderPipeline {
        if !self.compiled.contains_key(&pass) {
            let pipeline = self.compile(pass);
            self.compiled.insert(pass, pipeline);
        }
        self.compiled[&pass].clone()
    }

    fn compile(&mut self, pass: Pass) -> wgpu::RenderPipeline {
        let (device, (kind, entry_name)) = (&self.gpu.device, pass.entry.location());
        let module = self.modules.entry(kind).or_insert_with(|| {
            let source = wgpu::ShaderSource::Wgsl(kind.source().into());
            device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source })
        });
        let bind_group_layouts: &[_] = match (kind, pass.entry) {
            (Module::Silhouette, _) => &[Some(&self.drawn_layout)],
            (Module::Surface, _) => {
                &[Some(&self.map_layout), Some(&self.page_layout), Some(&self.part_layout)]
            }
            (Module::Bake, _) => &[Some(&self.map_layout), Some(&self.page_layout)],
            (_, EntryPoint::Halve) => &[None, Some(&self.level_layout)],
            (Module::Levels, _) => &[Some(&self.map_layout)],
        };
        let layout = device.create_pipeline_layout(&wgpu::PipelineLayoutDescriptor {
            bind_group_layouts,
            ..Default::default()
        });
        let constants = pass.switches.constants(kind);
        let options = wgpu::PipelineCompilationOptions { constants: &constants, ..Default::default() };
        let has_depth = kind == Module::Surface;
        let on_mesh = has_depth && !pass.is_backdrop;
        let blend = pass.is_blended.then_some(wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING);
        let attributes = wgpu::vertex_attr_array![
            0 => Float32x3, 1 => Float32x3, 2 => Float32x4, 3 => Float32x2, 4 => Float32x2, 5 => Float32x4, 6 => Float32x3,
            7 => Uint32x4
        ];
        let of_edge = wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x2];
        let is_edge = kind == Module::Silhouette;
        let (vertex_entry, attributes) = match pass.switches {
            _ if is_edge => ("place_edge", &of_edge[..]),
            _ if !on_mesh => ("cover", &[][..]),
            Switches { has_other_pages: true, .. } => ("place_overlay", &attributes[..]),
            Switches { page, .. } if page.is_on_chart() => ("place_chart", &attributes[..7]),
            _ => ("place", &attributes[..4]),
        };
        let vertices = attributes.last().map(|last| {
            Some(wgpu::VertexBufferLayout {
                array_stride: last.offset + last.format.size(),
                step_mode: if is_edge {
                    wgpu::VertexStepMode::Instance
                } else {
                    wgpu::VertexStepMode::Vertex
                },
                attributes,
            })
        });
        let topology = if is_edge { wgpu::PrimitiveTopology::TriangleStrip } else { Default::default() };
        device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: Some(entry_name),
            layout: Some(&layout),
            vertex: wgpu::VertexState {
                module,
                entry_point: Some(vertex_entry),
                compilation_options: options.clone(),
                buffers: vertices.as_slice(),
            },
            primitive: wgpu::PrimitiveState { topology, cull_mode: pass.culled, ..Default::default() },
            depth_stencil: has_depth.then(|| wgpu::DepthStencilState {
                format: DEPTH_FORMAT,
                depth_write_enabled: Some(on_mesh),
                depth_compare: Some(if on_mesh {
                    wgpu::CompareFunction::Greater
                } else {
                    wgpu::CompareFunction::Always
                }),
                stencil: Default::default(),
                bias: Default::default(),
            }),
            multisample: Default::default(),
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: Some(entry_name),
                compilation_options: options,
                targets: &vec![Some(wgpu::ColorTargetState { blend, ..pass.format.into() }); pass.targets],
            }),
            multiview_mask: None,
            cache: self.cache.as_ref(),
        })
    }

    /// Runs a pass over the whole of its targets.
    pub fn run_fullscreen(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        pass: Pass,
        groups: [Option<&wgpu::BindGroup>; 2],
        targets: &[wgpu::TextureView],
    ) {
        self.run_within(encoder, pass, groups, targets, None);
    }

    /// The same within a rectangle, given as its corner and size, if there is one. The rest is kept.
    pub fn run_within(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        pass: Pass,
        groups: [Option<&wgpu::BindGroup>; 2],
        targets: &[wgpu::TextureView],
        rectangle: Option<[UVec2; 2]>,
    ) {
        let load = rectangle.map_or(wgpu::LoadOp::default(), |_| wgpu::LoadOp::Load);
        let mut render = self.begin(encoder, pass, groups, targets, load);
        if let Some([corner, size]) = rectangle {
            render.set_scissor_rect(corner.x, corner.y, size.x, size.y);
        }
        render.draw(0..3, 0..1);
    }

    /// Starts a pass that has no depth, ready to draw.
    pub fn begin<'a>(
        &mut self,
        encoder: &'a mut wgpu::CommandEncoder,
        pass: Pass,
        groups: [Option<&wgpu::BindGroup>; 2],
        targets: &[wgpu::TextureView],
        load: wgpu::LoadOp<wgpu::Color>,
    ) -> wgpu::RenderPass<'a> {
        let attachment = |view| {
            Some(wgpu::RenderPassColorAttachment {
                view,
                depth_slice: None,
                resolve_target: None,
                ops: wgpu::Operations { load, store: wgpu::StoreOp::Store },
            })
        };
        let color_attachments: Vec<_> = targets.iter().map(attachment).collect();
        let mut render = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &color_attachments,
            ..Default::default()
        });
        render.set_pipeline(&self.get(Pass { targets: targets.len(), ..pass }));
        (0..).zip(groups).for_each(|(index, group)| render.set_bind_group(index, group, &[]));
        render
    }

    /// Fills a texture's coarser levels from its finest.
    pub fn build_mipmaps(&mut self, encoder: &mut wgpu::CommandEncoder, texture: &wgpu::Texture) {
        let pass = Pass::new(EntryPoint::Halve, Switches::default(), texture.format());
        for level in 1..texture.mip_level_count() {
            let finer = level_view(texture, level - 1);
            let group = self.gpu.bind(&self.level_layout, &[wgpu::BindingResource::TextureView(&finer)]);
            self.run_fullscreen(encoder, pass, [None, Some(&group)], &[level_view(texture, level)]);
        }
    }
}
