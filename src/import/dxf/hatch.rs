//! The boundary of a `HATCH`. The counts in the file are ignored: each loop and edge starts with a code of its own.

use std::f64::consts::TAU;

use kurbo::{Affine, BezPath, ParamCurve, PathEl, Point, Shape};

use super::geometry::{self, from_above, unit_arc};
use super::records::Record;
use super::{polyline, spline};
use crate::curves::MAX_SEGMENTS;
use crate::curves::linework;

const EXTERNAL: u32 = 1;
const POLYLINE: u32 = 2;
const OUTERMOST: u32 = 16;
/// Past this product of loops and their curves, nesting is taken from the loops' flags, which many programs leave unset.
const MAX_NESTING_TESTS: usize = 20_000_000;

/// Loops in the hatch's own plane that give its area by even-odd. `None` if an edge is malformed.
pub(super) fn boundary(hatch: &Record) -> Option<BezPath> {
    let start = hatch.numbers.iter().position(|group| group.0 == 91)? + 1;
    let values = hatch.numbers[start..].split(|group| matches!(group.0, 75 | 76 | 78 | 98)).next()?;
    let (mut loops, mut curves_left) = (Vec::new(), MAX_SEGMENTS);
    for values in runs(values, 92) {
        let flags = values[0].1 as u32;
        let paths = if flags & POLYLINE != 0 {
            let spans = polyline::spans(&polyline::light_vertices(&Record::of(values)), true);
            curves_left =
                curves_left.checked_sub(spans.iter().map(|span| span.curve_count() as usize).sum())?;
            vec![polyline::centreline(&spans)]
        } else {
            let counted_edge = |values| {
                let edge = edge(&Record::of(values))?;
                curves_left = curves_left.checked_sub(edge.elements().len())?;
                Some(edge)
            };
            joined(runs(values, 72).map(counted_edge).collect::<Option<_>>()?)
        };
        loops.extend(paths.into_iter().filter(|path| path.elements().len() > 1).map(|path| (path, flags)));
    }
    // The island style: alternate, fill up to the first islands, or fill over all.
    let max_depth = match hatch.number(75) as i32 {
        1 => Some(1),
        2 => Some(0),
        _ => None,
    };
    let depths = max_depth.map(|_| depths(&loops));
    let is_kept = |at: usize| depths.as_ref().map(|depths| depths[at]) <= max_depth;
    let path: BezPath = (0..loops.len()).filter(|&at| is_kept(at)).flat_map(|at| &loops[at].0).collect();
    (!path.elements().is_empty()).then_some(path)
}

/// The runs of `values` that start with `code`.
fn runs(values: &[(u16, f64)], code: u16) -> impl Iterator<Item = &[(u16, f64)]> {
    values.chunk_by(move |_, next| next.0 != code).filter(move |run| run[0].0 == code)
}

fn edge(edge: &Record) -> Option<BezPath> {
    let point = |code| from_above(edge.point(code));
    // A clockwise arc measures its angles clockwise too.
    let sense = if edge.number_or(73, 1.0) == 0.0 { Affine::FLIP_Y } else { Affine::IDENTITY };
    let (start_rad, end_rad) = (edge.number(50).to_radians(), edge.number_or(51, 360.0).to_radians());
    let at_centre = Affine::translate(point(10).to_vec2());
    match edge.number(72) as i32 {
        1 => Some(geometry::lines([point(10), point(11)])),
        2 => Some(at_centre * Affine::scale(edge.number(40)) * sense * unit_arc(start_rad, end_rad)),
        3 => {
            // These are true angles, where an `ELLIPSE` has parameters.
            let (major, ratio) = (point(11), edge.number_or(40, 1.0).abs());
            let parameter = |angle: f64| {
                let within_turn = angle.sin().atan2(ratio * angle.cos());
                within_turn + TAU * ((angle - within_turn) / TAU).round()
            };
            let axes = Affine::new([major.x, major.y, -ratio * major.y, ratio * major.x, 0.0, 0.0]);
            Some(at_centre * axes * sense * unit_arc(parameter(start_rad), parameter(end_rad)))
        }
        4 => {
            let points: Vec<_> = edge.points(10).into_iter().map(from_above).collect();
            let (knots, weights): (Vec<_>, Vec<_>) = (edge.all(40).collect(), edge.all(42).collect());
            spline::nurbs(edge.number_or(94, 3.0) as usize, &points, &weights, &knots).or_else(|| {
                let tangents = [12, 13].map(|code| edge.point(code).try_normalize());
                spline::through(edge.points(11), tangents, edge.number(74) != 0.0, from_above)
            })
        }
        _ => None,
    }
}

/// The loops that `edges` make. Programs write them in any direction, and some in any order.
fn joined(mut edges: Vec<BezPath>) -> Vec<BezPath> {
    edges.retain(|edge| edge.is_finite() && edge.control_box().size().max_side() > 0.0);
    let Some(bounds) = edges.iter().map(BezPath::control_box).reduce(|a, b| a.union(b)) else { return edges };
    let contours = linework::contours(&edges.iter().map(Some).collect::<Vec<_>>(), bounds.size().max_side());
    if contours.iter().map(|contour| contour.curves.len()).sum::<usize>() == edges.len() {
        return contours.into_iter().map(|contour| contour.path).collect();
    }
    // Wide gaps are bridged in the file's order.
    let mut path = BezPath::new();
    for element in edges.iter().flatten() {
        match element {
            PathEl::MoveTo(point) if !path.elements().is_empty() => path.line_to(point),
            element => path.push(element),
        }
    }
    path.close_path();
    vec![path]
}

/// How many of the other loops lie around each.
fn depths(loops: &[(BezPath, u32)]) -> Vec<usize> {
    let curve_count: usize = loops.iter().map(|(path, _)| path.elements().len()).sum();
    if loops.len().saturating_mul(curve_count) > MAX_NESTING_TESTS {
        let depth = |flags: u32| [EXTERNAL, OUTERMOST].iter().take_while(|&flag| flags & flag == 0).count();
        return loops.iter().map(|&(_, flags)| depth(flags)).collect();
    }
    let bounds: Vec<_> = loops.iter().map(|(path, _)| path.bounding_box()).collect();
    let depth = |inner: usize| {
        let point = loops[inner].0.segments().next().map_or(Point::ZERO, |curve| curve.eval(0.47));
        let encloses = |&outer: &usize| {
            bounds[outer] != bounds[inner]
                && bounds[outer].contains_rect(bounds[inner])
                && loops[outer].0.winding(point) % 2 != 0
        };
        (0..loops.len()).filter(encloses).count()
    };
    (0..loops.len()).map(depth).collect()
}
