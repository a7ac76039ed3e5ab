//! From the triangles of a file to a mesh that has everything: normals, UVs and tangents, all finite.

use std::collections::HashMap;
use std::sync::Arc;

use glam::{BVec2, DAffine3, DVec3, Vec2, Vec3, Vec4};

use super::projection::Projector;
use super::{CREASE_COSINE, FileFrame, Mesh, Origin, OwnMaterial, Part, Projection, Vertex};

/// Smoothing is quadratic in the faces around a point, so it takes an even sample of more than this.
const MAX_FACES_AT_POINT: usize = 256;

/// Triangles that share a material. Every list has an entry for each corner of each triangle.
#[derive(Default)]
pub(crate) struct Primitive {
    pub positions: Vec<DVec3>,
    pub normals: Option<Vec<Vec3>>,
    pub uvs: Option<Vec<Vec2>>,
    pub tangents: Option<Vec<Vec4>>,
    pub material: Option<OwnMaterial>,
    pub origin: Origin,
}

impl Primitive {
    /// A `normal` of zero is made up later. Either all corners have a `uv`, or none.
    pub fn push_corner(&mut self, position: DVec3, normal: Vec3, uv: Option<Vec2>) {
        self.positions.push(position);
        self.normals.get_or_insert_default().push(normal);
        if let Some(uv) = uv {
            self.uvs.get_or_insert_default().push(uv);
        }
    }
}

type Triangle = [Vertex; 3];

