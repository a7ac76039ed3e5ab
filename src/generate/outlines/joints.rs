//! Decides whether neighbouring pieces meet at a corner or smoothly, and where.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::{Point, Vec2};

use super::pieces::Piece;
use super::regression::{Locus, Moments};

/// No noise explains a turn of this much, about 50 degrees.
const ALWAYS_CORNER_RAD: f64 = 0.9;

/// A point of an outline with its tangents, which differ at a corner.
#[derive(Clone, Copy)]
pub(super) struct Knot {
    pub point: Point,
    pub arriving: Vec2,
    pub leaving: Vec2,
    /// Whether a straight line leads to the next knot.
    pub starts_line: bool,
}

impl Knot {
    fn smooth(point: Point, tangent: Vec2) -> Self {
        Self { point, arriving: tangent, leaving: tangent, starts_line: false }
    }

    fn on(locus: &Locus, near: Point) -> Self {
        Self::smooth(locus.nearest(near), locus.tangent(near))
    }

    pub fn is_corner(&self) -> bool {
        self.arriving != self.leaving
    }
}

/// A piece with what is known of its ends.
struct Span {
    locus: Locus,
    start: Point,
    end: Point,
    length_px: f64,
    is_straight: bool,
}

impl Span {
    fn of(piece: &Piece, around: &[Point]) -> Self {
        let points = piece.points(around);
        Self {
            locus: piece.locus,
            start: piece.locus.nearest(points[0]),
            end: piece.locus.nearest(points[points.len() - 1]),
            length_px: points.array_windows().map(|[a, b]| a.distance(*b)).sum::<f64>() + 0.5,
            is_straight: piece.locus.is_line(),
        }
    }
}

/// The knots around a loop. No curve between two of them turns by much more than a right angle.
pub(super) fn join(points: &[Point], pieces: &[Piece], noise_px: f64) -> Vec<Knot> {
    let pieces = without_blunt_tips(points, pieces, noise_px);
    let count = pieces.len();
    let (previous, next) = (|index| (index + count - 1) % count, |index| (index + 1) % count);
    let mut spans: Vec<Span> = pieces.iter().map(|piece| Span::of(piece, points)).collect();
    for (index, piece) in pieces.iter().enumerate() {
        if is_bent_by_corners(&spans[previous(index)], &spans[index], &spans[next(index)], noise_px) {
            let own = piece.points(points);
            spans[index] =
                Span::of(&Piece { locus: Moments::of(&own).fits()[1].0.along(&own), ..*piece }, points);
        }
    }
    let corner_after = |index: usize| {
        let gap = gap(points, &pieces[index], &pieces[next(index)]);
        corner(&spans[index], &spans[next(index)], &gap, noise_px)
    };
    let corners: Vec<Option<Point>> = (0..count).map(corner_after).collect();
    if count == 1 {
        return oval(points, &spans[0]);
    }
    for index in 0..count {
        let smooth_ends = [previous(index), index].iter().filter(|&&end| corners[end].is_none()).count();
        let around = [previous(index), next(index)].map(|other| spans[other].locus.curvature());
        spans[index].is_straight &= !is_part_of_curve(spans[index].length_px, smooth_ends, around, noise_px);
    }
    let joint_after = |index| joint(&spans[index], &spans[next(index)], corners[index], noise_px);
    let joints: Vec<Vec<Knot>> = (0..count).map(joint_after).collect();
    let mut knots: Vec<Knot> = Vec::new();
    for (index, span) in spans.iter().enumerate() {
        knots.extend(&joints[previous(index)]);
        let last = knots.len() - 1;
        knots[last].starts_line = span.is_straight;
        knots.extend(within_arc(span, knots[last].point, joints[index][0].point));
    }
    knots
}

/// The points from the end of one piece to the start of another.
fn gap(points: &[Point], before: &Piece, after: &Piece) -> Vec<Point> {
    let last = after.first + if after.first <= before.last { points.len() } else { 0 };
    Piece { first: before.last, last, ..*before }.points(points)
}

/// Drops each short piece that only blunts the corner of two long ones, as blur and JPEG do.
fn without_blunt_tips(points: &[Point], pieces: &[Piece], noise_px: f64) -> Vec<Piece> {
    let tolerance_px = (0.2 + 6.0 * noise_px).min(0.6);
    let size = |piece: &Piece| piece.last - piece.first + 1;
    let is_blunt_tip = |index: usize| {
        let [before, tip, after] =
            [pieces.len() - 1, 0, 1].map(|step| &pieces[(index + step) % pieces.len()]);
        let is_near = |point: &Point| {
            [before, after].iter().any(|it| it.locus.nearest(*point).distance(*point) < tolerance_px)
        };
        pieces.len() > 2 && 2 * size(tip) < size(before).min(size(after)) && size(tip) <= 12 && {
            let gap = gap(points, before, after);
            gap.iter().all(is_near)
                && corner(&Span::of(before, points), &Span::of(after, points), &gap, noise_px).is_some()
        }
    };
    (0..pieces.len()).filter(|&index| !is_blunt_tip(index)).map(|index| pieces[index]).collect()
}

/// A blurred corner at each end makes a faint arc of a straight side.
fn is_bent_by_corners(before: &Span, span: &Span, after: &Span, noise_px: f64) -> bool {
    let is_abrupt =
        |from: &Span, to: &Span| turn(from.locus.tangent(from.end), to.locus.tangent(to.start)).abs() > 0.5;
    let sagitta_px = span.locus.curvature().abs() * span.length_px.powi(2) / 8.0;
    !span.is_straight && sagitta_px < 4.0 * noise_px && is_abrupt(before, span) && is_abrupt(span, after)
}

