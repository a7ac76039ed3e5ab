//! Maps between the window and the model.

use egui::{Pos2, Rect, vec2};
use glam::{DVec2, DVec3};

use crate::engraving::{Engraving, Parallax};
use crate::mesh::{Hit, Ray};
use crate::scene::Pose;

/// A point that has surface less than this far in front of it, in radii of the mesh, still shows.
const DEPTH_SLACK: f64 = 1e-3;

pub struct Picker<'a> {
    pub engraving: &'a Engraving,
    pub pose: Pose,
    pub rect: Rect,
    parallax: Option<Parallax<'a>>,
}

impl<'a> Picker<'a> {
    pub fn new(engraving: &'a Engraving, rect: Rect) -> Self {
        Self { engraving, pose: engraving.pose(rect.aspect_ratio().into()), rect, parallax: None }
    }

    /// The same, but its hits land on what is seen of the relief of `shown`.
    pub fn on_relief(&self, shown: &'a Engraving) -> Self {
        Self { parallax: Parallax::new(shown), ..*self }
    }

    /// From -1 to 1 across the picture, with y up.
    pub fn clip(&self, position: Pos2) -> DVec2 {
        let share = (position - self.rect.center()) / self.rect.size();
        2.0 * DVec2::new(share.x.into(), (-share.y).into())
    }

    pub fn hit(&self, position: Pos2) -> Option<Hit> {
        let hit = self.engraving.mesh().cast(self.pose.ray(self.clip(position)))?;
        Some(self.parallax.as_ref().map_or(hit, |parallax| parallax.seen(hit, &self.pose)))
    }

    /// `None` behind the camera.
    pub fn position(&self, point: DVec3) -> Option<Pos2> {
        let clip = self.pose.project(point)?.as_vec2();
        Some(self.rect.center() + 0.5 * vec2(clip.x, -clip.y) * self.rect.size())
    }

    /// Whether nothing hides a point of the surface.
    pub fn shows(&self, point: DVec3) -> bool {
        let (direction, distance) = (point - self.pose.eye()).normalize_and_length();
        let ray = Ray { origin: self.pose.eye(), direction };
        self.engraving.mesh().cast_within(ray, distance - DEPTH_SLACK).is_none()
    }
}
