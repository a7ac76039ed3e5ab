//! Orbit, pan and zoom. Points of the picture run from -1 to 1, with y up.

use glam::{DVec2, DVec3};

use crate::mesh::Mesh;
use crate::scene::{Aim, Camera, Pose};

/// Closer than this zoom, the camera orbits the surface in the middle of the picture, not the object.
const CLOSE: f64 = 2.5;

pub fn orbit(pose: Pose, mesh: &Mesh, degrees: DVec2) -> Camera {
    let DVec2 { x: yaw, y: pitch } = pose.orbit_degrees + degrees;
    let orbit_degrees = DVec2::new((yaw + 180.0).rem_euclid(360.0) - 180.0, pitch.clamp(-89.0, 89.0));
    camera(Pose { orbit_degrees, ..pose }, mesh)
}

/// Moves the point under `from` to `to`.
pub fn pan(pose: Pose, mesh: &Mesh, from: DVec2, to: DVec2) -> Camera {
    let (grabbed, depth) = point_under(&pose, mesh, from);
    looking_from(grabbed - depth * pose.ray(to).direction, depth, pose, mesh)
}

/// Magnifies by `factor`, keeping the point under `pointer` where it is.
pub fn zoom(pose: Pose, mesh: &Mesh, pointer: DVec2, factor: f64) -> Camera {
    let (fixed, depth) = point_under(&pose, mesh, pointer);
    let unit = Pose::unit_distance(mesh);
    let depth = (depth / factor).clamp(unit / Camera::ZOOMS.end(), unit * 50.0);
    looking_from(fixed - depth * pose.ray(pointer).direction, depth, pose, mesh)
}

/// The surface point under `clip`, and its depth. If the ray misses, it is the point at the pivot's depth.
fn point_under(pose: &Pose, mesh: &Mesh, clip: DVec2) -> (DVec3, f64) {
    let ray = pose.ray(clip);
    let point = mesh.cast(ray).map_or(ray.origin + pose.distance * ray.direction, |hit| hit.position);
    (point, (ray.origin - point).dot(pose.world_from_view().z_axis))
}

/// The camera at `eye`. It pivots on the surface ahead when close, and otherwise at the depth of the object's
/// centre. `depth` stands in for the surface's if there is none ahead.
fn looking_from(eye: DVec3, depth: f64, pose: Pose, mesh: &Mesh) -> Camera {
    let back = pose.world_from_view().z_axis;
    let at_depth = |distance: f64| Pose { pivot: eye - distance * back, distance, ..pose };
    let surface_depth = point_under(&at_depth(depth), mesh, DVec2::ZERO).1;
    let is_close = surface_depth * CLOSE < Pose::unit_distance(mesh) || mesh.sheet_size.is_some();
    camera(at_depth(if is_close { surface_depth } else { eye.dot(back).max(surface_depth) }), mesh)
}

fn camera(pose: Pose, mesh: &Mesh) -> Camera {
    let zoom =
        (Pose::unit_distance(mesh) / pose.distance).clamp(*Camera::ZOOMS.start(), *Camera::ZOOMS.end());
    Camera { orbit_degrees: pose.orbit_degrees.into(), zoom, aim: Aim::Point(pose.pivot.into()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::mesh::shapes;

    #[test]
    fn the_surface_stays_under_the_pointer_through_zoom_and_pan() {
        for (model, shape) in
            [shapes::plane, shapes::sphere, shapes::cylinder, shapes::torus, shapes::plate].iter().enumerate()
        {
            let mesh = shape(4.0 / 3.0);
            let pose = |camera: Camera| camera.pose(&mesh, |_| None, 1.3);
            let mut camera = Camera { orbit_degrees: [20.0, 15.0], ..Camera::default() };
            let (pointer, elsewhere) = (DVec2::new(0.21, 0.45), DVec2::new(-0.3, 0.1));
            let start = mesh.cast(pose(camera).ray(pointer)).unwrap().position;
            for _ in 0..25 {
                camera = zoom(pose(camera), &mesh, pointer, 1.4);
            }
            assert!(camera.zoom > 2000.0, "{model:?} reached {}", camera.zoom);
            let drift = |camera: Camera, at: DVec2| {
                mesh.cast(pose(camera).ray(at)).unwrap().position.distance(start) * camera.zoom
            };
            assert!(drift(camera, pointer) < 1e-6, "{model:?}");
            assert!(drift(camera, elsewhere) > 0.1, "{model:?}");
            assert!(drift(pan(pose(camera), &mesh, pointer, elsewhere), elsewhere) < 1e-6, "{model:?}");
        }
    }
}
