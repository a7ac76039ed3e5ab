//! How finely curves are resolved, and how far off the page they matter.

use kurbo::{BezPath, ParamCurve, PathEl, PathSeg, Point, Rect, Shape, Size};

use super::{Segment, fit};
use crate::Progress;

/// Halving a curve this often brings any single-precision coordinate down to the page.
const MAX_HALVINGS: u32 = 300;

/// What the operations on one page's curves share.
#[derive(Clone, Debug)]
pub(crate) struct Frame {
    /// How far a fitted curve may lie from the true one.
    pub tolerance_px: f64,
    /// Curves that reach into this can shape the page, through a wide profile or by tiling.
    near: Rect,
    /// No coordinate is left outside this, so that one precision serves them all.
    far: Rect,
    /// Long operations give up once this is cancelled.
    pub(super) progress: Progress,
}

impl Frame {
    pub fn new(page: Size, progress: &Progress) -> Self {
        let side = page.max_side();
        let around = |sides: f64| page.to_rect().inflate(sides * side, sides * side);
        Self { tolerance_px: 1e-6 * side, near: around(1.25), far: around(2.0), progress: progress.clone() }
    }

    /// The lines and quadratics of a confined `path` that can shape the page.
    pub(super) fn segments(&self, path: &BezPath) -> Vec<Segment> {
        let near = path.segments().filter(|curve| self.near.overlaps(control_box(*curve)));
        // Every shape of a drawing holds these at once, so the copy leaves behind the room for growth.
        fit::segments(near, self.tolerance_px).as_slice().into()
    }

    /// `path` with its distant parts pulled in. Near the page it has the same curves and winding.
    pub(super) fn confine(&self, path: &BezPath) -> BezPath {
        let mut confined = BezPath::new();
        for subpath in path.subpaths() {
            let Some(&PathEl::MoveTo(start)) = subpath.first() else { continue };
            confined.move_to(self.clamp(start));
            for curve in kurbo::segments(subpath.iter().copied()) {
                self.push_confined(curve, MAX_HALVINGS, &mut confined);
            }
        }
        confined
    }

    fn push_confined(&self, curve: PathSeg, halvings_left: u32, out: &mut BezPath) {
        let bounds = control_box(curve);
        if self.far.contains_rect(bounds) {
            out.push(curve.as_path_el());
        } else if halvings_left == 0 || !self.near.overlaps(bounds) {
            out.line_to(self.clamp(curve.end()));
        } else {
            let (first, second) = halves(curve);
            self.push_confined(first, halvings_left - 1, out);
            self.push_confined(second, halvings_left - 1, out);
        }
    }

    fn clamp(&self, point: Point) -> Point {
        Point::new(point.x.clamp(self.far.x0, self.far.x1), point.y.clamp(self.far.y0, self.far.y1))
    }
}

/// By midpoints alone, which leaves the ends exact however large the other coordinates are.
fn halves(curve: PathSeg) -> (PathSeg, PathSeg) {
    match curve {
        PathSeg::Line(line) => (
            PathSeg::Line((line.p0, line.midpoint()).into()),
            PathSeg::Line((line.midpoint(), line.p1).into()),
        ),
        PathSeg::Quad(quad) => (quad.subdivide().0.into(), quad.subdivide().1.into()),
        PathSeg::Cubic(cubic) => (cubic.subdivide().0.into(), cubic.subdivide().1.into()),
    }
}

/// The bounds of the control points, which hold the curve.
pub(super) fn control_box(curve: PathSeg) -> Rect {
    match curve {
        PathSeg::Line(line) => line.bounding_box(),
        PathSeg::Quad(quad) => Rect::from_points(quad.p0, quad.p2).union_pt(quad.p1),
        PathSeg::Cubic(cubic) => Rect::from_points(cubic.p0, cubic.p3).union_pt(cubic.p1).union_pt(cubic.p2),
    }
}
