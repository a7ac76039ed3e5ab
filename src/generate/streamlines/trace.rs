//! Follows one streamline both ways from its seed, until it ends or closes.

use kurbo::Vec2;

use super::crowd::{Crowd, Leg, Tag};
use super::curve::{Curve, Node, OUTWARD, Scale};
use crate::generate::field::Field;
use crate::{Progress, Result};

/// In separations. Half a circle of one separation across is 1.57 long, so a curve's own nodes are in its
/// way only from here on.
const OWN_STRETCH: f64 = 1.7;
/// A curve that comes back to within this many separations of its seed is a loop.
const LOOP_MISS: f64 = 0.7;
/// The miss is taken up over at most this many separations.
const LOOP_BLEND: f64 = 16.0;
/// Parilov 2009, 5.1, step 1, drops short hanging curves afterwards. Never placing them leaves their room
/// to others.
const SHORTEST: f64 = 2.5;

/// Which curves a new one keeps its distance from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rivals {
    SameFamily,
    /// Whichever run the same way.
    Parallel,
}

pub(super) struct Tracer<'a> {
    pub field: &'a Field,
    pub scale: Scale,
    pub rivals: Rivals,
    /// The chance that a curve ends on one that it meets.
    pub stopping: f64,
    pub crowd: Crowd,
    pub random: &'a mut fastrand::Rng,
    pub progress: &'a Progress,
}

enum Ending {
    Open,
    Landed,
    Closed,
}

impl Tracer<'_> {
    /// The curve through `seed`, which joins the crowd, or `None` if there is no room for one.
    pub fn trace(&mut self, seed: Node, tag: Tag) -> Result<Option<Curve>> {
        let own = self.scale.steps(OWN_STRETCH);
        if self.is_crowded(seed, tag, |leg| leg.is_within(own, tag)) {
            return Ok(None);
        }
        let before = self.crowd.count();
        self.crowd.add(seed.point, seed, tag);
        let (ahead, last) = self.follow(seed, tag, 1)?;
        if matches!(last, Ending::Closed) {
            self.crowd.truncate(before);
            self.crowd.add_all(&ahead, tag);
            return Ok(Some(Curve { nodes: ahead, is_closed: true, ..Curve::default() }));
        }
        let (behind, first) = self.follow(seed, tag, 0)?;
        let nodes: Vec<Node> = behind[1..].iter().rev().chain(&ahead).copied().collect();
        let has_landed = [first, last].map(|ending| matches!(ending, Ending::Landed));
        let curve = Curve { nodes, has_landed, ..Curve::default() };
        let hangs = (0..2).any(|side| curve.hangs(side, self.field.domain()));
        if curve.nodes.len() <= self.scale.steps(if hangs { SHORTEST } else { 0.5 }) {
            self.crowd.truncate(before);
            return Ok(None);
        }
        Ok(Some(curve))
    }

    /// The nodes from the seed to one end. Each takes up room on the page, so this cannot go on for ever.
    fn follow(&mut self, seed: Node, mut tag: Tag, side: usize) -> Result<(Vec<Node>, Ending)> {
        let (domain, own) = (self.field.domain(), self.scale.steps(OWN_STRETCH));
        let (mut nodes, mut head, mut was_returning) = (vec![seed], seed, false);
        while domain.holds(head.point) {
            self.progress.check()?;
            let Some(next) = self.scale.advance(self.field, head, OUTWARD[side]) else { break };
            tag.place += OUTWARD[side] as isize;
            let to_seed = domain.offset(next.point, seed.point);
            let is_returning = side == 1
                && to_seed.hypot() < 1.2 * self.scale.reach_px
                && to_seed.dot(seed.tangent) > 0.0
                && next.tangent.dot(seed.tangent) > 0.0;
            if is_returning
                && !was_returning
                && let Some(closed) = self.close(&nodes, tag)
            {
                return Ok((closed, Ending::Closed));
            }
            was_returning = is_returning;
            if self.is_crowded(next, tag, |leg| leg.is_within(own, tag)) {
                break;
            }
            let lands = self.stopping > 0.0
                && self.crowd.crossing(head.point, next.point, tag).is_some()
                && self.random.f64() < self.stopping;
            self.crowd.add(head.point, next, tag);
            nodes.push(next);
            head = next;
            if lands {
                return Ok((nodes, Ending::Landed));
            }
        }
        Ok((nodes, Ending::Open))
    }

    fn is_crowded(&self, node: Node, tag: Tag, is_own: impl Fn(&Leg) -> bool) -> bool {
        let is_rival = |leg: &Leg| match self.rivals {
            Rivals::SameFamily => leg.tag.family == tag.family,
            Rivals::Parallel => leg.is_parallel_to(node.tangent),
        };
        // Where curves end on each other, one that lies ahead is likely to be beyond where this one ends.
        let ahead_px = if self.stopping > 0.0 { self.scale.step_px } else { f64::INFINITY };
        let is_close = |offset: Vec2| {
            offset.hypot2() < self.scale.reach_px.powi(2) && offset.dot(node.tangent).abs() < ahead_px
        };
        self.crowd.near(node.point).any(|(offset, leg)| is_close(offset) && is_rival(leg) && !is_own(leg))
    }

    /// `open`, which has come back near its seed, as a loop: it runs on until level with the seed, and
    /// what it misses by is taken up smoothly before that. `None` if it misses by much or there is no room.
    fn close(&self, open: &[Node], tag: Tag) -> Option<Vec<Node>> {
        let (domain, Scale { reach_px, step_px }) = (self.field.domain(), self.scale);
        let mut head = *open.last()?;
        let goal = Node { point: domain.copy_near(open[0].point, head.point), ..open[0] };
        let mut nodes = open.to_vec();
        let left_px = |node: Node| (goal.point - node.point).dot(goal.tangent);
        for _ in 0..self.scale.steps(3.0) {
            if left_px(head) < 1.5 * step_px {
                break;
            }
            head = self.scale.advance(self.field, head, 1.0).filter(|next| domain.holds(next.point))?;
            nodes.push(head);
        }
        // The way left is a little longer than its projection, so it takes a few steps to use it up.
        let approach =
            |at: Node, _| Scale { step_px: left_px(at).min(step_px), reach_px }.advance(self.field, at, 1.0);
        let miss = goal.point - (0..4).try_fold(head, approach)?.point;
        let blended = nodes.len().min(self.scale.steps(LOOP_BLEND));
        let blend_px = blended as f64 * step_px;
        if !(0.0..1.5 * step_px).contains(&left_px(head))
            || miss.hypot() > (LOOP_MISS * reach_px).min(0.1 * blend_px)
        {
            return None;
        }
        let (count, own) = (nodes.len(), self.scale.steps(OWN_STRETCH));
        for (index, node) in nodes.iter_mut().enumerate().skip(count - blended) {
            let t = 1.0 - (count - index) as f64 / blended as f64;
            node.point += t * t * (3.0 - 2.0 * t) * miss;
            node.tangent = (node.tangent + 6.0 * t * (1.0 - t) / blend_px * miss).normalize();
            let [this_lap, next_lap] =
                [0, count].map(|lap| Tag { place: index as isize - lap as isize, ..tag });
            if self.is_crowded(*node, tag, |leg| leg.is_within(own, this_lap) || leg.is_within(own, next_lap))
            {
                return None;
            }
        }
        nodes.push(goal);
        Some(nodes)
    }
}
