//! Closes the hairline gaps that rounded coordinates leave between shapes that were drawn to abut.

use kurbo::{BezPath, Line, ParamCurveNearest, PathEl, Point, Vec2};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree, SelectionFunction};

use super::overlay::Operand;
use super::{Frame, Segment, paths};

/// The widest gap: what rounding to a thousandth of a px leaves on an icon of 20 px.
pub(super) const GAP_TOLERANCES: f64 = 50.0;
/// Edges are parallel, and a joint is smooth, below this sine.
const PARALLEL_SINE: f64 = 0.02;

/// A point where a boundary turns, with the directions in which it arrives and leaves.
type Corner = GeomWithData<[f64; 2], [Vec2; 2]>;

/// Moves corners that all but meet onto one of them, and bends lines through the corners that lie along them.
pub(super) fn weld(operands: &mut [Operand], frame: &Frame) {
    let gap_px = GAP_TOLERANCES * frame.tolerance_px;
    let corners = RTree::bulk_load(operands.iter().flat_map(|operand| corners(&operand.boundary)).collect());
    // Each cluster goes to its first corner. A chain of near corners is not followed, so none moves far.
    let mut moved = std::collections::HashMap::new();
    for anchor in corners.iter().map(Corner::geom) {
        if !moved.contains_key(&anchor.map(f64::to_bits)) {
            for corner in corners.locate_within_distance(*anchor, gap_px * gap_px) {
                moved.entry(corner.geom().map(f64::to_bits)).or_insert(point(anchor));
            }
        }
    }
    let snap = |at: Point| moved.get(&[at.x, at.y].map(f64::to_bits)).copied().unwrap_or(at);
    for operand in operands {
        let mut welded = BezPath::new();
        for element in &operand.boundary {
            match (element, welded.current_position()) {
                (PathEl::MoveTo(to), _) => welded.move_to(snap(to)),
                (PathEl::LineTo(to), Some(from)) if from != snap(to) => {
                    let line = Line::new(from, snap(to));
                    let along = corners.locate_with_selection_function(AlongLine { line, gap_px });
                    let mut stops: Vec<Point> = along.map(|corner| snap(point(corner.geom()))).collect();
                    stops.retain(|stop| (*stop - line.p0).dot(*stop - line.p1) < 0.0);
                    stops.sort_by(|one, other| one.distance(from).total_cmp(&other.distance(from)));
                    stops.dedup();
                    welded.extend(stops.into_iter().chain([line.p1]).map(PathEl::LineTo));
                }
                (PathEl::QuadTo(control, to), _) => welded.quad_to(control, snap(to)),
                _ => {}
            }
        }
        operand.boundary = welded;
    }
}

fn point(&[x, y]: &[f64; 2]) -> Point {
    Point::new(x, y)
}

fn corners(boundary: &BezPath) -> Vec<Corner> {
    let segments: Vec<Segment> = boundary.segments().filter_map(Segment::from_kurbo).collect();
    let joints = paths(&segments).flat_map(|path| path.iter().zip(path.iter().cycle().skip(1)));
    let corner = |(one, next): (&Segment, &Segment)| {
        let has_line = matches!(one, Segment::Line(_)) || matches!(next, Segment::Line(_));
        let (one, next) = (one.to_quad(), next.to_quad());
        let [arriving, leaving] = [one.p2 - one.p1, next.p1 - next.p0].map(Vec2::normalize);
        let is_smooth = arriving.cross(leaving).abs() < PARALLEL_SINE && arriving.dot(leaving) > 0.0;
        (has_line || !is_smooth).then(|| Corner::new([one.p2.x, one.p2.y], [arriving, leaving]))
    };
    joints.filter_map(corner).collect()
}

/// Selects the corners within the gap of a line that have an edge along it.
struct AlongLine {
    line: Line,
    gap_px: f64,
}

impl SelectionFunction<Corner> for AlongLine {
    fn should_unpack_parent(&self, bounds: &AABB<[f64; 2]>) -> bool {
        let (low, high) = (point(&bounds.lower()), point(&bounds.upper()));
        self.line.nearest(low.midpoint(high), 0.0).distance_sq.sqrt()
            <= 0.5 * low.distance(high) + self.gap_px
    }

    fn should_unpack_leaf(&self, corner: &Corner) -> bool {
        let direction = (self.line.p1 - self.line.p0).normalize();
        self.line.nearest(point(corner.geom()), 0.0).distance_sq <= self.gap_px * self.gap_px
            && corner.data.iter().any(|edge| edge.cross(direction).abs() < PARALLEL_SINE)
    }
}
