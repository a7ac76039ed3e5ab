//! The curves placed so far, binned so that those near a point are quick to find.

use kurbo::{Point, Vec2};

use super::curve::{Curve, Node, Scale};
use crate::curves::grid::Grid;
use crate::generate::field::Domain;

/// About 41 degrees. Two curves of a cross field are nearly parallel or nearly perpendicular.
const PARALLEL_COSINE: f64 = 0.75;

/// Which node of which curve. Places count along the curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tag {
    pub curve: usize,
    pub place: isize,
    pub family: usize,
}

impl Tag {
    /// For the stages after placement, which ignore families.
    pub fn new(curve: usize, place: usize) -> Self {
        Self { curve, place: place as isize, family: 0 }
    }
}

/// A node, and the way back from it to the node that it was reached from.
#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub node: Node,
    pub back: Vec2,
    pub tag: Tag,
}

impl Leg {
    pub fn is_parallel_to(&self, tangent: Vec2) -> bool {
        self.node.tangent.dot(tangent).abs() > PARALLEL_COSINE
    }

    /// Whether it is on the curve of `tag`, within so many places of it.
    pub fn is_within(&self, places: usize, tag: Tag) -> bool {
        self.tag.curve == tag.curve && self.tag.place.abs_diff(tag.place) <= places
    }
}

pub(super) struct Crowd {
    bins: Grid<Vec<Leg>>,
    /// The bin of each leg, in the order in which they came.
    history: Vec<usize>,
    domain: Domain,
}

impl Crowd {
    pub fn new(domain: Domain, scale: Scale) -> Self {
        let bins = domain.filled_grid(domain.cells(scale.reach_px), Vec::new());
        Self { bins, history: Vec::new(), domain }
    }

    /// Finished curves, with each node's index as its place.
    pub fn of(curves: &[Curve], domain: Domain, scale: Scale) -> Self {
        let mut crowd = Self::new(domain, scale);
        for (index, curve) in curves.iter().enumerate() {
            crowd.add_all(&curve.nodes, Tag::new(index, 0));
        }
        crowd
    }

    pub fn add(&mut self, from: Point, node: Node, tag: Tag) {
        self.history.push(self.bins.insert(node.point, Leg { node, back: from - node.point, tag }));
    }

    /// `first` is the tag of the first node.
    pub fn add_all(&mut self, nodes: &[Node], first: Tag) {
        for (index, &node) in nodes.iter().enumerate() {
            let tag = Tag { place: first.place + index as isize, ..first };
            self.add(nodes[index.saturating_sub(1)].point, node, tag);
        }
    }

    pub fn count(&self) -> usize {
        self.history.len()
    }

    /// Forgets all but the first `count` legs.
    pub fn truncate(&mut self, count: usize) {
        for bin in self.history.drain(count..) {
            self.bins.values[bin].pop();
        }
    }

    /// Each leg whose node is within the reach of `point`, and some more, with the way to that node.
    pub fn near(&self, point: Point) -> impl Iterator<Item = (Vec2, &Leg)> {
        self.bins.around(point).map(move |leg| (self.domain.offset(point, leg.node.point), leg))
    }

    /// Where the step from `from` to `to`, which belongs to `tag`, first crosses a curve: the share of
    /// the step, and the curve.
    pub fn crossing(&self, from: Point, to: Point, tag: Tag) -> Option<(f64, usize)> {
        let way = to - from;
        let crossings =
            self.near(from).filter(|(_, leg)| !leg.is_within(2, tag)).filter_map(|(offset, leg)| {
                let turn = way.cross(leg.back);
                let shares = [offset.cross(leg.back) / turn, offset.cross(way) / turn];
                shares.iter().all(|share| (0.0..=1.0).contains(share)).then_some((shares[0], leg.tag.curve))
            });
        crossings.min_by(|one, other| one.0.total_cmp(&other.0))
    }
}
