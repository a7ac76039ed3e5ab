//! Distances along a surface, by fast marching with a virtual source (Novotni and Klein 2002). They are exact
//! wherever the surface unfolds flat.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use glam::{DVec2, DVec3};

use super::region::Region;

/// A vertex is visited again if its distance falls by more than this share of an edge.
const REVISIT_SHARE: f64 = 1e-3;

/// The point that a cell grows from.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub face: usize,
    pub position: DVec3,
}

/// For each vertex of a region.
pub(super) struct Distances {
    /// Infinite where it was not reached.
    pub values: Vec<f64>,
    pub reached: Vec<u32>,
}

impl Distances {
    pub fn new(region: &Region) -> Self {
        Self { values: vec![f64::INFINITY; region.vertex_count()], reached: Vec::new() }
    }

    /// Measures to the nearest of `sites`, and goes on from a vertex while its distance is below its `limit`.
    pub fn measure(&mut self, region: &Region, sites: &[Site], limit: impl Fn(u32) -> f64) {
        self.reached.drain(..).for_each(|vertex| self.values[vertex as usize] = f64::INFINITY);
        let mut queue = BinaryHeap::new();
        let offer = |all: &mut Self, queue: &mut BinaryHeap<_>, vertex: u32, distance: f64, slack: f64| {
            let before = all.values[vertex as usize];
            all.reached.extend(before.is_infinite().then_some(vertex));
            all.values[vertex as usize] = before.min(distance);
            // The bits of positive floats sort as the floats do.
            queue.extend(
                (distance < before - slack && distance < limit(vertex))
                    .then_some(Reverse((distance.to_bits(), vertex))),
            );
        };
        for site in sites {
            for (vertex, position) in
                region.corners[site.face].into_iter().zip(region.faces[site.face].positions)
            {
                offer(self, &mut queue, vertex, position.distance(site.position), 0.0);
            }
        }
        let mut visited_at = rustc_hash::FxHashMap::default();
        while let Some(Reverse((_, vertex))) = queue.pop() {
            let own = self.values[vertex as usize];
            if visited_at.insert(vertex, own) == Some(own) {
                continue;
            }
            for [(_, a), one, other] in region.around(vertex) {
                for ((known, b), (next, c)) in [(one, other), (other, one)] {
                    if self.values[next as usize] > 0.0 {
                        let (length, past_edge) =
                            (a.distance(c), across([a, b, c], [own, self.values[known as usize]]));
                        offer(
                            self,
                            &mut queue,
                            next,
                            past_edge.unwrap_or(own + length),
                            REVISIT_SHARE * length,
                        );
                    }
                }
            }
        }
    }
}

/// The distance at `c` from the point in the triangle's plane that lies so far from `a` and `b`, if the way leads
/// between those.
fn across([a, b, c]: [DVec3; 3], [to_a, to_b]: [f64; 2]) -> Option<f64> {
    let (along, length) = (b - a).normalize_and_length();
    let source_x = 0.5 * (length + (to_a * to_a - to_b * to_b) / length);
    let source = DVec2::new(source_x, -(to_a * to_a - source_x * source_x).sqrt());
    let target = DVec2::new((c - a).dot(along), (c - a).cross(along).length());
    let crossing = source.x + (target.x - source.x) * source.y / (source.y - target.y);
    (0.0..=length).contains(&crossing).then(|| source.distance(target))
}
