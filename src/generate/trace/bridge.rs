//! Carries loose ends on: across a gap to another end, or to the line that they are about to meet.

use glam::Vec2;

use super::buckets::{Buckets, Vertex};
use super::plane::quantile;
use super::polyline::{self, SPACING_PX, ray_intersection, resampled, start_heading};
use super::ridges::Ridges;
use super::section::bare_points;
use super::snake::sigmas_px;
use super::web::{Arm, Web};

/// The longest gap between two ends: so many px and so many deviations.
const GAP_PX: f32 = 10.0;
const GAP_SIGMAS: f32 = 5.0;
/// From this significance to twice that, a line's ends come to be believed, and reach only this much as far.
const PLAIN_SIGNIFICANCE: f32 = 7.0;
const PLAIN_REACH: f32 = 0.7;
/// A way to the side of a line is this much dearer, as only one end vouches for it.
const SIDE_COST: f32 = 1.4;
/// Dearer by this much again for a plain line, which would show if it went on.
const PLAIN_SIDE_COST: f32 = 0.5;
/// What leaving an end's direction adds to a way's cost, times one less the cosine.
const TURN_COST: f32 = 2.0;
/// The most that both ends' turns may cost on a way over bare paper.
const SKIP_TURN: f32 = 0.3;
/// No way leaves an end at more than about 65 degrees.
const MIN_COSINE: f32 = 0.4;
/// The share of a way's cost that is waived where the picture shows a line under it.
const EVIDENCE_REBATE: f32 = 0.5;
const FULL_EVIDENCE: f32 = 2.0;
/// Two ends that differ by more than 60 degrees meet in a corner.
const CORNER_COSINE: f32 = 0.5;

struct Tail {
    arm: Arm,
    tip: Vec2,
    /// Out of the line, of unit length.
    heading: Vec2,
    sigma_px: f32,
    length_px: f32,
    /// From 0 for a line that fades into the grain, to 1 for one that could not hide there.
    plainness: f32,
}

struct Way {
    /// As a share of what the ends may spend.
    cost: f32,
    from: usize,
    /// The tail at which it arrives, if it is not the side of a line.
    to: Option<usize>,
    target: Vec2,
}

