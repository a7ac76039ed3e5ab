//! Smooth curves from the shaky points of a pointer.

use kurbo::{Line, ParamCurveNearest, Point, QuadBez};

use super::Segment;

/// A stroke that turns by more than this, about 75 degrees, within a few tolerances has a corner there.
const CORNER_RADIANS: f64 = 1.3;

/// Quadratics with continuous tangents that follow `points` to within about `tolerance`, keeping sharp corners.
pub(crate) fn fit(points: &[Point], tolerance: f64) -> Vec<Segment> {
    let mut kept = Vec::from_iter(points.first().copied());
    simplify(points, tolerance, &mut kept);
    kept.dedup();
    let mut segments = Vec::new();
    let Some(&(mut pen)) = kept.first() else { return segments };
    let line_to = |pen: &mut Point, end: Point, segments: &mut Vec<Segment>| {
        // Less than this is what rounding leaves between two curves that meet.
        if pen.distance(end) > 1e-6 * tolerance {
            segments.push(Segment::Line(Line::new(std::mem::replace(pen, end), end)));
        }
    };
    for &[before, vertex, after] in kept.array_windows() {
        let (arriving, leaving) = (vertex - before, after - vertex);
        let turn = arriving.cross(leaving).atan2(arriving.dot(leaving)).abs();
        if turn > CORNER_RADIANS {
            line_to(&mut pen, vertex, &mut segments);
            continue;
        }
        // A quadratic with legs of this length passes the vertex at twice the tolerance.
        let leg = 4.0 * tolerance / (0.5 * turn).sin().max(1e-9);
        let (start, end) = (
            vertex.lerp(before, (leg / arriving.hypot()).min(0.5)),
            vertex.lerp(after, (leg / leaving.hypot()).min(0.5)),
        );
        line_to(&mut pen, start, &mut segments);
        segments.push(Segment::Quad(QuadBez::new(std::mem::replace(&mut pen, end), vertex, end)));
    }
    line_to(&mut pen, kept[kept.len() - 1], &mut segments);
    segments
}

/// A polyline with points at most `step_px` apart.
pub(crate) fn subdivided(path: &[Point], step_px: f64) -> Vec<Point> {
    let steps = |&[from, to]: &[Point; 2]| {
        let count = (from.distance(to) / step_px).ceil().max(1.0);
        (1..=count as u32).map(move |step| from.lerp(to, f64::from(step) / count))
    };
    path.iter().take(1).copied().chain(path.array_windows().flat_map(steps)).collect()
}

/// Ramer, Douglas and Peucker's simplification. Appends all that it keeps but the first point.
pub(crate) fn simplify(points: &[Point], tolerance: f64, kept: &mut Vec<Point>) {
    let [first, between @ .., last] = points else { return };
    let strays = between.iter().map(|&point| Line::new(*first, *last).nearest(point, 0.0).distance_sq);
    match (1..).zip(strays).max_by(|one, other| one.1.total_cmp(&other.1)) {
        Some((farthest, squared)) if squared > tolerance * tolerance => {
            simplify(&points[..=farthest], tolerance, kept);
            simplify(&points[farthest..], tolerance, kept);
        }
        _ => kept.push(*last),
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{ParamCurve, Vec2};

    use super::*;

    #[test]
    fn a_shaky_arc_becomes_smooth_and_its_corner_stays() {
        let on_arc = |step: u32| (200.0 * Vec2::from_angle(f64::from(step) / 100.0)).to_point().round();
        let points: Vec<Point> = (0..=300)
            .map(on_arc)
            .chain((1..50).map(|step| on_arc(300).lerp(Point::ZERO, f64::from(step) / 100.0).round()))
            .collect();
        let quads: Vec<QuadBez> = fit(&points, 1.5).into_iter().map(Segment::to_quad).collect();
        assert!(quads.len() < 30, "{} segments", quads.len());
        assert!(
            quads[..quads.len() - 1]
                .iter()
                .all(|quad| (quad.eval(0.5).distance(Point::ZERO) - 200.0).abs() < 3.0)
        );
        let kinked = quads.windows(2).filter(|pair| {
            (pair[0].p2 - pair[0].p1).normalize().dot((pair[1].p1 - pair[1].p0).normalize()) < 1.0 - 1e-9
        });
        let corners: Vec<Point> = kinked.map(|pair| pair[0].p2).collect();
        assert!(corners.len() == 1 && corners[0].distance(on_arc(300)) < 3.0, "{corners:?}");
        assert!(quads.windows(2).all(|pair| pair[0].p2 == pair[1].p0));
    }
}
