//! Triangle meshes to engrave, centred on the origin and within the unit sphere.

mod assemble;
mod bvh;
mod projection;
mod query;
pub(crate) mod shapes;
pub(crate) mod texels;

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, BVec2, DVec2, DVec3, Vec2, Vec3};
use image::RgbaImage;

pub(crate) use assemble::Primitive;
use bvh::Bvh;
pub use projection::Projection;
pub(crate) use query::{Hit, Ray};

/// glTF's conventions: v runs down the texture, and `cross(normal, tangent) * tangent.w` points up it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Vertex {
    pub position: Vec3,
    pub normal: Vec3,
    pub tangent: [f32; 4],
    pub uv: Vec2,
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
    /// The centre and radius that it had in its file.
    pub file_sphere: (DVec3, f64),
    /// The triangles by position and by UV. Each is built on first use, so `vertices` must not change.
    by_position: OnceLock<Bvh<3>>,
    by_uv: OnceLock<Bvh<2>>,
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
            file_sphere: (DVec3::ZERO, 1.0),
            by_position: OnceLock::new(),
            by_uv: OnceLock::new(),
        }
    }

    /// Whether all its own materials let light through.
    pub fn is_glass(&self) -> bool {
        self.parts.iter().all(|part| part.material.as_ref().is_some_and(|own| own.is_glass))
    }

    /// A vertex where its file had it.
    pub fn in_file_units(&self, vertex: Vertex) -> Vertex {
        let (centre, radius) = self.file_sphere;
        Vertex { position: (centre + radius * vertex.position.as_dvec3()).as_vec3(), ..vertex }
    }

    /// Whether a point's UV is that of a blank part.
    #[cfg(feature = "viewer")]
    pub fn is_blank_at(&self, uv: DVec2) -> bool {
        uv.abs_diff_eq(shapes::BLANK, 1e-6) && self.parts.iter().any(|part| part.is_blank)
    }
}