/// The web's lines and the bridges between them. `boldness` multiplies the longest gap.
pub(super) fn bridged(web: Web, ridges: &Ridges, boldness: f32) -> Vec<Vec<Vec2>> {
    let tails: Vec<Tail> = web
        .nodes
        .iter()
        .filter(|arms| arms.len() == 1)
        .map(|arms| Tail::new(&web, arms[0], ridges))
        .collect();
    let buckets = Buckets::new(web.chains.iter().map(|chain| chain.points.as_slice()));
    let tips = Buckets::new(tails.iter().map(|tail| std::slice::from_ref(&tail.tip)));
    let mut ways = Vec::new();
    for (from, tail) in tails.iter().enumerate() {
        // A short piece says little about where its line goes.
        let reach = boldness + tail.plainness * (PLAIN_REACH - boldness);
        let budget_px = (reach * (GAP_PX + GAP_SIGMAS * tail.sigma_px)).min(GAP_PX + tail.length_px);
        let crosses_paper =
            |target: Vec2| bare_points(&resampled(&[tail.tip, target]), ridges).contains(&true);
        let radius_px = budget_px / (1.0 - EVIDENCE_REBATE);
        for Vertex { line: to, at: target, .. } in tips.near(tail.tip, radius_px) {
            let other = &tails[to];
            let is_folded =
                other.arm.chain == tail.arm.chain && tail.length_px < 3.0 * tail.tip.distance(target);
            // Only a nearly straight stroke may skip over blank paper.
            if let (Some(turn), Some(other_turn)) = (tail.turn_to(target), other.turn_to(tail.tip))
                && !is_folded
                && (turn + other_turn < SKIP_TURN || !crosses_paper(target))
            {
                let cost = toll_px(ridges, tail.tip, target) * (1.0 + turn + other_turn) / budget_px;
                ways.push(Way { cost, from, to: Some(to), target });
            }
        }
        let tip_index = tail.arm.end * (web.chains[tail.arm.chain].points.len() - 1);
        let to_side = |vertex: Vertex| {
            let distance_px = vertex.at.distance(tail.tip);
            let along_px = vertex.index.abs_diff(tip_index) as f32 * SPACING_PX;
            if vertex.line == tail.arm.chain && along_px <= 3.0 * distance_px + 2.0 * SPACING_PX {
                return None;
            }
            Some((distance_px * (1.0 + 2.0 * tail.turn_to(vertex.at)?), vertex.at))
        };
        let nearest = buckets
            .near(tail.tip, radius_px)
            .filter_map(to_side)
            .min_by(|one, other| one.0.total_cmp(&other.0));

        if let Some((cost_px, target)) = nearest
            && !crosses_paper(target)
        {
            // The part of the way that lies within the other line is no gap.
            let open_share = (1.0 - 1.5 * ridges.sigma_px(target) / target.distance(tail.tip)).max(0.3);
            let rebate = toll_px(ridges, tail.tip, target) / target.distance(tail.tip);
            let weight = SIDE_COST * (1.0 + PLAIN_SIDE_COST * tail.plainness);
            let cost = weight * cost_px * open_share * rebate / budget_px;
            ways.push(Way { cost, from, to: None, target });
        }
    }
    ways.retain(|way| way.cost <= 1.0);
    // An end that finds its other half takes that, even if a line crosses in between.
    let rank = |way: &Way| if way.to.is_some() { 0.3 * way.cost } else { way.cost };
    ways.sort_by(|one, other| rank(one).total_cmp(&rank(other)));
    let (mut lines, mut is_taken) = (web.into_lines(), vec![false; tails.len()]);
    for Way { from, to, target, .. } in ways {
        if !is_taken[from] && to.is_none_or(|to| !is_taken[to]) {
            [from, to.unwrap_or(from)].into_iter().for_each(|tail| is_taken[tail] = true);
            let corner = to.and_then(|to| tails[from].corner_with(&tails[to]));
            let via = corner.unwrap_or(tails[from].tip);
            lines.extend([resampled(&[tails[from].tip, via]), resampled(&[via, target])]);
        }
    }
    lines
}

impl Tail {
    fn new(web: &Web, arm: Arm, ridges: &Ridges) -> Self {
        let points = web.outwards(arm);
        let sigma_px = sigmas_px(&points, ridges)[0];
        let heading = start_heading(&points, sigma_px);
        let near = points.iter().take(8 + 4 * sigma_px as usize);
        let mut significances: Vec<f32> =
            near.map(|&point| ridges.field.significance.sample(point)).collect();
        let plainness = (quantile(&mut significances, 0.5) / PLAIN_SIGNIFICANCE - 1.0).clamp(0.0, 1.0);
        Self { arm, tip: points[0], heading, sigma_px, length_px: polyline::length(&points), plainness }
    }

    /// The cost of turning towards a point, or `None` if it does not lie ahead.
    fn turn_to(&self, target: Vec2) -> Option<f32> {
        // Seen from a little way back, so that a tip's small sideways error is no great angle.
        let cosine = (target - self.tip + self.sigma_px * self.heading).normalize_or_zero().dot(self.heading);
        (cosine >= MIN_COSINE && target != self.tip)
            .then_some(TURN_COST * (1.0 + self.plainness) * (1.0 - cosine))
    }

    fn corner_with(&self, other: &Self) -> Option<Vec2> {
        let rays = [self, other].map(|tail| (tail.tip, tail.heading));
        ray_intersection(rays, 1.5 * other.tip.distance(self.tip))
            .filter(|_| -self.heading.dot(other.heading) < CORNER_COSINE)
    }
}

/// The length of a straight way, less the rebate for the evidence along it.
fn toll_px(ridges: &Ridges, from: Vec2, to: Vec2) -> f32 {
    const SAMPLES: usize = 8;
    let direction = (to - from).normalize_or(Vec2::X);
    let support = |sample: usize| {
        let at = from.lerp(to, (sample as f32 + 0.5) / SAMPLES as f32);
        (ridges.evidence(at, direction) / FULL_EVIDENCE).min(1.0)
    };
    from.distance(to) * (1.0 - EVIDENCE_REBATE * (0..SAMPLES).map(support).sum::<f32>() / SAMPLES as f32)
}
