//! Extends lines from their loose ends by beam search.
//!
//! The ridge filter uses a straight strip, so it misses a crack that zigzags or breaks up. Such a crack can
//! still be told from noise by starting on a known line. The search maximises a path's gain: the sum of its
//! steps' significances, minus the costs of their turns.

use glam::Vec2;
use rayon::prelude::*;

use super::label_grid::{LabelGrid, NodeId};
use super::plane::quantile;
use super::polyline::{SPACING_PX, nearest_from, resampled, start_heading, tangent};
use super::polyline_graph::PolylineGraph;
use super::progress_range::ProgressRange;
use super::prune::significance_for_score;
use super::ridges::Ridges;
use super::scales;
use super::section::{blank_points, depths};
use super::snake::sigmas_px;
use crate::Result;

/// A step is `STEP_PX + STEP_SIGMAS * sigma` long.
const STEP_PX: f32 = 1.0;
const STEP_SIGMAS: f32 = 1.5;
/// The turns that a step may take from the path's trend (its smoothed direction), in radians.
const TURNS: [f32; 7] = [0.0, 0.35, -0.35, 0.75, -0.75, 1.2, -1.2];
/// The costs of turning from the trend and from the last step, each times (1 - cosine).
const TREND_COST: f32 = 1.5;
const KINK_COST: f32 = 1.0;
/// The share of a step's direction that goes into the trend.
const TREND_RATE: f32 = 0.25;
/// A step gains its significance, capped at the maximum, minus the threshold.
const THRESHOLD: f32 = 1.5;
const MAX_SIGNIFICANCE: f32 = 4.0;
/// This share of the known line's contrast counts as noise, so that a path needs a similar contrast.
const CONTRAST_FLOOR_SHARE: f32 = 0.2;
/// A path is dropped when its gain falls this far below the best.
const MAX_LOSS: f32 = 10.0;
/// The minimum gain of an accepted path.
const MIN_GAIN: f32 = 3.0;
/// The bonuses for reaching another line's side or the border, and for reaching a loose end.
const ARRIVAL_GAIN: f32 = 4.0;
const END_TO_END_GAIN: f32 = 9.0;
/// The end of a salient line is probably real, so the bonuses fade out from this significance to twice this.
const SALIENT_SIGNIFICANCE: f32 = 6.0;
/// Converts a path's gain to the score that pruning uses.
const SCORE_PER_GAIN: f32 = 2.0;
/// A path reaches a loose end if it comes within this many points of it.
const END_POINTS: usize = 2;
/// A path may not return to its own line within `RETURN_PX + RETURN_SIGMAS * sigma` of its start.
const RETURN_PX: f32 = 30.0;
const RETURN_SIGMAS: f32 = 10.0;
/// The beam's width, and the longest path.
const BEAM_WIDTH: usize = 16;
const MAX_STEPS: usize = 120;

/// A loose end.
#[derive(Clone, Copy)]
struct Start {
    id: NodeId,
    heading: Vec2,
    sigma_px: f32,
    /// The line's contrast near the end.
    depth: f32,
}

#[derive(Clone, Copy)]
struct Step {
    at: Vec2,
    heading: Vec2,
    trend: Vec2,
    /// Summed over the path so far.
    gain: f32,
    previous: usize,
}

struct Path {
    start: Start,
    scale: usize,
    steps: Vec<Step>,
    /// Includes the arrival bonus.
    gain: f32,
}

/// What a step runs into.
enum Hit {
    Nothing,
    /// The line that the path started from.
    OwnLine,
    Line(NodeId),
}

/// The lines so far, and where they lie.
struct Lines {
    lines: Vec<Vec<Vec2>>,
    /// For each line's first and last point.
    is_loose: Vec<[bool; 2]>,
    labels: LabelGrid,
}

/// The graph's lines and their extensions. The extensions are also marked in `ridges`.
pub(super) fn followed(
    graph: PolylineGraph,
    ridges: &mut Ridges,
    progress: &ProgressRange,
) -> Result<Vec<Vec<Vec2>>> {
    let mut found = Lines { lines: Vec::new(), is_loose: Vec::new(), labels: LabelGrid::new(ridges.size()) };
    for chain in &graph.chains {
        found.add(chain.points.clone(), graph.degrees(chain).map(|degree| degree == 1), ridges);
    }
    let ends = (0..found.lines.len()).flat_map(|line| [(line, 0), (line, 1)]);
    let ends: Vec<(usize, usize)> = ends.filter(|&(line, end)| found.is_loose[line][end]).collect();
    let from_end =
        |(line, end)| progress.check().map(|()| found.best_path(found.start(line, end, ridges), ridges));
    let paths: Vec<Option<Path>> = ends.into_par_iter().map(from_end).collect::<Result<_>>()?;
    let mut paths: Vec<Path> = paths.into_iter().flatten().collect();
    paths.sort_by(|one, other| other.gain.total_cmp(&one.gain));
    for path in paths {
        found.add_path(&path, ridges);
    }
    Ok(found.lines)
}