/// Whether a line is only a stretch of a curve that bends too little to tell: it is short, or lies at a
/// gentle inflection between the curvatures `before` and `after`.
fn is_part_of_curve(length_px: f64, smooth_ends: usize, [before, after]: [f64; 2], noise_px: f64) -> bool {
    let is_inflection =
        smooth_ends == 2 && before * after < 0.0 && before.abs().max(after.abs()) * length_px < 0.5;
    is_inflection || length_px < smooth_ends as f64 * (3.0 + 30.0 * noise_px)
}

fn turn(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}

/// Where the two meet, if they do so at an angle that noise cannot explain. `gap` holds the points from
/// the end of one to the start of the other.
fn corner(before: &Span, after: &Span, gap: &[Point], noise_px: f64) -> Option<Point> {
    let point = before.locus.crossing(&after.locus, before.end.midpoint(after.start))?;
    let angle = turn(before.locus.tangent(point), after.locus.tangent(point)).abs();
    // Arcs only approximate a curve, so they meet at small angles even where it is smooth.
    let least_angle = if before.is_straight && after.is_straight { 0.03 } else { 0.15 };
    let doubt = 25.0 * noise_px * (1.0 / before.length_px + 1.0 / after.length_px);
    // The sharper a tip, the more of it is too thin to show.
    let hidden_px = (0.2 + (6.0 * noise_px).min(0.4) + 0.45 / (0.5 * (PI - angle)).sin()).min(4.0);
    let is_near = gap.iter().any(|&seen| seen.distance(point) <= hidden_px);
    let keeps_both = (point - before.end).dot(before.locus.tangent(point)) > -0.5 * before.length_px
        && (point - after.start).dot(after.locus.tangent(point)) < 0.5 * after.length_px;
    (angle > (least_angle + doubt).min(ALWAYS_CORNER_RAD) && is_near && keeps_both).then_some(point)
}

/// One knot, or two with a short curve between them.
fn joint(before: &Span, after: &Span, corner: Option<Point>, noise_px: f64) -> Vec<Knot> {
    if let Some(point) = corner {
        return vec![Knot {
            leaving: after.locus.tangent(point),
            ..Knot::smooth(point, before.locus.tangent(point))
        }];
    }
    let middle = before.end.midpoint(after.start);
    let (arriving, leaving) = (before.locus.tangent(middle), after.locus.tangent(middle));
    let angle = turn(arriving, leaving);
    // The two are parallel this far ahead, which is where a line touches an arc.
    let ahead_px = angle / (before.locus.curvature() - after.locus.curvature());
    let place = middle + ahead_px * (arriving + leaving).normalize();
    let [one, other] = [before, after].map(|span| Knot::on(&span.locus, place));
    let apart_px = one.point.distance(other.point);
    let is_within = (-0.3 * before.length_px..0.3 * after.length_px).contains(&ahead_px);
    if is_within && angle.abs() < 0.7 && apart_px < 4.0 * noise_px {
        let share = match (before.is_straight, after.is_straight) {
            (true, _) => 0.0,
            (_, true) => 1.0,
            _ => after.length_px / (before.length_px + after.length_px),
        };
        return vec![Knot::smooth(
            one.point.lerp(other.point, share),
            one.leaving.lerp(other.leaving, share).normalize(),
        )];
    }
    // The less they turn, the longer the curve between them can be without leaving the edge.
    let room_px = (8.0 * noise_px / angle.abs()).min(4.0);
    let back = |span: &Span, end: Point, way: f64| {
        Knot::on(&span.locus, end + way * room_px.min(0.25 * span.length_px) * span.locus.tangent(end))
    };
    vec![back(before, before.end, -1.0), back(after, after.start, 1.0)]
}

/// The knots that split an arc from `start` to `end` into right angles or less.
fn within_arc(span: &Span, start: Point, end: Point) -> Vec<Knot> {
    if span.locus.is_line() {
        return Vec::new();
    }
    let (first, curvature) = (Knot::on(&span.locus, start), span.locus.curvature());
    let rough = curvature * span.length_px;
    let sweep = rough + turn(Vec2::from_angle(first.leaving.angle() + rough), span.locus.tangent(end));
    let parts = (sweep.abs() / FRAC_PI_2 - 0.1).ceil();
    (1..parts as u32).map(|part| further(first, curvature, sweep * f64::from(part) / parts)).collect()
}

/// The knot that a circle reaches from `start` by turning through `angle`.
fn further(start: Knot, curvature: f64, angle: f64) -> Knot {
    let tangent = Vec2::from_angle(start.leaving.angle() + angle);
    Knot::smooth(start.point + (start.leaving - tangent).turn_90() / curvature, tangent)
}

/// A loop that is one circle, or too small to have a shape of its own.
fn oval(points: &[Point], span: &Span) -> Vec<Knot> {
    let curvature = span.locus.curvature();
    if (curvature * span.length_px).abs() > PI {
        let first = Knot::on(&span.locus, span.start);
        let to_level = -first.leaving.angle();
        return (0..4)
            .map(|quarter| {
                further(first, curvature, to_level + (f64::from(quarter) * FRAC_PI_2).copysign(curvature))
            })
            .collect();
    }
    let point = |eighth: usize| points[eighth * points.len() / 8 % points.len()];
    let knot =
        |eighth: usize| Knot::smooth(point(eighth), (point(eighth + 2) - point(eighth + 6)).normalize());
    [0, 2, 4, 6].map(knot).into()
}
