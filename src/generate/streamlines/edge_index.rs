//! A spatial index of the polyline edges placed so far.

use kurbo::{Point, Vec2};

use super::curve::{Curve, Node, Scale};
use crate::curves::grid::Grid;
use crate::generate::field::Domain;

/// About 41 degrees. Two curves of a cross field are nearly parallel or nearly perpendicular.
const PARALLEL_COSINE: f64 = 0.75;

/// Identifies a node by its curve and its position along it, in steps.
#[derive(Clone, Copy, Debug)]
pub(super) struct NodeId {
    pub curve: usize,
    pub position: isize,
    pub family: usize,
}

impl NodeId {
    /// For the stages after placement, which ignore families.
    pub fn new(curve: usize, position: usize) -> Self {
        Self { curve, position: position as isize, family: 0 }
    }
}

/// A node, and the vector back to the previous node.
#[derive(Clone, Copy, Debug)]
pub(super) struct Edge {
    pub node: Node,
    pub back: Vec2,
    pub id: NodeId,
}

impl Edge {
    pub fn is_parallel_to(&self, tangent: Vec2) -> bool {
        self.node.tangent.dot(tangent).abs() > PARALLEL_COSINE
    }

    /// Whether it is on the curve of `id`, within `steps` of that node.
    pub fn is_within(&self, steps: usize, id: NodeId) -> bool {
        self.id.curve == id.curve && self.id.position.abs_diff(id.position) <= steps
    }
}

pub(super) struct EdgeIndex {
    bins: Grid<Vec<Edge>>,
    /// The bin of each edge in insertion order, for `truncate`.
    history: Vec<usize>,
    domain: Domain,
}

impl EdgeIndex {
    pub fn new(Scale { domain, min_gap_px, .. }: Scale) -> Self {
        let bins = domain.filled_grid(domain.cells(min_gap_px), Vec::new());
        Self { bins, history: Vec::new(), domain }
    }

    /// Indexes finished curves. A node's position is its index.
    pub fn of(curves: &[Curve], scale: Scale) -> Self {
        let mut edges = Self::new(scale);
        for (index, curve) in curves.iter().enumerate() {
            edges.add_all(&curve.nodes, NodeId::new(index, 0));
        }
        edges
    }

    pub fn add(&mut self, from: Point, node: Node, id: NodeId) {
        self.history.push(self.bins.insert(node.point, Edge { node, back: from - node.point, id }));
    }

    /// `first` is the id of the first node.
    pub fn add_all(&mut self, nodes: &[Node], first: NodeId) {
        for (index, &node) in nodes.iter().enumerate() {
            let id = NodeId { position: first.position + index as isize, ..first };
            self.add(nodes[index.saturating_sub(1)].point, node, id);
        }
    }

    pub fn count(&self) -> usize {
        self.history.len()
    }

    /// Removes all but the first `count` edges.
    pub fn truncate(&mut self, count: usize) {
        for bin in self.history.drain(count..) {
            self.bins.values[bin].pop();
        }
    }

    /// Every edge whose node is within the minimum gap of `point`, and some more, with the offset to that
    /// node.
    pub fn near(&self, point: Point) -> impl Iterator<Item = (Vec2, &Edge)> {
        self.bins.around(point).map(move |edge| (self.domain.offset(point, edge.node.point), edge))
    }

    /// The first crossing of the step from `from` to `to`, which belongs to `id`: the parameter along the
    /// step, and the curve that it crosses.
    pub fn crossing(&self, from: Point, to: Point, id: NodeId) -> Option<(f64, usize)> {
        let step = to - from;
        let crossings =
            self.near(from).filter(|(_, edge)| !edge.is_within(2, id)).filter_map(|(offset, edge)| {
                let turn = step.cross(edge.back);
                let shares = [offset.cross(edge.back) / turn, offset.cross(step) / turn];
                shares.iter().all(|share| (0.0..=1.0).contains(share)).then_some((shares[0], edge.id.curve))
            });
        crossings.min_by(|one, other| one.0.total_cmp(&other.0))
    }
}
