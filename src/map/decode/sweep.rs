//! The twin of `shaders/sweep.wgsl`, which explains the fields and the formulas.

use glam::{IVec2, Mat2, Vec2, Vec2Swizzles, Vec3, Vec3Swizzles, Vec4};

use super::field::{FAR, Field, SAME_FACET, TINY, saturate, span, unit};
use super::list::{descend, foot};
use super::pattern::{Pattern, Place, repeat};
use super::slopes::{Section, Slopes, outer_product};
use crate::map::layout::{PackedCell, PackedSegment, PackedSweep};

pub(crate) const BESIDE: f32 = 0.005;
const THINNEST: f32 = 1e-3;
const STEEPEST_RIVAL: f32 = 2.0;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sweep {
    pub distance: f32,
    pub gradient: Vec2,
    pub radius: Vec3,
    pub along: f32,
    pub other_gradient: Vec2,
    pub other_share: f32,
    pub counts: bool,
}

impl Sweep {
    fn even(distance: f32, gradient: Vec2, radius: Vec3) -> Self {
        Self {
            distance,
            gradient,
            radius,
            along: 0.0,
            other_gradient: gradient,
            other_share: 0.0,
            counts: true,
        }
    }

    /// d - r, which corners hold.
    pub fn beyond_rim(&self) -> f32 {
        self.distance - self.radius.x
    }

    /// Its gradient, if there is no pattern.
    pub fn outward(&self) -> Vec2 {
        self.gradient - saturate(1.0 - self.distance / self.radius.x) * self.radius.yz()
    }
}

pub(super) struct Sweeps {
    pub own: Sweep,
    pub rival_slope: Vec2,
    pub rival_share: f32,
}

fn with_gradient(value: f32, gradient: Vec2) -> Vec3 {
    Vec3::new(value, gradient.x, gradient.y)
}

fn lean(offset: Vec2, half_tangent: Vec2, half_rate: f32) -> Vec2 {
    let square = half_tangent.length_squared().max(TINY);
    let tangent_of_lean = half_rate / (square - half_rate * half_rate).max(1e-4 * square).sqrt();
    half_tangent * (half_tangent.perp_dot(offset).abs() / square * tangent_of_lean)
}

#[inline]
pub(crate) fn sweep(
    pattern: &Pattern,
    words: &PackedSweep,
    cell: IVec2,
    p: Vec2,
    [dx, dy]: [Vec2; 2],
) -> Sweep {
    let (radii, lengths) = (Vec4::from(words.radii), Vec4::from(words.lengths));
    let (r, b, a) = (words.segment.start_from(cell, p), words.segment.b, words.segment.a);
    let mut t = foot(r - lean(r + b + 0.375 * a, b + 0.5 * a, radii.y + 0.5 * radii.z), b, a);
    if a != Vec2::ZERO {
        t = descend(r - lean(r + (2.0 * b + a * t) * t, b + a * t, radii.y + radii.z * t), b, a, t);
    }
    let half_tangent = b + a * t;
    let away = -(r + (b + half_tangent) * t);
    let d = away.length();
    let per_speed = half_tangent.length_squared().max(TINY).sqrt().recip();
    let tangent = half_tangent * per_speed;
    let flare = (radii.y + radii.z * t) * per_speed;
    let level = (1.0 - flare * flare).max(1e-4).sqrt();

    let fall = away.dot(tangent) + flare * d;
    let is_cap = (t <= 0.0 || t >= 1.0) && fall.abs() > BESIDE * d + 1e-4;
    let onward = words.onward();
    let is_joined = if t > 0.5 { onward.length_squared() > 0.5 } else { words.follows() };
    let counts = !(is_cap && is_joined && (t < 0.5 || away.dot(onward) + radii.w * d > 0.0));
    let side =
        if (tangent + onward * f32::from(is_cap && t > 0.5)).perp_dot(away) > 0.0 { 1.0 } else { -1.0 };
    let outward = if is_cap { unit(away) } else { side * level * tangent.perp() - flare * tangent };
    let spread = (level * level - 0.5 * away.dot(a) * per_speed * per_speed).max(0.05);
    let along_gradient = (tangent + flare * outward) / spread;
    let radius = (radii.x + (2.0 * radii.y + radii.z * t) * t).max(THINNEST);
    let radius = with_gradient(radius, along_gradient * flare * f32::from(!is_cap));
    let gradient = outward + saturate(1.0 - d / radius.x) * radius.yz();
    let along = (2.0 * lengths.y + lengths.z * t) * t + fall * f32::from(!is_cap);
    let mut sweep = Sweep {
        along: saturate((lengths.x + along) / lengths.w.abs()),
        counts,
        ..Sweep::even(d, gradient, radius)
    };

    if pattern.amount > 0.0 {
        let runs_on = !is_cap || (t > 0.5 && tangent.dot(onward) > 0.9);
        let across = if is_cap && is_joined {
            side * with_gradient(d, outward)
        } else {
            with_gradient(tangent.perp_dot(away), tangent.perp())
        };
        let along = with_gradient(along, along_gradient * f32::from(runs_on));
        let place = Place {
            along,
            across,
            radius,
            start: lengths.x,
            curve_length: lengths.w.abs(),
            is_closed: lengths.w < 0.0,
        };
        let repeat = repeat(pattern, &place, dx, dy);
        let offset = repeat.offset.x * radius.x;
        sweep.distance = Vec2::new(d, offset).length().max(TINY);
        let even = gradient * d.max(TINY) / sweep.distance;
        let pull = (1.0 - repeat.fade) * radius.x * offset / sweep.distance;
        sweep.gradient = even + pull * repeat.offset.yz();
        (sweep.other_gradient, sweep.other_share) = (even + pull * repeat.other_gradient, repeat.other_share);
    }
    sweep
}

