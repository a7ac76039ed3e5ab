//! Splits long triangles, so that a label can bend and end within them. The surface does not move.

use std::collections::HashMap;

use super::{Mesh, Part, Vertex};

/// The shortest limit on edges that is tried, as a share of the mesh's radius.
const FINEST_EDGE: f32 = 0.125;
/// The limit doubles until it adds no more than this.
const MAX_NEW_TRIANGLES: usize = 30_000;

/// How a finer mesh derives from the model. Both lists are empty if nothing was split.
#[derive(Debug, Default)]
pub(crate) struct Splits {
    /// For each triangle, the model's that it is a piece of.
    pub sources: Vec<u32>,
    /// For each vertex after the model's own, the two that it lies midway between.
    pub parents: Vec<[u32; 2]>,
}

/// `None` if nothing is split.
pub(super) fn refine(mesh: &Mesh) -> Option<(Mesh, Splits)> {
    let limits = std::iter::successors(Some(FINEST_EDGE), |limit| Some(2.0 * limit));
    let refined = limits.take_while(|&limit| limit < 2.0).find_map(|limit| bisect(mesh, limit))?;
    (refined.0.indices.len() > mesh.indices.len()).then_some(refined)
}

/// Longest-edge bisection (Rivara 1984). An edge is halved by its length alone, so neighbours agree.
fn bisect(mesh: &Mesh, max_edge: f32) -> Option<(Mesh, Splits)> {
    let (mut vertices, mut indices) = (mesh.vertices.clone(), Vec::new());
    let (mut sources, mut parts, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
    let mut parents = Vec::new();
    let mut midpoints: HashMap<[u32; 2], u32> = HashMap::new();
    for part in &mesh.parts {
        let first = indices.len() as u32;
        for source in part.indices.start / 3..part.indices.end / 3 {
            waiting.push(mesh.corners(source));
            while let Some(mut corners) = waiting.pop() {
                let points = corners.map(|index| vertices[index as usize].position);
                let lengths = [0, 1, 2].map(|edge| points[edge].distance(points[(edge + 1) % 3]));
                let lengths = glam::Vec3::from(lengths);
                if lengths.max_element() <= max_edge {
                    indices.extend(corners);
                    sources.push(source);
                    continue;
                }
                corners.rotate_left(lengths.max_position());
                let [a, b, c] = corners;
                let middle = *midpoints.entry([a.min(b), a.max(b)]).or_insert_with(|| {
                    vertices.push(midpoint(vertices[a as usize], vertices[b as usize]));
                    parents.push([a, b]);
                    vertices.len() as u32 - 1
                });
                waiting.extend([[a, middle, c], [middle, b, c]]);
            }
            if sources.len() > source as usize + MAX_NEW_TRIANGLES {
                return None;
            }
        }
        parts.push(Part { indices: first..indices.len() as u32, ..part.clone() });
    }
    Some((Mesh { file: mesh.file, ..Mesh::new(vertices, indices, parts) }, Splits { sources, parents }))
}

/// Directions are not normalised, so the pieces shade exactly as the whole did.
fn midpoint(one: Vertex, other: Vertex) -> Vertex {
    let [one, other]: [[f32; 12]; 2] = bytemuck::cast([one, other]);
    bytemuck::cast(std::array::from_fn::<f32, 12, _>(|index| 0.5 * (one[index] + other[index])))
}