impl Mesh {
    /// `None` if no triangle has an area. `aspect` is the width over the height of the page that will lie in
    /// the UVs, if one will.
    pub fn assemble(
        mut primitives: Vec<Primitive>,
        projection: Projection,
        aspect: Option<f64>,
    ) -> Option<Self> {
        for primitive in &mut primitives {
            // Some exporters fill in zeros for a model that has no UVs.
            let is_used =
                |uvs: &Vec<Vec2>| projection == Projection::Auto && uvs.iter().any(|uv| *uv != uvs[0]);
            let is_textured = primitive.material.as_ref().is_some_and(OwnMaterial::has_images);
            primitive.uvs = primitive
                .uvs
                .take()
                .filter(|uvs| is_used(uvs) || (is_textured && projection == Projection::Auto));
        }
        let points = || {
            primitives
                .iter()
                .flat_map(|primitive| &primitive.positions)
                .copied()
                .filter(|point| point.is_finite())
        };
        let (low, high) = (points().reduce(DVec3::min)?, points().reduce(DVec3::max)?);
        let centre = low.midpoint(high);
        let radius = points().map(|point| point.distance(centre)).fold(0.0, f64::max);
        let is_bare = primitives.iter().all(|primitive| primitive.uvs.is_none());
        let projector = Projector::new(
            projection,
            ((high - centre) / radius).as_vec3(),
            aspect.unwrap_or(1.0) as f32,
            is_bare && aspect.is_some(),
        );

        let (mut vertices, mut indices, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        let mut file_positions = Vec::new();
        let mut index_of: HashMap<[u32; 12], u32> = HashMap::new();
        for mut primitive in primitives {
            let (mut triangles, corners) =
                valid_triangles(&primitive, |point| ((point - centre) / radius).as_vec3());
            if let Some(origin) = primitive.origin.gltf.as_mut().map(Arc::make_mut) {
                let ranks = origin.ranks.as_flattened();
                origin.ranks =
                    corners.iter().map(|corners| corners.map(|corner| ranks[corner as usize])).collect();
            }
            fill_normals(&mut triangles);
            if primitive.uvs.is_none() {
                triangles.iter_mut().for_each(|triangle| projector.project(triangle));
                primitive.material = primitive.material.map(OwnMaterial::without_images);
            }
            if primitive.uvs.is_none() || primitive.tangents.is_none() {
                set_tangents(&mut triangles);
            } else {
                triangles.iter_mut().flatten().for_each(orthonormalise_tangent);
            }
            let first = indices.len() as u32;
            for (vertex, &corner) in triangles.into_iter().flatten().zip(corners.as_flattened()) {
                indices.push(*index_of.entry(bytemuck::cast(vertex)).or_insert_with(|| {
                    vertices.push(vertex);
                    file_positions.push(primitive.positions[corner as usize]);
                    vertices.len() as u32 - 1
                }));
            }
            parts.push(Part {
                indices: first..indices.len() as u32,
                material: primitive.material,
                is_blank: false,
                has_own_uvs: primitive.uvs.is_some(),
                origin: primitive.origin,
            });
        }
        // Like a texture, the page repeats where a model's own UVs leave the unit square.
        let leaves = |vertex: &Vertex| (vertex.uv - 0.5).abs().cmpgt(Vec2::splat(0.501));
        let repeats = if is_bare {
            projector.repeats()
        } else {
            vertices.iter().map(leaves).fold(BVec2::FALSE, |a, b| a | b)
        };
        let from_mesh = DAffine3::from_scale_rotation_translation(
            DVec3::splat(radius),
            projector.turn.as_dquat().normalize().inverse(),
            centre,
        );
        (!indices.is_empty()).then(|| Self {
            repeats,
            file_positions,
            file: FileFrame { from_mesh, ..FileFrame::MILLIMETRES },
            ..Self::new(vertices, indices, parts)
        })
    }
}

fn face_normal([a, b, c]: &Triangle) -> Vec3 {
    (b.position - a.position)
        .as_dvec3()
        .cross((c.position - a.position).as_dvec3())
        .normalize_or_zero()
        .as_vec3()
}

fn faces_away(triangle: &Triangle) -> bool {
    triangle.iter().map(|vertex| vertex.normal).sum::<Vec3>().dot(face_normal(triangle)) < 0.0
}

/// The triangles that have an area, wound to agree with their normals, and the primitive's corners that each
/// was made of. A normal that is missing is zero.
fn valid_triangles(primitive: &Primitive, place: impl Fn(DVec3) -> Vec3) -> (Vec<Triangle>, Vec<[u32; 3]>) {
    let vertex = |corner: usize| Vertex {
        position: place(primitive.positions[corner]),
        normal: primitive.normals.as_ref().map_or(Vec3::ZERO, |normals| normals[corner].normalize_or_zero()),
        tangent: primitive.tangents.as_ref().map_or([0.0; 4], |tangents| tangents[corner].into()),
        uv: primitive
            .uvs
            .as_ref()
            .map(|uvs| uvs[corner])
            .filter(|uv| uv.abs().cmplt(Vec2::splat(1e6)).all())
            .unwrap_or_default(),
    };
    let sound = |first: usize| {
        let mut corners = [first, first + 1, first + 2];
        let mut triangle = corners.map(vertex);
        if faces_away(&triangle) {
            triangle.swap(1, 2);
            corners.swap(1, 2);
        }
        (face_normal(&triangle) != Vec3::ZERO).then(|| (triangle, corners.map(|corner| corner as u32)))
    };
    (0..primitive.positions.len()).step_by(3).filter_map(sound).collect()
}

/// Gives each corner without a normal the mean of the faces that meet there smoothly. They are weighted
/// by area as well as angle, so that a small bevel does not bend the light on a large flat face.
pub(crate) fn fill_normals(triangles: &mut [Triangle]) {
    if triangles.iter().flatten().all(|vertex| vertex.normal != Vec3::ZERO) {
        return;
    }
    // Adding zero turns -0 into 0.
    let key = |vertex: &Vertex| (vertex.position + 0.0).to_array().map(f32::to_bits);
    let mut faces_at: HashMap<[u32; 3], Vec<(Vec3, f32)>> = HashMap::new();
    for triangle in triangles.iter() {
        let [a, b, c] = triangle.map(|vertex| vertex.position);
        let area = (b - a).cross(c - a).length();
        for (corner, vertex) in triangle.iter().enumerate() {
            let [one, other] = [1, 2]
                .map(|step| (triangle[(corner + step) % 3].position - vertex.position).normalize_or_zero());
            faces_at
                .entry(key(vertex))
                .or_default()
                .push((face_normal(triangle), area * one.dot(other).clamp(-1.0, 1.0).acos()));
        }
    }
    for triangle in triangles {
        let facing = face_normal(triangle);
        for vertex in triangle.iter_mut().filter(|vertex| vertex.normal == Vec3::ZERO) {
            let faces = &faces_at[&key(vertex)];
            let sample = faces.iter().step_by(faces.len().div_ceil(MAX_FACES_AT_POINT));
            let smooth = sample.filter(|(normal, _)| normal.dot(facing) > CREASE_COSINE);
            vertex.normal = smooth.map(|(normal, weight)| normal * weight).sum::<Vec3>().normalize_or(facing);
        }
    }
}

/// Gives each corner its MikkTSpace tangent. A triangle's front is the side of its normals.
pub(crate) fn set_tangents(triangles: &mut [Triangle]) {
    let reversed: Vec<usize> = (0..triangles.len()).filter(|&index| faces_away(&triangles[index])).collect();
    reversed.iter().for_each(|&index| triangles[index].swap(1, 2));
    // It fails only for lack of faces, and then there is nothing to set.
    let _ = bevy_mikktspace::generate_tangents(&mut Faces(triangles));
    reversed.iter().for_each(|&index| triangles[index].swap(1, 2));
    triangles.iter_mut().flatten().for_each(orthonormalise_tangent);
}

/// Degenerate UVs leave no tangent; any direction in the surface then serves.
fn orthonormalise_tangent(vertex: &mut Vertex) {
    let tangent = Vec4::from(vertex.tangent);
    let along = tangent.truncate().normalize_or_zero().reject_from_normalized(vertex.normal);
    let along = if along.length_squared() > 1e-6 {
        along.normalize()
    } else {
        vertex.normal.any_orthonormal_vector()
    };
    vertex.tangent = along.extend(if tangent.w < 0.0 { -1.0 } else { 1.0 }).into();
}

struct Faces<'a>(&'a mut [Triangle]);

impl bevy_mikktspace::Geometry for Faces<'_> {
    fn num_faces(&self) -> usize {
        self.0.len()
    }

    fn num_vertices_of_face(&self, _: usize) -> usize {
        3
    }

    fn position(&self, face: usize, corner: usize) -> [f32; 3] {
        self.0[face][corner].position.into()
    }

    fn normal(&self, face: usize, corner: usize) -> [f32; 3] {
        self.0[face][corner].normal.into()
    }

    /// MikkTSpace has v up.
    fn tex_coord(&self, face: usize, corner: usize) -> [f32; 2] {
        let uv = self.0[face][corner].uv;
        [uv.x, 1.0 - uv.y]
    }

    fn set_tangent(&mut self, space: Option<bevy_mikktspace::TangentSpace>, face: usize, corner: usize) {
        self.0[face][corner].tangent = space.map_or([0.0; 4], |space| space.tangent_encoded());
    }
}
