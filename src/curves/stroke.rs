//! The outline of a stroke, with its joins and caps.
//!
//! kurbo's stroker draws arcs to a thousandth of their radius, and leaves holes where a stroke is wider than its
//! bends or its segments. This one takes only the parallel curves from kurbo.

use std::f64::consts::PI;

use kurbo::{Arc, BezPath, Cap, Join, Line, PathEl, PathSeg, Point, Stroke, Vec2};

use super::{Segment, fit};

/// A joint that turns less than this, a tenth of a degree, is rounding and gets no join.
const SMOOTH_RADIANS: f64 = 0.002;

/// Loops that cover the stroke under the non-zero rule, to within `tolerance`. Dashes are not applied.
pub(crate) fn stroke_outline(centreline: &BezPath, style: &Stroke, tolerance: f64) -> BezPath {
    let mut stroker = Stroker { style, radius: 0.5 * style.width, tolerance, outline: BezPath::new() };
    for subpath in centreline.subpaths() {
        let mut pieces = Vec::new();
        for curve in kurbo::segments(subpath.iter().copied()) {
            let fitted =
                fit::segments([curve], tolerance).into_iter().flat_map(|segment| shallow(segment, tolerance));
            let first = pieces.len();
            // Within a curve there is a joint only at a cusp, and that is always round.
            pieces.extend(fitted.map(|segment| Piece { segment, joins: [Join::Round; 2] }));
            if let Some(last) = pieces.len().checked_sub(1).filter(|&last| last >= first) {
                (pieces[first].joins[0], pieces[last].joins[1]) = (style.join, style.join);
            }
        }
        if !pieces.is_empty() {
            stroker.add(&pieces, subpath.last() == Some(&PathEl::ClosePath));
        }
    }
    stroker.outline
}

/// Halves a quadratic until each part turns so little that its normals meet near its centre of curvature.
fn shallow(segment: Segment, tolerance: f64) -> Vec<Segment> {
    const MAX_RADIANS: f64 = 0.25;
    match segment {
        Segment::Quad(quad)
            if turn(quad.p1 - quad.p0, quad.p2 - quad.p1).abs() > MAX_RADIANS
                && segment.rough_length() > tolerance =>
        {
            let (first, second) = kurbo::ParamCurve::subdivide(&quad);
            [first, second].into_iter().flat_map(|half| shallow(Segment::Quad(half), tolerance)).collect()
        }
        _ => vec![segment],
    }
}

fn turn(from: Vec2, to: Vec2) -> f64 {
    from.cross(to).atan2(from.dot(to))
}

#[derive(Clone, Copy)]
struct Piece {
    segment: Segment,
    /// At its start and its end.
    joins: [Join; 2],
}

impl Piece {
    /// The point and the unit tangent at its start and its end.
    fn ends(self) -> [(Point, Vec2); 2] {
        let quad = self.segment.to_quad();
        let unit = |leg: Vec2| if leg == Vec2::ZERO { quad.p2 - quad.p0 } else { leg }.normalize();
        [(quad.p0, unit(quad.p1 - quad.p0)), (quad.p2, unit(quad.p2 - quad.p1))]
    }

    fn reversed(self) -> Self {
        Self { segment: fit::reversed(self.segment), joins: [self.joins[1], self.joins[0]] }
    }
}

/// Follows the side that `Vec2::turn_90` points to, out along a subpath and then back.
struct Stroker<'a> {
    style: &'a Stroke,
    radius: f64,
    tolerance: f64,
    outline: BezPath,
}

impl Stroker<'_> {
    fn beside(&self, (point, tangent): (Point, Vec2)) -> Point {
        point + self.radius * tangent.turn_90()
    }

    fn add(&mut self, out: &[Piece], is_closed: bool) {
        let back: Vec<Piece> = out.iter().rev().map(|piece| piece.reversed()).collect();
        for (pieces, starts_loop) in [(out, true), (&back, is_closed)] {
            if starts_loop {
                self.outline.move_to(self.beside(pieces[0].ends()[0]));
            }
            for (index, &piece) in pieces.iter().enumerate() {
                self.follow(piece);
                match pieces.get(index + 1).or(pieces.first().filter(|_| is_closed)) {
                    Some(next) => self.join(piece.ends()[1], next.ends()[0].1, piece.joins[1]),
                    None => self.cap(piece.ends()[1]),
                }
            }
        }
    }

    /// From beside a piece's start to beside its end.
    fn follow(&mut self, piece: Piece) {
        let [start, end] = piece.ends();
        let normal = |end: (Point, Vec2)| Line::new(end.0, self.beside(end));
        let is_tight =
            |centre: &Point| (0.0..self.radius).contains(&(*centre - start.0).dot(start.1.turn_90()));
        match (piece.segment, normal(start).crossing_point(normal(end)).filter(is_tight)) {
            (Segment::Line(_), _) => self.outline.line_to(self.beside(end)),
            // Past the centre of curvature the parallel curve runs backwards, and would wind the wrong way.
            (Segment::Quad(_), Some(centre)) => {
                self.outline.extend([centre, self.beside(end)].map(PathEl::LineTo))
            }
            (Segment::Quad(quad), None) => {
                let mut parallel = BezPath::new();
                kurbo::offset::offset_cubic(
                    PathSeg::Quad(quad).to_cubic(),
                    self.radius,
                    self.tolerance,
                    &mut parallel,
                );
                self.outline.extend(parallel.into_iter().skip(1));
            }
        }
    }

    fn join(&mut self, (point, arriving): (Point, Vec2), leaving: Vec2, join: Join) {
        let (radians, next) = (turn(arriving, leaving), self.beside((point, leaving)));
        // A reversal is the outside of the bend for both sides.
        let radians = if radians > PI - SMOOTH_RADIANS { -PI } else { radians };
        match join {
            _ if radians.abs() < SMOOTH_RADIANS => return,
            // Through the joint, so that the inside is covered however short the segments are.
            _ if radians > 0.0 => self.outline.line_to(point),
            Join::Round => return self.arc(point, arriving, radians),
            Join::Miter if (0.5 * radians).cos() * self.style.miter_limit >= 1.0 => {
                self.outline
                    .line_to(self.beside((point, arriving)) - self.radius * (0.5 * radians).tan() * arriving);
            }
            Join::Miter | Join::Bevel => {}
        }
        self.outline.line_to(next);
    }

    fn cap(&mut self, (point, tangent): (Point, Vec2)) {
        let [near, far] = [tangent, -tangent].map(|tangent| self.beside((point, tangent)));
        match self.style.end_cap {
            Cap::Butt => self.outline.line_to(far),
            Cap::Square => self
                .outline
                .extend([near + self.radius * tangent, far + self.radius * tangent, far].map(PathEl::LineTo)),
            Cap::Round => self.arc(point, tangent, -PI),
        }
    }

    fn arc(&mut self, centre: Point, tangent: Vec2, radians: f64) {
        let arc = Arc::new(centre, Vec2::splat(self.radius), tangent.turn_90().angle(), radians, 0.0);
        self.outline.extend(arc.append_iter(self.tolerance));
    }
}
