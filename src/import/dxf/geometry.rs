//! Lines, conics and splines, and the planes that entities lie in, seen from above.

use std::f64::consts::TAU;

use glam::{DAffine3, DVec3};
use kurbo::{Affine, Arc, BezPath, PathEl, Point};

use super::records::Record;
use super::spline;

/// As a share of the radius.
pub(super) const ARC_ACCURACY: f64 = 1e-7;

pub(super) const CLOSED: u32 = 1;

/// The curve in world x and y, or `None` for an entity that is not such a curve or is malformed.
pub(super) fn curve(record: &Record, world_from_block: DAffine3) -> Option<BezPath> {
    let place = |point| from_above(world_from_block.transform_point3(point));
    let plane = |origin| plane(record, origin, world_from_block);
    match &*record.kind {
        "LINE" => Some(lines([10, 11].map(|code| place(record.point(code))))),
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

pub(super) fn extrusion(record: &Record) -> DVec3 {
    DVec3::new(record.number(210), record.number(220), record.number_or(230, 1.0)).normalize_or(DVec3::Z)
}

/// Places the entity's own x and y, measured from its `origin`.
pub(super) fn plane(record: &Record, origin: DVec3, world_from_block: DAffine3) -> Affine {
    flatten(world_from_block * block_from_object(record) * DAffine3::from_translation(origin))
}

/// Straight lines through `points`.
pub(super) fn lines(points: impl IntoIterator<Item = Point>) -> BezPath {
    let element = |(nth, point)| if nth == 0 { PathEl::MoveTo(point) } else { PathEl::LineTo(point) };
    points.into_iter().enumerate().map(element).collect()
}

/// The entity's own coordinate system, by the DXF reference's arbitrary axis algorithm.
pub(super) fn block_from_object(record: &Record) -> DAffine3 {
    let z = extrusion(record);
    let is_near_pole = z.x.abs() < 1.0 / 64.0 && z.y.abs() < 1.0 / 64.0;
    let x = if is_near_pole { DVec3::Y } else { DVec3::Z }.cross(z).normalize();
    DAffine3::from_cols(x, z.cross(x), z, DVec3::ZERO)
}

pub(super) fn from_above(point: DVec3) -> Point {
    Point::new(point.x, point.y)
}

/// What `transform` does to the plane z = 0, seen from above.
pub(super) fn flatten(transform: DAffine3) -> Affine {
    let (x, y, origin) = (transform.matrix3.x_axis, transform.matrix3.y_axis, transform.translation);
    Affine::new([x.x, x.y, y.x, y.y, origin.x, origin.y])
}

/// Anticlockwise on the unit circle. Equal angles give nothing, and a whole turn closes exactly.
pub(super) fn unit_arc(start_rad: f64, end_rad: f64) -> BezPath {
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

pub(super) fn end_at(path: &mut BezPath, point: Point) {
    if let Some(PathEl::CurveTo(_, _, end)) = path.elements_mut().last_mut() {
        *end = point;
    }
}
