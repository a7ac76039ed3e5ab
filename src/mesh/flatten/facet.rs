//! One triangle laid rigidly in the plane of the label, which has y up and the mesh's units.

use glam::{DVec2, DVec3};

/// Two facets whose axes differ by more than this angle, 50 degrees, lie on the two sides of a tear.
const TEAR_COSINE: f64 = 0.64;
/// So do two that disagree on a point by more than this share of its distance from the origin.
const TEAR_SHARE: f64 = 0.5;
/// Paths that pass a tube on opposite sides differ in their bending by a whole turn, and others by little.
const TEAR_BENDING_RADIANS: f64 = 1.5;

#[derive(Clone, Copy, Debug)]
pub(in crate::mesh) struct Facet {
    pub triangle: u32,
    /// On the label's side.
    pub normal: DVec3,
    /// The label's x axis, in the triangle's plane.
    pub right: DVec3,
    pub shift: DVec2,
    /// The sum of the normal's turns on the way here, each as its axis times its angle.
    pub bending: DVec3,
    /// How many were crossed on the way.
    pub creases: u32,
}

impl Facet {
    pub fn new(triangle: u32, normal: DVec3, right: DVec3) -> Self {
        Self { triangle, normal, right, shift: DVec2::ZERO, bending: DVec3::ZERO, creases: 0 }
    }

    pub fn flat(&self, point: DVec3) -> DVec2 {
        DVec2::new(self.right.dot(point), self.normal.cross(self.right).dot(point)) + self.shift
    }

    /// Moved so that `point` lies at `flat`.
    pub fn pinned(self, point: DVec3, flat: DVec2) -> Self {
        Self { shift: self.shift + flat - self.flat(point), ..self }
    }

    /// The facet of another triangle, unfolded about the unit vector `hinge` through `point`.
    pub fn unfolded(&self, triangle: u32, normal: DVec3, point: DVec3, hinge: DVec3) -> Self {
        let own_hinge = hinge.reject_from_normalized(normal).normalize_or(normal.any_orthonormal_vector());
        let right = self.right.dot(hinge) * own_hinge
            + self.right.dot(self.normal.cross(hinge)) * normal.cross(own_hinge);
        let angle = self.normal.cross(normal).dot(hinge).atan2(self.normal.dot(normal));
        let right = right.normalize_or(own_hinge);
        Self { triangle, normal, right, bending: self.bending + angle * hinge, ..*self }
            .pinned(point, self.flat(point))
    }

    /// Whether another layout of the same triangle has about the same axes.
    pub fn is_parallel(&self, other: &Self) -> bool {
        self.right.dot(other.right) > TEAR_COSINE && self.normal.dot(other.normal) > 0.0
    }

    /// Whether the label can stretch to join another layout of the same triangle, along an edge of this `length`.
    pub fn agrees(&self, other: &Self, point: DVec3, length: f64) -> bool {
        let flat = self.flat(point);
        self.is_parallel(other)
            && self.bending.distance(other.bending) < TEAR_BENDING_RADIANS
            && flat.distance(other.flat(point)) < TEAR_SHARE * (flat.length() + length)
    }
}
