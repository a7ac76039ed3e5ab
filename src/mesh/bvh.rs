//! A bounding volume hierarchy over triangles: a bulk-loaded R-tree, searched by branch and bound.

use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree, RTreeNode, RTreeObject};

type Leaf<const N: usize> = GeomWithData<Rectangle<[f32; N]>, u32>;

/// Triangles in `N` dimensions, known by their indices.
#[derive(Debug)]
pub(super) struct Bvh<const N: usize>(RTree<Leaf<N>>);

impl<const N: usize> Bvh<N> {
    /// The corners must be finite.
    pub fn new(triangles: impl Iterator<Item = [[f32; N]; 3]>) -> Self {
        let leaf = |(index, corners)| Leaf::new(Rectangle::from_aabb(AABB::from_points(&corners)), index);
        Self(RTree::bulk_load((0..).zip(triangles).map(leaf).collect()))
    }

    /// The triangle of least `cost`, with that cost. Of equals it is the one with the lowest index.
    ///
    /// `lower_bound` takes a box's low and high corners, and is at most the cost of any triangle within.
    /// Either function gives `None` to rule its argument out.
    pub fn minimise(
        &self,
        lower_bound: impl Fn([f32; N], [f32; N]) -> Option<f64>,
        cost: impl Fn(u32) -> Option<f64>,
    ) -> Option<(f64, u32)> {
        let mut best: Option<(f64, u32)> = None;
        let mut stack = Vec::new();
        let mut opened = Some(self.0.root());
        loop {
            if let Some(parent) = opened.take() {
                let first = stack.len();
                for child in parent.children() {
                    let bounds = child.envelope();
                    stack.extend(lower_bound(bounds.lower(), bounds.upper()).map(|bound| (bound, child)));
                }
                // The most promising child is popped first, and its result prunes the others.
                stack[first..].sort_unstable_by(|one, other| other.0.total_cmp(&one.0));
            }
            match stack.pop() {
                None => return best,
                Some((bound, _)) if best.is_some_and(|(cost, _)| bound > cost) => {}
                Some((_, RTreeNode::Parent(parent))) => opened = Some(parent),
                Some((_, RTreeNode::Leaf(leaf))) => {
                    let found = cost(leaf.data).map(|cost| (cost, leaf.data));
                    best = found.filter(|&found| best.is_none_or(|best| found < best)).or(best);
                }
            }
        }
    }
}
