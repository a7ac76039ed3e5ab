//! The twin of `shaders/field.wgsl`, which explains the formulas.

use glam::{Vec2, Vec3, Vec4};

use crate::map::layout::{CellKind, PackedCorner};

pub(crate) const TINY: f32 = 1e-20;
pub(crate) const FAR: f32 = 1e6;

/// The nearest curve as seen from one point, in texels.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub distance: f32,
    pub gradient: Vec2,
    pub inside: bool,
    pub rival_distance: f32,
    pub rival_gradient: Vec2,
}

impl Field {
    pub fn new(distance: f32, gradient: Vec2, inside: bool) -> Self {
        Self { distance, gradient, inside, rival_distance: FAR, rival_gradient: Vec2::ZERO }
    }
}

/// A cell's four corners, clockwise from the top left, one in each component.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corners {
    pub gradient_x: Vec4,
    pub gradient_y: Vec4,
    pub offset: Vec4,
    pub least_distance: f32,
    pub kind: CellKind,
    pub first_inside: bool,
}

pub(crate) fn saturate(value: f32) -> f32 {
    value.clamp(0.0, 1.0)
}

pub(crate) fn unit(v: Vec2) -> Vec2 {
    v / v.length_squared().max(TINY).sqrt()
}

pub(crate) fn corners(words: [PackedCorner; 4]) -> Corners {
    let x = Vec4::from(words.map(|word| word.gradient().x));
    let y = Vec4::from(words.map(|word| word.gradient().y));
    let distance = Vec4::from(words.map(PackedCorner::distance));
    Corners {
        gradient_x: x,
        gradient_y: y,
        offset: distance - 0.5 * Vec4::new(0.0, x.y, x.z + y.z, y.w),
        least_distance: distance.min_element(),
        kind: words[0].kind(),
        first_inside: words[0].inside(),
    }
}

pub(crate) fn field_from_value(value: Vec3, p: Vec2, inside: bool) -> Field {
    Field::new((value.z + 0.5 * value.truncate().dot(p)).max(0.0), value.truncate(), inside)
}

pub(crate) fn plain(corners: &Corners, p: Vec2) -> Field {
    let q = 1.0 - p;
    let weights = Vec4::new(q.x * q.y, p.x * q.y, p.x * p.y, q.x * p.y);
    let value = [corners.gradient_x, corners.gradient_y, corners.offset].map(|values| weights.dot(values));
    field_from_value(value.into(), p, corners.first_inside)
}
