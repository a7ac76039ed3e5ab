//! Triangles over a base mesh, whose nodes are displaced from it.

use std::ops::{Add, Mul, Sub};

use glam::DVec3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    /// On the base mesh.
    pub base: DVec3,
    pub position: DVec3,
    pub height: f64,
    /// Whether it may never be removed.
    pub is_pinned: bool,
    /// While its cell is apart from the others, a bit for each side of that cell that it lies on.
    pub sides: u8,
}

impl Node {
    pub fn bare(base: DVec3, is_pinned: bool) -> Self {
        Self { base, position: base, height: 0.0, is_pinned, sides: 0 }
    }
}

/// A point of the true surface that is no longer a node. Errors are measured against these, so they do not add up.
#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub base: DVec3,
    pub position: DVec3,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Face {
    pub corners: [u32; 3],
    /// The facet of the base mesh that it lies on.
    pub facet: u32,
    /// Those whose bases it covers.
    pub samples: Vec<Sample>,
}

/// On each facet the faces' bases tile it, all wound as it is. So the whole has the base mesh's topology.
#[derive(Clone, Debug, Default)]
pub(super) struct Triangulation {
    pub nodes: Vec<Node>,
    pub faces: Vec<Face>,
}

impl Triangulation {
    #[inline]
    pub fn bases(&self, [a, b, c]: [u32; 3]) -> [DVec3; 3] {
        [self.nodes[a as usize].base, self.nodes[b as usize].base, self.nodes[c as usize].base]
    }

    #[inline]
    pub fn positions(&self, [a, b, c]: [u32; 3]) -> [DVec3; 3] {
        [self.nodes[a as usize].position, self.nodes[b as usize].position, self.nodes[c as usize].position]
    }

    /// Whether all three corners have exactly the same height.
    #[inline]
    pub fn is_level(&self, [a, b, c]: [u32; 3]) -> bool {
        let height = self.nodes[a as usize].height;
        height == self.nodes[b as usize].height && height == self.nodes[c as usize].height
    }
}

/// The weights of a triangle's corners, as an affine function of space.
#[derive(Clone, Copy, Debug)]
pub(super) struct Barycentric {
    origin: DVec3,
    gradients: [DVec3; 2],
}

impl Barycentric {
    #[inline]
    pub fn new([a, b, c]: [DVec3; 3]) -> Self {
        let normal = area_normal([a, b, c]);
        let normal = normal / normal.length_squared().max(f64::MIN_POSITIVE);
        Self { origin: a, gradients: [(c - a).cross(normal), normal.cross(b - a)] }
    }

    #[inline]
    pub fn weights(&self, point: DVec3) -> DVec3 {
        let offset = point - self.origin;
        let (second, third) = (offset.dot(self.gradients[0]), offset.dot(self.gradients[1]));
        DVec3::new(1.0 - second - third, second, third)
    }
}

/// Of several triangles, the one that holds `point` or misses it least.
#[inline]
pub(super) fn holder<T>(
    triangles: impl Iterator<Item = (T, Barycentric)>,
    point: DVec3,
) -> Option<(T, DVec3)> {
    let mut best: Option<(T, DVec3)> = None;
    for (triangle, frame) in triangles {
        let weights = frame.weights(point);
        if weights.min_element() >= 0.0 {
            return Some((triangle, weights));
        }
        if best.as_ref().is_none_or(|best| weights.min_element() > best.1.min_element()) {
            best = Some((triangle, weights));
        }
    }
    best
}

#[inline]
pub(super) fn mix<T>([a, b, c]: [T; 3], weights: DVec3) -> T
where
    T: Copy + Add<Output = T> + Sub<Output = T> + Mul<f64, Output = T>,
{
    a + (b - a) * weights.y + (c - a) * weights.z
}

/// Twice as long as the area is large.
#[inline]
pub(super) fn area_normal([a, b, c]: [DVec3; 3]) -> DVec3 {
    (b - a).cross(c - a)
}

#[inline]
pub(super) fn centroid([a, b, c]: [DVec3; 3]) -> DVec3 {
    (a + b + c) / 3.0
}

#[inline]
pub(super) fn longest_side([a, b, c]: [DVec3; 3]) -> f64 {
    a.distance_squared(b).max(b.distance_squared(c)).max(c.distance_squared(a)).sqrt()
}

#[inline]
pub(super) fn sides<T: Copy>([a, b, c]: [T; 3]) -> [[T; 2]; 3] {
    [[a, b], [b, c], [c, a]]
}

#[inline]
pub(super) fn undirected([start, end]: [u32; 2]) -> [u32; 2] {
    [start.min(end), start.max(end)]
}

/// Splits a triangle at the points that lie `along` each of its sides, in order. The first side is split first.
pub(super) fn split_sides([a, b, c]: [u32; 3], along: [&[u32]; 3], push: &mut impl FnMut([u32; 3])) {
    match along {
        [[], [], []] => push([a, b, c]),
        [[], second, third] => split_sides([b, c, a], [second, third, &[]], push),
        [first, second, third] => {
            let half = first.len() / 2;
            split_sides([a, first[half], c], [&first[..half], &[], third], push);
            split_sides([first[half], b, c], [&first[half + 1..], second, &[]], push);
        }
    }
}
