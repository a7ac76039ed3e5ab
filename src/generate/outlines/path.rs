//! Lines and cubics through the knots of a loop.

use kurbo::simplify::SimplifyBezPath;
use kurbo::{BezPath, Vec2};

use super::joints::Knot;

/// A closed loop, or nothing if the knots are degenerate.
pub(super) fn through(knots: &[Knot], noise_px: f64) -> BezPath {
    let mut path = BezPath::new();
    if knots.is_empty() || !knots.iter().all(|it| (it.point + it.arriving + it.leaving).is_finite()) {
        return path;
    }
    let knot = |index: usize| knots[index % knots.len()];
    let is_break = |index: usize| {
        knot(index).is_corner() || knot(index).starts_line || knot(index + knots.len() - 1).starts_line
    };
    let first = (0..knots.len()).find(|&index| is_break(index)).unwrap_or(0);
    let (mut start, last) = (first, first + knots.len());
    path.move_to(knot(first).point);
    for end in (first + 1..=last).filter(|&end| end == last || is_break(end)) {
        if knot(start).starts_line {
            path.line_to(knot(end).point);
        } else {
            let run: Vec<Knot> = (start..=end).map(knot).collect();
            path.extend(smooth_curve(&run, noise_px).iter().skip(1));
        }
        start = end;
    }
    path.close_path();
    path
}

fn smooth_curve(knots: &[Knot], noise_px: f64) -> BezPath {
    let mut curve = BezPath::new();
    curve.move_to(knots[0].point);
    for [from, to] in knots.array_windows() {
        let chord = to.point - from.point;
        // The handles that make a circular arc.
        let handle = |tangent: Vec2| {
            let cosine = if chord.hypot2() > 0.0 { tangent.dot(chord.normalize()).max(0.0) } else { 0.0 };
            tangent * 2.0 * chord.hypot() / (3.0 * (1.0 + cosine))
        };
        curve.curve_to(from.point + handle(from.leaving), to.point - handle(to.arriving), to.point);
    }
    if knots.len() < 3 || is_circle(knots) {
        return curve;
    }
    let simple = kurbo::fit_to_bezpath_opt(&SimplifyBezPath::new(&curve), 2.0 * noise_px);
    if simple.is_finite() && simple.elements().len() < curve.elements().len() { simple } else { curve }
}

/// A circle is best left in its quarters.
fn is_circle(knots: &[Knot]) -> bool {
    let [first, _, opposite, _, _] = knots else { return false };
    let (centre, radius) = (first.point.midpoint(opposite.point), 0.5 * first.point.distance(opposite.point));
    knots.iter().all(|knot| (knot.point.distance(centre) - radius).abs() < 1e-6)
}
