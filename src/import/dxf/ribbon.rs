//! The area of a wide polyline. kurbo's stroker is not used, as it has one width for a whole path.

use kurbo::{BezPath, Point, Vec2};

use super::polyline::Span;

/// The longest mitre in half widths, reached at a corner of 29 degrees. Sharper ones are bevelled.
const MITRE_LIMIT: f64 = 4.0;
/// A joint that turns less than this is smooth.
const SMOOTH_RAD: f64 = 1e-5;

/// Loops that enclose `spans`, which lie end to end, by the non-zero rule. The ends are cut square.
pub(super) fn outline(spans: &[Span], is_closed: bool) -> BezPath {
    let backwards: Vec<_> = spans.iter().rev().map(Span::reversed).collect();
    let mut path = BezPath::new();
    for side in [spans, &backwards] {
        let Some(first) = side.first() else { break };
        if is_closed || path.elements().is_empty() {
            path.move_to(left_edge(first, 0.0).0);
        } else {
            path.line_to(left_edge(first, 0.0).0);
        }
        for (at, span) in side.iter().enumerate() {
            push_left_edge(span, &mut path);
            if let Some(next) = side.get(at + 1).or(is_closed.then_some(first)) {
                push_joint(span, next, &mut path);
            }
        }
    }
    path
}

/// The point on the left edge at a `share` of the length, and its distance from the centreline.
fn left_edge(span: &Span, share: f64) -> (Point, f64) {
    // Past the centre of an arc the edge would wind backwards, and cut a hole.
    let centre_on_left = span.centre().filter(|_| span.sweep_rad() > 0.0);
    let offset =
        (span.width(share) / 2.0).min(centre_on_left.map_or(f64::INFINITY, |it| it.distance(span.from)));
    (span.point(share) + offset * span.heading(share).turn_90(), offset)
}

fn push_left_edge(span: &Span, path: &mut BezPath) {
    let Some(centre) = span.centre() else { return path.line_to(left_edge(span, 1.0).0) };
    let steps = span.curve_count();
    let handle_per_radius = 4.0 / 3.0 * (span.sweep_rad().abs() / steps / 4.0).tan();
    for step in (0..steps as u32).map(f64::from) {
        let shares = [step / steps, (step + 1.0) / steps];
        let [(start, start_offset), (end, end_offset)] = shares.map(|share| left_edge(span, share));
        let handle = |point: Point, heading: Vec2| {
            handle_per_radius * point.distance(centre) * heading
                + (end_offset - start_offset) / 3.0 * heading.turn_90()
        };
        let [leaving, arriving] = shares.map(|share| span.heading(share));
        path.curve_to(start + handle(start, leaving), end - handle(end, arriving), end);
    }
}

/// From the end of the left edge of `span` to the start of that of `next`.
fn push_joint(span: &Span, next: &Span, path: &mut BezPath) {
    let (arriving, leaving) = (span.heading(1.0), next.heading(0.0));
    let turn_rad = arriving.cross(leaving).atan2(arriving.dot(leaving));
    if turn_rad > SMOOTH_RAD {
        // On the inner side, a detour through the vertex keeps the winding of both spans.
        path.line_to(span.to);
    } else if turn_rad < -SMOOTH_RAD && span.widths[1] == next.widths[0] {
        let mitre = (arriving + leaving).turn_90() / (1.0 + arriving.dot(leaving));
        if mitre.length() <= MITRE_LIMIT {
            path.line_to(span.to + mitre * span.widths[1] / 2.0);
        }
    }
    path.line_to(left_edge(next, 0.0).0);
}
