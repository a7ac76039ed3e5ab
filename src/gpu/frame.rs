//! The uniforms of one frame, worked out in f64 so that little is left for f32 to round.

use bytemuck::{Pod, Zeroable};
use glam::{DAffine2, DMat4, DVec2, DVec3, Mat4, UVec2, Vec2, Vec4};

use crate::engraving::{Engraving, LayerFinish};
use crate::map::decode::field::Field;
use crate::map::stack::bounds::Bounds;
use crate::map::stack::march::DEPTH_FROM;
use crate::map::stack::{CutMap, MAX_LAYERS, Stack};
use crate::mesh::Mesh;
use crate::scene::Pose;

/// The lamp's irradiance.
const LAMP: f32 = 0.9;
/// The near plane, as a share of the distance to the pivot.
pub(super) const NEAR: f64 = 0.01;

/// `Frame` of `shaders/surface.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct FrameUniforms {
    pub view_from_pivot: Mat4,
    pub pivot: Vec4,
    pub pivot_residue: Vec4,
    pub projection: Vec4,
    pub texel_from_uv: Vec4,
    pub uv_origin: Vec2,
    pub texel_origin: Vec2,
    pub texel_residue: Vec2,
    pub turn: Vec2,
    pub light: Vec4,
    pub finish: Vec4,
    pub bounds: Vec4,
    pub size: Vec2,
    pub skirt: Vec2,
    pub uv_repeats: Vec2,
    pub uv_copy: Vec2,
    pub roughness: f32,
    pub near: f32,
    pub footprint: f32,
    pub darkening: f32,
    pub mean_shade: f32,
    pub exposure: f32,
    pub padding: [f32; 2],
    pub inlays: [InlayUniforms; MAX_LAYERS],
}

/// `Inlay` of `shaders/marks.wgsl`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct InlayUniforms {
    pub finish: Vec4,
    pub roughness: f32,
    pub reach: f32,
    pub fade: f32,
    pub opacity: f32,
}

impl InlayUniforms {
    fn new(&LayerFinish { inlay, reach }: &LayerFinish) -> Self {
        let none = Self { reach, ..Self::zeroed() };
        inlay.map_or(none, |it| Self {
            finish: it.finish.colour,
            roughness: it.finish.roughness,
            reach,
            fade: it.fade,
            opacity: 1.0,
        })
    }
}

/// Where in its pixel a frame is sampled.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    /// From the pixel's centre, in pixels.
    pub offset: DVec2,
    /// The filter's width in pixels.
    pub footprint: f64,
    /// Off when many samples smooth the silhouettes anyway.
    pub smooths_silhouettes: bool,
    pub detail: Detail,
}

/// How much of a scene a frame shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "viewer"), expect(dead_code, reason = "only the window asks for less"))]
pub(crate) enum Detail {
    /// Interpolated corners under the simplest light, whose one shader compiles quickly.
    Plain,
    /// All but parallax and shadows.
    Untraced,
    Full,
}

impl Sample {
    pub const CENTRE: Self =
        Self { offset: DVec2::ZERO, footprint: 1.0, smooths_silhouettes: true, detail: Detail::Full };
}

pub(super) struct Frame {
    pub uniforms: FrameUniforms,
    pub pose: Pose,
    pub detail: Detail,
    /// No sample is longer than this, in texels.
    pub longest_sample: f64,
    /// Nor wider than this.
    pub widest_sample: f64,
    /// Whether some pixel may be near enough to show parallax or shadows.
    pub is_deep: bool,
}

