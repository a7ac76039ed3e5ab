//! Gap closing: bridges each loose end to another end, or to the side of a line ahead of it.

use glam::Vec2;

use super::plane::quantile;
use super::polyline::{self, SPACING_PX, ray_intersection, resampled, start_heading};
use super::polyline_graph::{Arm, PolylineGraph};
use super::ridges::Ridges;
use super::section::blank_points;
use super::snake::sigmas_px;
use super::vertex_index::{Vertex, VertexIndex};

/// The longest gap between two ends is `GAP_PX + GAP_SIGMAS * sigma`.
const GAP_PX: f32 = 10.0;
const GAP_SIGMAS: f32 = 5.0;
/// The end of a salient line is probably real, so its reach shrinks to `SALIENT_REACH` as the significance
/// rises from this value to twice this value.
const SALIENT_SIGNIFICANCE: f32 = 7.0;
const SALIENT_REACH: f32 = 0.7;
/// The cost factor for a bridge to the side of a line, which only one end supports.
const SIDE_COST: f32 = 1.4;
/// The extra cost for a salient line, which would be visible if it continued.
const SALIENT_SIDE_COST: f32 = 0.5;
/// The cost of turning away from an end's direction, times (1 - cosine).
const TURN_COST: f32 = 2.0;
/// The limit on the two ends' summed turn costs, for a bridge over blank paper.
const SKIP_TURN: f32 = 0.3;
/// A bridge leaves an end at no more than about 65 degrees.
const MIN_COSINE: f32 = 0.4;
/// The share of a bridge's cost that is waived where the image shows a line under it.
const EVIDENCE_DISCOUNT: f32 = 0.5;
const FULL_EVIDENCE: f32 = 2.0;
/// Two ends that differ by more than 60 degrees meet in a corner.
const CORNER_COSINE: f32 = 0.5;

struct LooseEnd {
    arm: Arm,
    tip: Vec2,
    /// A unit vector that points out of the line.
    heading: Vec2,
    sigma_px: f32,
    length_px: f32,
    /// From 0 for a line that fades into the noise, to 1 for one that stands well above it.
    salience: f32,
}

struct Bridge {
    /// Relative to the end's budget. Above 1 the bridge is rejected.
    cost: f32,
    from: usize,
    /// The loose end that it reaches, or `None` for the side of a line.
    to: Option<usize>,
    target: Vec2,
}

