//! Cuts open curves at the boundary of an area. What is kept lies exactly on the original curve.

use kurbo::{Line, ParamCurve, Point, QuadBez, Rect};
use polycool::{Quadratic, Quartic};
use rstar::primitives::{GeomWithData, Rectangle};
use rstar::{AABB, RTree};

use super::frame::control_box;
use super::{Frame, Segment, fit};

/// Two fits of one curve can lie two tolerances apart, and their sources were rounded too.
const COINCIDENT_TOLERANCES: f64 = 3.0;
/// An index of so few edges would take several times their memory, and save no time.
const MAX_UNINDEXED_EDGES: usize = 64;
/// Off-centre, because symmetric drawings touch at midpoints.
const PROBES: [f64; 3] = [0.47, 0.19, 0.83];

/// Where a piece of a curve lies.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Side {
    Inside,
    Along,
    Outside,
}

/// A boundary, indexed for cutting.
#[derive(Debug)]
pub(super) struct Region {
    edges: Vec<Segment>,
    /// Into `edges`, if there are many.
    index: Option<RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>>,
    /// Takes in everything that counts as along the boundary.
    pub bounds: Rect,
    coincident_px: f64,
}

impl Region {
    /// The region within the loops of `boundary`.
    pub fn within(boundary: &kurbo::BezPath, frame: &Frame) -> Self {
        Self::new(&fit::segments(boundary.segments(), frame.tolerance_px), frame)
    }

    /// If `edges` do not form loops, only [`Side::Along`] has a meaning.
    pub fn new(edges: &[Segment], frame: &Frame) -> Self {
        let coincident_px = COINCIDENT_TOLERANCES * frame.tolerance_px;
        let reach = |edge: &Segment| control_box(edge.to_kurbo()).inflate(coincident_px, coincident_px);
        let entry = |(at, edge)| GeomWithData::new(Rectangle::from_aabb(envelope(reach(edge))), at);
        Self {
            edges: edges.to_vec(),
            index: (edges.len() > MAX_UNINDEXED_EDGES)
                .then(|| RTree::bulk_load(edges.iter().enumerate().map(entry).collect())),
            bounds: edges.iter().map(reach).reduce(|a, b| a.union(b)).unwrap_or_default(),
            coincident_px,
        }
    }

    /// The side that all of `rect` lies on, unless the boundary comes near it.
    pub fn side_of_rect(&self, rect: Rect) -> Option<Side> {
        self.edges_near(rect).next().is_none().then(|| self.side_of_clear_point(rect.center()))
    }

    /// Whether all of `rect` is inside.
    pub fn covers(&self, rect: Rect) -> bool {
        let enters =
            |edge: Segment| (0..=16).any(|i| rect.contains(edge.to_kurbo().eval(f64::from(i) / 16.0)));
        let corners = [(rect.x0, rect.y0), (rect.x1, rect.y0), (rect.x1, rect.y1), (rect.x0, rect.y1)];
        let sides: Vec<_> =
            (0..4).map(|i| Segment::Line(Line::new(corners[i], corners[(i + 1) % 4]))).collect();
        self.bounds.contains_rect(rect)
            && !self.edges_near(rect).any(enters)
            && self.keep(&sides, |side| side == Side::Outside).is_empty()
    }

    /// The parts of `segments` on a `wanted` side. A segment that loses nothing is not changed.
    pub fn keep(&self, segments: &[Segment], wanted: impl Fn(Side) -> bool) -> Vec<Segment> {
        let mut kept = Vec::new();
        for &segment in segments {
            let mut run_start = None;
            for span in self.cuts(segment).windows(2) {
                if wanted(self.side_of_span(segment, span[0], span[1])) {
                    run_start.get_or_insert(span[0]);
                } else if let Some(start) = run_start.take() {
                    kept.push(part(segment, start, span[0]));
                }
            }
            kept.extend(run_start.map(|start| part(segment, start, 1.0)));
        }
        kept
    }

    fn edges_near(&self, rect: Rect) -> impl Iterator<Item = Segment> {
        let indexed =
            self.index.iter().flat_map(move |index| index.locate_in_envelope_intersecting(envelope(rect)));
        let unindexed = if self.index.is_none() { &self.edges[..] } else { &[] };
        let reach = rect.inflate(self.coincident_px, self.coincident_px);
        indexed
            .map(|entry| self.edges[entry.data])
            .chain(unindexed.iter().copied().filter(move |edge| edge.bounds().overlaps(reach)))
    }

    /// Ascending parameters from 0 to 1, among them all where the segment changes side.
    fn cuts(&self, segment: Segment) -> Vec<f64> {
        let curve = segment.to_kurbo();
        let mut candidates = Vec::new();
        for edge in self.edges_near(control_box(curve)) {
            let reach = control_box(edge.to_kurbo()).inflate(self.coincident_px, self.coincident_px);
            push_crossings(segment.to_quad(), edge, |t| {
                if reach.contains(curve.eval(t)) {
                    candidates.push(t);
                }
            });
            // Curves that run together part at the end of an edge, without crossing.
            for end in [edge.to_kurbo().start(), edge.to_kurbo().end()] {
                let nearest = kurbo::ParamCurveNearest::nearest(&curve, end, 0.0);
                if nearest.distance_sq <= self.coincident_px.powi(2) {
                    candidates.push(nearest.t);
                }
            }
        }
        candidates.sort_by(f64::total_cmp);
        let apart =
            |a: f64, b: f64| control_box(curve.subsegment(a..b)).size().max_side() > self.coincident_px;
        let mut cuts = vec![0.0];
        for t in candidates {
            if apart(cuts[cuts.len() - 1], t) && apart(t, 1.0) {
                cuts.push(t);
            }
        }
        cuts.push(1.0);
        cuts
    }

