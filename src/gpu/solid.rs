//! Draws a carved solid, for the viewer's preview.

use bytemuck::{Pod, Zeroable};
use glam::{DMat4, DQuat, DVec2, DVec3, Mat4, UVec2, Vec3, Vec4};
use wgpu::BufferUsages;

use super::passes::PICTURE_FORMAT;
use super::pipelines::DEPTH_FORMAT;
use super::targets::Targets;
use super::{Gpu, textures};
use crate::Result;
use crate::base::colour::srgb_from_linear;
use crate::carve::Solid;

const SAMPLES: u32 = 4;
/// Linear.
const CLAY: Vec3 = Vec3::new(0.74, 0.71, 0.66);
/// In a buffer, which stays well within any device's largest.
const MAX_TRIANGLES: usize = 1 << 20;

/// An orthographic view of a solid that stands with Z up.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct SolidView {
    /// Round the upright axis from the front, and up from the level.
    pub orbit_radians: DVec2,
    pub zoom: f64,
    /// The point in the middle of the picture, in radii of the solid from its centre.
    pub target: DVec3,
    pub shows_edges: bool,
}

impl SolidView {
    /// To axes that run right, up and toward the eye.
    pub fn turn(&self) -> DQuat {
        DQuat::from_rotation_x(self.orbit_radians.y - std::f64::consts::FRAC_PI_2)
            * DQuat::from_rotation_z(-self.orbit_radians.x)
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Triangle {
    corners: [Vec3; 3],
    srgb: [u8; 4],
}

pub(crate) struct SolidRenderer {
    gpu: Gpu,
    pipeline: wgpu::RenderPipeline,
    buffers: Vec<wgpu::Buffer>,
}

impl SolidRenderer {
    /// The solid has its shadings.
    pub fn new(gpu: &Gpu, solid: &Solid) -> Self {
        let (level, (low, high), upright) = (&solid.levels[0], solid.bounds(), solid.z_up());
        let placed = |point: DVec3| {
            upright.transform_vector3(2.0 * (point - low.midpoint(high)) / low.distance(high)).as_vec3()
        };
        let triangles = level.triangles.corners().zip(&level.shadings).map(|(corners, shading)| {
            let colour =
                shading.inlay.map_or(CLAY, |inlay| solid.inlays[usize::from(inlay)].finish.colour.truncate());
            let srgb =
                colour.map(srgb_from_linear).extend(1.0).to_array().map(|channel| (255.0 * channel) as u8);
            Triangle { corners: corners.map(placed), srgb }
        });
        let upload = |triangles: &[Triangle]| {
            let buffer = gpu.buffer(size_of_val(triangles), BufferUsages::VERTEX | BufferUsages::COPY_DST);
            gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(triangles));
            buffer
        };
        let buffers = Vec::from_iter(triangles).chunks(MAX_TRIANGLES).map(upload).collect();
        Self { gpu: gpu.clone(), pipeline: pipeline(&gpu.device), buffers }
    }

    /// sRGB pixels, row by row.
    pub fn picture(&self, view: &SolidView, size: UVec2) -> Result<Vec<[u8; 4]>> {
        let gpu = &self.gpu;
        let view_from_solid = DMat4::from_quat(view.turn()) * DMat4::from_translation(-view.target);
        let scale = view.zoom * f64::from(size.min_element()) / size.as_dvec2();
        // Nearer is greater, and nothing lies farther than 2 from the target.
        let clip_from_view = DMat4::from_translation(0.5 * DVec3::Z) * DMat4::from_scale(scale.extend(0.2));
        let matrices: [Mat4; 2] = [(clip_from_view * view_from_solid).as_mat4(), view_from_solid.as_mat4()];
        let wire = Vec4::X * 0.75 * f32::from(view.shows_edges);
        let bytes = [bytemuck::bytes_of(&matrices), bytemuck::bytes_of(&wire)].concat();
        let uniforms = gpu.buffer(bytes.len(), BufferUsages::UNIFORM | BufferUsages::COPY_DST);
        gpu.queue.write_buffer(&uniforms, 0, &bytes);

        let (targets, mut encoder) = (Targets::new(gpu, size, SAMPLES)?, gpu.encoder());
        let mut pass = targets.begin(&mut encoder);
        pass.set_pipeline(&self.pipeline);
        pass.set_bind_group(
            0,
            &gpu.bind(&self.pipeline.get_bind_group_layout(0), &[uniforms.as_entire_binding()]),
            &[],
        );
        for buffer in &self.buffers {
            pass.set_vertex_buffer(0, buffer.slice(..));
            pass.draw(0..3, 0..(buffer.size() as usize / size_of::<Triangle>()) as u32);
        }
        drop(pass);
        gpu.queue.submit([encoder.finish()]);
        textures::read(gpu, &targets.picture)
    }
}

fn pipeline(device: &wgpu::Device) -> wgpu::RenderPipeline {
    let module = device.create_shader_module(wgpu::include_wgsl!("../../shaders/solid.wgsl"));
    let triangles = wgpu::VertexBufferLayout {
        array_stride: size_of::<Triangle>() as u64,
        step_mode: wgpu::VertexStepMode::Instance,
        attributes: &wgpu::vertex_attr_array![0 => Float32x3, 1 => Float32x3, 2 => Float32x3, 3 => Unorm8x4],
    };
    device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: Some("solid"),
        layout: None,
        vertex: wgpu::VertexState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            buffers: &[Some(triangles)],
        },
        primitive: Default::default(),
        depth_stencil: Some(wgpu::DepthStencilState {
            format: DEPTH_FORMAT,
            depth_write_enabled: Some(true),
            depth_compare: Some(wgpu::CompareFunction::Greater),
            stencil: Default::default(),
            bias: Default::default(),
        }),
        multisample: wgpu::MultisampleState { count: SAMPLES, ..Default::default() },
        fragment: Some(wgpu::FragmentState {
            module: &module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(PICTURE_FORMAT.into())],
        }),
        multiview_mask: None,
        cache: None,
    })
}
