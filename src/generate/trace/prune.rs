//! Removes lines that the image does not support.
//!
//! Each point scores its significance minus a threshold. Noise scores only in short runs, while a real line
//! keeps adding up, so a long faint line is kept and a short strong blob is not.

use std::cell::OnceCell;

use glam::Vec2;
use rayon::prelude::*;

use super::polyline::{self, SPACING_PX, point_at, tangent};
use super::polyline_graph::{Arm, Chain, PolylineGraph};
use super::ridges::Ridges;
use super::section::{blank_points, ringing_points};
use super::snake::sigmas_px;

/// The significance that scores zero.
const THRESHOLD: f32 = 1.6;
/// The cap on a point's significance.
const MAX_SIGNIFICANCE: f32 = 16.0;
/// Scores are divided by this power of the scale, because wide lines give fewer independent samples.
const SCALE_POWER: f32 = 0.7;
/// A section whose score is below minus this is cut out.
const MAX_LOSS: f32 = 25.0;
/// The minimum score of a branch with a loose end.
const BRANCH_SCORE: f32 = 25.0;
/// A branch must also be longer than `SPUR_PX + SPUR_SIGMAS * sigma`, with the sigma at its junction.
const SPUR_PX: f32 = 3.0;
const SPUR_SIGMAS: f32 = 3.0;
/// A loop shorter than this many sigmas does not enclose a real hole.
const LOOP_SIGMAS: f32 = 14.0;
/// Nor does one whose sides stay within `SLIVER_PX + SLIVER_SIGMAS * sigma` of each other.
const SLIVER_PX: f32 = 1.0;
const SLIVER_SIGMAS: f32 = 1.5;
/// Removing spurs can expose new ones, so pruning repeats.
const MAX_ROUNDS: usize = 6;

fn scores(points: &[Vec2], ridges: &Ridges) -> Vec<f32> {
    let sigmas = sigmas_px(points, ridges);
    let is_ringing = ringing_points(points, &sigmas, ridges);
    let score = |(index, sigma_px): (usize, f32)| {
        let evidence =
            if is_ringing[index] { 0.0 } else { ridges.evidence(points[index], tangent(points, index)) };
        (evidence.min(MAX_SIGNIFICANCE) - THRESHOLD) * SPACING_PX / sigma_px.powf(SCALE_POWER)
    };
    sigmas.into_iter().enumerate().map(score).collect()
}

/// The significance that gives a point this score.
pub(super) fn significance_for_score(score: f32, sigma_px: f32) -> f32 {
    THRESHOLD + score * sigma_px.powf(SCALE_POWER) / SPACING_PX
}

fn total_score(chain: &Chain, ridges: &Ridges) -> f32 {
    scores(&chain.points, ridges).iter().sum()
}

/// Cuts out sections that score far below zero or cross blank paper, and loose ends that score below zero.
pub(super) fn cut_weak_sections(graph: &PolylineGraph, ridges: &Ridges) -> PolylineGraph {
    let cut = |chain: &Chain| {
        let mut point_scores = scores(&chain.points, ridges);
        for (score, _) in
            point_scores.iter_mut().zip(blank_points(&chain.points, ridges)).filter(|point| point.1)
        {
            *score = -2.0 * MAX_LOSS;
        }
        let kept = best_selection(&point_scores, graph.degrees(chain).map(|degree| degree > 1));
        let (mut lines, mut start) = (Vec::new(), 0);
        for run in kept.chunk_by(|one, next| one == next) {
            if run[0] {
                lines.push(chain.points[start..start + run.len()].to_vec());
            }
            start += run.len();
        }
        lines
    };
    PolylineGraph::new(graph.chains.par_iter().map(cut).collect::<Vec<_>>().concat())
}

/// Which points to keep, by Viterbi's algorithm. Each new end costs half of [`MAX_LOSS`], and `is_junction`
/// says which of the existing ends are junctions.
fn best_selection(scores: &[f32], is_junction: [bool; 2]) -> Vec<bool> {
    let cut = 0.5 * MAX_LOSS;
    let ending = |is_junction: bool| if is_junction { [-cut, 0.0] } else { [0.0, -cut] };
    // The best totals with the latest point dropped and kept.
    let mut totals = ending(is_junction[0]);
    let mut was_kept = Vec::with_capacity(scores.len());
    for score in scores {
        let [dropped, kept] = totals;
        was_kept.push([kept - cut > dropped, kept >= dropped - cut]);
        totals = [dropped.max(kept - cut), kept.max(dropped - cut) + score];
    }
    let last = ending(is_junction[1]);
    let mut is_kept = totals[1] + last[1] >= totals[0] + last[0];
    let mut kept = vec![false; scores.len()];
    for index in (0..scores.len()).rev() {
        kept[index] = is_kept;
        is_kept = was_kept[index][usize::from(is_kept)];
    }
    kept
}

