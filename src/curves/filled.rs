//! The union of a drawing's fills, for raising and sinking them.

use std::collections::HashMap;

use kurbo::{Affine, BezPath, Line, ParamCurve, ParamCurveNearest, PathEl, PathSeg, Point, Size};
use rstar::{AABB, RTree};

use super::{Area, Frame, Segment, fit};
use crate::Progress;

/// A few steps of single precision, by which the edges of abutting shapes differ once read.
const WELD_TOLERANCES: f64 = 0.3;

/// The area that one fill paints.
#[derive(Clone, Debug)]
pub(super) struct FilledArea {
    pub area: Area,
    /// Such a fill is a hole if it lies over a fill of another colour.
    pub has_background_colour: bool,
}

/// See `Network::filled_area`. `None` if the sweep fails.
pub(super) fn boundary(
    fills: &[FilledArea],
    page: Size,
    tile: bool,
    progress: &Progress,
) -> Option<Vec<Segment>> {
    let frame = Frame::new(page, progress);
    let steps: &[f64] = if tile { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    // Each possible hole has a tag of its own; the fills between two of them share one.
    let mut may_be_hole = Vec::new();
    let mut paths = Vec::new();
    for fill in fills {
        if fill.has_background_colour || may_be_hole.last() != Some(&false) {
            may_be_hole.push(fill.has_background_colour);
        }
        for (column, row) in steps.iter().flat_map(|column| steps.iter().map(move |row| (column, row))) {
            let shift = Affine::translate((column * page.width, row * page.height));
            paths.push((shift * &fill.area.boundary, may_be_hole.len() - 1));
        }
    }
    weld(&mut paths, |point| &mut point.x, WELD_TOLERANCES * frame.tolerance_px);
    weld(&mut paths, |point| &mut point.y, WELD_TOLERANCES * frame.tolerance_px);

    let layers = paths.chunk_by(|a, b| a.1 == b.1);
    let mut paths: Vec<_> = layers.map(|layer| (without_shared_borders(layer), layer[0].1)).collect();
    split_at_junctions(&mut paths, frame.tolerance_px);

    let area = Area::sweep(paths, &frame, move |topology| {
        let mut is_hole = vec![false; may_be_hole.len()];
        for edge in topology.segment_indices().map(|index| index.first_half()) {
            for windings in [topology.winding_clockwise(edge), topology.winding_counter_clockwise(edge)] {
                for &(tag, _) in windings.0.iter().skip_while(|&&(tag, _)| may_be_hole[tag]) {
                    is_hole[tag] = may_be_hole[tag];
                }
            }
        }
        topology.contours(|windings| windings.0.last().is_some_and(|&(top, _)| !is_hole[top]))
    })?;
    Some(fit::segments(area.boundary.segments(), frame.tolerance_px))
}

/// The same winding numbers, less each edge that is also run backwards. Most edges of a map are,
/// and the sweep would spend kilobytes on each.
fn without_shared_borders(paths: &[(BezPath, usize)]) -> BezPath {
    // Adding zero turns -0 into 0.
    let key = |point: Point| [point.x, point.y].map(|value| (value + 0.0).to_bits());
    let edges = || paths.iter().flat_map(|(path, _)| path.segments());
    let mut leaving = HashMap::<_, Vec<PathSeg>>::new();
    for edge in edges() {
        let opposite = leaving.entry(key(edge.end())).or_default();
        match opposite.iter().position(|&other| other == edge.reverse()) {
            Some(at) => drop(opposite.swap_remove(at)),
            None => leaving.entry(key(edge.start())).or_default().push(edge),
        }
    }
    // As many edges leave each point as arrive, so a walk can only end where it began.
    let mut loops = BezPath::new();
    for mut point in edges().map(|edge| edge.start()) {
        if leaving.get(&key(point)).is_some_and(|edges| !edges.is_empty()) {
            loops.move_to(point);
        }
        while let Some(edge) = leaving.get_mut(&key(point)).and_then(Vec::pop) {
            loops.push(edge.as_path_el());
            point = edge.end();
        }
    }
    loops
}

/// Bends slanted lines through the corners of other shapes that lie on them, to within `gap_px`.
fn split_at_junctions(paths: &mut [(BezPath, usize)], gap_px: f64) {
    let ends = paths.iter().flat_map(|(path, _)| path.iter().filter_map(|element| element.end_point()));
    let corners = RTree::bulk_load(ends.map(|end| [end.x, end.y]).collect());
    for (path, _) in paths {
        let mut split = BezPath::new();
        for element in path.iter() {
            if let (Some(from), PathEl::LineTo(to)) = (split.current_position(), element)
                && from.x != to.x
                && from.y != to.y
            {
                let near = corners
                    .locate_in_envelope_intersecting(AABB::from_corners([from.x, from.y], [to.x, to.y]));
                let is_on_line = |&p: &Point| {
                    p != from && p != to && Line::new(from, to).nearest(p, 0.0).distance_sq <= gap_px.powi(2)
                };
                let mut junctions: Vec<_> = near.map(|&[x, y]| Point::new(x, y)).filter(is_on_line).collect();
                junctions.sort_by(|a, b| a.distance(from).total_cmp(&b.distance(from)));
                junctions.dedup();
                split.extend(junctions.into_iter().map(PathEl::LineTo));
            }
            split.push(element);
        }
        *path = split;
    }
}

/// Makes values of one `coordinate` equal where they are within `gap_px`, to close hairline cracks.
fn weld(paths: &mut [(BezPath, usize)], coordinate: fn(&mut Point) -> &mut f64, gap_px: f64) {
    let mut values = Vec::new();
    for element in paths.iter_mut().flat_map(|(path, _)| path.elements_mut()) {
        match element {
            PathEl::MoveTo(p) | PathEl::LineTo(p) => values.push(coordinate(p)),
            PathEl::QuadTo(a, b) => values.extend([a, b].map(coordinate)),
            PathEl::CurveTo(a, b, c) => values.extend([a, b, c].map(coordinate)),
            PathEl::ClosePath => {}
        }
    }
    values.sort_unstable_by(|a, b| a.total_cmp(b));
    let mut anchor = f64::NEG_INFINITY;
    for value in values {
        if *value - anchor > gap_px {
            anchor = *value;
        }
        *value = anchor;
    }
}
