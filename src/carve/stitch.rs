//! Joins cells that were refined apart. Each gets its neighbours' nodes along its sides.

use rustc_hash::FxHashMap;

use super::base::BaseMesh;
use super::triangulation::{Barycentric, Face, Node, Triangulation, holder, sides, split_sides, undirected};

/// A cell's node on one of its sides.
#[derive(Clone, Copy)]
struct SideNode {
    edge: [u32; 2],
    /// From the edge's first end.
    distance: f64,
    cell: u32,
    node: u32,
}

/// There is a patch for each cell, or `None` for one that is bare. The base mesh's points are the first nodes. Nodes
/// of different cells that lie within `weld` become one.
pub(super) fn stitch(base: &BaseMesh, patches: Vec<Option<Box<Triangulation>>>, weld: f64) -> Triangulation {
    let bare = |(&point, &is_pinned)| Node::bare(point, is_pinned);
    let mut whole = Triangulation {
        nodes: base.points.iter().zip(&base.is_pinned).map(bare).collect(),
        faces: Vec::new(),
    };
    // Of the heights that its cells give a corner, the least leaves bare cells bare.
    let mut least = vec![f64::INFINITY; base.points.len()];
    let (mut on_sides, mut numbers) = (Vec::new(), vec![Vec::new(); patches.len()]);
    for ((cell, patch), index) in base.cells.iter().zip(&patches).zip(0..) {
        for (rank, corner) in cell.corners.map(|corner| corner as usize).into_iter().enumerate() {
            let own = patch.as_ref().map_or(Node::bare(base.points[corner], true), |patch| patch.nodes[rank]);
            if own.height.abs() < least[corner] {
                (whole.nodes[corner], least[corner]) =
                    (Node { is_pinned: base.is_pinned[corner], ..own }, own.height.abs());
            }
        }
        let (Some(patch), numbers) = (patch, &mut numbers[index as usize]) else { continue };
        numbers.extend(cell.corners);
        for (own, node) in patch.nodes.iter().zip(0..).skip(3) {
            numbers.push(whole.nodes.len() as u32);
            if own.sides != 0 {
                let edge = undirected(sides(cell.corners)[own.sides.ilog2() as usize]);
                on_sides.push(SideNode {
                    edge,
                    distance: own.base.distance(base.points[edge[0] as usize]),
                    cell: index,
                    node,
                });
            } else {
                whole.nodes.push(*own);
            }
        }
    }

    on_sides.sort_by(|one, other| one.edge.cmp(&other.edge).then(one.distance.total_cmp(&other.distance)));
    // Each edge's nodes get consecutive numbers, from its first end.
    let mut ranges = FxHashMap::default();
    for along in on_sides.chunk_by(|one, other| one.edge == other.edge) {
        let (first, mut welded) = (whole.nodes.len() as u32, 0);
        for (rank, own) in along.iter().enumerate() {
            let joins = |other: &SideNode| other.cell != own.cell && own.distance - other.distance < weld;
            if rank == 0 || !along[welded..rank].iter().all(joins) {
                whole
                    .nodes
                    .extend(patches[own.cell as usize].as_ref().map(|patch| patch.nodes[own.node as usize]));
                welded = rank;
            }
            numbers[own.cell as usize][own.node as usize] = whole.nodes.len() as u32 - 1;
        }
        ranges.insert(along[0].edge, first..whole.nodes.len() as u32);
    }

    for ((cell, patch), numbers) in base.cells.iter().zip(patches).zip(numbers) {
        let lines = sides(cell.corners).map(undirected).map(|edge| Some((edge, ranges.get(&edge)?.clone())));
        let between = |ends: [u32; 2]| {
            let on_line = |(edge, range): &([u32; 2], std::ops::Range<u32>)| {
                let rank = |node: u32| match node {
                    _ if node == edge[0] => Some(range.start - 1),
                    _ if node == edge[1] => Some(range.end),
                    _ => range.contains(&node).then_some(node),
                };
                let (from, to) = (rank(ends[0])?, rank(ends[1])?);
                Some(if from < to { (from + 1..to).collect() } else { (to + 1..from).rev().collect() })
            };
            lines.iter().flatten().find_map(on_line).unwrap_or_default()
        };
        let renumbered =
            |face: Face| Face { corners: face.corners.map(|corner| numbers[corner as usize]), ..face };
        let faces = match patch {
            Some(patch) => patch.faces.into_iter().map(renumbered).collect(),
            None => vec![Face { corners: cell.corners, facet: cell.facet, samples: Vec::new() }],
        };
        for Face { corners, facet, samples } in faces {
            let (along, first): ([Vec<u32>; 3], _) = (sides(corners).map(between), whole.faces.len());
            let mut push = |corners| whole.faces.push(Face { corners, facet, samples: Vec::new() });
            split_sides(corners, along.each_ref().map(Vec::as_slice), &mut push);
            for sample in samples {
                let frames = (first..whole.faces.len())
                    .map(|face| (face, Barycentric::new(whole.bases(whole.faces[face].corners))));
                let face = holder(frames, sample.base).map_or(first, |found| found.0);
                whole.faces[face].samples.push(sample);
            }
        }
    }
    whole
}
