//! The triangles that a page lies on, with a second set of UVs and how far those stretch it.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use glam::{DMat2, DVec2, DVec3, Vec2, Vec3};

use super::query::{Hit, weights_in};
use super::{Mesh, Vertex};

/// Where the page is squeezed more than this, cuts narrow with it. A map must reach this many widths.
const MAX_STRETCH: f32 = 4.0;
/// The stretch of a page that lies at its nominal size.
pub(crate) const NO_STRETCH: Vec3 = Vec3::new(1.0, 0.0, 1.0);

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct ChartVertex {
    /// With the model's own UV and tangent.
    pub vertex: Vertex,
    pub page_uv: Vec2,
    /// The page's right. `cross(normal, page_tangent) * page_tangent.w` is its up.
    pub page_tangent: [f32; 4],
    /// xx, xy and yy of the symmetric matrix from steps on the surface to steps on the page, both with y down.
    pub stretch: Vec3,
}

/// The rest of the mesh is bare.
#[derive(Debug, Default)]
pub(crate) struct Chart {
    pub vertices: Vec<ChartVertex>,
    pub indices: Vec<u32>,
    /// The indices within each of the mesh's parts.
    pub parts: Vec<Range<u32>>,
    /// For each triangle, the model's that it is the whole or a piece of.
    pub sources: Vec<u32>,
    /// For each triangle, its index in the mesh that the chart was made on. They ascend.
    pub pieces: Vec<u32>,
    /// No step on the surface is more than this many times as long on the page.
    pub max_stretch: f32,
}

/// A triangle of a mesh, with an index into a list of page UVs for each corner.
#[derive(Clone, Copy)]
pub(super) struct ChartTriangle {
    pub index: u32,
    pub source: u32,
    pub nodes: [u32; 3],
}

impl Chart {
    /// The mesh's own UVs, unstretched, under a page that is turned clockwise against its tangents.
    pub fn of_uvs(mesh: &Mesh, turn_radians: f64) -> Self {
        let turned = |&vertex: &Vertex| ChartVertex {
            vertex,
            page_uv: vertex.uv,
            page_tangent: vertex.turned_tangent(turn_radians).into(),
            stretch: NO_STRETCH,
        };
        let triangles = own_triangles(mesh);
        Self {
            vertices: mesh.vertices.iter().map(turned).collect(),
            indices: triangles.iter().flat_map(|triangle| triangle.nodes).collect(),
            ..Self::without_vertices(mesh, &triangles)
        }
    }

    /// The mesh's own UVs with their stretch. `nominal_from_uv` is as for [`Self::new`].
    pub fn of_stretched_uvs(mesh: &Mesh, nominal_from_uv: DMat2) -> Self {
        let uvs: Vec<DVec2> = mesh.vertices.iter().map(|vertex| vertex.uv.as_dvec2()).collect();
        Self::new(mesh, &own_triangles(mesh), &uvs, nominal_from_uv)
    }

