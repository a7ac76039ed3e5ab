//! The integrals behind the potentials: how many pairs of points lie within a radius of each other.

use kurbo::Vec2;

use super::fibre::Fibre;

/// Below this sine, dividing by it would lose more digits than calling the fibres parallel does.
const PARALLEL_SINE: f64 = 1e-7;

/// The area of the (u, v) with u < v on one fibre that are less than `radius` apart.
///
/// Parilov 2009, Proposition 9, for a disc. Its rings are differences of discs, which folds the two
/// cases of equation 3.42 into one.
pub(super) fn within_one(length: f64, radius: f64) -> f64 {
    let radius = radius.min(length);
    radius * (length - radius / 2.0)
}

/// The area of the (u, v) for which `one` at u and `other` at v are less than `radius` apart.
///
/// Parilov 2009, equation 3.43. Proposition 10 says that this needs quadrature, but it is exact here: the
/// differences one(u) - other(v) fill a parallelogram, uniformly, with 1 / |sin| pairs per unit area, and the
/// part of a polygon within a disc is a sum over its edges.
pub(super) fn between_two(one: &Fibre, other: &Fibre, radius: f64) -> f64 {
    let sine = one.direction.cross(other.direction).abs();
    if sine < PARALLEL_SINE {
        return between_parallel(one, other, radius);
    }
    let ([a, b], [c, d]) = (one.ends, other.ends);
    let area = wedge(a - c, one.direction, one.length, radius)
        + wedge(b - c, -other.direction, other.length, radius)
        + wedge(b - d, -one.direction, one.length, radius)
        + wedge(a - d, other.direction, other.length, radius);
    area.abs() / sine
}

/// The signed area that the disc about the origin shares with the triangle of the origin and an edge.
fn wedge(start: Vec2, direction: Vec2, length: f64, radius: f64) -> f64 {
    let (height, from) = (start.cross(direction), start.dot(direction));
    let to = from + length;
    let half_chord = (radius * radius - height * height).max(0.0).sqrt();
    let (enters, leaves) = ((-half_chord).max(from).min(to), half_chord.max(from).min(to));
    // The parts of the edge outside the disc give sectors. Their angles add as complex numbers multiply.
    let turn = |s: f64, t: f64| if s < t { (height * height + s * t, height * (t - s)) } else { (1.0, 0.0) };
    let ((x0, y0), (x1, y1)) = (turn(from, enters), turn(leaves, to));
    let angle = (x0 * y1 + y0 * x1).atan2(x0 * x1 - y0 * y1);
    (height * (leaves - enters) + radius * radius * angle) / 2.0
}

/// The band |u - v| < half chord, cut to the rectangle of the two fibres' spans.
fn between_parallel(one: &Fibre, other: &Fibre, radius: f64) -> f64 {
    let middle = other.middle();
    let half_chord = (radius * radius - one.across(middle).powi(2)).max(0.0).sqrt();
    let (from, to) = (one.along(middle) - other.length / 2.0, one.along(middle) + other.length / 2.0);
    let corner = |side: f64| side.max(0.0).powi(2) / 2.0;
    let below = |gap: f64| {
        corner(gap + to) - corner(gap + from) - corner(gap + to - one.length)
            + corner(gap + from - one.length)
    };
    below(half_chord) - below(-half_chord)
}