/// A step this near to a line has met it.
fn reach_px(sigma_px: f32) -> f32 {
    1.0 + 1.5 * sigma_px
}

impl Lines {
    fn add(&mut self, points: Vec<Vec2>, is_loose: [bool; 2], ridges: &Ridges) {
        for (node, sigma_px) in sigmas_px(&points, ridges).into_iter().enumerate() {
            let id = NodeId { snake: self.lines.len(), node };
            self.labels.stamp(id, points[node], reach_px(sigma_px), 1.0);
        }
        self.lines.push(points);
        self.is_loose.push(is_loose);
    }

    fn point(&self, id: NodeId) -> Vec2 {
        self.lines[id.snake][id.node]
    }

    fn start(&self, line: usize, end: usize, ridges: &Ridges) -> Start {
        let mut inwards = self.lines[line].clone();
        let id = NodeId { snake: line, node: end * (inwards.len() - 1) };
        if end == 1 {
            inwards.reverse();
        }
        let sigma_px = sigmas_px(&inwards, ridges)[0];
        let heading = start_heading(&inwards, sigma_px);
        inwards.truncate(13);
        let depth = quantile(&mut depths(&inwards, &vec![sigma_px; inwards.len()], ridges), 0.6);
        Start { id, heading, sigma_px, depth }
    }

    /// The nearest point of the line that `at` lies on, if any.
    fn under(&self, at: Vec2) -> Option<NodeId> {
        let mut id = self.labels.label_at(at)?;
        id.node = nearest_from(&self.lines[id.snake], id.node, at);
        Some(id)
    }

    /// Which loose end (0 or 1) is at or next to a node, if any.
    fn loose_end(&self, id: NodeId) -> Option<usize> {
        let nodes_to = [id.node, self.lines[id.snake].len() - 1 - id.node];
        (0..2).find(|&end| self.is_loose[id.snake][end] && nodes_to[end] <= END_POINTS)
    }

    /// Whether a node is a loose end that points back along `heading`.
    fn is_facing(&self, id: NodeId, heading: Vec2) -> bool {
        let along = tangent(&self.lines[id.snake], id.node).dot(heading);
        self.loose_end(id).is_some_and(|end| [along, -along][end] > 0.0)
    }

    /// What a step to `at` hits, `run_px` along a path from `start`.
    fn hit_test(&self, start: &Start, at: Vec2, run_px: f32) -> Hit {
        let Some(id) = self.under(at) else { return Hit::Nothing };
        let (origin, reach_px) = (self.point(start.id), reach_px(start.sigma_px));
        let distance_px = self.point(id).distance(origin);
        let along_px = id.node.abs_diff(start.id.node) as f32 * SPACING_PX;
        let is_recent = id.snake == start.id.snake && along_px < RETURN_PX + RETURN_SIGMAS * start.sigma_px;
        if distance_px <= reach_px && run_px <= 2.0 * (reach_px + SPACING_PX) {
            // The path is still leaving its own end.
            Hit::Nothing
        } else if distance_px <= reach_px || is_recent {
            Hit::OwnLine
        } else {
            Hit::Line(id)
        }
    }

    /// Searches at the line's own scale and the next finer one, because a zigzag looks like a wide line.
    fn best_path(&self, start: Start, ridges: &Ridges) -> Option<Path> {
        let own = scales::nearest_index(&ridges.scales, start.sigma_px);
        let paths = (own.saturating_sub(1)..=own).filter_map(|scale| self.search(start, scale, ridges));
        paths.max_by(|one, other| one.gain.total_cmp(&other.gain))
    }

