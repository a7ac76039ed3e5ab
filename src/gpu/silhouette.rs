//! Smooths the silhouettes of a finished frame. `shaders/silhouette.wgsl` says how.

use bytemuck::{Pod, Zeroable};
use glam::{DVec2, DVec3, Vec2, Vec3};
use wgpu::BindingResource::TextureView;
use wgpu::BufferUsages;

use super::Gpu;
use super::frame::{NEAR, Sample};
use super::passes::PICTURE_FORMAT;
use super::pipelines::{Pass, Pipelines};
use super::shaders::{EntryPoint, Switches};
use super::targets::Targets;
use super::textures::{TextureSpec, view};
use crate::scene::Pose;

/// What `place_edge` takes.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct Edge {
    ends: [Vec3; 2],
    outward: Vec2,
}

pub(super) struct Silhouette(Vec<Edge>);

impl Silhouette {
    /// Each of `edges` is two ends and a third corner on the covered side. The picture is `size` pixels.
    pub fn new(edges: &[[DVec3; 3]], pose: &Pose, size: DVec2, sample: Sample) -> Self {
        let (view_from_world, eye, near) =
            (pose.world_from_view().transpose(), pose.eye(), NEAR * pose.distance);
        let project = |corners: &[DVec3; 3]| {
            let [start, end, third] = corners.map(|corner| view_from_world * (corner - eye));
            let across = start.cross(end);
            let away = across.truncate() * DVec2::new(-1.0, 1.0) * across.dot(third).signum();
            let outward = if away.x.abs() > away.y.abs() { DVec2::X } else { DVec2::Y } * away.signum();
            let ends = within_view([start, end], pose.half_size, near)?.map(|end| {
                let clip = end.truncate() / (-end.z * pose.half_size);
                ((0.5 + DVec2::new(0.5, -0.5) * clip) * size - sample.offset).extend(near / -end.z).as_vec3()
            });
            Some(Edge { ends, outward: outward.as_vec2() })
        };
        Self(edges.iter().filter_map(project).collect())
    }

    pub fn smooth(
        &self,
        gpu: &Gpu,
        pipelines: &mut Pipelines,
        encoder: &mut wgpu::CommandEncoder,
        targets: &mut Targets,
    ) {
        if self.0.is_empty() {
            return;
        }
        let (picture, spec) = (&targets.picture, TextureSpec::data(targets.size(), PICTURE_FORMAT));
        let drawn = targets.copy.get_or_insert_with(|| spec.create(gpu));
        encoder.copy_texture_to_texture(picture.as_image_copy(), drawn.as_image_copy(), picture.size());
        let views = [view(&targets.depth), view(drawn)];
        let group = gpu.bind(&pipelines.drawn_layout, &views.each_ref().map(TextureView));
        let buffer = gpu.buffer(size_of_val(&self.0[..]), BufferUsages::VERTEX | BufferUsages::COPY_DST);
        gpu.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(&self.0));
        let pass = Pass::new(EntryPoint::SmoothSilhouettes, Switches::default(), PICTURE_FORMAT);
        let mut render =
            pipelines.begin(encoder, pass, [Some(&group), None], &[view(picture)], wgpu::LoadOp::Load);
        render.set_vertex_buffer(0, buffer.slice(..));
        render.draw(0..4, 0..self.0.len() as u32);
    }
}

/// The part of a line in view space that lies past the near plane and not far outside the picture.
fn within_view(mut ends: [DVec3; 2], half_size: DVec2, near: f64) -> Option<[DVec3; 2]> {
    let sides =
        [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y].map(|side| ((side / half_size).extend(-1.1), 0.0));
    for (inward, least) in sides.into_iter().chain([(DVec3::NEG_Z, near)]) {
        let [start, end] = ends.map(|point| point.dot(inward) - least);
        if start.max(end) <= 0.0 {
            return None;
        } else if start.min(end) < 0.0 {
            ends[usize::from(end < 0.0)] = ends[0].lerp(ends[1], start / (start - end));
        }
    }
    Some(ends)
}
