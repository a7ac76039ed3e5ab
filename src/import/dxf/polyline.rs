//! `LWPOLYLINE` and `POLYLINE` as spans: lines and arcs, each with a width at either end.

use glam::{DAffine3, DVec3};
use kurbo::{Affine, Arc, BezPath, Point, Vec2};

use super::document::Entity;
use super::geometry::{self, ARC_ACCURACY, CLOSED, from_above};
use super::line_type::Piece;
use super::records::Record;

/// A flatter arc is its chord to within the accuracy of arcs.
const SMALLEST_BULGE: f64 = 1e-7;

const SMOOTHED: u32 = 2 | 4;
const POLYLINE_3D: u32 = 8;
const POLYLINE_MESH: u32 = 16 | 64;
const CONTINUOUS_PATTERN: u32 = 128;
const SPLINE_FRAME_VERTEX: u32 = 16;

pub(super) struct Polyline {
    pub spans: Vec<Span>,
    pub world_from_plane: Affine,
    pub is_closed: bool,
    /// Whether a line type runs on through the vertices, and does not start again at each.
    pub has_one_pattern: bool,
}

impl Polyline {
    /// `None` for a mesh.
    pub fn new(Entity { record, parts }: Entity, world_from_block: DAffine3) -> Option<Self> {
        let is_light = record.kind == "LWPOLYLINE";
        let elevation = record.number(if is_light { 38 } else { 30 });
        let mut world_from_plane = geometry::plane(record, DVec3::Z * elevation, world_from_block);
        let heavy = parts.iter().filter(|vertex| !vertex.has_flag(SPLINE_FRAME_VERTEX));
        let vertices = if is_light {
            light_vertices(record)
        } else if record.has_flag(POLYLINE_MESH) {
            return None;
        } else if record.has_flag(POLYLINE_3D) {
            world_from_plane = Affine::IDENTITY;
            heavy.map(|it| Span::at(from_above(world_from_block.transform_point3(it.point(10))))).collect()
        } else {
            let defaults = [40, 41].map(|code| (code, record.number(code)));
            let vertex = |vertex: &Record| Span {
                bulge: vertex.number(42),
                widths: defaults.map(|(code, default)| vertex.number_or(code, default).abs()),
                ..Span::at(from_above(vertex.point(10)))
            };
            heavy.map(vertex).collect()
        };
        let is_closed = record.has_flag(CLOSED);
        let has_one_pattern = record.has_flag(CONTINUOUS_PATTERN | SMOOTHED);
        Some(Self { spans: spans(&vertices, is_closed), world_from_plane, is_closed, has_one_pattern })
    }
}

/// The vertices of an `LWPOLYLINE` or of a hatch's polyline, each as a span that has no end yet.
pub(super) fn light_vertices(record: &Record) -> Vec<Span> {
    let mut vertices: Vec<Span> = Vec::new();
    for &(code, value) in &record.numbers {
        match (code, vertices.last_mut()) {
            (10, _) => vertices.push(Span::at(Point::new(value, 0.0))),
            (20, Some(vertex)) => vertex.from.y = value,
            (40 | 41, Some(vertex)) => vertex.widths[usize::from(code - 40)] = value.abs(),
            (42, Some(vertex)) => vertex.bulge = value,
            _ => {}
        }
    }
    if vertices.iter().all(|vertex| vertex.widths == [0.0; 2]) {
        let constant = record.number(43).abs();
        vertices.iter_mut().for_each(|vertex| vertex.widths = [constant; 2]);
    }
    vertices
}

/// Ends each of `vertices` at the next. Repeated points give no span.
pub(super) fn spans(vertices: &[Span], is_closed: bool) -> Vec<Span> {
    let next = vertices.iter().skip(1).chain(vertices.first().filter(|_| is_closed));
    let spans = vertices.iter().zip(next).map(|(vertex, next)| Span { to: next.from, ..*vertex });
    spans.filter(|span| span.from != span.to).collect()
}

/// The line through the middle of `spans`, which lie end to end.
pub(super) fn centreline(spans: &[Span]) -> BezPath {
    let mut path = geometry::lines(spans.first().map(|span| span.from));
    for span in spans {
        let Some(centre) = span.centre() else {
            path.line_to(span.to);
            continue;
        };
        let radius = span.from - centre;
        let from_unit = Affine::new([radius.x, radius.y, -radius.y, radius.x, centre.x, centre.y]);
        let arc = Arc::new(Point::ZERO, (1.0, 1.0), 0.0, span.sweep_rad(), 0.0);
        path.extend(arc.append_iter(ARC_ACCURACY * span.bulge.abs().min(1.0)).map(|it| from_unit * it));
        geometry::end_at(&mut path, span.to);
    }
    path
}

#[derive(Clone, Copy)]
pub(super) struct Span {
    pub from: Point,
    pub to: Point,
    /// The tangent of a quarter of the arc, positive anticlockwise.
    bulge: f64,
    pub widths: [f64; 2],
}

impl Span {
    fn at(point: Point) -> Self {
        Self { from: point, to: point, bulge: 0.0, widths: [0.0; 2] }
    }

    /// `None` for a line.
    pub fn centre(&self) -> Option<Point> {
        let offset = (self.to - self.from).turn_90() * (self.bulge.recip() - self.bulge) / 4.0;
        (self.bulge.abs() >= SMALLEST_BULGE).then(|| self.from.midpoint(self.to) + offset)
    }

    pub fn sweep_rad(&self) -> f64 {
        4.0 * self.bulge.atan()
    }

    /// The cubics that follow one side of the span, or 1 for a line.
    pub fn curve_count(&self) -> f64 {
        /// A cubic follows an arc of this angle to about 1e-7 of its radius.
        const STEP_RAD: f64 = 0.4;
        // A taper makes the side a spiral, which cubics follow less closely.
        let step_rad = if self.widths[0] == self.widths[1] { STEP_RAD } else { STEP_RAD / 4.0 };
        (self.sweep_rad().abs() / step_rad).ceil().max(1.0)
    }

    /// The point at a `share` of the length.
    pub fn point(&self, share: f64) -> Point {
        match self.centre() {
            _ if share >= 1.0 => self.to,
            Some(centre) if share > 0.0 => Affine::rotate_about(share * self.sweep_rad(), centre) * self.from,
            _ => self.from.lerp(self.to, share),
        }
    }

    /// The unit tangent at a `share` of the length.
    pub fn heading(&self, share: f64) -> Vec2 {
        Vec2::from_angle((self.to - self.from).atan2() + (share - 0.5) * self.sweep_rad())
    }

    pub fn width(&self, share: f64) -> f64 {
        self.widths[0] + share * (self.widths[1] - self.widths[0])
    }

    pub fn reversed(&self) -> Self {
        Self { from: self.to, to: self.from, bulge: -self.bulge, widths: [self.widths[1], self.widths[0]] }
    }
}

impl Piece for Span {
    fn length(&self) -> f64 {
        let arc = |centre: Point| centre.distance(self.from) * self.sweep_rad().abs();
        self.centre().map_or(self.from.distance(self.to), arc)
    }

    fn part(&self, from: f64, to: f64) -> Self {
        let [from, to] = [from, to].map(|length| length / self.length());
        let bulge = ((to - from) * self.sweep_rad() / 4.0).tan();
        Self {
            from: self.point(from),
            to: self.point(to),
            bulge,
            widths: [from, to].map(|at| self.width(at)),
        }
    }
}