    fn search(&self, start: Start, scale: usize, ridges: &Ridges) -> Option<Path> {
        let step_px = STEP_PX + STEP_SIGMAS * ridges.scales[scale].sigma_px;
        let (at, heading, turns) = (self.point(start.id), start.heading, TURNS.map(Vec2::from_angle));
        let mut steps = vec![Step { at, heading, trend: heading, gain: 0.0, previous: 0 }];
        let (mut beam, mut best, mut peak) = (vec![0], (MIN_GAIN, 0), 0.0_f32);
        let bonus_weight =
            (2.0 - start.depth / (SALIENT_SIGNIFICANCE * ridges.point_noise(scale, at))).clamp(0.0, 1.0);
        let mut candidates: Vec<Step> = Vec::new();
        for count in 1..=MAX_STEPS {
            let Some(&leader) = beam.first() else { break };
            let noise = ridges.point_noise(scale, steps[leader].at).max(CONTRAST_FLOOR_SHARE * start.depth);
            for previous in beam.drain(..) {
                let from = steps[previous];
                candidates.extend(turns.iter().map(|turn| {
                    let heading = turn.rotate(from.trend);
                    let at = from.at + step_px * heading;
                    let significance = ridges.point_contrast(scale, at, heading) / noise;
                    let cost = THRESHOLD
                        + TREND_COST * (1.0 - turn.x)
                        + KINK_COST * (1.0 - heading.dot(from.heading));
                    let gain = from.gain + significance.clamp(0.0, MAX_SIGNIFICANCE) - cost;
                    Step { at, heading, trend: from.trend, gain, previous }
                }));
            }
            candidates.retain(|step| step.gain > peak - MAX_LOSS);
            candidates.sort_unstable_by(|one, other| other.gain.total_cmp(&one.gain));
            let first = steps.len();
            for mut step in candidates.drain(..) {
                let is_duplicate =
                    |other: &Step| other.at.distance_squared(step.at) < 0.25 * step_px * step_px;
                if steps.len() == first + BEAM_WIDTH || steps[first..].iter().any(is_duplicate) {
                    continue;
                }
                let bonus = match self.hit_test(&start, step.at, count as f32 * step_px) {
                    Hit::OwnLine => continue,
                    Hit::Line(id) if self.is_facing(id, step.heading) => Some(END_TO_END_GAIN),
                    Hit::Line(_) => Some(ARRIVAL_GAIN),
                    Hit::Nothing => (!ridges.contains(step.at)).then_some(ARRIVAL_GAIN),
                };
                step.trend = step.trend.lerp(step.heading, TREND_RATE).normalize();
                let total = step.gain + bonus_weight * bonus.unwrap_or(0.0);
                if total > best.0 {
                    best = (total, steps.len());
                }
                peak = peak.max(step.gain);
                beam.extend(bonus.is_none().then_some(steps.len()));
                steps.push(step);
            }
        }
        let back = std::iter::successors(Some(best.1), |&index| Some(steps[index].previous));
        let mut path: Vec<Step> = back.take_while(|&index| index > 0).map(|index| steps[index]).collect();
        path.reverse();
        (best.1 > 0).then_some(Path { start, scale, steps: path, gain: best.0 })
    }

    /// Adds a path up to the first line that it hits, which may have been added since the search.
    fn add_path(&mut self, path: &Path, ridges: &mut Ridges) {
        let start = path.start;
        let Some(own_end) = self.loose_end(start.id) else { return };
        let (mut points, mut arrival, mut gain) = (vec![self.point(start.id)], None, 0.0);
        let step_px = points[0].distance(path.steps[0].at);
        for (count, step) in (1..).zip(&path.steps) {
            let is_circling = |earlier: &Vec2| earlier.distance(step.at) < step_px;
            if points[..points.len().saturating_sub(4)].iter().any(is_circling) {
                break;
            }
            gain = step.gain;
            match self.hit_test(&start, step.at, count as f32 * step_px) {
                Hit::OwnLine => return,
                Hit::Line(id) => {
                    points.push(step.at);
                    arrival = Some(id);
                    break;
                }
                Hit::Nothing => points.push(step.at.clamp(Vec2::ZERO, ridges.size())),
            }
        }
        let joined_end = arrival.and_then(|id| Some((id.snake, self.loose_end(id)?)));
        if let Some(id) = arrival {
            let tip = joined_end.map(|(line, end)| end * (self.lines[line].len() - 1));
            points.push(self.point(NodeId { node: tip.unwrap_or(id.node), ..id }));
        }
        let points = resampled(&points);
        if blank_points(&points, ridges).contains(&true) {
            return;
        }
        for (line, end) in joined_end.into_iter().chain([(start.id.snake, own_end)]) {
            self.is_loose[line][end] = false;
        }
        let sigma_px = ridges.scales[path.scale].sigma_px;
        let score = SCORE_PER_GAIN * gain.max(0.0) / points.len() as f32;
        let significance = significance_for_score(score, sigma_px);
        for (node, &point) in points.iter().enumerate() {
            ridges.mark(point, tangent(&points, node), path.scale, significance);
        }
        self.add(points, [false, arrival.is_none()], ridges);
    }
}
