//! Cleans the loops that a sweep finds.

use std::collections::VecDeque;

use kurbo::{BezPath, Line, ParamCurve, PathEl, PathSeg, Point, Shape};

use super::Segment;
use super::frame::control_box;

/// A closed loop without the steps, spikes and slivers that rounding leaves. They have no area to
/// speak of, yet each would be cut at the profile's full width.
pub(super) fn closed_loop(path: &BezPath, tolerance_px: f64) -> BezPath {
    let mut curves = VecDeque::<PathSeg>::new();
    for mut curve in path.segments() {
        if let Some(last) = curves.back() {
            curve = starting_at(curve, last.end());
        }
        while let Some(shortcut) = curves.back().and_then(|&last| skip_spike(last, curve, tolerance_px)) {
            curves.pop_back();
            curve = shortcut;
        }
        if control_box(curve).size().max_side() > tolerance_px {
            curves.push_back(curve);
        }
    }
    while curves.len() > 2 {
        let Some(shortcut) = skip_spike(curves[curves.len() - 1], curves[0], tolerance_px) else { break };
        curves.pop_back();
        curves[0] = shortcut;
        if control_box(shortcut).size().max_side() <= tolerance_px {
            curves.pop_front();
        }
    }
    let mut tidy = BezPath::new();
    if let Some(last) = curves.back() {
        tidy.move_to(last.end());
        tidy.extend(curves.iter().map(PathSeg::as_path_el));
    }
    if is_sliver(tidy.elements(), tolerance_px) { BezPath::new() } else { tidy }
}

/// The loops that are wider than `width_px` on average.
pub(super) fn without_slivers(loops: &BezPath, width_px: f64) -> BezPath {
    loops.subpaths().filter(|path| !is_sliver(path, width_px)).flatten().copied().collect()
}

fn is_sliver(path: &[PathEl], width_px: f64) -> bool {
    let length_px: f64 =
        kurbo::segments(path.iter().copied()).map(|curve| control_box(curve).size().to_vec2().length()).sum();
    path.area().abs() <= width_px * length_px / 2.0
}

fn starting_at(curve: PathSeg, p0: Point) -> PathSeg {
    match curve {
        PathSeg::Line(line) => Line { p0, ..line }.into(),
        PathSeg::Quad(quad) => kurbo::QuadBez { p0, ..quad }.into(),
        PathSeg::Cubic(cubic) => kurbo::CubicBez { p0, ..cubic }.into(),
    }
}

/// The line that is left of two lines, if the second runs back along the first.
fn skip_spike(first: PathSeg, second: PathSeg, tolerance_px: f64) -> Option<PathSeg> {
    let (PathSeg::Line(out), PathSeg::Line(back)) = (first, second) else { return None };
    let touches = |line, point| Segment::Line(line).nearest(point).distance(point) <= tolerance_px;
    let turns_back = (out.p1 - out.p0).dot(back.p1 - back.p0) < 0.0;
    (turns_back && (touches(out, back.p1) || touches(back, out.p0)))
        .then(|| Line::new(out.p0, back.p1).into())
}
