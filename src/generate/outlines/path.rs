//! Lines and cubics through the knots of a loop.

use std::ops::Range;

use kurbo::simplify::SimplifyBezPath;
use kurbo::{BezPath, CubicBez, ParamCurve, ParamCurveArclen, PathSeg, Vec2};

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
    if is_circle(knots) { curve } else { simplified(&curve, 2.0 * noise_px) }
}

/// Replaces each run of cubics by one, where one will do.
fn simplified(curve: &BezPath, tolerance_px: f64) -> BezPath {
    const MAX_RUN: usize = 10;
    let (source, cubics) = (SimplifyBezPath::new(curve), Vec::from_iter(curve.segments()));
    let as_one = |run: Range<usize>| {
        let [from, to] = [run.start, run.end].map(|index| index as f64 / cubics.len() as f64);
        // Just inside the run, as the tangent at its very end may be taken from beyond it.
        let (cubic, _) = kurbo::fit_to_cubic(&source, from + 1e-9..to - 1e-9, tolerance_px)?;
        // kurbo measures from the source only, and so misses a spike.
        let length_px: f64 = cubics[run.clone()].iter().map(|it| it.arclen(1e-3)).sum();
        let ends = CubicBez { p0: cubics[run.start].start(), p3: cubics[run.end - 1].end(), ..cubic };
        (cubic.arclen(1e-3) < length_px + 2.0 * tolerance_px).then_some((run.end, PathSeg::Cubic(ends)))
    };
    let (mut simple, mut start) = (Vec::new(), 0);
    while start < cubics.len() {
        let longest =
            (start + 2..=cubics.len().min(start + MAX_RUN)).rev().find_map(|end| as_one(start..end));
        let (end, cubic) = longest.unwrap_or((start + 1, cubics[start]));
        simple.push(cubic);
        start = end;
    }
    BezPath::from_path_segments(simple.into_iter())
}

/// A circle is best left in its quarters.
fn is_circle(knots: &[Knot]) -> bool {
    let [first, _, opposite, _, _] = knots else { return false };
    let (centre, radius) = (first.point.midpoint(opposite.point), 0.5 * first.point.distance(opposite.point));
    knots.iter().all(|knot| (knot.point.distance(centre) - radius).abs() < 1e-6)
}
