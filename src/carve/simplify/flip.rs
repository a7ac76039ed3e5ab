//! Swaps an edge for the other diagonal of its two faces.

use glam::DVec3;

use super::editor::{Editor, NEGLIGIBLE, NewFace};
use crate::carve::triangulation::area_normal;

const MAX_SWEEPS: usize = 8;

impl Editor<'_> {
    pub(super) fn flip_all(&mut self) {
        for _ in 0..MAX_SWEEPS {
            let mut has_flipped = false;
            for node in 0..self.stars.len() as u32 {
                if std::mem::take(&mut self.is_unsettled[node as usize]) {
                    for wing in self.wings(node) {
                        // An edge to a node that is still to come is tried from there.
                        let end = wing.ends[0];
                        has_flipped |=
                            (end < node || !self.is_unsettled[end as usize]) && self.flip(node, end, true);
                    }
                }
            }
            if !has_flipped {
                break;
            }
        }
    }

    /// Says whether it did. In a plane a flip `improves` the faces if it makes them Delaunay (Lawson 1977), and
    /// elsewhere if it takes a dent out (van Damme and Alboul 1995). Other flips must leave the surface as it is.
    pub(super) fn flip(&mut self, start: u32, end: u32, improves: bool) -> bool {
        let (Some((left, apex)), Some((right, other))) = (self.beside(start, end), self.beside(end, start))
        else {
            return false;
        };
        let (old, facet) = ([left, right], self.mesh.faces[left as usize].facet);
        if self.mesh.faces[right as usize].facet != facet {
            return false;
        }
        let (Some(on_old), Some(on_new)) = (
            self.crossing([start, end], [apex, other], facet),
            self.crossing([apex, other], [start, end], facet),
        ) else {
            return false;
        };
        let is_planar = on_old.1.position.distance(on_new.1.position) < NEGLIGIBLE * self.limit.error;
        let (new, thinnest) = (
            [[start, other, apex], [end, apex, other]].map(|corners| NewFace { corners, facet }),
            self.thinnest_of(&old),
        );
        let levels = [apex, other].map(|third| self.mesh.is_level([start, end, third]));
        let is_wanted = if is_planar {
            let [a, b, c, d] = [start, end, apex, other].map(|node| self.mesh.nodes[node as usize].base);
            let cotangent = |at: DVec3| (a - at).dot(b - at) / (a - at).cross(b - at).length();
            // A level sliver may go, since all that it covers is a line.
            (!improves || cotangent(c) + cotangent(d) < -1e-6)
                && (levels[0] == levels[1] || thinnest < self.thinnest)
        } else {
            improves
                && levels == [false; 2]
                && self.bending([other, end, apex, start]) < 0.98 * self.bending([start, other, end, apex])
        };
        if !is_wanted || new.iter().any(|face| self.width(face) < thinnest) {
            return false;
        }
        let placed = self.place(
            &old,
            &new,
            [on_old].into_iter(),
            if is_planar { f64::INFINITY } else { self.limit.error },
        );
        placed.map(|placed| self.replace(&old, &new, &placed)).is_ok()
    }

    /// The face that runs along an edge in this direction, and its third corner.
    fn beside(&self, from: u32, to: u32) -> Option<(u32, u32)> {
        self.stars[from as usize].iter().find_map(|&face| match self.mesh.faces[face as usize].corners {
            [a, b, c] | [c, a, b] | [b, c, a] if a == from && b == to => Some((face, c)),
            _ => None,
        })
    }

    /// The length times the fold of a quadrilateral's sides and of the diagonal from its first corner.
    fn bending(&self, [a, b, c, d]: [u32; 4]) -> f64 {
        let normal = |corners: [u32; 3]| area_normal(self.mesh.positions(corners)).normalize_or_zero();
        let length = |from: u32, to: u32| {
            self.mesh.nodes[from as usize].position.distance(self.mesh.nodes[to as usize].position)
        };
        let (first, second) = (normal([a, b, c]), normal([a, c, d]));
        let side = |(from, to, own): (u32, u32, DVec3)| {
            self.beside(to, from)
                .map_or(0.0, |(_, third)| length(from, to) * own.distance(normal([to, from, third])))
        };
        let sides = [(a, b, first), (b, c, first), (c, d, second), (d, a, second)];
        length(a, c) * first.distance(second) + sides.into_iter().map(side).sum::<f64>()
    }
}
