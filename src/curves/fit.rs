//! Turns cubics into quadratics with continuous tangents.
//!
//! Each quadratic has the end points and end tangents of a piece of the cubic. kurbo's
//! `approx_spline` bounds the error between points of equal parameter, which mostly lies along the
//! curve, and does not bound the tangent; here both are measured across the curve.

use kurbo::{CubicBez, Line, ParamCurve, ParamCurveDeriv, PathSeg, Point, QuadBez, Vec2};

use super::Segment;

/// 0.05 degrees, a tenth of what the encoder leaves to interpolation.
const TANGENT_TOLERANCE_RAD: f64 = 0.05 * std::f64::consts::PI / 180.0;
/// Curvature is unbounded at a cusp, so splitting stops at this fraction of the cubic's size.
const SMALLEST_PIECE: f64 = 1e-4;
/// As a share of the coordinates. A piece of a few steps of double precision does not shrink when split.
const ROUNDING: f64 = 64.0 * f64::EPSILON;
/// The position error peaks in the middle of an arc and off it near an inflection; the tangent
/// error peaks near the fifths, or closer to an end that has no handle.
const PROBES: [f64; 7] = [0.06, 0.21, 0.35, 0.5, 0.65, 0.79, 0.94];
/// Leaves room for peaks between the probes.
const PROBED_SHARE: f64 = 0.9;

/// Lines and quadratics within `tolerance_px` of `curves`. Curves of no length give nothing.
pub(crate) fn segments(curves: impl IntoIterator<Item = PathSeg>, tolerance_px: f64) -> Vec<Segment> {
    let mut out = Vec::new();
    for curve in curves {
        match curve {
            PathSeg::Line(line) => push_line(line, &mut out),
            PathSeg::Quad(quad) if !is_straight(quad.raise(), tolerance_px) => out.push(Segment::Quad(quad)),
            _ => push_cubic(curve.to_cubic(), tolerance_px, &mut out),
        }
    }
    out
}

fn push_line(line: Line, out: &mut Vec<Segment>) {
    if line.p0 != line.p1 {
        out.push(Segment::Line(line));
    }
}

fn push_cubic(mut cubic: CubicBez, tolerance_px: f64, out: &mut Vec<Segment>) {
    // Neighbouring regions run along their border in opposite directions and must agree on it.
    if (cubic.p3.x, cubic.p3.y) < (cubic.p0.x, cubic.p0.y) {
        let first = out.len();
        push_cubic(PathSeg::Cubic(cubic).reverse().to_cubic(), tolerance_px, out);
        out[first..].reverse();
        out[first..].iter_mut().for_each(|segment| *segment = reversed(*segment));
        return;
    }
    let rounding_px = ROUNDING * cubic.p0.to_vec2().length();
    let smallest_px = tolerance_px.min(SMALLEST_PIECE * reach(cubic).length()).max(rounding_px);
    // A handle this short is rounding noise, and would put a hook on the end.
    if cubic.p1.distance(cubic.p0) < smallest_px {
        cubic.p1 = cubic.p0;
    }
    if cubic.p2.distance(cubic.p3) < smallest_px {
        cubic.p2 = cubic.p3;
    }
    if is_straight(cubic, tolerance_px) {
        split_at(cubic, turning_points(cubic), |piece| push_line(Line::new(piece.p0, piece.p3), out));
    } else if excess(cubic, tolerance_px) <= 1.0 {
        push_curved(cubic, tolerance_px, smallest_px, out);
    } else {
        let inflections = cubic.inflections().into_iter().filter(|t| (0.01..0.99).contains(t));
        split_at(cubic, inflections, |piece| push_curved(piece, tolerance_px, smallest_px, out));
    }
}

fn push_curved(cubic: CubicBez, tolerance_px: f64, smallest_px: f64, out: &mut Vec<Segment>) {
    let excess = excess(cubic, tolerance_px);
    let is_tiny = reach(cubic).length() <= smallest_px;
    match tangent_quad(cubic) {
        Some(quad) if excess <= 1.0 || is_tiny => out.push(Segment::Quad(quad)),
        None if is_tiny || is_flat(cubic, tolerance_px) => push_line(Line::new(cubic.p0, cubic.p3), out),
        _ => {
            let pieces = if excess.is_finite() { excess.ceil() } else { 2.0 };
            let t = (pieces / 2.0).floor() / pieces;
            split_at(cubic, [t], |piece| push_curved(piece, tolerance_px, smallest_px, out));
        }
    }
}

/// Visits the pieces between the ascending parameters `cuts`. They share their ends exactly.
fn split_at(cubic: CubicBez, cuts: impl IntoIterator<Item = f64>, mut visit: impl FnMut(CubicBez)) {
    let (mut from, mut start) = (0.0, cubic.p0);
    for to in cuts.into_iter().chain([1.0]) {
        let mut piece = cubic.subsegment(from..to);
        piece.p0 = start;
        if to == 1.0 {
            piece.p3 = cubic.p3;
            if cubic.p2 == cubic.p3 {
                piece.p2 = cubic.p3;
            }
        }
        visit(piece);
        (from, start) = (to, piece.p3);
    }
}

