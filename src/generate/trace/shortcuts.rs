//! Opens the small loops that a snake or a bridge makes by cutting across a bend or a fork.

use super::plane::quantile;
use super::polyline;
use super::polyline_graph::PolylineGraph;
use super::ridges::Ridges;
use super::section::depths;
use super::snake::sigmas_px;

/// A loop is small if it is shorter than `LOOP_PX + LOOP_SIGMAS * sigma`.
const LOOP_PX: f32 = 50.0;
const LOOP_SIGMAS: f32 = 15.0;
/// A shortcut is less than this share as deep as the detour.
const DEPTH_SHARE: f32 = 0.65;
/// The most chains on the detour.
const MAX_CHAINS: usize = 3;

struct Measure {
    length_px: f32,
    sigma_px: f32,
    /// The depth of the chain's paler part.
    depth: f32,
}

pub(super) fn remove(graph: PolylineGraph, ridges: &Ridges) -> PolylineGraph {
    let measure = |points: &[glam::Vec2]| {
        let mut sigmas = sigmas_px(points, ridges);
        // Within a junction the flanks are other lines.
        let margin = points.len() / 4;
        let depth = quantile(&mut depths(points, &sigmas, ridges)[margin..points.len() - margin], 0.3);
        Measure { length_px: polyline::length(points), sigma_px: quantile(&mut sigmas, 0.5), depth }
    };
    let measures: Vec<Measure> = graph.chains.iter().map(|chain| measure(&chain.points)).collect();
    let mut palest_first: Vec<usize> = (0..measures.len()).collect();
    palest_first.sort_by(|&one, &other| measures[one].depth.total_cmp(&measures[other].depth));
    let mut is_removed = vec![false; measures.len()];
    for index in palest_first {
        let (own, [from, to]) = (&measures[index], graph.chains[index].nodes);
        // Each walk is a node, its chains so far, their length, and their depth times their length.
        let mut walks = vec![(from, vec![index], 0.0, 0.0)];
        while let Some((node, chains, length_px, area)) = walks.pop() {
            if node == to {
                is_removed[index] |= own.depth * length_px < DEPTH_SHARE * area;
                continue;
            }
            for arm in
                graph.nodes[node].iter().filter(|arm| !is_removed[arm.chain] && !chains.contains(&arm.chain))
            {
                let next = &measures[arm.chain];
                let length_px = length_px + next.length_px;
                if chains.len() <= MAX_CHAINS
                    && own.length_px + length_px < LOOP_PX + LOOP_SIGMAS * own.sigma_px
                {
                    let far = graph.chains[arm.chain].nodes[1 - arm.end];
                    let chains = [&chains[..], &[arm.chain]].concat();
                    walks.push((far, chains, length_px, area + next.depth * next.length_px));
                }
            }
        }
    }
    graph.retain(|chain| !is_removed[chain])
}