pub(crate) fn plain_sweep(width: f32, field: &Field, word: PackedCell, p: Vec2) -> Sweep {
    let (share, flare) = word.radius();
    let radius = (width * share + flare.dot(p - 0.5)).max(THINNEST);
    let d = (field.distance - width + radius).max(0.0);
    Sweep::even(d, unit(field.gradient) + saturate(1.0 - d / radius) * flare, with_gradient(radius, flare))
}

fn merge_sweeps(deepest: Sweep, inner: Sweep) -> Sweep {
    let (t, t_gradient) = (inner.distance / inner.radius.x, inner.gradient / inner.radius.x);
    let depth =
        (1.0 - deepest.distance / deepest.radius.x) * deepest.radius - with_gradient(0.0, deepest.gradient);
    let radius = depth.x / (1.0 - t);
    Sweep {
        distance: t * radius,
        gradient: t_gradient * radius,
        radius: with_gradient(radius, (depth.yz() + radius * t_gradient) / (1.0 - t)),
        other_gradient: inner.other_gradient * radius / inner.radius.x,
        ..inner
    }
}

pub(super) fn listed_sweeps(
    section: &Section,
    segments: &[PackedSegment],
    entries: &[u32],
    cell: IVec2,
    p: Vec2,
    sides: [Vec2; 2],
) -> Sweeps {
    let [mut own, mut inner] = [Sweep::even(FAR, Vec2::ZERO, Vec3::X); 2];
    let [mut first, mut second] = [Vec3::X * FAR; 2];
    for &entry in entries {
        let next = sweep(&section.pattern, PackedSweep::at(segments, entry), cell, p, sides);
        let t = next.distance / next.radius.x;
        let profile = section.walls().profile(t);
        let by_height = 1e-3 * next.beyond_rim() - next.radius.x * profile.x.abs();
        let rank = if section.is_monotone && t < 1.0 { by_height } else { next.beyond_rim() };
        let rank = if next.counts { rank } else { rank + 1e4 };
        let ranked = with_gradient(
            rank,
            profile.y.clamp(-STEEPEST_RIVAL, STEEPEST_RIVAL) * next.gradient + profile.x * next.radius.yz(),
        );
        let wins = rank < first.x;
        let loser = if wins { first } else { ranked };
        if unit(next.gradient).dot(unit(own.gradient)) < SAME_FACET && loser.x < second.x.min(0.0) {
            second = loser;
        }
        if wins {
            (own, first) = (next, ranked);
        }
        if next.counts && t * inner.radius.x < inner.distance {
            inner = next;
        }
    }
    if !section.is_monotone && inner.distance < 0.999 * inner.radius.x {
        own = merge_sweeps(own, inner);
    }
    let rival_share =
        saturate(0.5 - (second.x - first.x) / span(first.yz() - second.yz(), sides[0], sides[1]));
    Sweeps { own, rival_slope: second.yz(), rival_share }
}

pub(super) fn with_facet(slopes: Slopes, slope: Vec2, share: f32) -> Slopes {
    Slopes {
        mean: slopes.mean.lerp(slopes.coverage * slope, share),
        square: slopes.square.lerp(slopes.coverage * outer_product(slope), share),
        ..slopes
    }
}

pub(super) fn tilt(slopes: Slopes, tilt: Vec2) -> Slopes {
    let mean = slopes.mean + slopes.coverage * tilt;
    Slopes {
        mean,
        square: slopes.square + slopes.mean.xxy() * tilt.xyy() + tilt.xxy() * mean.xyy(),
        ..slopes
    }
}

pub(crate) fn transform_slopes(slopes: Slopes, axes: Mat2) -> Slopes {
    let square = axes * Mat2::from_cols(slopes.square.xy(), slopes.square.yz()) * axes.transpose();
    Slopes { mean: axes * slopes.mean, square: square.x_axis.extend(square.y_axis.y), ..slopes }
}