    /// `triangles` are in the mesh's order. `nominal_from_uv` takes a step in UV to the page at its nominal
    /// size, in the mesh's units and with y down.
    pub(super) fn new(
        mesh: &Mesh,
        triangles: &[ChartTriangle],
        uvs: &[DVec2],
        nominal_from_uv: DMat2,
    ) -> Self {
        let gradients_of = |triangle: &ChartTriangle| {
            Gradients::new(
                mesh.positions(triangle.index),
                triangle.nodes.map(|node| nominal_from_uv * uvs[node as usize]),
            )
        };
        let gradients: Vec<Gradients> = triangles.iter().map(gradients_of).collect();
        // Corners share a frame where they share a node and a normal, so only creases break the stretch.
        let keyed = triangles
            .iter()
            .flat_map(|triangle| triangle.nodes.into_iter().zip(mesh.corners(triangle.index)));
        let normal_bits =
            |index: u32| (mesh.vertices[index as usize].normal + 0.0).to_array().map(f32::to_bits);
        let mut corners: Vec<(u32, [u32; 3], u32, u32)> =
            keyed.zip(0..).map(|((node, index), corner)| (node, normal_bits(index), index, corner)).collect();
        corners.sort_unstable();

        let mut chart = Self { indices: vec![0; corners.len()], ..Self::without_vertices(mesh, triangles) };
        for smooth in corners.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
            let first = mesh.vertices[smooth[0].2 as usize];
            let around = smooth.iter().map(|corner| &gradients[corner.3 as usize / 3]);
            let (page_tangent, stretch) = polar_frame(around, first.normal.as_dvec3().normalize_or(DVec3::Z))
                .unwrap_or((first.tangent, NO_STRETCH));
            let largest = singular_values(stretch).x;
            chart.max_stretch = chart.max_stretch.max(largest.min(MAX_STRETCH));
            let (page_uv, stretch) =
                (uvs[smooth[0].0 as usize].as_vec2(), stretch * (MAX_STRETCH / largest).min(1.0));
            for same in smooth.chunk_by(|one, other| one.2 == other.2) {
                same.iter().for_each(|corner| chart.indices[corner.3 as usize] = chart.vertices.len() as u32);
                chart.vertices.push(ChartVertex {
                    vertex: mesh.vertices[same[0].2 as usize],
                    page_uv,
                    page_tangent,
                    stretch,
                });
            }
        }
        chart
    }

    pub(super) fn without_vertices(mesh: &Mesh, triangles: &[ChartTriangle]) -> Self {
        let before = |index: u32| 3 * triangles.partition_point(|triangle| 3 * triangle.index < index) as u32;
        Self {
            parts: mesh
                .parts
                .iter()
                .map(|part| before(part.indices.start)..before(part.indices.end))
                .collect(),
            sources: triangles.iter().map(|triangle| triangle.source).collect(),
            pieces: triangles.iter().map(|triangle| triangle.index).collect(),
            max_stretch: 1.0,
            ..Self::default()
        }
    }

    /// For a chart of a surface's own UVs: names the model's triangles as its sources.
    pub fn with_sources(self, source: impl Fn(u32) -> u32) -> Self {
        Self { sources: self.pieces.iter().map(|&piece| source(piece)).collect(), ..self }
    }

    /// The same chart for cuts that stretch with the page.
    pub fn unstretched(mut self) -> Self {
        self.vertices.iter_mut().for_each(|vertex| vertex.stretch = NO_STRETCH);
        Self { max_stretch: 1.0, ..self }
    }

    pub fn triangles(&self) -> impl Iterator<Item = [&ChartVertex; 3]> {
        (0..self.sources.len()).map(|index| self.triangle(index))
    }

    pub fn triangle(&self, index: usize) -> [&ChartVertex; 3] {
        self.indices.as_chunks::<3>().0[index].map(|index| &self.vertices[index as usize])
    }

    /// The page's UV at a point of the model, if the chart covers it.
    pub fn page_uv_at(&self, hit: &Hit) -> Option<DVec2> {
        /// Covers the rounding of the pieces' corners.
        const SLACK: f64 = 1e-3;
        let [first, end] =
            [0, 1].map(|step| self.sources.partition_point(|&source| source < hit.triangle + step));
        (first..end).map(|index| self.triangle(index)).find_map(|triangle| {
            let weights = weights_in(triangle.map(|corner| corner.vertex.position.into()), hit.position);
            let [a, b, c] = triangle.map(|corner| corner.page_uv.as_dvec2());
            (weights.min_element() > -SLACK).then(|| weights.x * a + weights.y * b + weights.z * c)
        })
    }

    /// The pieces of the page's edge that lie on the surface. Each end is a position and its UV.
    #[cfg(feature = "viewer")]
    pub fn page_edge(&self) -> Vec<[(Vec3, Vec2); 2]> {
        let mut pieces = Vec::new();
        for triangle in self.triangles() {
            let corners = triangle.map(|corner| (corner.vertex.position, corner.page_uv));
            let cut = |start: (Vec3, Vec2), end: (Vec3, Vec2), axis: usize, level: f32| {
                let share = (level - start.1[axis]) / (end.1[axis] - start.1[axis]);
                ((start.1[axis] < level) != (end.1[axis] < level))
                    .then(|| (start.0.lerp(end.0, share), start.1.lerp(end.1, share)))
            };
            for (axis, level) in [(0, 0.0), (0, 1.0), (1, 0.0), (1, 1.0)] {
                let mut ends = (0..3).filter_map(|at| cut(corners[at], corners[(at + 1) % 3], axis, level));
                let Some((one, other)) = ends.next().zip(ends.next()) else { continue };
                let along = 1 - axis;
                let (low, high) = if one.1[along] < other.1[along] { (one, other) } else { (other, one) };
                if high.1[along] > 0.0 && low.1[along] < 1.0 {
                    pieces.push(
                        [(low, 0.0), (high, 1.0)]
                            .map(|(end, level)| cut(low, high, along, level).unwrap_or(end)),
                    );
                }
            }
        }
        pieces
    }

    /// The point at a UV of the page, with its normal on the page's side.
    pub fn locate(&self, uv: DVec2) -> Option<Hit> {
        self.triangles().zip(&self.sources).find_map(|(triangle, &source)| {
            let weights =
                weights_in(triangle.map(|corner| corner.page_uv.as_dvec2().extend(0.0)), uv.extend(0.0));
            (weights.min_element() > -1e-6).then(|| {
                let hit = Hit::new(source, triangle.map(|corner| &corner.vertex), weights);
                Hit { normal: hit.normal * f64::from(triangle[0].page_tangent[3]), ..hit }
            })
        })
    }
}

