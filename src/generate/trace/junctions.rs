//! Merges close junctions, and moves each to where its arms intersect.
//!
//! Inside a junction the lines blur into a blob that bends the snakes. Just outside it they are accurate, so
//! the arms are extended straight in from there.

use glam::{Mat2, Vec2};
use rayon::prelude::*;

use super::plane::quantile;
use super::polyline::{self, point_at, resampled};
use super::polyline_graph::{Arm, Chain, PolylineGraph};
use super::ridges::Ridges;

/// A junction's blob has a radius of `BLOB_PX + BLOB_SIGMAS * sigma`, with the sigma of its widest arm.
const BLOB_PX: f32 = 1.0;
const BLOB_SIGMAS: f32 = 2.2;
/// Junctions within this many blob radii always merge.
const CLOSE_BLOBS: f32 = 1.2;
/// Up to this many, they merge if all arms point at one place, as where lines cross at a small angle.
const CROSSING_BLOBS: f32 = 4.0;
/// How far an arm may miss that place, in blob radii.
const MISS_BLOBS: f32 = 0.22;
/// Each round merges a junction with one other.
const MAX_ROUNDS: usize = 3;

pub(super) fn blob_radius_px(sigma_px: f32) -> f32 {
    BLOB_PX + BLOB_SIGMAS * sigma_px
}

fn radius_at(graph: &PolylineGraph, node: usize, ridges: &Ridges) -> f32 {
    // The blob looks like a wide line, so each arm's scale is a quantile of points that reach well beyond it.
    let count = 12 + 5 * ridges.sigma_px(graph.position(node)) as usize;
    let sigma_px = |&arm: &Arm| {
        let sigmas = graph.outwards(arm).into_iter().take(count).map(|point| ridges.sigma_px(point));
        quantile(&mut sigmas.collect::<Vec<f32>>(), 0.4)
    };
    blob_radius_px(graph.nodes[node].iter().map(sigma_px).fold(0.0, f32::max))
}

/// The least-squares intersection of the arms' lines, and its largest distance from one of them.
fn meeting_point(graph: &PolylineGraph, arms: &[Arm], near: Vec2, radius_px: f32) -> (Vec2, f32) {
    /// Keeps the point near `near` when the arms are almost parallel.
    const REGULARISATION: f32 = 0.05;
    let line_of = |&arm: &Arm| {
        let points = graph.outwards(arm);
        let from_px = radius_px.min(0.4 * polyline::length(&points));
        let [from, to] = [from_px, from_px + 3.0 + radius_px].map(|distance| point_at(&points, distance));
        (from - near, (to - from).normalize_or_zero().perp())
    };
    let lines: Vec<(Vec2, Vec2)> = arms.iter().map(line_of).collect();
    let (mut matrix, mut side) = (REGULARISATION * Mat2::IDENTITY, Vec2::ZERO);
    for &(through, normal) in &lines {
        matrix += Mat2::from_cols(normal.x * normal, normal.y * normal);
        side += normal.dot(through) * normal;
    }
    let offset = (matrix.inverse() * side).clamp_length_max(radius_px);
    let misses = lines.iter().map(|(through, normal)| normal.dot(offset - through).abs());
    ((near + offset), misses.fold(0.0, f32::max))
}

/// `moves` gives a node's new position and a radius. Within that radius its chains become straight.
fn move_nodes(graph: PolylineGraph, moves: &[Option<(Vec2, f32)>], is_dropped: &[bool]) -> Vec<Vec<Vec2>> {
    let chains = graph.chains.into_iter().zip(is_dropped).filter(|chain| !chain.1);
    let moved = |(chain, _): (Chain, _)| {
        let (mut points, length_px) = (chain.points.clone(), polyline::length(&chain.points));
        for node in chain.nodes {
            if let Some((place, radius_px)) = moves[node] {
                let (old, radius_px) = (points[0], radius_px.min(0.4 * length_px));
                let outside = (1..points.len() - 1).find(|&index| points[index].distance(old) >= radius_px);
                points.splice(..outside.unwrap_or(1), [place]);
            }
            points.reverse();
        }
        resampled(&points)
    };
    chains.map(moved).collect()
}

pub(super) fn merge_close(mut graph: PolylineGraph, ridges: &Ridges) -> PolylineGraph {
    for _ in 0..MAX_ROUNDS {
        let is_inner = |&index: &usize| {
            let chain = &graph.chains[index];
            chain.nodes[0] != chain.nodes[1] && graph.degrees(chain).iter().all(|&degree| degree > 2)
        };
        let inner = (0..graph.chains.len()).filter(is_inner);
        let mut inner: Vec<(f32, usize)> =
            inner.map(|index| (polyline::length(&graph.chains[index].points), index)).collect();
        inner.sort_by(|one, other| one.0.total_cmp(&other.0));
        let radii_px: Vec<f32> =
            (0..graph.nodes.len()).into_par_iter().map(|node| radius_at(&graph, node, ridges)).collect();
        let (mut moves, mut is_dropped) = (vec![None; graph.nodes.len()], vec![false; graph.chains.len()]);
        for (length_px, index) in inner {
            let (chain, nodes) = (&graph.chains[index], graph.chains[index].nodes);
            let radius_px = radii_px[nodes[0]].max(radii_px[nodes[1]]);
            if length_px > CROSSING_BLOBS * radius_px || nodes.iter().any(|&node| moves[node].is_some()) {
                continue;
            }
            let middle = point_at(&chain.points, 0.5 * length_px);
            let arms = nodes.iter().flat_map(|&node| &graph.nodes[node]).filter(|arm| arm.chain != index);
            let miss_px = meeting_point(&graph, &arms.copied().collect::<Vec<Arm>>(), middle, radius_px).1;
            if length_px <= CLOSE_BLOBS * radius_px
                || (graph.degrees(chain) == [3, 3] && miss_px <= MISS_BLOBS * radius_px)
            {
                nodes.into_iter().for_each(|node| moves[node] = Some((middle, 0.7 * radius_px)));
                is_dropped[index] = true;
            }
        }
        if !is_dropped.contains(&true) {
            break;
        }
        graph = PolylineGraph::new(move_nodes(graph, &moves, &is_dropped));
    }
    graph
}

/// The graph's lines, with each junction moved to where its arms intersect.
pub(super) fn aimed(graph: PolylineGraph, ridges: &Ridges) -> Vec<Vec<Vec2>> {
    let aim = |(node, arms): (usize, &Vec<Arm>)| {
        (arms.len() > 2).then(|| {
            let radius_px = radius_at(&graph, node, ridges);
            (meeting_point(&graph, arms, graph.position(node), radius_px).0, radius_px)
        })
    };
    let moves: Vec<_> = graph.nodes.iter().enumerate().map(aim).collect();
    let is_dropped = vec![false; graph.chains.len()];
    move_nodes(graph, &moves, &is_dropped)
}
