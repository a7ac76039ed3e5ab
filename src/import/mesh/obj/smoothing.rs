//! Normals for the faces that have none but say how they are smoothed.

use std::collections::HashMap;

use glam::{DVec3, Vec3};

use crate::import::mesh::polygon;

/// The group of `s off`.
pub(super) const FLAT: u32 = 0;

/// The sum of the normals of a group's faces around each point, weighted by their angles there.
#[derive(Default)]
pub(super) struct GroupNormals(HashMap<(u32, [u64; 3]), DVec3>);

impl GroupNormals {
    pub fn add(&mut self, group: u32, face: &[DVec3]) {
        if group == FLAT {
            return;
        }
        let normal = polygon::normal(face).normalize_or_zero();
        for (index, &point) in face.iter().enumerate() {
            let [before, after] = [face.len() - 1, 1].map(|step| face[(index + step) % face.len()] - point);
            let angle = before.cross(after).length().atan2(before.dot(after));
            *self.0.entry(key(group, point)).or_default() += angle * normal;
        }
    }

    /// The normal at a `point` of a face. It is zero, and so left to be made up, where the group folds back.
    pub fn at(&self, group: u32, point: DVec3, face_normal: DVec3) -> Vec3 {
        let normal = self.0.get(&key(group, point)).unwrap_or(&face_normal).normalize_or_zero();
        if normal.dot(face_normal.normalize_or_zero()) > 0.01 { normal.as_vec3() } else { Vec3::ZERO }
    }
}

fn key(group: u32, point: DVec3) -> (u32, [u64; 3]) {
    // Adding zero turns -0 into 0.
    (group, (point + 0.0).to_array().map(f64::to_bits))
}
