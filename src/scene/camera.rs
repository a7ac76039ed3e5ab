//! From where the surface is seen.

use glam::{DMat3, DVec2, DVec3};

use crate::mesh::{Hit, MIN_UP_SINE, Mesh, Ray};
use crate::{Error, Result, Setting};

/// The tangent of half the vertical field of view, which is 28 degrees.
const HALF_HEIGHT: f64 = 0.25;

/// What lies in the middle of the picture.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Aim {
    /// The middle of the object.
    #[default]
    Object,
    /// A point of the page, in px. An orbit of 0, 0 faces the surface there.
    Page([f64; 2]),
    /// A point in space, where the object fits the unit sphere. Panning and zooming leave this aim.
    Point([f64; 3]),
}

/// A camera that orbits what it aims at.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Camera {
    /// Yaw to the right and pitch upward; 0, 0 faces the plane.
    pub orbit_degrees: [f64; 2],
    /// 1 fits the object.
    pub zoom: f64,
    /// What lies in the middle.
    pub aim: Aim,
}

impl Default for Camera {
    fn default() -> Self {
        Self { orbit_degrees: [0.0; 2], zoom: 1.0, aim: Aim::Object }
    }
}

impl Camera {
    /// Past the upper end, clipping a mesh's triangles in f32 moves them by whole pixels.
    pub(crate) const ZOOMS: std::ops::RangeInclusive<f64> = 0.001..=100_000.0;

    /// Turns so as to see a surface with this normal face on.
    pub(crate) fn face(&mut self, normal: DVec3) {
        let [yaw, pitch] = Pose::orbit_facing(normal).into();
        // A label that faces up or down is upright from the front, and the yaw of such a normal is noise.
        let has_up = DVec3::Y.cross(normal).length() > MIN_UP_SINE;
        self.orbit_degrees = [if has_up { yaw } else { 0.0 }, pitch];
    }

    pub(super) fn check(&self) -> Result<()> {
        let aim: &[f64] = match &self.aim {
            Aim::Object => &[],
            Aim::Page(point) => point,
            Aim::Point(point) => point,
        };
        if !Self::ZOOMS.contains(&self.zoom) {
            let (least, most) = Self::ZOOMS.into_inner();
            return Err(Error::Invalid(format!(
                "the zoom is {}; use a {} from {least} to {most}",
                self.zoom,
                Setting::Zoom
            )));
        }
        if !self.orbit_degrees.iter().chain(aim).all(|value| value.is_finite()) {
            return Err(Error::Invalid(format!(
                "the camera's place is not finite; check {} and {}",
                Setting::Orbit,
                Setting::At
            )));
        }
        Ok(())
    }

    /// The camera in space, for a picture `aspect` times as wide as it is high. `locate` finds a point of the page.
    pub(crate) fn pose(&self, mesh: &Mesh, locate: impl Fn(DVec2) -> Option<Hit>, aspect: f64) -> Pose {
        let half_size = HALF_HEIGHT * DVec2::new(aspect, 1.0);
        let mut pose =
            Pose { orbit_degrees: self.orbit_degrees.into(), pivot: DVec3::ZERO, distance: 0.0, half_size };
        let mut target = match self.aim {
            Aim::Point(pivot) => {
                return Pose { pivot: pivot.into(), distance: Pose::unit_distance(mesh) / self.zoom, ..pose };
            }
            Aim::Page(point) => locate(point.into()),
            Aim::Object => None,
        };
        if let Some(Hit { normal, .. }) = target {
            pose.orbit_degrees += Pose::orbit_facing(normal);
        }
        let view_from_world = pose.world_from_view().transpose();
        // The mesh fits once it is behind each of the frustum's four sides.
        let sides = [DVec2::X, DVec2::NEG_X, DVec2::Y, DVec2::NEG_Y];
        let fit = sides
            .map(|side| mesh.support(pose.world_from_view() * (side / half_size).extend(1.0)))
            .into_iter()
            .fold(1e-3, f64::max);
        pose.distance = fit;
        if target.is_none() && self.zoom > 1.0 {
            // Zoom towards the surface: the object's centre may be inside it or in a hole.
            target = mesh.cast(pose.ray(DVec2::ZERO)).or_else(|| mesh.locate(DVec2::splat(0.5)));
        }
        pose.pivot = target.map_or(DVec3::ZERO, |hit| hit.position);
        pose.distance = (fit - (view_from_world * pose.pivot).z).max(1e-3) / self.zoom;
        pose
    }
}

/// A camera in space.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Pose {
    pub orbit_degrees: DVec2,
    pub pivot: DVec3,
    pub distance: f64,
    /// Half the picture's size at a distance of 1.
    pub half_size: DVec2,
}

impl Pose {
    /// The distance at a zoom of 1 for [`Aim::Point`], which must not change as the camera orbits.
    pub fn unit_distance(mesh: &Mesh) -> f64 {
        f64::from(mesh.half_extent) / HALF_HEIGHT
    }

    /// The yaw and pitch from which a surface with this normal is seen face on.
    fn orbit_facing(normal: DVec3) -> DVec2 {
        DVec2::new(normal.x.atan2(normal.z), normal.y.clamp(-1.0, 1.0).asin()).map(f64::to_degrees)
    }

    pub fn world_from_view(&self) -> DMat3 {
        let radians = self.orbit_degrees.map(f64::to_radians);
        DMat3::from_rotation_y(radians.x) * DMat3::from_rotation_x(-radians.y)
    }

    /// Where a point shows in the picture, as [`Self::ray`] takes it. `None` behind the camera.
    #[cfg(feature = "viewer")]
    pub fn project(&self, point: DVec3) -> Option<DVec2> {
        let in_view = self.world_from_view().transpose() * (point - self.eye());
        (in_view.z < 0.0).then(|| in_view.truncate() / (-in_view.z * self.half_size))
    }

    /// How much farther back parallax takes the eye to be, over a relief whose heights have this `range`. Zooming
    /// further then narrows the view, where it would have moved into a wall.
    pub fn setback(&self, range: f64) -> f64 {
        (8.0 * range - self.distance).max(0.0)
    }

    pub fn eye(&self) -> DVec3 {
        self.pivot + self.distance * self.world_from_view().z_axis
    }

    /// The ray through a point of the picture, from -1 to 1 with y up. A step along it is a unit of depth.
    pub fn ray(&self, clip: DVec2) -> Ray {
        Ray { origin: self.eye(), direction: self.world_from_view() * (clip * self.half_size).extend(-1.0) }
    }
}
