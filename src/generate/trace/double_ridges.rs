//! Merges double ridges. A glossy or shallow line has a highlight down its middle, so a snake settles on each
//! side of it.

use glam::Vec2;
use rayon::prelude::*;

use super::polyline::{SPACING_PX, running_mean, tangent};
use super::ridges::Ridges;
use super::scales::{self, WIDTH_PER_SIGMA};
use super::snake::{Snake, sigmas_px};
use super::vertex_index::VertexIndex;

/// The two ridges lie within `APART_PX + APART_SIGMAS * sigma` and about 25 degrees of each other.
const APART_PX: f32 = 4.0;
const APART_SIGMAS: f32 = 4.0;
const PARALLEL_COSINE: f32 = 0.9;
const MIN_SIGNIFICANCE: f32 = 2.0;
/// Two separate lines have background between them. A highlight rises less than this share of their depth.
const HIGHLIGHT_SHARE: f32 = 0.9;
/// Lines of this contrast are ink, whose strokes may lie so close that blur hides some of the paper.
const INK_CONTRAST: f32 = 0.25;
const INK_HIGHLIGHT_SHARE: f32 = 0.3;
/// The two ridges differ in depth by less than this share.
const MAX_DEPTH_DIFFERENCE: f32 = 0.9;
/// The whole line is this many times as wide as its two ridges are apart.
const WIDTH_PER_GAP: f32 = 2.2;
/// A node is paired if the `MAJORITY` share of the nodes within this many indices are.
const VOTE_RADIUS: usize = 5;
const MAJORITY: f32 = 0.35;

/// Moves paired ridges to their midline, where they will merge, and marks the whole line in `ridges`.
pub(super) fn merge(snakes: &mut [Snake], ridges: &mut Ridges) {
    let vertices = VertexIndex::new(snakes.iter().map(|snake| snake.points.as_slice()));
    let gaps: Vec<Vec<f32>> =
        (0..snakes.len()).into_par_iter().map(|index| gaps_px(index, snakes, &vertices, ridges)).collect();
    for (snake, gaps_px) in snakes.iter_mut().zip(gaps) {
        let before = snake.points.clone();
        for (node, shift_px) in running_mean(&gaps_px, 2).into_iter().enumerate() {
            snake.points[node] += 0.5 * shift_px * tangent(&before, node).perp();
        }
        for (node, gap_px) in gaps_px.into_iter().enumerate().filter(|gap| gap.1 != 0.0) {
            let scale = scales::nearest_index(&ridges.scales, WIDTH_PER_GAP * gap_px.abs() / WIDTH_PER_SIGMA);
            let sample = |at: Vec2| ridges.field.significance.sample(at);
            let significance = sample(before[node]).max(sample(snake.points[node]));
            ridges.mark(snake.points[node], tangent(&before, node), scale, significance);
        }
    }
}

/// For each of a snake's nodes, the signed distance along its normal to the paired ridge, or zero.
fn gaps_px(index: usize, snakes: &[Snake], vertices: &VertexIndex, ridges: &Ridges) -> Vec<f32> {
    let points = &snakes[index].points;
    let gap_px = |(node, sigma_px): (usize, f32)| {
        let (at, along) = (points[node], tangent(points, node));
        if ridges.evidence(at, along) < MIN_SIGNIFICANCE {
            return None;
        }
        let beside = vertices.near(at, APART_PX + APART_SIGMAS * sigma_px).filter(|other| {
            along.dot(other.at - at).abs() <= 0.6 * SPACING_PX
                && other.at.distance(at) > 1.5 * sigma_px
                && tangent(&snakes[other.line].points, other.index).dot(along).abs() > PARALLEL_COSINE
                && ridges.evidence(other.at, along) >= MIN_SIGNIFICANCE
        });
        let gaps_px = beside.map(|other| along.perp_dot(other.at - at));
        gaps_px
            .filter(|gap_px| is_one_line(at, gap_px * along.perp(), ridges))
            .min_by(|one, other| one.abs().total_cmp(&other.abs()))
    };
    let found: Vec<Option<f32>> = sigmas_px(points, ridges).into_iter().enumerate().map(gap_px).collect();
    let votes: Vec<f32> = found.iter().map(|gap| gap.map_or(0.0, f32::signum)).collect();
    let sizes: Vec<f32> = found.iter().map(|gap| gap.unwrap_or(0.0)).collect();
    let means = running_mean(&votes, VOTE_RADIUS).into_iter().zip(running_mean(&sizes, VOTE_RADIUS));
    means.map(|(vote, size)| if vote.abs() > MAJORITY { size / vote.abs() } else { 0.0 }).collect()
}

fn is_one_line(at: Vec2, to_other: Vec2, ridges: &Ridges) -> bool {
    let tone =
        |share: f32| scales::nearest(&ridges.scales, 0.15 * to_other.length()).sample(at + share * to_other);
    let (bottom, background) = (0.5 * (tone(0.0) + tone(1.0)), tone(-0.8).min(tone(1.8)));
    let depth = background - bottom;
    let share = if depth > INK_CONTRAST { INK_HIGHLIGHT_SHARE } else { HIGHLIGHT_SHARE };
    (tone(0.0) - tone(1.0)).abs() < MAX_DEPTH_DIFFERENCE * depth && tone(0.5) - bottom < share * depth
}
