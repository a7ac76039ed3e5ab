//! What a mesh's edges tell of its look from a point: where it ends or turns away, and whether its backs are hidden.

use glam::{DVec3, Vec3, Vec4};
use rayon::prelude::*;

use super::Mesh;
use super::query::{Hit, Ray};
use super::surface::weld;
use crate::base::Partition;

/// A mesh's edges, joined by position alone.
pub(crate) struct Edges {
    edges: Vec<Edge>,
    /// Whether each connected piece is closed and wound outward.
    is_solid: bool,
}

struct Edge {
    ends: [u32; 2],
    /// The third corner of one of its triangles.
    third: u32,
    /// Those of its two triangles, as if they were wound alike. A border has the same one, reversed.
    planes: [Vec4; 2],
}

impl Edges {
    pub fn new(mesh: &Mesh) -> Self {
        let points = weld(mesh);
        let side = |side: u32| {
            let corners = mesh.corners(side / 3);
            let [start, end, third] =
                [0, 1, 2].map(|step| points[corners[(side as usize + step) % 3] as usize]);
            (start != end && third != start && third != end).then_some((
                [start.min(end), start.max(end)],
                third,
                start < end,
            ))
        };
        let mut sides = Vec::from_iter((0..mesh.indices.len() as u32).filter_map(side));
        sides.par_sort_unstable();
        let shared = || sides.chunk_by(|one, other| one.0 == other.0);
        let is_closed = shared().all(|shared| matches!(shared, [one, other] if one.2 != other.2));
        let position = |index: u32| mesh.vertices[index as usize].position;
        let edge = |shared: &[([u32; 2], u32, bool)]| {
            let (ends, third, _) = shared[0];
            let [start, end] = ends.map(position);
            let plane = |third: u32| {
                let normal = (end - start).cross(position(third) - start).normalize_or(Vec3::Z);
                normal.extend(-normal.dot(start))
            };
            Edge { ends, third, planes: [plane(third), -plane(shared[shared.len() - 1].1)] }
        };
        Self { edges: shared().map(edge).collect(), is_solid: is_closed && is_wound_outward(mesh, &points) }
    }

    /// Whether the back of no triangle shows from `eye`.
    pub fn hides_backs(&self, mesh: &Mesh, eye: DVec3) -> bool {
        let direction = DVec3::new(0.48, 0.6, 0.64);
        let is_back = |hit: Hit| {
            let [a, b, c] = mesh.positions(hit.triangle);
            (b - a).cross(c - a).dot(direction) > 0.0
        };
        self.is_solid && !mesh.cast(Ray { origin: eye, direction }).is_some_and(is_back)
    }

    /// The ends of each edge whose triangles all lie on one side of it, and a corner on that side.
    pub fn silhouette(&self, mesh: &Mesh, eye: DVec3) -> Vec<[DVec3; 3]> {
        let eye = eye.as_vec3().extend(1.0);
        let turns = |edge: &&Edge| edge.planes[0].dot(eye) * edge.planes[1].dot(eye) < 0.0;
        let corners = |edge: &Edge| {
            [edge.ends[0], edge.ends[1], edge.third]
                .map(|index| mesh.vertices[index as usize].position.as_dvec3())
        };
        self.edges.par_iter().with_min_len(1 << 16).filter(turns).map(corners).collect()
    }
}

/// Whether no connected piece of a closed mesh has a negative volume.
fn is_wound_outward(mesh: &Mesh, points: &[u32]) -> bool {
    let (mut pieces, mut volumes) = (Partition::new(points.len()), vec![0.0; points.len()]);
    let corners = |triangle: u32| mesh.corners(triangle).map(|index| points[index as usize] as usize);
    for [a, b, c] in (0..mesh.triangle_count()).map(corners) {
        pieces.unite(a, b);
        pieces.unite(a, c);
    }
    for triangle in 0..mesh.triangle_count() {
        let [a, b, c] = mesh.positions(triangle);
        volumes[pieces.find(corners(triangle)[0])] += a.dot(b.cross(c));
    }
    volumes.into_iter().all(|volume| volume >= 0.0)
}