/// Removes spurs, and the weaker side of each loop that is too small to enclose a hole.
pub(super) fn remove_spurs(mut graph: PolylineGraph, ridges: &Ridges) -> PolylineGraph {
    for _ in 0..MAX_ROUNDS {
        // Few chains are candidates, so scores are computed on demand.
        let cached = vec![OnceCell::new(); graph.chains.len()];
        let score = |chain: usize| *cached[chain].get_or_init(|| total_score(&graph.chains[chain], ridges));
        let lengths_px: Vec<f32> = graph.chains.iter().map(|chain| polyline::length(&chain.points)).collect();
        let mut is_removed = vec![false; graph.chains.len()];
        for (node, arms) in graph.nodes.iter().enumerate().filter(|(_, arms)| arms.len() > 1) {
            let sigma_px = ridges.sigma_px(graph.position(node));
            let far_node = |arm: usize| graph.chains[arms[arm].chain].nodes[1 - arms[arm].end];
            let is_redundant = |&arm: &usize| {
                let (chain, far) = (arms[arm].chain, far_node(arm));
                if graph.nodes[far].len() == 1 {
                    return score(chain) < BRANCH_SCORE
                        || lengths_px[chain] < SPUR_PX + SPUR_SIGMAS * sigma_px;
                }
                let room_px = LOOP_SIGMAS * sigma_px - lengths_px[chain];
                let closes_loop = |other: usize| {
                    let parallel = arms[other].chain;
                    parallel != chain
                        && far_node(other) == far
                        && (score(parallel), parallel) > (score(chain), chain)
                        && (lengths_px[parallel] < room_px
                            || is_sliver(&graph, [arms[arm], arms[other]], sigma_px))
                };
                if far == node { room_px > 0.0 } else { (0..arms.len()).any(closes_loop) }
            };
            // One per node and round, because the better prong of a forked tip is the line's real end.
            let redundant = (0..arms.len()).filter(is_redundant).map(|arm| arms[arm].chain);
            if let Some(worst) = redundant.min_by(|&one, &other| score(one).total_cmp(&score(other))) {
                is_removed[worst] = true;
            }
        }
        if !is_removed.contains(&true) {
            break;
        }
        graph = graph.retain(|chain| !is_removed[chain]);
    }
    graph
}

/// Whether two arms of a node run side by side all the way.
fn is_sliver(graph: &PolylineGraph, arms: [Arm; 2], sigma_px: f32) -> bool {
    let runs = arms.map(|arm| graph.outwards(arm));
    (1..6).all(|sixths| {
        let [one, other] =
            runs.each_ref().map(|run| point_at(run, sixths as f32 / 6.0 * polyline::length(run)));
        one.distance(other) < SLIVER_PX + SLIVER_SIGMAS * sigma_px
    })
}

/// Removes each connected component that scores below `min_score` or is shorter than `min_sigmas`.
pub(super) fn remove_weak_components(
    graph: PolylineGraph,
    ridges: &Ridges,
    min_score: f32,
    min_sigmas: f32,
) -> PolylineGraph {
    let components = graph.components();
    let (mut score, mut extent) = (vec![0.0; graph.nodes.len()], vec![0.0; graph.nodes.len()]);
    let totals: Vec<f32> = graph.chains.par_iter().map(|chain| total_score(chain, ridges)).collect();
    for ((chain, &component), total) in graph.chains.iter().zip(&components).zip(totals) {
        score[component] += total;
        extent[component] +=
            chain.points[1..].iter().map(|&point| SPACING_PX / ridges.sigma_px(point)).sum::<f32>();
    }
    graph.retain(|chain| score[components[chain]] >= min_score && extent[components[chain]] >= min_sigmas)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kept_points_are_the_best_of_all_choices() {
        let mut random = fastrand::Rng::with_seed(2);
        for case in 0..40 {
            let scores: Vec<f32> = (0..9).map(|_| MAX_LOSS * (2.0 * random.f32() - 1.0)).collect();
            let is_junction = [case % 2 == 0, case % 4 < 2];
            let total = |kept: &[bool]| {
                let states = [&is_junction[..1], kept, &is_junction[1..]].concat();
                let ends = states.windows(2).filter(|pair| pair[0] != pair[1]).count();
                (0..9).filter(|&at| kept[at]).map(|at| scores[at]).sum::<f32>() - 0.5 * MAX_LOSS * ends as f32
            };
            let choices =
                (0..512).map(|bits| total(&std::array::from_fn::<_, 9, _>(|at| bits >> at & 1 == 1)));
            let best = choices.fold(f32::MIN, f32::max);
            assert!(total(&best_selection(&scores, is_junction)) > best - 1e-3, "case {case}");
        }
    }
}
