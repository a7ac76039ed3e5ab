//! Triangle meshes to engrave, centred on the origin and within the unit sphere.

mod assemble;
mod projection;
pub(crate) mod shapes;

use std::ops::Range;
use std::sync::Arc;

use bytemuck::{Pod, Zeroable};
use glam::{Affine2, BVec2, DVec2, DVec3, Vec2, Vec3};
use image::RgbaImage;

pub(crate) use assemble::Patch;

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
#[derive(Clone, Debug, PartialEq)]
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
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Ray {
    pub origin: DVec3,
    pub direction: DVec3,
}

/// A point of a mesh.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hit {
    pub position: DVec3,
    pub normal: DVec3,
    pub uv: DVec2,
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

    fn triangles(&self) -> impl Iterator<Item = [&Vertex; 3]> {
        self.indices
            .as_chunks()
            .0
            .iter()
            .map(|triangle: &[u32; 3]| triangle.map(|index| &self.vertices[index as usize]))
    }

    /// The first point that a ray meets (Möller and Trumbore 1997).
    pub fn cast(&self, ray: Ray) -> Option<Hit> {
        let meet = |triangle: [&Vertex; 3]| {
            let [a, b, c] = triangle.map(|vertex| vertex.position.as_dvec3());
            let (across, from_a) = (ray.direction.cross(c - a), ray.origin - a);
            let (up, scale) = (from_a.cross(b - a), (b - a).dot(across).recip());
            let weights = scale * DVec2::new(from_a.dot(across), ray.direction.dot(up));
            let along = scale * (c - a).dot(up);
            (along > 0.0 && overshoot(weights) < 1e-9).then(|| (along, blend(triangle, weights)))
        };
        self.triangles().filter_map(meet).min_by(|one, other| one.0.total_cmp(&other.0)).map(|(_, hit)| hit)
    }

    /// Whether a point's UV is that of a blank part.
    #[cfg(feature = "viewer")]
    pub fn is_blank_at(&self, uv: DVec2) -> bool {
        uv.abs_diff_eq(shapes::BLANK, 1e-6) && self.parts.iter().any(|part| part.is_blank)
    }

    /// The point with the given UV. Of several it is the one that faces most nearly forward.
    pub fn locate(&self, uv: DVec2) -> Option<Hit> {
        if let Some(size) = self.sheet_size {
            let position = ((uv - 0.5) * size * DVec2::new(1.0, -1.0)).extend(0.0);
            return Some(Hit { position, normal: DVec3::Z, uv });
        }
        let find = |triangle: [&Vertex; 3]| {
            let [a, b, c] = triangle.map(|vertex| vertex.uv.as_dvec2());
            let weights =
                DVec2::new((uv - a).perp_dot(c - a), (b - a).perp_dot(uv - a)) / (b - a).perp_dot(c - a);
            (weights.is_finite() && overshoot(weights) < 1e-9).then(|| blend(triangle, weights))
        };
        self.triangles().filter_map(find).max_by(|one, other| one.normal.z.total_cmp(&other.normal.z))
    }
}

/// How far the weights of a triangle's second and third corners lie outside it.
fn overshoot(weights: DVec2) -> f64 {
    (-weights.min_element()).max(weights.element_sum() - 1.0)
}

fn blend([a, b, c]: [&Vertex; 3], weights: DVec2) -> Hit {
    let mix = |get: fn(&Vertex) -> Vec3| {
        let [a, b, c] = [a, b, c].map(|vertex| get(vertex).as_dvec3());
        a + weights.x * (b - a) + weights.y * (c - a)
    };
    Hit {
        position: mix(|vertex| vertex.position),
        normal: mix(|vertex| vertex.normal).normalize_or(DVec3::Z),
        uv: mix(|vertex| vertex.uv.extend(0.0)).truncate(),
    }
}
