//! Triangle meshes to engrave, centred on the origin and within the unit sphere.

mod assemble;
mod atlas;
mod bvh;
mod chart;
mod curve;
mod flatten;
mod label;
mod origin;
mod overlay;
mod projection;
mod query;
pub(crate) mod raster;
mod refine;
pub(crate) mod shapes;
#[cfg(feature = "gpu")]
pub(crate) mod silhouette;
mod surface;
pub(crate) mod texels;
pub(crate) mod unwrap;
mod walk;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, BVec2, DAffine3, DMat2, DVec2, DVec3, Vec2, Vec3, Vec4};
use image::RgbaImage;

pub(crate) use assemble::{Primitive, fill_normals, set_tangents};
pub(crate) use atlas::{Atlas, MAX_SPAN};
use bvh::Bvh;
pub(crate) use chart::{Chart, ChartVertex, NO_STRETCH};
pub(crate) use curve::{MODEL_PAGE, MODEL_SIDE_PX, SurfaceCurve};
pub(crate) use label::{Anchor, Label, LabelRequest, MIN_UP_SINE};
pub(crate) use origin::{GltfOrigin, Origin};
pub(crate) use overlay::{Overlay, PageChart};
pub use projection::Projection;
pub(crate) use query::{Hit, Ray, area_of, nearest_in, nearest_on, weights_in};
pub(crate) use surface::Surface;
pub(crate) use walk::SurfacePoint;

/// Faces that meet at more than this angle, 40 degrees, make a crease.
pub(crate) const CREASE_COSINE: f32 = 0.766;

/// glTF's conventions: v runs down the texture, and `cross(normal, tangent) * tangent.w` points up it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: [f32; 4],
    pub uv: Vec2,
}

impl Vertex {
    /// Its tangent turned about its normal, with the same handedness.
    pub fn turned_tangent(self, clockwise_radians: f64) -> Vec4 {
        let (tangent, turn) = (Vec4::from(self.tangent), Vec2::from_angle(clockwise_radians as f32));
        (turn.x * tangent.truncate() - turn.y * tangent.w * self.normal.cross(tangent.truncate()))
            .extend(tangent.w)
    }
}

/// A model's own material, in glTF's metallic-roughness model.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct OwnMaterial {
    /// Linear.
    pub colour: Vec3,
    pub metalness: f32,
    pub roughness: f32,
    pub normal_scale: f32,
    /// Where the colour image is less opaque than this, the part has a hole.
    pub alpha_cutoff: Option<f32>,
    pub is_glass: bool,
    /// sRGB.
    pub colour_image: Option<Arc<RgbaImage>>,
    /// With +Y up.
    pub normal_image: Option<Arc<RgbaImage>>,
    /// Roughness in green and metalness in blue.
    pub finish_image: Option<Arc<RgbaImage>>,
    /// Along u and v.
    pub wrap: [Wrap; 2],
    pub texture_from_uv: Affine2,
}

impl Default for OwnMaterial {
    fn default() -> Self {
        Self {
            colour: Vec3::ONE,
            metalness: 1.0,
            roughness: 1.0,
            normal_scale: 1.0,
            alpha_cutoff: None,
            is_glass: false,
            colour_image: None,
            normal_image: None,
            finish_image: None,
            wrap: [Wrap::Repeat; 2],
            texture_from_uv: Affine2::IDENTITY,
        }
    }
}

impl OwnMaterial {
    /// For formats that give nothing but a colour.
    pub fn plastic(colour: Vec3) -> Self {
        Self { colour, metalness: 0.0, roughness: 0.4, ..Self::default() }
    }

    pub fn has_images(&self) -> bool {
        self.colour_image.is_some() || self.normal_image.is_some() || self.finish_image.is_some()
    }

    /// Each image gives way to its mean, so the part keeps its overall look.
    fn without_images(self) -> Self {
        let mean = |image: &Option<Arc<RgbaImage>>, gamma: f32| {
            let Some(image) = image else { return Vec3::ONE };
            let sample = image.pixels().step_by((image.len() / 4096) | 1);
            let count = sample.len() as f32;
            sample
                .map(|pixel| {
                    (Vec3::new(pixel[0].into(), pixel[1].into(), pixel[2].into()) / 255.0).powf(gamma)
                })
                .sum::<Vec3>()
                / count
        };
        let finish = mean(&self.finish_image, 1.0);
        let colour = self.colour * mean(&self.colour_image, 2.2);
        Self {
            colour,
            roughness: self.roughness * finish.y,
            metalness: self.metalness * finish.z,
            ..Self::default()
        }
    }
}

/// What a texture shows past its edge.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wrap {
    Repeat,
    Mirror,
    Clamp,
}

/// Triangles that share a material.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Part {
    pub indices: Range<u32>,
    pub material: Option<OwnMaterial>,
    /// It stays bare, even under a page that wraps around.
    pub is_blank: bool,
    /// Whether its UVs are its file's, and not a projection.
    pub has_own_uvs: bool,
    pub origin: Origin,
}

