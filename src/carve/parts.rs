//! Layers of another material as solids of their own: one fills a cut flush, and is the whole of what is raised.

use glam::DVec3;
use rustc_hash::FxHashMap;

use super::base::sorted_edges;
use super::inlays::InlaidLayer;
use super::shading::{Probe, Shading};
use super::solid::Triangles;
use super::triangulation::{Triangulation, sides};
use crate::base::Partition;

/// The model less what is raised in another material, and a closed solid for each inlaid layer.
pub(super) fn part(
    probe: &Probe,
    mesh: &Triangulation,
    shadings: &[Shading],
    inlaid: &[InlaidLayer],
) -> (Triangles, Vec<Triangles>) {
    let mut body = Triangles::of(mesh);
    let mut parts = Vec::new();
    for (layer, index) in inlaid.iter().zip(0..) {
        let own = mesh.faces.iter().zip(shadings).filter(|(_, shading)| shading.inlay == Some(index));
        let faces = Vec::from_iter(own.map(|(face, _)| face));
        // For each node, the way out and how far the layer lifts it.
        let mut lifts: FxHashMap<u32, (DVec3, f64)> = FxHashMap::default();
        for (face, corner) in faces.iter().flat_map(|face| face.corners.map(|corner| (face, corner))) {
            lifts.entry(corner).or_insert_with(|| {
                let at = mesh.nodes[corner as usize].base;
                probe.at(face.facet, at).map_or((DVec3::Z, 0.0), |(index, cell)| {
                    (
                        probe.seams.directions(probe.relief, index).at(at, cell.frame.weights(at)),
                        layer.rise(&cell, at),
                    )
                })
            });
        }
        let least = 0.25 * probe.relief.tolerances.deviation;
        let ends = |node: u32| {
            let ((outward, rise), at) = (lifts[&node], body.positions[node as usize]);
            // A rim keeps a little thickness, or the two sides would share its edges.
            let bottom = at - outward * rise.max(0.0);
            [bottom + outward * rise.abs().max(least), bottom]
        };
        parts.push(prism(&Vec::from_iter(faces.iter().map(|face| face.corners)), ends));
        lifts
            .iter()
            .for_each(|(&node, &(outward, rise))| body.positions[node as usize] -= outward * rise.max(0.0));
    }
    (body, parts)
}

/// The solid between two copies of some faces. `ends` gives a node's place on the top and on the bottom.
fn prism(faces: &[[u32; 3]], ends: impl Fn(u32) -> [DVec3; 2]) -> Triangles {
    let next = |corner: usize| corner - corner % 3 + (corner + 1) % 3;
    // Faces that meet only at a node get a copy of it each, so that the solid is manifold.
    let (mut fans, mut borders) = (Partition::new(3 * faces.len()), Vec::new());
    for shared in sorted_edges(faces.iter().copied()).chunk_by(|one, other| one.0 == other.0) {
        if let [(_, one), (_, other)] = *shared {
            fans.unite(one as usize, next(other as usize));
            fans.unite(next(one as usize), other as usize);
        } else {
            borders.extend(shared.iter().map(|edge| edge.1 as usize));
        }
    }
    let (mut solid, mut tops) = (Triangles::default(), Vec::new());
    for (corner, &node) in faces.as_flattened().iter().enumerate() {
        let first = fans.find(corner);
        tops.push(if first < corner { tops[first] } else { solid.positions.len() as u32 });
        solid.positions.extend((first == corner).then(|| ends(node)).into_iter().flatten());
    }
    let tops = tops.as_chunks::<3>().0;
    solid.faces.extend(tops.iter().flat_map(|&[a, b, c]| [[a, b, c], [a + 1, c + 1, b + 1]]));
    let borders = borders.into_iter().map(|side| sides(tops[side / 3])[side % 3]);
    solid.faces.extend(borders.flat_map(|[from, to]| [[from, from + 1, to + 1], [from, to + 1, to]]));
    solid
}