    fn side_of_span(&self, segment: Segment, from: f64, to: f64) -> Side {
        let is_clear = |&point: &Point| {
            let mut edges = self.edges_near(Rect::from_points(point, point));
            edges.all(|edge| edge.nearest(point).distance(point) > self.coincident_px)
        };
        let mut probes = PROBES.iter().map(|share| segment.to_kurbo().eval(from + share * (to - from)));
        probes.find(is_clear).map_or(Side::Along, |point| self.side_of_clear_point(point))
    }

    fn side_of_clear_point(&self, point: Point) -> Side {
        if !self.bounds.contains(point) {
            return Side::Outside;
        }
        let ray = Rect::new(point.x, point.y, self.bounds.x1, point.y);
        let winding: i32 = self.edges_near(ray).map(|edge| ray_crossings(edge, point)).sum();
        if winding == 0 { Side::Outside } else { Side::Inside }
    }
}

fn envelope(rect: Rect) -> AABB<[f64; 2]> {
    AABB::from_corners([rect.x0, rect.y0], [rect.x1, rect.y1])
}

/// The part between two parameters, with the segment's own ends kept exactly.
fn part(segment: Segment, from: f64, to: f64) -> Segment {
    let curve = segment.to_kurbo();
    let start = if from == 0.0 { curve.start() } else { curve.eval(from) };
    let end = if to == 1.0 { curve.end() } else { curve.eval(to) };
    match segment {
        _ if (from, to) == (0.0, 1.0) => segment,
        Segment::Line(_) => Segment::Line(Line::new(start, end)),
        Segment::Quad(quad) => Segment::Quad(QuadBez::new(start, quad.subsegment(from..to).p1, end)),
    }
}

/// The coefficients, in the curve's parameter, of twice the area of the triangle `a`, `b`, curve.
fn triangle_area(curve: QuadBez, a: Point, b: Point) -> [f64; 3] {
    let [c0, c1, c2] = [curve.p0, curve.p1, curve.p2].map(|p| (b - a).cross(p - a));
    [c0, 2.0 * (c1 - c0), c0 - 2.0 * c1 + c2]
}

/// Reports the parameters at which `curve` meets the whole line or parabola that `edge` is part of.
fn push_crossings(curve: QuadBez, edge: Segment, push: impl FnMut(f64)) {
    let within = |t: &f64| (0.0..=1.0).contains(t);
    match edge {
        Segment::Line(line) => {
            let height = Quadratic::new(triangle_area(curve, line.p0, line.p1));
            height.roots().into_iter().filter(within).for_each(push);
        }
        Segment::Quad(QuadBez { p0, p1, p2 }) => {
            // In the barycentric coordinates of its control points, a parabola is v^2 = 4 u w.
            let [u, v, w] = [(p1, p2), (p2, p0), (p0, p1)].map(|(a, b)| triangle_area(curve, a, b));
            let mut implicit = [0.0; 5];
            for i in 0..3 {
                for j in 0..3 {
                    implicit[i + j] += v[i] * v[j] - 4.0 * u[i] * w[j];
                }
            }
            Quartic::new(implicit).roots_between(0.0, 1.0, 1e-13).into_iter().filter(within).for_each(push);
        }
    }
}

/// The signed number of times that `edge` crosses the ray from `point` towards +x.
fn ray_crossings(edge: Segment, point: Point) -> i32 {
    // Half-open, so that a ray through a joint counts one of its two edges.
    let direction = |start: Point, end: Point| i32::from(start.y <= point.y) - i32::from(end.y <= point.y);
    let edge = match edge {
        Segment::Quad(quad) if control_box(quad.into()).x0 > point.x => return direction(quad.p0, quad.p2),
        Segment::Quad(quad) => quad,
        Segment::Line(Line { p0, p1 }) => {
            let is_ahead = f64::from(direction(p0, p1)) * (p1 - p0).cross(point - p0) > 0.0;
            return i32::from(is_ahead) * direction(p0, p1);
        }
    };
    let (first_rise, second_rise) = (edge.p1.y - edge.p0.y, edge.p2.y - edge.p1.y);
    let (turn, summit) = if first_rise * second_rise < 0.0 {
        let t = first_rise / (first_rise - second_rise);
        (t, edge.eval(t))
    } else {
        (1.0, edge.p2)
    };
    let monotonic = |mut from: f64, mut to: f64, start: Point, end: Point| {
        if direction(start, end) == 0 {
            return 0;
        }
        // Enough halvings to resolve a ten-thousandth of the tolerance.
        for _ in 0..36 {
            let middle = (from + to) / 2.0;
            if (edge.eval(middle).y <= point.y) == (start.y <= point.y) { from = middle } else { to = middle }
        }
        i32::from(edge.eval(from).x > point.x) * direction(start, end)
    };
    monotonic(0.0, turn, edge.p0, summit) + monotonic(turn, 1.0, summit, edge.p2)
}
