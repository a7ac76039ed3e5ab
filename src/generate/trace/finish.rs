//! Turns converged snakes into a clean planar graph: the post-processing of Parilov 2009, section 1.3.3.

use glam::Vec2;
use kurbo::Size;
use rayon::prelude::*;

use super::polyline::to_page;
use super::polyline_graph::{Chain, PolylineGraph};
use super::progress_range::ProgressRange;
use super::ridges::Ridges;
use super::{Edge, Graph, Node, bridge, corners, crossings, follow, junctions, prune, section, shortcuts};
use crate::Result;
use crate::curves::freehand;

/// The minimum score of a connected component before bridging, before following, and in the result.
const PIECE_SCORE: f32 = 3.0;
const PART_SCORE: f32 = 40.0;
const NETWORK_SCORE: f32 = 100.0;
/// Anything shorter than this many sigmas is a dot, or the corner of an object.
const BLOB_SIGMAS: f32 = 7.0;
/// Pieces of a broken line may be shorter, until they are bridged.
const PIECE_SIGMAS: f32 = 3.5;
/// The factor on the longest gap in the second bridging pass, when only likely lines are left.
const SECOND_GAP_FACTOR: f32 = 1.5;
/// The fit's tolerance is `FIT_PX + FIT_WIDTHS * width`.
const FIT_PX: f32 = 0.08;
const FIT_WIDTHS: f32 = 0.015;

pub(super) fn clean_up(
    snakes: Vec<Vec<Vec2>>,
    ridges: &mut Ridges,
    progress: &ProgressRange,
) -> Result<PolylineGraph> {
    let planar = |lines: Vec<Vec<Vec2>>| PolylineGraph::new(crossings::insert(lines));
    let mut graph = planar(snakes);
    graph = planar(bridge::bridged(pruned(&graph, ridges, PIECE_SCORE), ridges, 1.0));
    progress.advance_to(0.3)?;
    graph = planar(follow::followed(pruned(&graph, ridges, PART_SCORE), ridges, progress)?);
    graph = planar(bridge::bridged(prune::remove_spurs(graph, ridges), ridges, SECOND_GAP_FACTOR));
    progress.advance_to(0.6)?;
    graph =
        prune::remove_weak_components(prune::remove_spurs(graph, ridges), ridges, NETWORK_SCORE, BLOB_SIGMAS);
    // Bridges and pruning have left new ends.
    graph = prune::remove_spurs(planar(follow::followed(graph, ridges, progress)?), ridges);
    graph = prune::remove_spurs(junctions::merge_close(shortcuts::remove(graph, ridges), ridges), ridges);
    progress.advance_to(0.8)?;
    for is_last in [false, true] {
        graph = PolylineGraph::new(reshaped(&graph, &|chain, degrees| {
            let centred = section::centred(&chain.points, degrees, ridges);
            if is_last {
                corners::sharpened(&with_ends_fitted(centred, degrees, ridges, true), ridges)
            } else {
                centred
            }
        }));
        if !is_last {
            graph = PolylineGraph::new(junctions::aimed(junctions::merge_close(graph, ridges), ridges));
        }
        progress.check()?;
    }
    let mut lines = graph.into_lines();
    lines.iter_mut().flatten().for_each(|point| *point = point.clamp(Vec2::ZERO, ridges.size()));
    // Moving may have made arms cross near their junction.
    graph = junctions::merge_close(prune::remove_spurs(planar(lines), ridges), ridges);
    Ok(prune::remove_spurs(planar(graph.into_lines()), ridges))
}

/// Removes components that score below `min_score`, spurs, and ends that overshoot.
fn pruned(graph: &PolylineGraph, ridges: &Ridges, min_score: f32) -> PolylineGraph {
    let graph = prune::cut_weak_sections(graph, ridges);
    let graph = prune::remove_weak_components(graph, ridges, min_score, PIECE_SIGMAS);
    let fitted = |chain: &Chain, degrees| with_ends_fitted(chain.points.clone(), degrees, ridges, false);
    PolylineGraph::new(reshaped(&prune::remove_spurs(graph, ridges), &fitted))
}

type Reshape<'a> = &'a (dyn Fn(&Chain, [usize; 2]) -> Vec<Vec2> + Sync);

fn reshaped(graph: &PolylineGraph, reshape: Reshape) -> Vec<Vec<Vec2>> {
    graph.chains.par_iter().map(|chain| reshape(chain, graph.degrees(chain))).collect()
}

fn with_ends_fitted(
    mut points: Vec<Vec2>,
    degrees: [usize; 2],
    ridges: &Ridges,
    may_grow: bool,
) -> Vec<Vec2> {
    for degree in degrees {
        if degree == 1 {
            section::fit_start(&mut points, ridges, may_grow);
        }
        points.reverse();
    }
    points
}

pub(super) fn to_graph(graph: &PolylineGraph, ridges: &Ridges, page: Size, page_px_per_px: f64) -> Graph {
    let positions: Vec<Vec2> = (0..graph.nodes.len()).map(|node| graph.position(node)).collect();
    let nodes = to_page(&positions, page_px_per_px).into_iter().zip(&graph.nodes);
    let edge = |chain: &Chain| {
        let (width_px, depth) = section::measure(&chain.points, ridges);
        let tolerance_px = f64::from(FIT_PX + FIT_WIDTHS * width_px) * page_px_per_px;
        Edge {
            nodes: chain.nodes,
            curve: freehand::fit(&to_page(&chain.points, page_px_per_px), tolerance_px),
            width_px: f64::from(width_px) * page_px_per_px,
            widths_px: Vec::from_iter(
                section::widths_along(&chain.points, ridges, width_px)
                    .into_iter()
                    .map(|px| f64::from(px) * page_px_per_px),
            ),
            strength: f64::from(1.0 - (-depth).exp()),
        }
    };
    let nodes = nodes.map(|(position, arms)| Node { position, degree: arms.len() }).collect();
    Graph::new(page, ridges.lines, nodes, graph.chains.par_iter().map(edge).collect())
}
