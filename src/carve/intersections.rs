//! Keeps a carved surface from passing through itself, by making the relief shallower where it would.

use glam::DVec3;
use rayon::prelude::*;
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};
use rustc_hash::FxHashSet;

use super::base::BaseMesh;
use super::triangulation::{Barycentric, Face, Triangulation, area_normal, sides};
use crate::base::Partition;
use crate::{Progress, Result};

/// Each round keeps this share of the height at the corners of faces that cross.
const KEPT: f64 = 0.8;
/// After so many rounds they go back to the base mesh, where nothing new can cross.
const MAX_REDUCTIONS: u32 = 12;

/// The place of each node that was moved back, and how far.
pub(super) fn untangle(
    mesh: &mut Triangulation,
    base: &BaseMesh,
    progress: &Progress,
) -> Result<Vec<(DVec3, f64)>> {
    let mut shells = Partition::new(base.points.len());
    for &[a, b, c] in base.facets.iter().map(|facet| &facet.corners) {
        [b, c].into_iter().for_each(|other| shells.unite(a as usize, other as usize));
    }
    let (before, mut reductions) = (mesh.nodes.clone(), vec![0; mesh.nodes.len()]);
    // A face's box holds it at any share of its height.
    let bounds = |face: &Face| {
        AABB::from_points(
            [mesh.bases(face.corners), mesh.positions(face.corners)]
                .as_flattened()
                .iter()
                .map(AsRef::<[f64; 3]>::as_ref),
        )
    };
    let boxes = mesh
        .faces
        .iter()
        .zip(0..)
        .map(|(face, index)| GeomWithData::<_, u32>::new(Rectangle::from_aabb(bounds(face)), index));
    let index = RTree::bulk_load(boxes.collect());
    let (mut has_moved, mut overlapping) =
        (Vec::from_iter(mesh.nodes.iter().map(|node| node.height != 0.0)), FxHashSet::default());
    while has_moved.contains(&true) {
        progress.check()?;
        let moved = mesh
            .faces
            .par_iter()
            .filter(|face| face.corners.iter().any(|&corner| has_moved[corner as usize]));
        let pairs = moved.flat_map_iter(|face| {
            let (mesh, positions) = (&*mesh, mesh.positions(face.corners));
            let near = index.locate_in_envelope_intersecting(AABB::from_points(&positions.map(Into::into)));
            let others = near.map(|other| &mesh.faces[other.data as usize]);
            others
                .filter(move |other| {
                    cross([face.corners, other.corners], [positions, mesh.positions(other.corners)])
                })
                .map(move |other| {
                    [face, other].map(|face| (face.corners, base.facets[face.facet as usize].corners))
                })
        });
        let mut pairs: Vec<_> = pairs.collect();
        // Parts that the model already sinks into each other, such as a handle into a cup, may go on doing so.
        let mut shells_of = |[one, other]: [[u32; 3]; 2]| {
            let [one, other] = [one, other].map(|corners| shells.find(corners[0] as usize));
            (one != other).then_some([one.min(other), one.max(other)])
        };
        pairs.retain(|[one, other]| {
            let facets = [one.1, other.1];
            let crossed_before = cross(facets, facets.map(|corners| base.positions(corners)));
            overlapping.extend(shells_of(facets).filter(|_| crossed_before));
            !crossed_before
        });
        pairs.retain(|[one, other]| {
            shells_of([one.1, other.1]).is_none_or(|shells| !overlapping.contains(&shells))
        });

        has_moved.fill(false);
        for corner in pairs.iter().flatten().flat_map(|face| face.0).map(|corner| corner as usize) {
            let node = &mut mesh.nodes[corner];
            if node.height != 0.0 && !std::mem::replace(&mut has_moved[corner], true) {
                reductions[corner] += 1;
                let kept = if reductions[corner] > MAX_REDUCTIONS { 0.0 } else { KEPT };
                (node.position, node.height) = (node.base.lerp(node.position, kept), kept * node.height);
            }
        }
    }
    let changes = before
        .iter()
        .zip(&mesh.nodes)
        .map(|(before, after)| (after.base, (before.height - after.height).abs()));
    Ok(changes.filter(|change| change.1 > 0.0).collect())
}

/// Whether two triangles pass through each other. Meeting at corners that they share does not count.
fn cross(corners: [[u32; 3]; 2], positions: [[DVec3; 3]; 2]) -> bool {
    let pierces = |one: usize, other: usize| {
        let (origin, normal) = (positions[other][0], area_normal(positions[other]));
        let free = sides([0, 1, 2])
            .into_iter()
            .filter(|ends| ends.iter().all(|&end| !corners[other].contains(&corners[one][end])));
        free.map(|[start, end]| (positions[one][start], positions[one][end])).any(|(start, end)| {
            let (from, to) = ((start - origin).dot(normal), (end - origin).dot(normal));
            from * to < 0.0
                && Barycentric::new(positions[other])
                    .weights(start.lerp(end, from / (from - to)))
                    .min_element()
                    > -1e-9
        })
    };
    pierces(0, 1) || pierces(1, 0)
}