impl Frame {
    pub fn new(engraving: &Engraving, stack: &Stack, bounds: Bounds, size: UVec2, sample: Sample) -> Self {
        let (scene, mesh, page) = (engraving.scene(), engraving.mesh(), engraving.main_page());
        let (grid, page_from_uv) = (stack.grid(), page.px_from_uv());
        let pose = engraving.pose(f64::from(size.x) / f64::from(size.y));
        let texel_from_uv = DAffine2::from_scale(DVec2::splat(grid.texel_px.recip())) * page_from_uv;
        let uv_origin = mesh
            .cast(pose.ray(DVec2::ZERO))
            .and_then(|hit| page.uv_at(&hit))
            .map_or(Vec2::splat(0.5), |uv| uv.as_vec2());
        let uv_repeats = Vec2::from(page.uv_copies());
        let uv_copy = page.copy_origin(uv_origin.as_dvec2()).as_vec2();
        let texel = texel_from_uv.transform_point2(uv_origin.as_dvec2() - uv_copy.as_dvec2());
        let texel_origin = texel.floor().as_vec2();

        let largest = mesh
            .sheet_size
            .and_then(|sheet| Some(largest_pixel_on_sheet(&pose, size, sheet)?.map(|it| it / sheet)));
        let pixel_uv = largest.map(|[length, _]| length);
        let stretch = |uv: DVec2| {
            (texel_from_uv.matrix2.x_axis * uv.x).length().max((texel_from_uv.matrix2.y_axis * uv.y).length())
        };
        let skirt = if scene.antialias && mesh.sheet_size.is_some() {
            pixel_uv.unwrap_or(DVec2::ONE).min(DVec2::splat(0.1))
        } else {
            DVec2::ZERO
        };

        let view_from_pivot = DMat4::from_translation(-pose.distance * DVec3::Z)
            * DMat4::from_mat3(pose.world_from_view().transpose());
        let pivot = pose.pivot.as_vec3();
        let shift = sample.offset * DVec2::new(-2.0, 2.0) / size.as_dvec2();
        let light = Pose { orbit_degrees: scene.light_degrees.into(), ..pose }.world_from_view().z_axis;
        let (finish, finishes) = (scene.material.appearance().surface, engraving.finishes(stack));
        let traced_range = (sample.detail == Detail::Full && engraving.has_depth())
            .then(|| engraving.range_on_model(stack, bounds))
            .filter(|&range| {
                range > f64::from(DEPTH_FROM) * sample.footprint * smallest_pixel(&pose, size, mesh)
            });
        let uniforms = FrameUniforms {
            bounds: traced_range
                .map_or(Vec4::ZERO, |range| bounds.to_vec3().extend(pose.setback(range) as f32)),
            view_from_pivot: view_from_pivot.as_mat4(),
            pivot: pivot.extend(0.0),
            pivot_residue: (pose.pivot - pivot.as_dvec3()).as_vec3().extend(0.0),
            projection: (pose.half_size.recip().as_vec2(), shift.as_vec2()).into(),
            texel_from_uv: texel_from_uv.matrix2.as_mat2().to_cols_array().into(),
            uv_origin,
            texel_origin,
            texel_residue: (texel - texel_origin.as_dvec2()).as_vec2(),
            turn: DVec2::from_angle(page.placement.turn_degrees.to_radians()).as_vec2(),
            light: light.as_vec3().extend(LAMP),
            finish: finish.colour,
            size: size.as_vec2(),
            skirt: skirt.as_vec2(),
            uv_repeats,
            uv_copy,
            roughness: finish.roughness,
            near: (NEAR * pose.distance) as f32,
            footprint: if scene.antialias { sample.footprint as f32 } else { 0.0 },
            darkening: scene.darkening as f32,
            mean_shade: mean_shade(&stack.maps[0]),
            exposure: scene.exposure_stops.exp2() as f32,
            padding: [0.0; 2],
            inlays: std::array::from_fn(|layer| {
                finishes.get(layer).map_or(InlayUniforms::zeroed(), InlayUniforms::new)
            }),
        };
        Self {
            uniforms,
            pose,
            detail: sample.detail,
            is_deep: traced_range.is_some(),
            longest_sample: pixel_uv.map_or(f64::INFINITY, stretch) * sample.footprint,
            widest_sample: largest.map_or(f64::INFINITY, |[_, width]| stretch(width)) * sample.footprint,
        }
    }
}

/// How far below the surface the profile lies on average, in units of the depth.
fn mean_shade(cut: &CutMap) -> f32 {
    const STEPS: u8 = 16;
    let (walls, last_slice) = (cut.section.walls(), cut.map.slices.len() - 1);
    let shade = |step: u8| {
        let field =
            Field::new(walls.params.width * (f32::from(step) + 0.5) / f32::from(STEPS), Vec2::X, true);
        (-walls.params.steepness.signum() * walls.height(last_slice, &field)).clamp(0.0, 1.0)
    };
    (0..STEPS).map(shade).sum::<f32>() / f32::from(STEPS)
}

/// No pixel is shorter than this on the model, counted where its page is at the typical size.
fn smallest_pixel(pose: &Pose, size: UVec2, mesh: &Mesh) -> f64 {
    /// How much larger than that a page may be drawn.
    const MAGNIFIED: f64 = 4.0;
    let forward = pose.world_from_view().z_axis;
    let nearest = pose.eye().dot(forward) - mesh.support(forward);
    2.0 * nearest * pose.half_size.y / f64::from(size.y) / mesh.sheet_size.map_or(MAGNIFIED, |_| 1.0)
}

/// No pixel on a sheet in the plane z = 0 is longer than the first of these, or wider than the second.
/// `None` from the plane itself.
fn largest_pixel_on_sheet(pose: &Pose, size: UVec2, sheet: DVec2) -> Option<[f64; 2]> {
    let (eye, forward) = (pose.eye(), -pose.world_from_view().z_axis);
    let signs = [[-1.0, -1.0], [1.0, -1.0], [-1.0, 1.0], [1.0, 1.0]].map(DVec2::from);
    // The farthest point in view is no farther than the sheet's corners, nor than those of the picture.
    let farthest = |depths: [f64; 4]| depths.into_iter().fold(0.0, f64::max);
    let of_sheet = signs.map(|sign| ((0.5 * sign * sheet).extend(0.0) - eye).dot(forward));
    let of_picture = signs.map(|sign| Some(-eye.z / pose.ray(sign).direction.z).filter(|&depth| depth > 0.0));
    let depth = farthest(of_sheet).min(farthest(of_picture.map(|depth| depth.unwrap_or(f64::INFINITY))));
    // A pixel is this wide across its ray, and longer on the plane by the secant of the ray's slant.
    let width = 2.0 * depth * pose.half_size.y / f64::from(size.y);
    let secant = depth * pose.half_size.extend(1.0).length() / eye.z.abs();
    secant.is_finite().then_some([width * secant.max(1.0), width])
}
