//! A streamline as a polyline, before fitting, and the lengths that govern its placement.

use kurbo::{Point, Vec2};

use crate::generate::field::{Domain, Field};

/// A curve ends where it would turn by more than 0.45 rad in a step. At the longest step that is a bend
/// narrower than the separation, which only happens at a singular point.
const MIN_COSINE: f64 = 0.9;
/// One step that turns by more than 0.15 rad is too coarse to keep a small loop closed.
const GENTLE_COSINE: f64 = 0.989;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub point: Point,
    /// A unit vector, towards the curve's last node.
    pub tangent: Vec2,
}

/// Nodes about a step apart. On a page that tiles they run on into its copies. Otherwise a curve that
/// reaches the edge has one node beyond it.
#[derive(Clone, Debug, Default)]
pub(super) struct Curve {
    pub nodes: Vec<Node>,
    /// The last node is then the first, or a copy of it.
    pub is_closed: bool,
    /// Whether the first and the last edge were made to cross another curve, to be trimmed to it later.
    pub stops_on_curve: [bool; 2],
    /// The curves on which the first and the last node lie.
    pub end_curves: [Option<usize>; 2],
}

impl Curve {
    /// The index of the first node for side 0, and of the last for side 1.
    pub fn end(&self, side: usize) -> usize {
        side * (self.nodes.len() - 1)
    }

    /// Whether an end lies on the page and meets nothing.
    pub fn dangles(&self, side: usize, domain: Domain) -> bool {
        !self.is_closed && !self.stops_on_curve[side] && domain.contains(self.nodes[self.end(side)].point)
    }
}

/// For each end, the sign of the direction that leads out of the curve.
pub(super) const OUTWARD: [f64; 2] = [-1.0, 1.0];

/// A page, and the lengths that placement uses on it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Scale {
    pub domain: Domain,
    /// The minimum distance between nodes: the separation, plus a margin for the edges and the fit.
    pub min_gap_px: f64,
    pub step_px: f64,
}

impl Scale {
    pub fn new(separation_px: f64, domain: Domain) -> Self {
        // A field on a grid has detail down to 1/256 of the page.
        let step_px = (separation_px / 5.0).min(domain.page.max_side() / 256.0);
        Self { domain, min_gap_px: 1.025 * separation_px, step_px }
    }

    /// The number of steps that cover this many separations.
    pub fn steps(self, separations: f64) -> usize {
        (separations * self.min_gap_px / self.step_px).ceil() as usize
    }

    /// The next node downstream if `sense` is 1, or upstream if it is -1. `None` at a singular point.
    pub fn advance(self, field: &Field, from: Node, sense: f64) -> Option<Node> {
        let step = |(point, tangent), px: f64, cosine| field.step(point, tangent, sense * px, cosine);
        let start = (from.point, from.tangent);
        let (point, tangent) = step(start, self.step_px, GENTLE_COSINE)
            .or_else(|| (0..4).try_fold(start, |at, _| step(at, self.step_px / 4.0, MIN_COSINE)))?;
        (tangent.dot(from.tangent) >= MIN_COSINE).then_some(Node { point, tangent })
    }
}
