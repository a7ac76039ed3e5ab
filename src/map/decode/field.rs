//! The twin of `shaders/field.wgsl`, which explains the formulas.

use glam::{Vec2, Vec3, Vec4};

use crate::map::layout::{CellKind, PackedCorner};

pub(crate) const TINY: f32 = 1e-20;
pub(crate) const FAR: f32 = 1e6;
pub(super) const SAME_FACET: f32 = 0.999;
pub(super) const CORNER_POINTS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];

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
    pub const NONE: Self = Self::new(FAR, Vec2::ZERO, false);

    pub const fn new(distance: f32, gradient: Vec2, inside: bool) -> Self {
        Self { distance, gradient, inside, rival_distance: FAR, rival_gradient: Vec2::ZERO }
    }

    pub fn with_curve(mut self, distance: f32, gradient: Vec2, inside: bool) -> Self {
        let (nearer, loser_distance) = (distance < self.distance, distance.max(self.distance));
        if gradient.dot(self.gradient) < SAME_FACET && loser_distance < self.rival_distance {
            (self.rival_distance, self.rival_gradient) =
                (loser_distance, if nearer { self.gradient } else { gradient });
        }
        if nearer { Self { distance, gradient, inside, ..self } } else { self }
    }
}

/// A cell's four corners, clockwise from the top left, one in each component.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Corners {
    pub gradient_x: Vec4,
    pub gradient_y: Vec4,
    pub offset: Vec4,
    pub min_distance: f32,
    pub kind: CellKind,
    pub first_inside: bool,
}

impl Corners {
    pub fn new(distance: Vec4, x: Vec4, y: Vec4, kind: CellKind, first_inside: bool) -> Self {
        let offset = distance - 0.5 * Vec4::new(0.0, x.y, x.z + y.z, y.w);
        Self {
            gradient_x: x,
            gradient_y: y,
            offset,
            min_distance: distance.min_element(),
            kind,
            first_inside,
        }
    }
}

pub(crate) fn saturate(value: f32) -> f32 {
    value.clamp(0.0, 1.0)
}

pub(crate) fn smoothstep(t: f32) -> f32 {
    let t = saturate(t);
    t * t * (3.0 - 2.0 * t)
}

pub(crate) fn span(v: Vec2, dx: Vec2, dy: Vec2) -> f32 {
    Vec2::new(v.dot(dx), v.dot(dy)).length().max(TINY)
}

pub(crate) fn unit(v: Vec2) -> Vec2 {
    v / v.length_squared().max(TINY).sqrt()
}

pub(crate) fn corners(words: [PackedCorner; 4]) -> Corners {
    let x = Vec4::from(words.map(|word| word.gradient().x));
    let y = Vec4::from(words.map(|word| word.gradient().y));
    Corners::new(words.map(PackedCorner::distance).into(), x, y, words[0].kind(), words[0].inside())
}

pub(crate) fn field_from_value(value: Vec3, p: Vec2, inside: bool) -> Field {
    Field::new((value.z + 0.5 * value.truncate().dot(p)).max(0.0), value.truncate(), inside)
}

pub(crate) fn interpolate(corners: &Corners, p: Vec2) -> Vec3 {
    let (q, x, y) = (1.0 - p, corners.gradient_x, corners.gradient_y);
    let mut weights = Vec4::new(q.x * q.y, p.x * q.y, p.x * p.y, q.x * p.y);
    if corners.kind == CellKind::Cut {
        weights = Vec4::select((x * x.x + y * y.x).cmplt(Vec4::ZERO), -weights, weights);
    }
    let gradient = Vec2::new(weights.dot(x), weights.dot(y));
    gradient.extend(weights.dot(corners.offset) + 0.5 * gradient.dot(p))
}

pub(crate) fn field_from_signed(corners: &Corners, value: Vec3) -> Field {
    let is_across = corners.kind == CellKind::Cut && value.z < 0.0;
    let own = if is_across { -value } else { value };
    Field::new(own.z.max(0.0), own.truncate(), corners.first_inside != is_across)
}

pub(crate) fn plain(corners: &Corners, p: Vec2) -> Field {
    field_from_signed(corners, interpolate(corners, p))
}
