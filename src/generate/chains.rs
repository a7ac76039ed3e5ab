//! Joins the pieces of cracks into curves from junction to junction.

use glam::{DVec3, I64Vec3};
use rustc_hash::FxHashMap;

use crate::mesh::{SurfacePoint, nearest_on};

/// Ends that are this close are one, as a share of the cells' size. They differ by rounding alone.
const WELD_SHARE: f64 = 1e-7;

/// A piece of the border between two cells or basins.
#[derive(Clone, Copy)]
pub(super) struct Crack {
    /// The face that it lies in, and the surface's triangle that holds that.
    pub id: u32,
    pub triangle: u32,
    pub ends: [DVec3; 2],
    /// 0 between the largest cells, 1 within those, and so on.
    pub rank: u32,
}

pub(super) struct Chain {
    /// Evenly spaced. Chains that meet have the very same end.
    pub points: Vec<SurfacePoint>,
    pub rank: u32,
    /// Whether each end lies on the region's border.
    pub on_border: [bool; 2],
}

/// `size` is that of the cells, and `span` the most between two points.
pub(super) fn join(cracks: Vec<Crack>, size: f64, span: f64) -> Vec<Chain> {
    let weld = WELD_SHARE * size;
    let (mut nodes, mut index_of) =
        (Vec::<(SurfacePoint, Vec<usize>)>::new(), FxHashMap::<I64Vec3, usize>::default());
    let mut edges = Vec::new();
    for crack in split_at_junctions(cracks, weld) {
        let ends = crack.ends.map(|position| {
            // Two grids, half a step apart, so that rounding cannot part two ends on both.
            let keys = [0.25, 0.75].map(|shift| {
                2 * (position / weld + shift).floor().as_i64vec3() + I64Vec3::splat((2.0 * shift) as i64)
            });
            keys.iter().find_map(|key| index_of.get(key).copied()).unwrap_or_else(|| {
                nodes.push((SurfacePoint { triangle: crack.triangle, position }, Vec::new()));
                index_of.extend(keys.map(|key| (key, nodes.len() - 1)));
                nodes.len() - 1
            })
        });
        if ends[0] != ends[1] {
            ends.into_iter().for_each(|end| nodes[end].1.push(edges.len()));
            edges.push((ends, crack));
        }
    }

    let (mut is_used, mut chains) = (vec![false; edges.len()], Vec::new());
    let is_end = |node: &usize| nodes[*node].1.len() != 2;
    // What the junctions leave are loops.
    for first in (0..nodes.len()).filter(is_end).chain(0..nodes.len()) {
        for &start in &nodes[first].1 {
            let (mut node, mut next, mut path) = (first, Some(start), Vec::new());
            while let Some(edge) = next.filter(|&edge| !std::mem::replace(&mut is_used[edge], true)) {
                let ([one, other], crack) = edges[edge];
                let from = node;
                node = one + other - from;
                path.push((crack.triangle, [from, node].map(|end| nodes[end].0.position)));
                next = nodes[node].1.iter().copied().find(|&other| other != edge && !is_end(&node));
            }
            if !path.is_empty() {
                let points =
                    [nodes[first].0].into_iter().chain(between(&path, span)).chain([nodes[node].0]).collect();
                chains.push(Chain {
                    points,
                    rank: edges[start].1.rank,
                    on_border: [first, node].map(|end| nodes[end].1.len() == 1),
                });
            }
        }
    }
    chains
}

/// Splits each crack where a finer one ends on it.
fn split_at_junctions(mut cracks: Vec<Crack>, weld: f64) -> Vec<Crack> {
    cracks.sort_by_key(|crack| crack.id);
    let mut parts = Vec::with_capacity(cracks.len());
    for in_face in cracks.chunk_by(|one, other| one.id == other.id) {
        for crack in in_face {
            let finer = in_face.iter().filter(|other| other.rank > crack.rank).flat_map(|other| other.ends);
            let mut stops =
                Vec::from_iter(finer.filter(|&end| nearest_on(crack.ends, end).distance(end) < 0.1 * weld));
            stops.sort_by(|one, other| one.distance(crack.ends[0]).total_cmp(&other.distance(crack.ends[0])));
            let mut start = crack.ends[0];
            parts.extend(
                stops
                    .into_iter()
                    .chain([crack.ends[1]])
                    .map(|end| Crack { ends: [std::mem::replace(&mut start, end), end], ..*crack }),
            );
        }
    }
    parts
}

/// The points that cut a path into equal parts no longer than `span`. Each of its steps lies in one triangle.
fn between(path: &[(u32, [DVec3; 2])], span: f64) -> Vec<SurfacePoint> {
    let length: f64 = path.iter().map(|(_, [start, end])| start.distance(*end)).sum();
    let (count, mut points, mut passed) = ((length / span).ceil(), Vec::new(), 0.0);
    for &(triangle, [start, end]) in path {
        let wanted = |points: &Vec<_>| (points.len() + 1) as f64 * length / count - passed;
        while points.len() + 1 < count as usize && wanted(&points) <= start.distance(end) {
            points.push(SurfacePoint {
                triangle,
                position: start.lerp(end, wanted(&points) / start.distance(end)),
            });
        }
        passed += start.distance(end);
    }
    points
}
