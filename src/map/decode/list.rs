//! The twin of `shaders/list.wgsl`, which explains the formulas.

use glam::{IVec2, Vec2};

use super::field::{Field, TINY, saturate, unit};
use crate::map::layout::{END_INSIDE, END_SMOOTH, PackedSegment};

const TIE: f32 = 1e-3;

pub(crate) struct Nearest {
    pub distance: f32,
    pub gradient: Vec2,
    inside: bool,
    side: f32,
}

pub(super) fn descend(r: Vec2, b: Vec2, a: Vec2, t: f32) -> f32 {
    let half_tangent = b + a * t;
    let offset = r + (b + half_tangent) * t;
    let slope = offset.dot(half_tangent);
    let bend = 2.0 * half_tangent.length_squared() + offset.dot(a);
    let twist = 6.0 * half_tangent.dot(a);
    let divisor = bend + (bend * bend - 2.0 * slope * twist).max(0.0).sqrt();
    saturate(t - 2.0 * slope / divisor.max(TINY))
}

pub(super) fn foot(r: Vec2, b: Vec2, a: Vec2) -> f32 {
    let chord = 2.0 * b + a;
    let along = -r.dot(chord) / chord.length_squared().max(TINY);
    if a == Vec2::ZERO {
        return saturate(along);
    }
    let t = descend(r, b, a, descend(r, b, a, saturate(along)));
    let end = f32::from(along > 0.5);
    let (to_foot, to_end) = (r + (2.0 * b + a * t) * t, r + chord * end);
    if to_end.length_squared() < 0.9999 * to_foot.length_squared() { end } else { t }
}

pub(crate) fn segment(words: &PackedSegment, cell: IVec2, p: Vec2) -> Nearest {
    let (r, b, a) = (words.start_from(cell, p), words.b, words.a);
    let t = foot(r, b, a);
    let half_tangent = b + a * t;
    let away = -(r + (b + half_tangent) * t);

    let across = half_tangent.perp_dot(away);
    let (distance, positive) = (away.length(), across > 0.0);
    let side = if across.abs() > half_tangent.dot(away).abs() { across.signum() } else { 0.0 };
    let end_flags = if t > 0.5 { words.flags >> 2 } else { words.flags };
    if (t <= 0.0 || t >= 1.0) && end_flags & END_SMOOTH == 0 {
        return Nearest { distance, gradient: unit(away), inside: end_flags & END_INSIDE != 0, side };
    }
    let normal = if positive { half_tangent.perp() } else { -half_tangent.perp() };
    Nearest { distance, gradient: unit(normal), inside: positive, side }
}

/// The field at `p` in a cell that lists `entries`.
pub(crate) fn list(segments: &[PackedSegment], entries: &[u32], cell: IVec2, p: Vec2) -> Field {
    let (mut field, mut side) = (Field::NONE, 0.0);
    for &entry in entries {
        let next = segment(&segments[entry as usize], cell, p);
        let agree = (next.distance - field.distance).abs() < TIE && next.side * side > 0.0;
        if next.distance < field.distance {
            side = next.side;
        }
        field = field.with_curve(next.distance, next.gradient, next.inside);
        if agree {
            field.inside = side > 0.0;
        }
    }
    field
}