/// The graph's lines and the bridges between them. `gap_factor` multiplies the longest gap.
pub(super) fn bridged(graph: PolylineGraph, ridges: &Ridges, gap_factor: f32) -> Vec<Vec<Vec2>> {
    let loose_nodes = graph.nodes.iter().filter(|arms| arms.len() == 1);
    let ends: Vec<LooseEnd> = loose_nodes.map(|arms| LooseEnd::new(&graph, arms[0], ridges)).collect();
    let vertices = VertexIndex::new(graph.chains.iter().map(|chain| chain.points.as_slice()));
    let tips = VertexIndex::new(ends.iter().map(|end| std::slice::from_ref(&end.tip)));
    let mut bridges = Vec::new();
    for (from, end) in ends.iter().enumerate() {
        // A short piece says little about where its line goes.
        let reach = gap_factor + end.salience * (SALIENT_REACH - gap_factor);
        let budget_px = (reach * (GAP_PX + GAP_SIGMAS * end.sigma_px)).min(GAP_PX + end.length_px);
        let crosses_paper =
            |target: Vec2| blank_points(&resampled(&[end.tip, target]), ridges).contains(&true);
        let radius_px = budget_px / (1.0 - EVIDENCE_DISCOUNT);
        for Vertex { line: to, at: target, .. } in tips.near(end.tip, radius_px) {
            let other = &ends[to];
            let is_folded =
                other.arm.chain == end.arm.chain && end.length_px < 3.0 * end.tip.distance(target);
            // Only a nearly straight stroke may skip over blank paper.
            if let (Some(turn), Some(other_turn)) = (end.turn_to(target), other.turn_to(end.tip))
                && !is_folded
                && (turn + other_turn < SKIP_TURN || !crosses_paper(target))
            {
                let cost =
                    discounted_length_px(ridges, end.tip, target) * (1.0 + turn + other_turn) / budget_px;
                bridges.push(Bridge { cost, from, to: Some(to), target });
            }
        }
        let tip_index = end.arm.end * (graph.chains[end.arm.chain].points.len() - 1);
        let to_side = |vertex: Vertex| {
            let distance_px = vertex.at.distance(end.tip);
            let along_px = vertex.index.abs_diff(tip_index) as f32 * SPACING_PX;
            if vertex.line == end.arm.chain && along_px <= 3.0 * distance_px + 2.0 * SPACING_PX {
                return None;
            }
            Some((distance_px * (1.0 + 2.0 * end.turn_to(vertex.at)?), vertex.at))
        };
        let sides = vertices.near(end.tip, radius_px).filter_map(to_side);
        if let Some((cost_px, target)) = sides.min_by(|one, other| one.0.total_cmp(&other.0))
            && !crosses_paper(target)
        {
            // The part of the bridge inside the other line's width is not a gap.
            let open_share = (1.0 - 1.5 * ridges.sigma_px(target) / target.distance(end.tip)).max(0.3);
            let discount = discounted_length_px(ridges, end.tip, target) / target.distance(end.tip);
            let weight = SIDE_COST * (1.0 + SALIENT_SIDE_COST * end.salience);
            let cost = weight * cost_px * open_share * discount / budget_px;
            bridges.push(Bridge { cost, from, to: None, target });
        }
    }
    bridges.retain(|bridge| bridge.cost <= 1.0);
    // Prefer joining two ends, even if another line crosses between them.
    let rank = |bridge: &Bridge| if bridge.to.is_some() { 0.3 * bridge.cost } else { bridge.cost };
    bridges.sort_by(|one, other| rank(one).total_cmp(&rank(other)));
    let (mut lines, mut is_taken) = (graph.into_lines(), vec![false; ends.len()]);
    for Bridge { from, to, target, .. } in bridges {
        if !is_taken[from] && to.is_none_or(|to| !is_taken[to]) {
            [from, to.unwrap_or(from)].into_iter().for_each(|end| is_taken[end] = true);
            let corner = to.and_then(|to| ends[from].corner_with(&ends[to]));
            let via = corner.unwrap_or(ends[from].tip);
            lines.extend([resampled(&[ends[from].tip, via]), resampled(&[via, target])]);
        }
    }
    lines
}

impl LooseEnd {
    fn new(graph: &PolylineGraph, arm: Arm, ridges: &Ridges) -> Self {
        let points = graph.outwards(arm);
        let sigma_px = sigmas_px(&points, ridges)[0];
        let heading = start_heading(&points, sigma_px);
        let near = points.iter().take(8 + 4 * sigma_px as usize);
        let mut significances: Vec<f32> =
            near.map(|&point| ridges.field.significance.sample(point)).collect();
        let salience = (quantile(&mut significances, 0.5) / SALIENT_SIGNIFICANCE - 1.0).clamp(0.0, 1.0);
        Self { arm, tip: points[0], heading, sigma_px, length_px: polyline::length(&points), salience }
    }

    /// The cost of turning towards a point, or `None` if it does not lie ahead.
    fn turn_to(&self, target: Vec2) -> Option<f32> {
        // Measured from a little behind the tip, so that a small sideways error does not give a large angle.
        let cosine = (target - self.tip + self.sigma_px * self.heading).normalize_or_zero().dot(self.heading);
        (cosine >= MIN_COSINE && target != self.tip)
            .then_some(TURN_COST * (1.0 + self.salience) * (1.0 - cosine))
    }

    fn corner_with(&self, other: &Self) -> Option<Vec2> {
        let rays = [self, other].map(|end| (end.tip, end.heading));
        ray_intersection(rays, 1.5 * other.tip.distance(self.tip))
            .filter(|_| -self.heading.dot(other.heading) < CORNER_COSINE)
    }
}

/// The length of a straight bridge, discounted by the evidence along it.
fn discounted_length_px(ridges: &Ridges, from: Vec2, to: Vec2) -> f32 {
    const SAMPLES: usize = 8;
    let direction = (to - from).normalize_or(Vec2::X);
    let support = |sample: usize| {
        let at = from.lerp(to, (sample as f32 + 0.5) / SAMPLES as f32);
        (ridges.evidence(at, direction) / FULL_EVIDENCE).min(1.0)
    };
    from.distance(to) * (1.0 - EVIDENCE_DISCOUNT * (0..SAMPLES).map(support).sum::<f32>() / SAMPLES as f32)
}
