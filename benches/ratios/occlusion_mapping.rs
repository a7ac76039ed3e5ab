//! Ordinary parallax occlusion mapping, from maps of 4096 x 4096.

use std::time::{Duration, Instant};

use glam::{DMat4, Vec4};
use graver::export::{Bake, BakedMap, Device};
use graver::gpu::wgpu::util::DeviceExt;
use graver::gpu::wgpu::{self, BindingResource, BufferUsages, TextureFormat, TextureUsages};
use graver::scene::Engraving;

use super::rays::pixel_ray;

const MAP_SIDE: u32 = 4096;
const SIDE: u32 = 1024;

pub struct OcclusionMapping {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pipeline: wgpu::RenderPipeline,
    /// For the lit view, and for that of normals.
    groups: [wgpu::BindGroup; 2],
    target: wgpu::Texture,
}

fn square(side: u32, format: TextureFormat, usage: TextureUsages) -> wgpu::TextureDescriptor<'static> {
    let size = wgpu::Extent3d { width: side, height: side, depth_or_array_layers: 1 };
    let dimension = wgpu::TextureDimension::D2;
    wgpu::TextureDescriptor {
        label: None,
        size,
        mip_level_count: 1,
        sample_count: 1,
        dimension,
        format,
        usage,
        view_formats: &[],
    }
}

impl OcclusionMapping {
    /// Of one plain layer, in a [slanted](super::rays::slanted) view.
    pub fn new(engraving: &Engraving, baker: &Device) -> Self {
        let adapter =
            pollster::block_on(wgpu::Instance::default().request_adapter(&Default::default())).unwrap();
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        let bake =
            |map| Bake::new(map, engraving.page().to_rect(), MAP_SIDE).to_image(engraving, baker).unwrap();
        let (heights, normals) = (bake(BakedMap::Height), bake(BakedMap::Normal));
        let (low, high) =
            heights.iter().fold((1.0_f32, 0.0_f32), |(low, high), &it| (low.min(it), high.max(it)));
        let heights =
            Vec::from_iter(heights.pixels().map(|it| half::f16::from_f32((it[0] - low) / (high - low))));
        let normals = image::DynamicImage::from(normals).into_rgba8();
        let maps = [
            (TextureFormat::R16Float, bytemuck::cast_slice(&heights)),
            (TextureFormat::Rgba8Unorm, &*normals),
        ];
        let maps = maps.map(|(format, bytes)| {
            let map = square(MAP_SIDE, format, TextureUsages::TEXTURE_BINDING);
            device
                .create_texture_with_data(&queue, &map, Default::default(), bytes)
                .create_view(&Default::default())
        });

        let source =
            concat!(include_str!("../../shaders/shading.wgsl"), include_str!("occlusion_mapping.wgsl"));
        let source = wgpu::ShaderSource::Wgsl(source.into());
        let module = &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source });
        let targets = &[Some(TextureFormat::Rgba8Unorm.into())];
        let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
            label: None,
            layout: None,
            vertex: wgpu::VertexState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                buffers: &[],
            },
            fragment: Some(wgpu::FragmentState {
                module,
                entry_point: None,
                compilation_options: Default::default(),
                targets,
            }),
            primitive: Default::default(),
            depth_stencil: None,
            multisample: Default::default(),
            multiview_mask: None,
            cache: None,
        });

        let (scene, page_px) = (engraving.scene(), engraving.page().width);
        let turn = DMat4::from_rotation_x(-scene.camera.orbit_degrees[1].to_radians());
        let page_from_view =
            (DMat4::from_translation(pixel_ray(scene, page_px, SIDE, [0, 0]).0) * turn).as_mat4();
        let [low, high] = [low, high].map(|value| (2.0 * value - 1.0) * engraving.height_range_px() as f32);
        let linear = wgpu::FilterMode::Linear;
        let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
            mag_filter: linear,
            min_filter: linear,
            ..Default::default()
        });
        let groups = [0.0, 1.0].map(|shows_normals| {
            let numbers = [
                &page_from_view.to_cols_array()[..],
                &Vec4::new(page_px as f32, low, high, shows_normals).to_array(),
            ]
            .concat();
            let (contents, usage) = (bytemuck::cast_slice(&numbers), BufferUsages::UNIFORM);
            let view =
                device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: None, contents, usage });
            let [heights, normals] = maps.each_ref().map(BindingResource::TextureView);
            let resources = [view.as_entire_binding(), heights, normals, BindingResource::Sampler(&sampler)];
            let entries = &Vec::from_iter(
                (0..).zip(resources).map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource }),
            );
            device.create_bind_group(&wgpu::BindGroupDescriptor {
                label: None,
                layout: &pipeline.get_bind_group_layout(0),
                entries,
            })
        });
        let usage = TextureUsages::RENDER_ATTACHMENT | TextureUsages::COPY_SRC;
        Self {
            target: device.create_texture(&square(SIDE, TextureFormat::Rgba8Unorm, usage)),
            device,
            queue,
            pipeline,
            groups,
        }
    }

    fn record(&self, shows_normals: bool) -> wgpu::CommandEncoder {
        let (mut encoder, view) = (
            self.device.create_command_encoder(&Default::default()),
            &self.target.create_view(&Default::default()),
        );
        let attachment = wgpu::RenderPassColorAttachment {
            view,
            depth_slice: None,
            resolve_target: None,
            ops: Default::default(),
        };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(0, &self.groups[usize::from(shows_normals)], &[]);
        pass.draw(0..3, 0..1);
        drop(pass);
        encoder
    }

    pub fn time_frame(&self) -> Duration {
        let start = Instant::now();
        self.queue.submit([self.record(false).finish()]);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        start.elapsed()
    }

    pub fn normals(&self) -> image::RgbImage {
        let (size, usage) = (u64::from(4 * SIDE * SIDE), BufferUsages::COPY_DST | BufferUsages::MAP_READ);
        let buffer = &self.device.create_buffer(&wgpu::BufferDescriptor {
            label: None,
            size,
            usage,
            mapped_at_creation: false,
        });
        let (mut encoder, layout) = (
            self.record(true),
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * SIDE), ..Default::default() },
        );
        encoder.copy_texture_to_buffer(
            self.target.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            self.target.size(),
        );
        self.queue.submit([encoder.finish()]);
        buffer.map_async(wgpu::MapMode::Read, .., drop);
        self.device.poll(wgpu::PollType::wait_indefinitely()).unwrap();
        let pixels = image::RgbaImage::from_raw(SIDE, SIDE, buffer.get_mapped_range(..).unwrap().to_vec());
        image::DynamicImage::from(pixels.unwrap()).into_rgb8()
    }
}
