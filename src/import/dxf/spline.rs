//! DXF splines as cubics: rational B-splines of any degree, and splines through fit points.

use glam::DVec3;
use kurbo::{BezPath, CubicBez, ParamCurve, PathEl, Point, Rect, Vec2};

use crate::curves::MAX_SEGMENTS;

/// As a share of the control polygon's size.
const ACCURACY: f64 = 1e-7;
/// Far above what CAD programs write; a point costs its square.
const MAX_DEGREE: usize = 32;
/// The error falls sixteenfold with each halving, so only extreme weights come near this.
const MAX_HALVINGS: u32 = 10;
/// Each sweep at least halves the error, so this many reach double precision.
const RELAXATION_SWEEPS: usize = 52;

/// `None` if the counts, knots or weights do not make a spline. Missing `weights` are 1.
pub(super) fn nurbs(degree: usize, points: &[Point], weights: &[f64], knots: &[f64]) -> Option<BezPath> {
    // A factor that all weights share cancels, even a negative one.
    let sign = weights.first().map_or(1.0, |weight| weight.signum());
    let is_valid = (1..=MAX_DEGREE).contains(&degree)
        && points.len() > degree
        && knots.len() == points.len() + degree + 1
        && knots.is_sorted()
        && weights.iter().all(|&weight| weight * sign > 0.0);
    if !is_valid {
        return None;
    }
    // Relative to one point, since survey coordinates would swamp the accuracy with rounding.
    let origin = points[0].to_vec2();
    let weighted = |(point, weight): (&Point, &f64)| {
        DVec3::new(point.x - origin.x, point.y - origin.y, 1.0) * weight.abs()
    };
    let homogeneous: Vec<_> =
        points.iter().zip(weights.iter().chain(std::iter::repeat(&1.0))).map(weighted).collect();
    let bounds = points.iter().fold(Rect::from_points(points[0], points[0]), |bounds, &p| bounds.union_pt(p));
    let mut path = BezPath::new();
    for first in 0..points.len() - degree {
        let span =
            Span { points: &homogeneous[first..=first + degree], knots: &knots[first..=first + 2 * degree] };
        let (from, to) = (span.knots[degree], span.knots[degree + 1]);
        // A path past the limit is refused whatever follows.
        if from < to && path.elements().len() <= MAX_SEGMENTS + 1 {
            if path.elements().is_empty() {
                path.move_to(span.point_and_velocity(from).0);
            }
            span.push_cubics(from, to, ACCURACY * bounds.size().max_side(), MAX_HALVINGS, &mut path);
        }
    }
    Some(kurbo::Affine::translate(origin) * path)
}

/// The stretch between two knots, with the homogeneous points and the knots that shape it.
struct Span<'a> {
    points: &'a [DVec3],
    knots: &'a [f64],
}

impl Span<'_> {
    /// De Boor's algorithm (1972). Its last two points give the derivative.
    fn point_and_velocity(&self, t: f64) -> (Point, Vec2) {
        let degree = self.points.len() - 1;
        let mut points = self.points.to_vec();
        let mut velocity = DVec3::ZERO;
        for level in 1..=degree {
            for j in (level..=degree).rev() {
                let (from, to) = (self.knots[j], self.knots[j + 1 + degree - level]);
                velocity = (points[j] - points[j - 1]) * degree as f64 / (to - from);
                points[j] = points[j - 1].lerp(points[j], (t - from) / (to - from));
            }
        }
        let weight = points[degree].z;
        let point = points[degree] / weight;
        let velocity = (velocity - point * velocity.z) / weight;
        (Point::new(point.x, point.y), Vec2::new(velocity.x, velocity.y))
    }

    /// Hermite cubics, of which one is exact for a polynomial span up to the third degree.
    fn push_cubics(&self, from: f64, to: f64, tolerance: f64, halvings_left: u32, path: &mut BezPath) {
        let ((start, leaving), (end, arriving)) =
            (self.point_and_velocity(from), self.point_and_velocity(to));
        let third = (to - from) / 3.0;
        let cubic = CubicBez::new(start, start + third * leaving, end - third * arriving, end);
        let strays = |share: f64| {
            cubic.eval(share).distance(self.point_and_velocity(from + share * (to - from)).0) > tolerance
        };
        if halvings_left > 0 && [0.25, 0.5, 0.75].into_iter().any(strays) {
            self.push_cubics(from, from.midpoint(to), tolerance, halvings_left - 1, path);
            self.push_cubics(from.midpoint(to), to, tolerance, halvings_left - 1, path);
        } else {
            path.curve_to(cubic.p1, cubic.p2, cubic.p3);
        }
    }
}

/// The twice-differentiable cubic through `points`, with chord lengths for parameter steps. An end
/// has its given unit tangent, or else no curvature. `place` takes a point to the path's plane.
pub(super) fn through(
    mut points: Vec<DVec3>,
    end_tangents: [Option<DVec3>; 2],
    is_closed: bool,
    place: impl Fn(DVec3) -> Point,
) -> Option<BezPath> {
    points.dedup();
    if is_closed && points.first() != points.last() {
        points.push(points[0]);
    }
    let chords: Vec<_> = points.windows(2).map(|pair| (pair[1] - pair[0]).normalize_and_length()).collect();
    let last = chords.len().checked_sub(1)?;
    // Equal curvature on both sides of a point, solved for the tangent there.
    let balanced =
        |(arriving, before): (DVec3, f64), (leaving, after): (DVec3, f64), previous: DVec3, next: DVec3| {
            (after * (3.0 * arriving - previous) + before * (3.0 * leaving - next)) / (2.0 * (before + after))
        };
    let mut tangents = vec![DVec3::ZERO; points.len()];
    for _ in 0..RELAXATION_SWEEPS {
        let free_ends = if is_closed {
            [balanced(chords[last], chords[0], tangents[last], tangents[1]); 2]
        } else {
            [(3.0 * chords[0].0 - tangents[1]) / 2.0, (3.0 * chords[last].0 - tangents[last]) / 2.0]
        };
        tangents[0] = end_tangents[0].unwrap_or(free_ends[0]);
        tangents[last + 1] = end_tangents[1].unwrap_or(free_ends[1]);
        for i in 1..=last {
            tangents[i] = balanced(chords[i - 1], chords[i], tangents[i - 1], tangents[i + 1]);
        }
    }
    let cubics = chords.iter().enumerate().map(|(i, &(_, length))| {
        let handles =
            (points[i] + tangents[i] * length / 3.0, points[i + 1] - tangents[i + 1] * length / 3.0);
        PathEl::CurveTo(place(handles.0), place(handles.1), place(points[i + 1]))
    });
    Some([PathEl::MoveTo(place(points[0]))].into_iter().chain(cubics).collect())
}
