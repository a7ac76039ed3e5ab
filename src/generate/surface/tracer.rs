//! Follows a field on a model, crossing each triangle in one exact step (Reck and Greiner 2001, 9.3).
//!
//! In a triangle the weights w of its corners obey w' = M w, so w(t) = exp(t M) w(0). The paper takes that
//! from M's eigenvectors, and needs Runge-Kutta steps where two coincide. The series here has no such cases.
//! Near a critical point it would converge slowly, and there the triangle is crossed in several steps.

use glam::{DMat3, DVec3};

use super::field::{SurfaceField, nearest_turn};
use crate::mesh::{SurfacePoint, weights_in};

/// A step keeps t times M's eigenvalues below this, and the series to within 1e-9.
const MAX_GROWTH: f64 = 0.5;
const TERMS: usize = 10;
/// A line that must turn by more than 44 degrees to enter a triangle has met a singular point.
const MIN_TURN_COSINE: f64 = 0.72;
/// Having crossed this many edges on the spot, it is caught where two triangles' fields run into each other.
const MAX_STALLS: u32 = 8;
const MAX_STEPS: u32 = 1000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub at: SurfacePoint,
    /// A unit vector.
    pub heading: DVec3,
}

/// A point that moves along a line of the field.
#[derive(Clone)]
pub(crate) struct Tracer<'a> {
    field: &'a SurfaceField<'a>,
    triangle: u32,
    /// The triangle's corners and their vectors, as columns, and M.
    corners: DMat3,
    vectors: DMat3,
    matrix: DMat3,
    pub weights: DVec3,
}

impl<'a> Tracer<'a> {
    /// Along the direction of the field that is nearest to the node's. `None` where it has none.
    pub fn new(field: &'a SurfaceField, Node { at, heading }: Node) -> Option<Self> {
        let (mesh, own) = (&field.surface.mesh, field.in_triangle(at.triangle));
        let positions @ [a, b, c] = mesh.positions(at.triangle);
        let weights = weights_in(positions, at.position).max(DVec3::ZERO);
        let weights = weights / weights.element_sum();
        let vectors = nearest_turn(own * weights, heading, mesh.facing(at.triangle), field.is_cross) * own;
        let [x, y, z] = [0, 1, 2].map(|corner| weights_in(positions, a + vectors.col(corner)) - DVec3::X);
        let (corners, matrix) = (DMat3::from_cols(a, b, c), DMat3::from_cols(x, y, z));
        ((vectors * weights).length() > 1e-9).then_some(Self {
            field,
            triangle: at.triangle,
            corners,
            vectors,
            matrix,
            weights,
        })
    }

    pub fn node(&self) -> Node {
        let at = SurfacePoint { triangle: self.triangle, position: self.corners * self.weights };
        Node { at, heading: (self.vectors * self.weights).normalize_or_zero() }
    }

    /// Goes on by about `length`. `None` at a border or a singular point.
    pub fn advance(&mut self, mut length: f64) -> Option<Node> {
        let (surface, mut stalls) = (self.field.surface, 0);
        for _ in 0..MAX_STEPS {
            let trace = |matrix: DMat3| matrix.x_axis.x + matrix.y_axis.y + matrix.z_axis.z;
            let growth = trace(self.matrix).abs() + trace(self.matrix * self.matrix).abs().sqrt();
            let (start, wanted) =
                (self.corners * self.weights, length / (self.vectors * self.weights).length());
            let time = wanted.min(MAX_GROWTH / growth);
            let exit;
            (self.weights, exit) = step(self.matrix * time, self.weights)?;
            let Node { mut at, heading } = self.node();
            let moved = at.position.distance(start);
            length -= moved;
            let Some(corner) = exit else {
                if time == wanted || length <= 0.0 {
                    return Some(Node { at, heading });
                }
                continue;
            };
            let (triangle, _, heading) = surface.cross(at.triangle, corner, heading)?;
            (at.triangle, stalls) = (triangle, if moved < 1e-9 { stalls + 1 } else { 0 });
            if stalls > MAX_STALLS {
                (at, length) = (surface.walk(at, length * heading), 0.0);
            }
            *self = Self::new(self.field, Node { at, heading })
                .filter(|next| next.node().heading.dot(heading) > MIN_TURN_COSINE)?;
            if length <= 0.0 {
                return Some(self.node());
            }
        }
        None
    }
}

/// Follows w' = `matrix` w for a time of 1, or until a weight falls below zero. Returns the weights, and that one.
fn step(matrix: DMat3, weights: DVec3) -> Option<(DVec3, Option<usize>)> {
    let mut terms = [weights; TERMS];
    (1..TERMS).for_each(|power| terms[power] = matrix * terms[power - 1] / power as f64);
    let at = |time: f64| terms.iter().rev().fold(DVec3::ZERO, |sum, term| sum * time + term);
    let (mut end, mut time, mut exit) = (at(1.0), 1.0, None);
    for corner in 0..3 {
        if end[corner] < -1e-12 {
            // From the step's end: Newton's method from its start would find the edge that it came in by.
            let latest = time;
            for _ in 0..8 {
                let next = (time - end[corner] / (matrix * end)[corner].min(-1e-300)).clamp(0.0, latest);
                (time, end, exit) = (next, at(next), Some(corner));
                if end[corner].abs() < 1e-12 || end[corner] > 0.0 && (matrix * end)[corner] >= 0.0 {
                    break;
                }
            }
        }
    }
    end.is_finite().then_some((end, exit))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_step_ends_where_the_closed_form_meets_the_edge() {
        // The triangle (0, 0), (1, 0), (0, 1) under a turn about its first corner, which takes x to y.
        let turn = DMat3::from_cols(DVec3::ZERO, DVec3::new(-1.0, 0.0, 1.0), DVec3::new(1.0, -1.0, 0.0));
        let on_circle = |angle: f64| {
            DVec3::new(1.0 - 0.6 * (angle.cos() + angle.sin()), 0.6 * angle.cos(), 0.6 * angle.sin())
        };
        let (within, exit) = step(turn * 0.5, on_circle(0.0)).unwrap();
        assert!(within.abs_diff_eq(on_circle(0.5), 1e-9) && exit.is_none());
        let (end, exit) = step(turn * 0.5, on_circle(1.3)).unwrap();
        assert!(end.abs_diff_eq(on_circle(std::f64::consts::FRAC_PI_2), 1e-9) && exit == Some(1));
    }
}
