//! The twin of `shaders/pattern.wgsl`, which explains the fields and the formulas.

use glam::{FloatExt, Vec2, Vec3, Vec3Swizzles};

use super::field::{FAR, saturate, smoothstep, span};
use crate::relief::PatternShape;

const FADES_FROM: f32 = 0.25;
const FADES_FULLY: f32 = 0.7;

/// None has an amount of zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Pattern {
    pub pitch: f32,
    pub amount: f32,
    pub shape: PatternShape,
}

pub(super) struct Place {
    pub along: Vec3,
    pub across: Vec3,
    pub radius: Vec3,
    pub start: f32,
    pub curve_length: f32,
    pub is_closed: bool,
}

pub(super) struct Repeat {
    pub offset: Vec3,
    pub other_gradient: Vec2,
    pub other_share: f32,
    pub fade: f32,
}

fn zigzag(phase: Vec3, peak: f32, range: Vec2) -> Vec3 {
    if phase.x < range.x || phase.x > range.y {
        return Vec3::X;
    }
    let from_peak = phase.x.rem_euclid(1.0) - peak;
    phase.with_x(from_peak) / if from_peak > 0.0 { 1.0 - peak } else { -peak }
}

pub(super) fn repeat(pattern: &Pattern, place: &Place, dx: Vec2, dy: Vec2) -> Repeat {
    let PatternShape { shear, bow, end, cap_range, peak, is_crossed } = pattern.shape;
    let count = (place.curve_length / pattern.pitch + 0.5).floor().max(1.0);
    let pitch = (place.curve_length / count).max(0.5 * pattern.pitch);
    let start = (place.start - 0.5 * place.curve_length) / pitch + 0.5 * count;
    let range = if place.is_closed { Vec2::new(-FAR, FAR) } else { Vec2::new(0.0, count) - start.floor() };
    let radius = place.radius.x;
    let side = place.across.x / radius;
    let bow = bow * side * (2.0 * place.across - side * place.radius).with_x(place.across.x);
    let phase = Vec3::X * (start - start.floor()) + (place.along + bow) / pitch;
    let shear = shear * place.across / pitch;

    let one = zigzag(phase + shear, peak, range);
    let other = if is_crossed { zigzag(phase - shear, peak, range) } else { one };
    let (zigzag, lower) = if other.x > one.x { (other, one) } else { (one, other) };
    let gap_share = saturate(0.5 - (1.0 - zigzag.x) / span(zigzag.yz(), dx, dy));
    let cross_share =
        f32::from(is_crossed) * saturate(0.5 - (zigzag.x - lower.x) / span(zigzag.yz() - lower.yz(), dx, dy));

    let round_cap = 2.0 * radius / pitch;
    let cap = round_cap.clamp(cap_range[0], cap_range[1]);
    let level = (end - cap).max(0.0);
    let gain = pattern.amount / cap * f32::from(zigzag.x > level);
    let offset = gain * (zigzag.x - level);
    let growth =
        f32::from(cap == round_cap) * (offset - gain * cap * f32::from(level > 0.0)) * place.radius.yz()
            / radius;

    let fade = smoothstep((span((phase + shear).yz(), dx, dy) - FADES_FROM) / (FADES_FULLY - FADES_FROM));
    let mean = (0.5 * pattern.amount * (1.0 - level) / cap).min(0.7);
    Repeat {
        offset: (FloatExt::lerp(offset, mean, fade), gain * zigzag.y - growth.x, gain * zigzag.z - growth.y)
            .into(),
        other_gradient: gain * if cross_share > gap_share { lower.yz() } else { -zigzag.yz() } - growth,
        other_share: gap_share.max(cross_share),
        fade,
    }
}
