//! The curve of one DXF entity, seen from above.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use kurbo::{Affine, Arc, BezPath, PathEl, Point};

use super::document::Entity;
use super::records::Record;
use super::spline;

/// As a share of the radius.
const ARC_ACCURACY: f64 = 1e-7;
/// A flatter arc is its chord to within that accuracy.
const SMALLEST_BULGE: f64 = 1e-7;

const CLOSED: u32 = 1;
const POLYLINE_3D: u32 = 8;
const POLYLINE_MESH: u32 = 16 | 64;
const SPLINE_FRAME_VERTEX: u32 = 16;

/// The curve in world x and y, or `None` for an entity that is not a curve or is malformed.
pub(super) fn curve(entity: Entity, world_from_block: DAffine3) -> Option<BezPath> {
    let record = entity.record;
    let place = |point| from_above(world_from_block.transform_point3(point));
    let plane =
        |origin| flatten(world_from_block * block_from_object(record) * DAffine3::from_translation(origin));
    match &*record.kind {
        "LINE" => Some(polyline(&[(place(record.point(10)), 0.0), (place(record.point(11)), 0.0)], false)),
        "CIRCLE" => Some(plane(record.point(10)) * Affine::scale(record.number(40)) * unit_arc(0.0, TAU)),
        "ARC" => {
            let arc = unit_arc(record.number(50).to_radians(), record.number_or(51, 360.0).to_radians());
            Some(plane(record.point(10)) * Affine::scale(record.number(40)) * arc)
        }
        "ELLIPSE" => {
            let (major, normal) = (record.point(11), extrusion(record));
            let minor = record.number_or(40, 1.0) * normal.cross(major);
            let axes = DAffine3::from_cols(major, minor, normal, record.point(10));
            Some(flatten(world_from_block * axes) * unit_arc(record.number(41), record.number_or(42, TAU)))
        }
        "LWPOLYLINE" => Some(
            plane(DVec3::Z * record.number(38)) * polyline(&light_vertices(record), record.has_flag(CLOSED)),
        ),
        "POLYLINE" if !record.has_flag(POLYLINE_MESH) => {
            let vertices = entity.vertices.iter().filter(|vertex| !vertex.has_flag(SPLINE_FRAME_VERTEX));
            if record.has_flag(POLYLINE_3D) {
                let vertices: Vec<_> = vertices.map(|vertex| (place(vertex.point(10)), 0.0)).collect();
                return Some(polyline(&vertices, record.has_flag(CLOSED)));
            }
            let vertices: Vec<_> =
                vertices.map(|vertex| (from_above(vertex.point(10)), vertex.number(42))).collect();
            Some(plane(DVec3::Z * record.number(30)) * polyline(&vertices, record.has_flag(CLOSED)))
        }
        "SPLINE" => {
            let control_points: Vec<_> = record.points(10).into_iter().map(place).collect();
            let (knots, weights): (Vec<_>, Vec<_>) = (record.all(40).collect(), record.all(41).collect());
            spline::nurbs(record.number_or(71, 3.0) as usize, &control_points, &weights, &knots).or_else(
                || {
                    let tangents = [12, 13].map(|code| record.point(code).try_normalize());
                    spline::through(record.points(11), tangents, record.has_flag(CLOSED), place)
                },
            )
        }
        _ => None,
    }
}

fn extrusion(record: &Record) -> DVec3 {
    DVec3::new(record.number(210), record.number(220), record.number_or(230, 1.0)).normalize_or(DVec3::Z)
}

/// The entity's own coordinate system, by the DXF reference's arbitrary axis algorithm.
pub(super) fn block_from_object(record: &Record) -> DAffine3 {
    let z = extrusion(record);
    let is_near_pole = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
    let x = if is_near_pole { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

fn from_above(point: DVec3) -> Point {
    Point::new(point.x, point.y)
}

/// What `transform` does to the plane z = 0, seen from above.
fn flatten(transform: DAffine3) -> Affine {
    let (x, y, origin) = (transform.matrix3.x_axis, transform.matrix3.y_axis, transform.translation);
    Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y])
}

/// Anticlockwise on the unit circle. Equal angles give nothing, and a whole turn closes exactly.
fn unit_arc(start_rad: f64, end_rad: f64) -> BezPath {
    /// Files give a whole turn to as few as six decimals.
    const WHOLE_TURN_SLACK_RAD: f64 = 1e-5;
    let difference = end_rad - start_rad;
    let is_whole = (difference.abs() - TAU).abs() < WHOLE_TURN_SLACK_RAD;
    let sweep = if is_whole { TAU } else { difference.rem_euclid(TAU) };
    let start = kurbo::Vec2::from_angle(start_rad).to_point();
    let mut path = BezPath::from_vec(vec![PathEl::MoveTo(start)]);
    path.extend(Arc::new(Point::ZERO, (1.0, 1.0), start_rad % TAU, sweep, 0.0).append_iter(ARC_ACCURACY));
    if is_whole {
        end_at(&mut path, start);
    }
    path
}

fn end_at(path: &mut BezPath, point: Point) {
    if let Some(PathEl::CurveTo(_, _, end)) = path.elements_mut().last_mut() {
        *end = point;
    }
}

/// The points of an `LWPOLYLINE`, each with its bulge.
fn light_vertices(record: &Record) -> Vec<(Point, f64)> {
    let mut vertices = Vec::new();
    for &(code, value) in &record.numbers {
        match (code, vertices.last_mut()) {
            (10, _) => vertices.push((Point::new(value, 0.0), 0.0)),
            (20, Some((point, _))) => point.y = value,
            (42, Some((_, bulge))) => *bulge = value,
            _ => {}
        }
    }
    vertices
}

/// A vertex's bulge is the tangent of a quarter of the arc that leaves it, positive anticlockwise.
fn polyline(vertices: &[(Point, f64)], is_closed: bool) -> BezPath {
    let Some(first) = vertices.first() else { return BezPath::new() };
    let mut path = BezPath::from_vec(vec![PathEl::MoveTo(first.0)]);
    for (&(from, bulge), &(to, _)) in
        vertices.iter().zip(vertices[1..].iter().chain(is_closed.then_some(first)))
    {
        if bulge.abs() < SMALLEST_BULGE || from == to {
            path.line_to(to);
            continue;
        }
        let centre = from.midpoint(to) + (to - from).turn_90() * (bulge.recip() - bulge) / 4.0;
        let radius = from - centre;
        let from_unit = Affine::new([radius.x, radius.y, -radius.y, radius.x, centre.x, centre.y]);
        let arc = Arc::new(Point::ZERO, (1.0, 1.0), 0.0, 4.0 * bulge.atan(), 0.0);
        path.extend(arc.append_iter(ARC_ACCURACY * bulge.abs().min(1.0)).map(|element| from_unit * element));
        end_at(&mut path, to);
    }
    path
}