fn own_triangles(mesh: &Mesh) -> Vec<ChartTriangle> {
    let engraved = mesh.parts.iter().filter(|part| !part.is_blank);
    let indices = engraved.flat_map(|part| part.indices.start / 3..part.indices.end / 3);
    indices.map(|index| ChartTriangle { index, source: index, nodes: mesh.corners(index) }).collect()
}

/// The gradients of the page's x and y over a triangle.
pub(super) struct Gradients {
    pub x: DVec3,
    pub y: DVec3,
    /// The normal times twice the area.
    area_normal: DVec3,
}

impl Gradients {
    pub fn new([a, b, c]: [DVec3; 3], page: [DVec2; 3]) -> Self {
        let area_normal = (b - a).cross(c - a);
        let scale = area_normal.length_squared().recip();
        let of_weights = [(c - a).cross(area_normal) * scale, area_normal.cross(b - a) * scale];
        let along = |axis: usize| {
            (page[1] - page[0])[axis] * of_weights[0] + (page[2] - page[0])[axis] * of_weights[1]
        };
        Self { x: along(0), y: along(1), area_normal }
    }
}

/// The polar decomposition of the mean Jacobian at a vertex: the page's tangent and its stretch. `None` if the
/// page has no area there.
fn polar_frame<'a>(around: impl Iterator<Item = &'a Gradients>, normal: DVec3) -> Option<([f32; 4], Vec3)> {
    let (mut x, mut y, mut total) = (DVec3::ZERO, DVec3::ZERO, 0.0);
    for triangle in around.filter(|triangle| triangle.x.is_finite() && triangle.y.is_finite()) {
        let (facing, area) = triangle.area_normal.normalize_and_length();
        // Turned into the vertex's plane. A projection would shorten them on a coarse mesh.
        let turned = |vector: DVec3| {
            vector - vector.dot(normal) / (1.0 + facing.dot(normal)).max(0.1) * (facing + normal)
        };
        (x, y, total) = (x + area * turned(triangle.x), y + area * turned(triangle.y), total + area);
    }
    let (x, up) = (x / total, -y / total);
    let handedness = x.cross(up).dot(normal).signum();
    let right = (x + handedness * up.cross(normal)).reject_from_normalized(normal).try_normalize()?;
    let frame_up = handedness * normal.cross(right);
    let stretch = DVec3::new(x.dot(right), -x.dot(frame_up), up.dot(frame_up)).as_vec3();
    (singular_values(stretch).y > 1e-4).then(|| (right.extend(handedness).as_vec4().into(), stretch))
}

/// The larger first.
fn singular_values(stretch: Vec3) -> Vec2 {
    0.5 * (stretch.x + stretch.z) + (0.5 * (stretch.x - stretch.z)).hypot(stretch.y) * Vec2::new(1.0, -1.0)
}
