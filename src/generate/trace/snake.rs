//! One snake (an active contour), and the forces on it.

use glam::Vec2;

use super::banded::Banded;
use super::polyline::{self, SPACING_PX, running_mean, tangent};
use super::ridges::Ridges;

/// The membrane's weight, with gamma = 1.
const ALPHA: f32 = 0.2;
/// A snake smooths out bends shorter than about this many sigmas.
const STIFF_SIGMAS: f32 = 1.3;
/// The share of its distance to the crest that a node is pulled in one step.
const PULL: f32 = 0.7;
/// An end with less evidence than this has run off its line.
const MIN_EVIDENCE: f32 = 1.2;

/// Two or more nodes, about [`SPACING_PX`] apart.
#[derive(Clone, Default)]
pub(super) struct Snake {
    pub points: Vec<Vec2>,
    /// For each node, how many snakes have been merged there, counting itself.
    pub importance: Vec<f32>,
}

impl Snake {
    pub fn straight(middle: Vec2, direction: Vec2, half_length_px: f32) -> Self {
        let half = (half_length_px / SPACING_PX).round().max(1.0) as i32;
        let points: Vec<Vec2> =
            (-half..=half).map(|node| middle + node as f32 * SPACING_PX * direction).collect();
        Self { importance: vec![1.0; points.len()], points }
    }

    pub fn total_importance(&self) -> f32 {
        self.importance.iter().sum()
    }

    pub fn part(&self, nodes: std::ops::Range<usize>) -> Self {
        Self { points: self.points[nodes.clone()].to_vec(), importance: self.importance[nodes].to_vec() }
    }

    pub fn reverse(&mut self) {
        self.points.reverse();
        self.importance.reverse();
    }

    /// One step towards the crests. `pulls` are the links' forces on nodes. Returns how far the nodes
    /// moved across the snake, in sum.
    pub fn step(&mut self, ridges: &Ridges, pulls: &[(usize, Vec2)]) -> f32 {
        let sigmas = sigmas_px(&self.points, ridges);
        let tangents: Vec<Vec2> = (0..self.points.len()).map(|node| tangent(&self.points, node)).collect();
        let mut forces: Vec<Vec2> = (0..self.points.len())
            .map(|node| pull_to_crest(ridges, self.points[node], tangents[node], sigmas[node]))
            .collect();
        pulls.iter().for_each(|&(node, pull)| forces[node] += pull);
        let betas: Vec<f32> = sigmas.iter().map(|sigma| beta(STIFF_SIGMAS * sigma)).collect();
        let before = self.points.clone();
        self.advance(forces, &betas);
        (0..before.len()).map(|node| tangents[node].perp_dot(self.points[node] - before[node]).abs()).sum()
    }

    /// Parilov 2009, equation 1.14, with gamma = 1. The ends are also pulled outwards by as much as the
    /// membrane pulls them in, or a short snake would shrink to a point.
    pub fn advance(&mut self, mut forces: Vec<Vec2>, betas: &[f32]) {
        let last = self.points.len() - 1;
        forces[0] += ALPHA * (self.points[0] - self.points[1]);
        forces[last] += ALPHA * (self.points[last] - self.points[last - 1]);
        let sides =
            self.points.iter().zip(forces).map(|(point, force)| (*point + force).as_dvec2()).collect();
        self.points = Banded::of_snake(&vec![1.0; last + 1], ALPHA, betas).solve(sides);
    }

    /// Resampled evenly, without the ends that lie on no line. `None` if too little is left.
    pub fn trimmed(&self, ridges: &Ridges) -> Option<Self> {
        let is_on_line =
            |&node: &usize| ridges.evidence(self.points[node], tangent(&self.points, node)) >= MIN_EVIDENCE;
        let first = (0..self.points.len()).find(is_on_line)?;
        let last = (first + 2..self.points.len()).rfind(is_on_line)?;
        let place = |(segment, share): (usize, f32)| {
            let (from, to) = (first + segment, first + segment + 1);
            let importance = self.importance[from] + share * (self.importance[to] - self.importance[from]);
            (self.points[from].lerp(self.points[to], share), importance)
        };
        let (points, importance) =
            polyline::even_positions(&self.points[first..=last]).into_iter().map(place).unzip();
        Some(Self { points, importance })
    }
}

/// The thin-plate weight that smooths over `length_px`, with gamma = 1.
pub(super) fn beta(length_px: f32) -> f32 {
    (length_px / SPACING_PX).powi(4)
}

/// The scale of the line under each point, smoothed along it.
pub(super) fn sigmas_px(points: &[Vec2], ridges: &Ridges) -> Vec<f32> {
    let sigmas: Vec<f32> = points.iter().map(|&point| ridges.sigma_px(point)).collect();
    let mean = sigmas.iter().sum::<f32>() / sigmas.len() as f32;
    running_mean(&sigmas, (4.0 + 3.0 * mean / SPACING_PX) as usize)
}

/// The image force, across the snake only. It is the ridge measure's slope over its curvature, so that faint
/// and strong lines attract their snakes equally fast.
fn pull_to_crest(ridges: &Ridges, at: Vec2, tangent: Vec2, sigma_px: f32) -> Vec2 {
    let probe = (0.7 * sigma_px).max(1.0) * tangent.perp();
    let [left, middle, right] = [at - probe, at, at + probe].map(|at| ridges.field.height.sample(at));
    // Off the crest the curvature has the wrong sign; the bound then limits the step to one probe.
    let curvature = (2.0 * middle - left - right).max(0.5 * left.max(right).max(middle));
    let trust = (ridges.evidence(at, tangent) / MIN_EVIDENCE).clamp(0.2, 1.0);
    if curvature > 0.0 { PULL * trust * 0.5 * (right - left) / curvature * probe } else { Vec2::ZERO }
}
