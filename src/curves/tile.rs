//! A rectangle of an overlay, which knows all that it needs to be swept on its own.
//!
//! It holds the edges within it and the winding numbers at its top left corner, as the tiles of a GPU path
//! renderer hold a backdrop. From those two, the winding numbers all along its border follow.

use std::collections::{BTreeMap, HashMap};

use kurbo::{BezPath, Line, ParamCurve, PathEl, Point, Rect};
use polycool::Quadratic;

use super::Segment;

/// Where a cut is tried first, and the step to the next try, as shares of the side.
const CUT_SHARE: f64 = 0.485_281_374;
const CUT_STEP: f64 = 0.001_414_213;

/// Part of the boundary of an operand.
#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub segment: Segment,
    pub operand: u32,
}

pub(super) struct Tile {
    pub rect: Rect,
    /// In the order of their operands.
    pub edges: Vec<Edge>,
    /// Each operand's winding number at the top left corner, where that is not zero.
    pub backdrop: BTreeMap<u32, i32>,
}

impl Tile {
    /// The two parts on each side of a cut across the longer side. The cut keeps `clearance_px` from the ends
    /// of edges, so that rounding never decides which side one is on.
    pub fn split(self, clearance_px: f64) -> [Self; 2] {
        let Self { rect, edges, backdrop } = self;
        let is_wide = rect.width() >= rect.height();
        let along = |point: Point| if is_wide { point.x } else { point.y };
        let cut = |step: u32| {
            along(rect.origin()) + (CUT_SHARE + f64::from(step) * CUT_STEP) * rect.size().max_side()
        };
        let ends = || edges.iter().flat_map(|edge| winding_steps(edge.segment)).map(|(end, _)| along(end));
        let at =
            (0..32).map(cut).find(|at| ends().all(|end| (end - at).abs() > clearance_px)).unwrap_or(cut(0));
        let rects = if is_wide {
            [Rect { x1: at, ..rect }, Rect { x0: at, ..rect }]
        } else {
            [Rect { y1: at, ..rect }, Rect { y0: at, ..rect }]
        };
        let [mut near, mut far] =
            rects.map(|rect| Self { rect, edges: Vec::new(), backdrop: backdrop.clone() });
        for edge in edges {
            split_at(edge.segment, is_wide, at, |segment, is_past| {
                let tile = if is_past { &mut far } else { &mut near };
                tile.edges.push(Edge { segment, ..edge });
            });
        }
        // The far corner lies along the near part's top, or along its left, which runs against the border's order.
        for edge in &near.edges {
            for (point, step) in winding_steps(edge.segment) {
                if if is_wide { point.y == rect.y0 } else { point.x == rect.x0 } {
                    *far.backdrop.entry(edge.operand).or_default() += if is_wide { step } else { -step };
                }
            }
        }
        far.backdrop.retain(|_, winding| *winding != 0);
        [near, far]
    }

    /// The operands that cover the whole tile, with their winding numbers.
    pub fn covering(&self) -> impl DoubleEndedIterator<Item = (u32, i32)> {
        let has_no_edge = |(operand, _): &(u32, i32)| {
            self.edges.binary_search_by_key(operand, |edge| edge.operand).is_err()
        };
        self.backdrop.iter().map(|(&operand, &winding)| (operand, winding)).filter(has_no_edge)
    }

