//! The two kinds of curve that the encoder takes.

use kurbo::{Affine, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, QuadBez};

/// A line or a quadratic Bezier, in page px.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Segment {
    /// A straight segment.
    Line(Line),
    /// A quadratic Bezier.
    Quad(QuadBez),
}

impl Segment {
    /// The same curve as a quadratic; a line gets its midpoint as the control point.
    pub fn to_quad(self) -> QuadBez {
        match self {
            Self::Line(line) => QuadBez::new(line.p0, line.midpoint(), line.p1),
            Self::Quad(quad) => quad,
        }
    }

    /// The point of the segment that is nearest to `point`.
    pub fn nearest(self, point: Point) -> Point {
        // kurbo solves both kinds in closed form and ignores the accuracy.
        match self {
            Self::Line(line) => line.eval(line.nearest(point, 0.0).t),
            Self::Quad(quad) => quad.eval(quad.nearest(point, 0.0).t),
        }
    }

    pub(crate) fn to_kurbo(self) -> PathSeg {
        match self {
            Self::Line(line) => PathSeg::Line(line),
            Self::Quad(quad) => PathSeg::Quad(quad),
        }
    }
}

impl std::ops::Mul<Segment> for Affine {
    type Output = Segment;

    fn mul(self, segment: Segment) -> Segment {
        match segment {
            Segment::Line(line) => Segment::Line(self * line),
            Segment::Quad(quad) => Segment::Quad(self * quad),
        }
    }
}
