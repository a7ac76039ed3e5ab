//! Follows one streamline both ways from its seed, until it ends or closes.

use kurbo::Vec2;

use super::curve::{Curve, Node, OUTWARD, Scale};
use super::edge_index::{Edge, EdgeIndex, NodeId};
use crate::generate::field::Field;
use crate::{Progress, Result};

/// A curve ignores its own nodes within this many separations along it. A U-turn one separation wide is 1.57
/// long.
pub(super) const OWN_SEPARATIONS: f64 = 1.7;
/// A curve that comes back to within this many separations of its seed is a loop.
pub(super) const LOOP_MISS_SEPARATIONS: f64 = 0.7;
/// The closing error is blended out over at most this many separations.
const LOOP_BLEND_SEPARATIONS: f64 = 16.0;
/// The minimum length of a dangling curve, in separations. Parilov 2009, 5.1, step 1, drops shorter ones
/// afterwards. Never placing them leaves their room to others.
pub(super) const MIN_LENGTH_SEPARATIONS: f64 = 2.5;

/// Which curves a new one keeps its distance from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Obstacles {
    SameFamily,
    /// Any that are nearly parallel, of either family.
    Parallel,
}

pub(super) struct Tracer<'a> {
    pub field: &'a Field,
    pub scale: Scale,
    pub obstacles: Obstacles,
    /// The chance that a curve ends on one that it meets.
    pub stopping: f64,
    pub edges: EdgeIndex,
    pub random: &'a mut fastrand::Rng,
    pub progress: &'a Progress,
}

enum Ending {
    Open,
    OnCurve,
    Closed,
}

impl Tracer<'_> {
    /// The curve through `seed`, which is added to the index, or `None` if there is no room for one.
    pub fn trace(&mut self, seed: Node, id: NodeId) -> Result<Option<Curve>> {
        let own = self.scale.steps(OWN_SEPARATIONS);
        if self.is_blocked(seed, id, |edge| edge.is_within(own, id)) {
            return Ok(None);
        }
        let before = self.edges.count();
        self.edges.add(seed.point, seed, id);
        let (ahead, last) = self.follow(seed, id, 1)?;
        if matches!(last, Ending::Closed) {
            self.edges.truncate(before);
            self.edges.add_all(&ahead, id);
            return Ok(Some(Curve { nodes: ahead, is_closed: true, ..Curve::default() }));
        }
        let (behind, first) = self.follow(seed, id, 0)?;
        let nodes: Vec<Node> = behind[1..].iter().rev().chain(&ahead).copied().collect();
        let stops_on_curve = [first, last].map(|ending| matches!(ending, Ending::OnCurve));
        let curve = Curve { nodes, stops_on_curve, ..Curve::default() };
        let dangles = (0..2).any(|side| curve.dangles(side, self.field.domain()));
        if curve.nodes.len() <= self.scale.steps(if dangles { MIN_LENGTH_SEPARATIONS } else { 0.5 }) {
            self.edges.truncate(before);
            return Ok(None);
        }
        Ok(Some(curve))
    }

    /// The nodes from the seed to one end. Each takes up room on the page, so this cannot go on for ever.
    fn follow(&mut self, seed: Node, mut id: NodeId, side: usize) -> Result<(Vec<Node>, Ending)> {
        let (domain, own) = (self.field.domain(), self.scale.steps(OWN_SEPARATIONS));
        let (mut nodes, mut head, mut was_returning) = (vec![seed], seed, false);
        while domain.contains(head.point) {
            self.progress.check()?;
            let Some(next) = self.scale.advance(self.field, head, OUTWARD[side]) else { break };
            id.position += OUTWARD[side] as isize;
            let to_seed = domain.offset(next.point, seed.point);
            let is_returning = side == 1
                && to_seed.hypot() < 1.2 * self.scale.min_gap_px
                && to_seed.dot(seed.tangent) > 0.0
                && next.tangent.dot(seed.tangent) > 0.0;
            if is_returning
                && !was_returning
                && let Some(closed) = self.close(&nodes, id)
            {
                return Ok((closed, Ending::Closed));
            }
            was_returning = is_returning;
            if self.is_blocked(next, id, |edge| edge.is_within(own, id)) {
                break;
            }
            let stops = self.stopping > 0.0
                && self.edges.crossing(head.point, next.point, id).is_some()
                && self.random.f64() < self.stopping;
            self.edges.add(head.point, next, id);
            nodes.push(next);
            head = next;
            if stops {
                return Ok((nodes, Ending::OnCurve));
            }
        }
        Ok((nodes, Ending::Open))
    }

    fn is_blocked(&self, node: Node, id: NodeId, is_own: impl Fn(&Edge) -> bool) -> bool {
        let is_obstacle = |edge: &Edge| match self.obstacles {
            Obstacles::SameFamily => edge.id.family == id.family,
            Obstacles::Parallel => edge.is_parallel_to(node.tangent),
        };
        // Where curves end on each other, one that lies ahead is likely to be beyond where this one ends.
        let ahead_px = if self.stopping > 0.0 { self.scale.step_px } else { f64::INFINITY };
        let is_close = |offset: Vec2| {
            offset.hypot2() < self.scale.min_gap_px.powi(2) && offset.dot(node.tangent).abs() < ahead_px
        };
        self.edges
            .near(node.point)
            .any(|(offset, edge)| is_close(offset) && is_obstacle(edge) && !is_own(edge))
    }

    /// Closes `open`, which has come back near its seed: extends it until level with the seed, and blends out
    /// the remaining error. `None` if the error is large or there is no room.
    fn close(&self, open: &[Node], id: NodeId) -> Option<Vec<Node>> {
        let Scale { domain, min_gap_px, step_px } = self.scale;
        let mut head = *open.last()?;
        let goal = Node { point: domain.copy_near(open[0].point, head.point), ..open[0] };
        let mut nodes = open.to_vec();
        let left_px = |node: Node| (goal.point - node.point).dot(goal.tangent);
        for _ in 0..self.scale.steps(3.0) {
            if left_px(head) < 1.5 * step_px {
                break;
            }
            head = self.scale.advance(self.field, head, 1.0).filter(|next| domain.contains(next.point))?;
            nodes.push(head);
        }
        // The remaining arc is a little longer than its projection, so it takes a few steps to converge.
        let approach = |at: Node, _| {
            Scale { step_px: left_px(at).min(step_px), ..self.scale }.advance(self.field, at, 1.0)
        };
        let miss = goal.point - (0..4).try_fold(head, approach)?.point;
        let blended = nodes.len().min(self.scale.steps(LOOP_BLEND_SEPARATIONS));
        let blend_px = blended as f64 * step_px;
        if !(0.0..1.5 * step_px).contains(&left_px(head))
            || miss.hypot() > (LOOP_MISS_SEPARATIONS * min_gap_px).min(0.1 * blend_px)
        {
            return None;
        }
        let (count, own) = (nodes.len(), self.scale.steps(OWN_SEPARATIONS));
        for (index, node) in nodes.iter_mut().enumerate().skip(count - blended) {
            let t = 1.0 - (count - index) as f64 / blended as f64;
            node.point += t * t * (3.0 - 2.0 * t) * miss;
            node.tangent = (node.tangent + 6.0 * t * (1.0 - t) / blend_px * miss).normalize();
            let [this_lap, next_lap] =
                [0, count].map(|lap| NodeId { position: index as isize - lap as isize, ..id });
            if self
                .is_blocked(*node, id, |edge| edge.is_within(own, this_lap) || edge.is_within(own, next_lap))
            {
                return None;
            }
        }
        nodes.push(goal);
        Some(nodes)
    }
}