/// The quadratic with the cubic's ends and end tangents, if the tangents meet between the ends.
fn tangent_quad(cubic: CubicBez) -> Option<QuadBez> {
    let CubicBez { p0, p1, p2, p3 } = cubic;
    let leaving = if p1 == p0 { p2 - p0 } else { p1 - p0 };
    let arriving = if p2 == p3 { p3 - p1 } else { p3 - p2 };
    let (chord, turn) = (p3 - p0, leaving.cross(arriving));
    let (ahead, behind) = (chord.cross(arriving) / turn, leaving.cross(chord) / turn);
    let is_between = ahead > 0.0 && behind > 0.0 && leaving.dot(arriving) > 0.0 && ahead.is_finite();
    is_between.then(|| QuadBez::new(p0, p0 + ahead * leaving, p3))
}

/// About how many quadratics the cubic needs: at most 1 if its `tangent_quad` will do.
fn excess(cubic: CubicBez, tolerance_px: f64) -> f64 {
    let Some(quad) = tangent_quad(cubic) else { return f64::INFINITY };
    let velocity = cubic.deriv();
    let (mut offset_px, mut slope) = (0.0_f64, 0.0_f64);
    for t in PROBES {
        let point = cubic.eval(t);
        let foot = foot(quad, point);
        let (fitted, true_tangent) = (quad.deriv().eval(foot).to_vec2(), velocity.eval(t).to_vec2());
        offset_px = offset_px.max((point - quad.eval(foot)).length());
        slope = slope.max(fitted.cross(true_tangent).abs() / fitted.dot(true_tangent).max(f64::MIN_POSITIVE));
    }
    // The errors fall with the fourth and the third power of a piece's length.
    let for_position = (offset_px / (PROBED_SHARE * tolerance_px)).sqrt().sqrt();
    for_position.max((slope.atan() / (PROBED_SHARE * TANGENT_TOLERANCE_RAD)).cbrt())
}

/// The parameter of the point of a `tangent_quad` that is nearest to a `point` close to it. Solving the cubic
/// equation would take most of the time of reading a drawing.
fn foot(quad: QuadBez, point: Point) -> f64 {
    // The quadratic turns less than a right angle, so it passes each level along its chord once.
    let chord = quad.p2 - quad.p0;
    let [leg, level] = [quad.p1, point].map(|to| (to - quad.p0).dot(chord) / chord.hypot2());
    let level = level.clamp(0.0, 1.0);
    let t = level / (leg + (leg * leg + (1.0 - 2.0 * leg) * level).max(0.0).sqrt());
    let step = |t: f64| {
        let tangent = quad.deriv().eval(t).to_vec2();
        (t + (point - quad.eval(t)).dot(tangent) / tangent.hypot2()).clamp(0.0, 1.0)
    };
    step(step(t))
}

/// From the start to the control point farthest from it.
fn reach(cubic: CubicBez) -> Vec2 {
    let longer = |a: Vec2, b: Vec2| if b.hypot2() > a.hypot2() { b } else { a };
    longer(longer(cubic.p3 - cubic.p0, cubic.p2 - cubic.p0), cubic.p1 - cubic.p0)
}

/// Whether the cubic keeps to one line, perhaps running back along it.
fn is_straight(cubic: CubicBez, tolerance_px: f64) -> bool {
    let axis = reach(cubic);
    let allowed_px = tolerance_px.min(TANGENT_TOLERANCE_RAD * axis.length() / 4.0);
    [cubic.p1, cubic.p2, cubic.p3]
        .iter()
        .all(|&p| axis.cross(p - cubic.p0).abs() <= allowed_px * axis.length())
}

/// Whether the chord can stand in for the cubic.
fn is_flat(cubic: CubicBez, tolerance_px: f64) -> bool {
    is_straight(cubic, tolerance_px) && turning_points(cubic).next().is_none()
}

/// Where a straight cubic turns back.
fn turning_points(cubic: CubicBez) -> impl Iterator<Item = f64> {
    let axis = reach(cubic);
    let [a, b, c] = [cubic.p1 - cubic.p0, cubic.p2 - cubic.p1, cubic.p3 - cubic.p2].map(|leg| leg.dot(axis));
    let speed = polycool::Quadratic::new([a, 2.0 * (b - a), a - 2.0 * b + c]);
    // The speed is zero at an end without a handle, and rounding moves that root inwards.
    speed.roots().into_iter().filter(|t| (1e-6..1.0 - 1e-6).contains(t))
}

pub(super) fn reversed(segment: Segment) -> Segment {
    match segment {
        Segment::Line(line) => Segment::Line(line.reversed()),
        Segment::Quad(quad) => Segment::Quad(QuadBez::new(quad.p2, quad.p1, quad.p0)),
    }
}