    /// Closed loops with the winding numbers of `edges` within the tile, given theirs at its corner.
    pub fn closed_loops(&self, edges: &[Edge], mut winding: i32) -> BezPath {
        let Rect { x0, y0, x1, y1 } = self.rect;
        // Clockwise on the page from the top left corner: a side, and a place along it.
        let place = |point: Point| match point {
            Point { x, y } if y == y0 && x < x1 => Some((0, x)),
            Point { x, y } if x == x1 && y < y1 => Some((1, y)),
            Point { x, y } if y == y1 && x > x0 => Some((2, -x)),
            Point { x, y } if x == x0 => Some((3, -y)),
            _ => None,
        };
        let corners = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(|corner| (corner.into(), 0));
        let steps = edges.iter().flat_map(|edge| winding_steps(edge.segment)).chain(corners);
        let mut stops: Vec<_> =
            steps.filter_map(|(point, step)| Some((place(point)?, point, step))).collect();
        stops.sort_by(|one, other| one.0.0.cmp(&other.0.0).then(one.0.1.total_cmp(&other.0.1)));
        let mut segments: Vec<Segment> = edges.iter().map(|edge| edge.segment).collect();
        for (&(_, from, step), &(_, to, _)) in stops.iter().zip(stops.iter().cycle().skip(1)) {
            winding += step;
            let side = if winding > 0 { Line::new(from, to) } else { Line::new(to, from) };
            segments.extend((0..winding.abs()).filter(|_| from != to).map(|_| Segment::Line(side)));
        }
        linked(&segments)
    }
}

/// How the winding number changes where the border, run clockwise, passes either end of an edge.
fn winding_steps(segment: Segment) -> [(Point, i32); 2] {
    let curve = segment.to_kurbo();
    [(curve.start(), -1), (curve.end(), 1)]
}

/// Visits the parts of `segment` on each side of the line where x, or else y, is `at`. They end exactly on it.
fn split_at(segment: Segment, is_x: bool, at: f64, mut visit: impl FnMut(Segment, bool)) {
    let quad = segment.to_quad();
    let past = |point: Point| if is_x { point.x - at } else { point.y - at };
    let [start, control, end] = [quad.p0, quad.p1, quad.p2].map(past);
    if (start > 0.0) == (control > 0.0) && (control > 0.0) == (end > 0.0) {
        return visit(segment, start > 0.0);
    }
    let bend = if matches!(segment, Segment::Line(_)) { 0.0 } else { start - 2.0 * control + end };
    let crossings = Quadratic::new([start, 2.0 * (control - start), bend])
        .roots()
        .into_iter()
        .filter(|t| *t > 0.0 && *t < 1.0);
    let on_line =
        |t: f64| if is_x { Point { x: at, ..quad.eval(t) } } else { Point { y: at, ..quad.eval(t) } };
    let (mut from, mut first) = (0.0, quad.p0);
    for (to, last) in crossings.map(|t| (t, on_line(t))).chain([(1.0, quad.p2)]) {
        let part = match segment {
            Segment::Line(_) => Segment::Line(Line::new(first, last)),
            Segment::Quad(_) => Segment::Quad(kurbo::QuadBez::new(first, quad.subsegment(from..to).p1, last)),
        };
        if first != last {
            visit(part, past(part.to_quad().eval(0.5)) > 0.0);
        }
        (from, first) = (to, last);
    }
}

/// Joins edges into loops, less each pair that runs both ways. Most edges of a map are such pairs.
fn linked(segments: &[Segment]) -> BezPath {
    // Adding zero turns -0 into 0.
    let key = |point: Point| [point.x, point.y].map(|value| (value + 0.0).to_bits());
    let edges = || segments.iter().map(|segment| segment.to_kurbo());
    let mut leaving = HashMap::<_, Vec<kurbo::PathSeg>>::with_capacity(segments.len());
    for edge in edges() {
        let reversed =
            |others: &Vec<kurbo::PathSeg>| others.iter().position(|&other| other == edge.reverse());
        match leaving.get_mut(&key(edge.end())).and_then(|others| Some((reversed(others)?, others))) {
            Some((at, others)) => drop(others.swap_remove(at)),
            None => leaving.entry(key(edge.start())).or_default().push(edge),
        }
    }
    // As many edges leave each point as arrive, so a walk can only end where it began.
    let mut loops = BezPath::new();
    for mut point in edges().map(|edge| edge.start()) {
        let mut start = Some(PathEl::MoveTo(point));
        while let Some(edge) = leaving.get_mut(&key(point)).and_then(Vec::pop) {
            loops.extend(start.take().into_iter().chain([edge.as_path_el()]));
            point = edge.end();
        }
    }
    loops
}
