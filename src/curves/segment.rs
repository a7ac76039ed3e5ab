//! The two kinds of curve that the encoder takes.

use kurbo::{Affine, BezPath, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, QuadBez};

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

    /// A box around the segment.
    pub(crate) fn bounds(self) -> kurbo::Rect {
        let quad = self.to_quad();
        kurbo::Rect::from_points(quad.p0, quad.p2).union_pt(quad.p1)
    }

    /// Between the chord and the control polygon, and exact for a line.
    pub(crate) fn rough_length(self) -> f64 {
        let QuadBez { p0, p1, p2 } = self.to_quad();
        (2.0 * p0.distance(p2) + p0.distance(p1) + p1.distance(p2)) / 3.0
    }

    /// The part from the start to the parameter `t`.
    pub(crate) fn up_to(self, t: f64) -> Self {
        match self {
            Self::Line(line) => Self::Line(line.subsegment(0.0..t)),
            Self::Quad(quad) => Self::Quad(quad.subsegment(0.0..t)),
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

    /// `None` for a cubic.
    pub(crate) fn from_kurbo(segment: PathSeg) -> Option<Self> {
        match segment {
            PathSeg::Line(line) => Some(Self::Line(line)),
            PathSeg::Quad(quad) => Some(Self::Quad(quad)),
            PathSeg::Cubic(_) => None,
        }
    }

    pub(crate) fn to_kurbo(self) -> PathSeg {
        match self {
            Self::Line(line) => PathSeg::Line(line),
            Self::Quad(quad) => PathSeg::Quad(quad),
        }
    }
}

/// Runs of segments that each start where the one before ends.
pub(crate) fn paths(segments: &[Segment]) -> impl Iterator<Item = &[Segment]> {
    segments.chunk_by(|one, next| one.to_quad().p2 == next.to_quad().p0)
}

/// The segments as one path, with a move wherever they do not meet.
pub(crate) fn to_path(segments: &[Segment]) -> BezPath {
    BezPath::from_path_segments(segments.iter().map(|segment| segment.to_kurbo()))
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

/// The quadratic B-spline that starts and ends with its points.
pub(crate) fn spline(points: &[Point]) -> Vec<Segment> {
    if let [start, end] = *points {
        return vec![Segment::Line(Line::new(start, end))];
    }
    let quad = |(index, &[a, b, c]): (usize, &[Point; 3])| {
        let (start, end) = (
            if index == 0 { a } else { a.midpoint(b) },
            if index + 3 == points.len() { c } else { b.midpoint(c) },
        );
        Segment::Quad(QuadBez::new(start, b, end))
    };
    points.array_windows().enumerate().map(quad).collect()
}
