//! Which triangles of a mesh meet, by position alone: seams of UVs, normals and materials do not part them.

use std::sync::{Arc, OnceLock};

use glam::{DVec3, IVec3};
use rayon::prelude::*;

use super::refine::{Splits, refine};
use super::{CREASE_COSINE, Mesh, weights_in};

/// Positions are rounded to this many steps a unit to be welded.
const WELD_STEPS: f32 = 262_144.0;
/// Of more faces than this on one edge, only the first are considered.
const MAX_FACES_AT_EDGE: usize = 16;

/// A mesh that a label or an atlas can be laid on. Edge `3 * t + k` runs from corner `k` of triangle `t` to the next.
#[derive(Debug)]
pub(crate) struct Surface {
    /// The model, with its long triangles split.
    pub mesh: Arc<Mesh>,
    pub splits: Splits,
    /// See [`weld`].
    points: Vec<u32>,
    /// For each edge, the one across it. A border's is itself.
    opposites: Vec<u32>,
    /// For each point, whether a border or a crease runs through it.
    is_on_rim: Vec<bool>,
    /// For each point.
    mean_normals: OnceLock<Vec<DVec3>>,
}

/// What lies across an edge.
#[derive(Clone, Copy)]
pub(super) struct Neighbour {
    pub triangle: u32,
    /// Its corners at the edge's start and end.
    pub corners: [usize; 2],
    /// Whether it is wound the other way round.
    pub is_flipped: bool,
}

impl Surface {
    pub fn new(model: &Arc<Mesh>) -> Self {
        let (mesh, splits) =
            refine(model).map_or((model.clone(), Splits::default()), |(mesh, splits)| (mesh.into(), splits));
        let mut surface = Self {
            splits,
            points: weld(&mesh),
            opposites: (0..mesh.indices.len() as u32).collect(),
            is_on_rim: vec![false; mesh.vertices.len()],
            mean_normals: OnceLock::new(),
            mesh,
        };
        surface.pair_edges();
        surface.mesh.prepare_queries();
        surface
    }

    fn pair_edges(&mut self) {
        let normals: Vec<DVec3> =
            (0..self.mesh.triangle_count()).map(|index| self.mesh.facing(index)).collect();
        let undirected = |edge: u32| {
            let [start, end] = self.ends(edge);
            ([start.min(end), start.max(end)], edge)
        };
        let mut edges: Vec<_> =
            (0..self.opposites.len() as u32).filter(|edge| self.has_area(edge / 3)).map(undirected).collect();
        edges.par_sort_unstable();
        for shared in edges.chunk_by(|one, other| one.0 == other.0) {
            for &(ends, edge) in shared {
                // Where more than two faces meet, the surface goes on as straight as it can.
                let straightness = |other: u32| {
                    let cosine = normals[edge as usize / 3].dot(normals[other as usize / 3]);
                    // Of a face and its reversed copy, the one that is wound alike wins.
                    if self.ends(edge) == self.ends(other) { -cosine - 0.01 } else { cosine }
                };
                let others = shared
                    .iter()
                    .take(MAX_FACES_AT_EDGE)
                    .map(|other| other.1)
                    .filter(|&other| other / 3 != edge / 3);
                let best = others
                    .map(|other| (straightness(other), other))
                    .max_by(|one, other| one.0.total_cmp(&other.0));
                let (cosine, opposite) = best.unwrap_or((-1.0, edge));
                self.opposites[edge as usize] = opposite;
                if cosine < CREASE_COSINE.into() {
                    ends.into_iter().for_each(|point| self.is_on_rim[point as usize] = true);
                }
            }
        }
    }

    /// Welding leaves nothing of a triangle at a pole, whose normal is only rounding error.
    pub(super) fn has_area(&self, triangle: u32) -> bool {
        let [a, b, c] = self.mesh.corners(triangle).map(|index| self.points[index as usize]);
        a != b && b != c && c != a
    }

    fn ends(&self, edge: u32) -> [u32; 2] {
        let corners = self.mesh.corners(edge / 3);
        [edge, edge + 1].map(|corner| self.points[corners[corner as usize % 3] as usize])
    }

    /// `None` at a border. The edge starts at `corner`.
    pub(super) fn neighbour(&self, triangle: u32, corner: usize) -> Option<Neighbour> {
        let edge = 3 * triangle + corner as u32;
        let opposite = self.opposites[edge as usize];
        let is_flipped = self.ends(edge) == self.ends(opposite);
        let [start, end] = [opposite, opposite + 1].map(|corner| corner as usize % 3);
        let corners = if is_flipped { [start, end] } else { [end, start] };
        (opposite != edge).then_some(Neighbour { triangle: opposite / 3, corners, is_flipped })
    }

    /// Whether a corner of the triangle lies on a border or a crease.
    pub(super) fn touches_rim(&self, triangle: u32) -> bool {
        self.mesh.corners(triangle).iter().any(|&index| self.is_on_rim[self.points[index as usize] as usize])
    }

    /// A triangle's corners, exactly as its neighbours have them.
    pub fn welded_positions(&self, triangle: u32) -> [DVec3; 3] {
        self.mesh
            .corners(triangle)
            .map(|index| self.mesh.vertices[self.points[index as usize] as usize].position.into())
    }

    /// The interpolated mean of the normals around each corner, which no crease or seam breaks.
    pub fn mean_normal(&self, triangle: u32, position: DVec3) -> DVec3 {
        let normals = self.mean_normals.get_or_init(|| {
            let mut sums = vec![DVec3::ZERO; self.points.len()];
            for triangle in 0..self.mesh.triangle_count() {
                let facing = self.mesh.facing(triangle);
                self.mesh
                    .corners(triangle)
                    .iter()
                    .for_each(|&index| sums[self.points[index as usize] as usize] += facing);
            }
            sums.into_iter().map(DVec3::normalize_or_zero).collect()
        });
        let [a, b, c] =
            self.mesh.corners(triangle).map(|index| normals[self.points[index as usize] as usize]);
        let weights = weights_in(self.mesh.positions(triangle), position);
        (weights.x * a + weights.y * b + weights.z * c).normalize_or(self.mesh.facing(triangle))
    }

    pub fn source(&self, triangle: u32) -> u32 {
        self.splits.sources.get(triangle as usize).copied().unwrap_or(triangle)
    }
}

/// For each vertex, the first that has the same position.
pub(super) fn weld(mesh: &Mesh) -> Vec<u32> {
    let rounded = mesh
        .vertices
        .iter()
        .map(|vertex| IVec3::to_array(&(vertex.position * WELD_STEPS).round().as_ivec3()));
    let mut sorted: Vec<([i32; 3], u32)> = rounded.zip(0..).collect();
    sorted.par_sort_unstable();
    let mut points = vec![0; sorted.len()];
    for same in sorted.chunk_by(|one, other| one.0 == other.0) {
        same.iter().for_each(|&(_, index)| points[index as usize] = same[0].1);
    }
    points
}
