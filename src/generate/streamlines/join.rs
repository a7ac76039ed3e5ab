//! Parilov 2009, 5.1, step 2: joins dangling ends that face each other.
//!
//! The thesis moves one curve over to the other. Here both are cut back and a smooth bridge spans the gap.

use kurbo::{CubicBez, ParamCurve, ParamCurveDeriv};

use super::curve::{Curve, Node, OUTWARD, Scale};
use super::edge_index::{EdgeIndex, NodeId};
use crate::{Progress, Result};

// All in separations.
const LONGEST_GAP: f64 = 3.0;
const MAX_SIDEWAYS: f64 = 1.1;
const CUT_BACK: f64 = 2.5;
/// How near a joined or extended curve may come to a parallel one.
pub(super) const CLEAN_UP_CLEARANCE: f64 = 0.55;

/// A curve and its side.
type End = (usize, usize);

struct Joiner<'a> {
    curves: &'a [Curve],
    scale: Scale,
    partners: Vec<[Option<End>; 2]>,
}

pub(super) fn join(curves: &[Curve], scale: Scale, progress: &Progress) -> Result<Vec<Curve>> {
    let mut joiner = Joiner { curves, scale, partners: vec![[None; 2]; curves.len()] };
    let mut edges = EdgeIndex::of(curves, scale);
    for (one, other) in joiner.facing_ends() {
        progress.check()?;
        if joiner.partners[one.0][one.1].is_none()
            && joiner.partners[other.0][other.1].is_none()
            && let Some(bridge) = joiner.clear_bridge(one, other, &edges)
        {
            edges.add_all(&bridge, NodeId::new(usize::MAX, 0));
            joiner.partners[one.0][one.1] = Some(other);
            joiner.partners[other.0][other.1] = Some(one);
        }
    }
    // Open chains are walked from an end. Whatever remains is a loop.
    let ends = (0..curves.len()).flat_map(|curve| [(curve, 0), (curve, 1)]);
    let starts = ends.clone().filter(|&(curve, side)| joiner.partners[curve][side].is_none()).chain(ends);
    let mut is_used = vec![false; curves.len()];
    Ok(starts.filter_map(|start| joiner.chain(start, &mut is_used)).collect())
}

impl Joiner<'_> {
    /// The node `steps` in from an end, heading out.
    fn inside(&self, (curve, side): End, steps: usize) -> Node {
        let node = self.curves[curve].nodes[self.curves[curve].end(side).abs_diff(steps)];
        Node { tangent: OUTWARD[side] * node.tangent, ..node }
    }

    fn cut_back(&self, curve: usize) -> usize {
        self.scale.steps(CUT_BACK).min(self.curves[curve].nodes.len() / 2 - 1)
    }

    /// Pairs of dangling ends that face each other, the best aligned first.
    fn facing_ends(&self) -> Vec<(End, End)> {
        let (domain, min_gap_px) = (self.scale.domain, self.scale.min_gap_px);
        let mut bins = domain.filled_grid(domain.cells(LONGEST_GAP * min_gap_px), Vec::new());
        let mut pairs = Vec::new();
        let ends = (0..self.curves.len()).flat_map(|curve| [(curve, 0), (curve, 1)]);
        for end in ends.filter(|&(curve, side)| self.curves[curve].dangles(side, domain)) {
            let tip = self.inside(end, 0);
            for &other in bins.around(tip.point) {
                let facing = self.inside(other, 0);
                let gap = domain.offset(tip.point, facing.point) / min_gap_px;
                let (ahead, sideways) = (gap.dot(tip.tangent), gap.cross(tip.tangent).abs());
                if tip.tangent.dot(facing.tangent) < -0.8
                    && (-1.0..LONGEST_GAP).contains(&ahead)
                    && sideways < MAX_SIDEWAYS
                {
                    pairs.push((ahead.abs() + 3.0 * sideways, end, other));
                }
            }
            bins.insert(tip.point, end);
        }
        pairs.sort_by(|one, other| one.0.total_cmp(&other.0));
        pairs.into_iter().map(|(_, end, other)| (end, other)).collect()
    }

    /// The nodes strictly between `from` and `to`, along a cubic with their tangents.
    fn bridge(&self, from: Node, to: Node) -> Vec<Node> {
        let length_px = from.point.distance(to.point);
        let handle_px = length_px / 3.0;
        let controls = [from.point + handle_px * from.tangent, to.point - handle_px * to.tangent];
        let cubic = CubicBez::new(from.point, controls[0], controls[1], to.point);
        let steps = (length_px / self.scale.step_px).ceil();
        let node =
            |t: f64| Node { point: cubic.eval(t), tangent: cubic.deriv().eval(t).to_vec2().normalize() };
        (1..steps as usize).map(|step| node(step as f64 / steps)).collect()
    }

    /// The bridge between two ends, if it is gentle and has room.
    fn clear_bridge(&self, one: End, other: End, edges: &EdgeIndex) -> Option<Vec<Node>> {
        let [from, to] = [one, other].map(|end| self.inside(end, self.cut_back(end.0)));
        let to = Node { point: self.scale.domain.copy_near(to.point, from.point), tangent: -to.tangent };
        let chord = (to.point - from.point).normalize();
        if !(chord.dot(from.tangent) > 0.9 && chord.dot(to.tangent) > 0.9) {
            return None;
        }
        let tips = [one, other].map(|(curve, side)| NodeId::new(curve, self.curves[curve].end(side)));
        let (own, clearance_px) =
            (self.scale.steps(CUT_BACK + 1.0), CLEAN_UP_CLEARANCE * self.scale.min_gap_px);
        let is_clear = |node: &Node| {
            let mut close =
                edges.near(node.point).filter(|(offset, _)| offset.hypot2() < clearance_px.powi(2));
            close.all(|(_, edge)| {
                !edge.is_parallel_to(node.tangent) || tips.iter().any(|&tip| edge.is_within(own, tip))
            })
        };
        Some(self.bridge(from, to)).filter(|bridge| bridge.iter().all(is_clear))
    }

    /// The curve that enters at `start` and runs on through every partner, unless it has been walked.
    fn chain(&self, start: End, is_used: &mut [bool]) -> Option<Curve> {
        if is_used[start.0] {
            return None;
        }
        let mut chain = Curve { is_closed: self.curves[start.0].is_closed, ..Curve::default() };
        chain.stops_on_curve[0] = self.curves[start.0].stops_on_curve[start.1];
        let mut entry = Some(start);
        while let Some((curve, side)) = entry {
            let is_back = std::mem::replace(&mut is_used[curve], true);
            let [skipped, spared] =
                [side, 1 - side].map(|side| self.partners[curve][side].map_or(0, |_| self.cut_back(curve)));
            let count = self.curves[curve].nodes.len();
            let mut nodes = (skipped..count - spared).map(|steps| self.inside((curve, side), steps));
            let first = nodes.next()?;
            let from = chain.nodes.last().copied();
            let placed =
                from.map_or(first.point, |from| self.scale.domain.copy_near(first.point, from.point));
            let onward =
                |node: Node| Node { point: node.point + (placed - first.point), tangent: -node.tangent };
            chain.nodes.extend(from.into_iter().flat_map(|from| self.bridge(from, onward(first))));
            chain.nodes.push(onward(first));
            if is_back {
                return Some(Curve { is_closed: true, ..chain });
            }
            chain.nodes.extend(nodes.map(onward));
            chain.stops_on_curve[1] = self.curves[curve].stops_on_curve[1 - side];
            entry = self.partners[curve][1 - side];
        }
        Some(chain)
    }
}
