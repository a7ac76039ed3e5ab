//! Makes circles and ellipses true again.
//!
//! usvg gives each quarter turn as one cubic, which is off by 0.03% of the radius: plain to see at
//! high zoom. Such a cubic still determines its arc, which is drawn again with more of them.

use std::collections::HashSet;

use kurbo::{Affine, Arc, BezPath, CubicBez, Line, PathEl, Point, Vec2};
use svgtypes::{PathParser, PathSegment};
use usvg::roxmltree::Document;

/// As a share of the radius; below single precision.
const ARC_ACCURACY: f64 = 1e-7;
/// How well the two handles must agree with an arc's; they were rounded to single precision.
const HANDLE_SLACK: f64 = 2e-3;
/// Below this sweep one cubic is already within `ARC_ACCURACY`.
const SMALLEST_SWEEP_RAD: f64 = 0.4;

/// Tells the cubics that stand for arcs from those that the file spells out.
#[derive(Default)]
pub(super) struct Arcs {
    /// The second handle and the end of each `C` and `S` command.
    written_cubics: HashSet<[u32; 4]>,
}

impl Arcs {
    pub fn of(document: &Document) -> Self {
        let mut arcs = Self::default();
        for data in document.descendants().filter_map(|node| node.attribute("d")) {
            if data.contains(['C', 'c', 'S', 's']) {
                arcs.note_written_cubics(data);
            }
        }
        arcs
    }

    fn note_written_cubics(&mut self, data: &str) {
        use PathSegment::*;
        let (mut start, mut pen) = (Point::ZERO, Point::ZERO);
        for segment in PathParser::from(data).map_while(Result::ok) {
            let origin = if segment.is_abs() { Vec2::ZERO } else { pen.to_vec2() };
            match segment {
                MoveTo { x, y, .. } => {
                    start = Point::new(x, y) + origin;
                    pen = start;
                }
                HorizontalLineTo { x, .. } => pen.x = x + origin.x,
                VerticalLineTo { y, .. } => pen.y = y + origin.y,
                LineTo { x, y, .. }
                | Quadratic { x, y, .. }
                | SmoothQuadratic { x, y, .. }
                | EllipticalArc { x, y, .. } => {
                    pen = Point::new(x, y) + origin;
                }
                CurveTo { x2, y2, x, y, .. } | SmoothCurveTo { x2, y2, x, y, .. } => {
                    pen = Point::new(x, y) + origin;
                    self.written_cubics.insert(key(Point::new(x2, y2) + origin, pen));
                }
                ClosePath { .. } => pen = start,
            }
        }
    }

    /// `path`, in its own coordinates, with its arcs made true.
    pub fn restore(&self, path: &BezPath) -> BezPath {
        let mut restored = BezPath::new();
        for element in path {
            let arc = match (element, restored.current_position()) {
                (PathEl::CurveTo(p1, p2, p3), Some(p0)) if !self.written_cubics.contains(&key(p2, p3)) => {
                    true_arc(CubicBez::new(p0, p1, p2, p3))
                }
                _ => None,
            };
            match arc {
                Some(cubics) => restored.extend(cubics),
                None => restored.push(element),
            }
        }
        restored
    }
}

fn key(handle: Point, end: Point) -> [u32; 4] {
    // Adding zero turns -0 into 0.
    [handle.x, handle.y, end.x, end.y].map(|value| (value as f32 + 0.0).to_bits())
}

/// The elliptical arc that `cubic` is the usual stand-in for, as finer cubics.
fn true_arc(cubic: CubicBez) -> Option<Vec<PathEl>> {
    let CubicBez { p0, p1, p2, p3 } = cubic;
    let apex = Line::new(p0, p1).crossing_point(Line::new(p3, p2))?;
    let share = |end: Point, handle: Point| (handle - end).dot(apex - end) / (apex - end).hypot2();
    let (first, second) = (share(p0, p1), share(p3, p2));
    // Each handle goes 4c / (3 + 3c) of the way to the apex, with c the cosine of half the sweep.
    let mean = (first + second) / 2.0;
    let cosine = 3.0 * mean / (4.0 - 3.0 * mean);
    let half_sweep = cosine.acos();
    let sweeps = SMALLEST_SWEEP_RAD..std::f64::consts::FRAC_PI_2 * 1.02;
    if !((first - second).abs() < HANDLE_SLACK && sweeps.contains(&(2.0 * half_sweep))) {
        return None;
    }
    // Maps the unit circle's arc about +x onto the ends and the apex.
    let middle = p0.midpoint(p3);
    let x_axis = (apex - middle) / (cosine.recip() - cosine);
    let y_axis = (p3 - middle) / half_sweep.sin();
    let centre = middle - cosine * x_axis;
    let from_unit = Affine::new([x_axis.x, x_axis.y, y_axis.x, y_axis.y, centre.x, centre.y]);
    let unit = Arc::new(Point::ZERO, (1.0, 1.0), -half_sweep, 2.0 * half_sweep, 0.0);
    let mut cubics: Vec<_> = unit.append_iter(ARC_ACCURACY).map(|element| from_unit * element).collect();
    if let Some(PathEl::CurveTo(_, _, end)) = cubics.last_mut() {
        *end = p3;
    }
    Some(cubics)
}