impl Part {
    /// Which of a glTF node's instances one of its triangles belongs to.
    pub fn instance_of(&self, triangle: u32) -> u32 {
        let rank = (triangle - self.indices.start / 3) as usize;
        self.origin.gltf.as_ref().map_or(0, |origin| origin.ranks[rank][0] / origin.corner_count)
    }
}

/// The coordinates of a model's file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FileFrame {
    /// A similarity.
    pub from_mesh: DAffine3,
    pub is_z_up: bool,
    /// The length of the file's unit, as far as its format says.
    pub unit_mm: f64,
}

impl FileFrame {
    pub const MILLIMETRES: Self = Self { from_mesh: DAffine3::IDENTITY, is_z_up: false, unit_mm: 1.0 };

    /// From the file's axes to ones with Y up.
    pub fn upright(&self) -> DAffine3 {
        let turned = DAffine3::from_cols(DVec3::X, DVec3::NEG_Z, DVec3::Y, DVec3::ZERO);
        if self.is_z_up { turned } else { DAffine3::IDENTITY }
    }
}

/// Triangles wind anticlockwise as seen from the front.
#[derive(Debug)]
pub(crate) struct Mesh {
    pub vertices: Vec<Vertex>,
    pub indices: Vec<u32>,
    pub parts: Vec<Part>,
    /// The largest coordinate of any vertex.
    pub half_extent: f32,
    /// The axes along which each unit of UV holds its own copy of the page.
    pub repeats: BVec2,
    /// For the flat page in the plane z = 0: its size.
    pub sheet_size: Option<DVec2>,
    pub file: FileFrame,
    /// For each vertex, its position as the file gives it, which f32 cannot restore. Empty for a built-in shape.
    pub file_positions: Vec<DVec3>,
    /// The triangles by position and by UV. Each is built on first use, so `vertices` must not change.
    by_position: OnceLock<Bvh<3>>,
    by_uv: OnceLock<Bvh<2>>,
    uv_per_unit: OnceLock<Option<f64>>,
}

impl Mesh {
    pub fn new(vertices: Vec<Vertex>, indices: Vec<u32>, parts: Vec<Part>) -> Self {
        let half_extent =
            vertices.iter().map(|vertex| vertex.position.abs().max_element()).fold(0.0, f32::max);
        Self {
            vertices,
            indices,
            parts,
            half_extent,
            repeats: BVec2::FALSE,
            sheet_size: None,
            file: FileFrame::MILLIMETRES,
            file_positions: Vec::new(),
            by_position: OnceLock::new(),
            by_uv: OnceLock::new(),
            uv_per_unit: OnceLock::new(),
        }
    }

    /// Whether all its own materials let light through.
    pub fn is_glass(&self) -> bool {
        self.parts.iter().all(|part| part.material.as_ref().is_some_and(|own| own.is_glass))
    }

    pub fn triangle_count(&self) -> u32 {
        self.indices.len() as u32 / 3
    }

    /// A triangle's vertices, by their indices.
    pub fn corners(&self, triangle: u32) -> [u32; 3] {
        self.indices.as_chunks::<3>().0[triangle as usize]
    }

    pub fn triangle(&self, triangle: u32) -> [&Vertex; 3] {
        self.corners(triangle).map(|index| &self.vertices[index as usize])
    }

    pub fn positions(&self, triangle: u32) -> [DVec3; 3] {
        self.triangle(triangle).map(|vertex| vertex.position.as_dvec3())
    }

    /// A triangle's own normal, or zero if it has no area.
    pub fn facing(&self, triangle: u32) -> DVec3 {
        let [a, b, c] = self.positions(triangle);
        (b - a).cross(c - a).normalize_or_zero()
    }

    /// The length on the page of a unit of the surface: the median by area, or 1 if the UVs have no area.
    pub fn typical_density(&self, page_from_uv: DMat2) -> f64 {
        let uv_per_unit = self.uv_per_unit.get_or_init(|| self.median_uv_per_unit());
        uv_per_unit.map_or(1.0, |density| density * page_from_uv.determinant().abs().sqrt())
    }

    fn median_uv_per_unit(&self) -> Option<f64> {
        let measure = |triangle: u32| {
            let ([a, b, c], [u, v, w]) =
                (self.positions(triangle), self.triangle(triangle).map(|vertex| vertex.uv.as_dvec2()));
            let area = (b - a).cross(c - a).length();
            (((v - u).perp_dot(w - u) / area).abs().sqrt(), area)
        };
        let mut densities: Vec<(f64, f64)> =
            (0..self.triangle_count()).map(measure).filter(|(density, _)| density.is_normal()).collect();
        densities.sort_unstable_by(|one, other| one.0.total_cmp(&other.0));
        let mut left = 0.5 * densities.iter().map(|(_, area)| area).sum::<f64>();
        let is_median = |(_, area): &(f64, f64)| {
            left -= area;
            left <= 0.0
        };
        densities.into_iter().find(is_median).map(|(density, _)| density)
    }

    /// Whether a triangle is in a blank part.
    #[cfg(feature = "viewer")]
    pub fn is_blank(&self, triangle: u32) -> bool {
        self.parts.iter().any(|part| part.is_blank && part.indices.contains(&(3 * triangle)))
    }
}
