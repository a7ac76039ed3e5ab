//! Where a ray meets the relief: the twin of `shaders/march.wgsl`, for rays that have no width.

use glam::{Vec2, Vec3};

use super::bounds::{Bounds, BoundsTable};
use super::decoder::Decoder;
use super::probe::{Track, pace};
use crate::map::decode::Pixel;
use crate::map::decode::field::{FAR, TINY, saturate, smoothstep};

pub(crate) const MAX_PROBES: f32 = 64.0;
pub(crate) const CROSSING_PROBES: f32 = 48.0;
pub(crate) const TOLERANCE: f32 = 1e-4;
#[cfg(feature = "gpu")]
pub(crate) const DEPTH_FROM: f32 = 1.0;

#[derive(Clone, Copy, Default)]
struct RayPoint {
    t: f32,
    gap: f32,
    rate: f32,
    level: f32,
    clear: f32,
    stride: f32,
}

impl RayPoint {
    /// Newton's step.
    fn to_hit(self) -> f32 {
        if self.rate < 0.0 { -self.gap / self.rate } else { FAR }
    }
}

#[derive(Default)]
pub(crate) struct March {
    pub t: f32,
    is_hit: bool,
    edge_cover: f32,
}

impl Decoder<'_> {
    pub fn bounds(&self) -> &BoundsTable {
        self.bounds.get_or_init(|| BoundsTable::new(&self.stack, self.mask.as_ref()))
    }

    /// The step on the page from `pixel` to the first point that is met by a ray from `to_eye`, in tangent space.
    pub fn trace(&self, pixel: &Pixel, to_eye: Vec3) -> Vec2 {
        let direction = Vec3::new(-to_eye.x, to_eye.y, -to_eye.z.max(1e-3 * to_eye.length())).normalize();
        direction.truncate() * self.march(&[track(pixel, direction.truncate())], direction.z, 0.0).t
    }

    /// The share of a light with a radius of `radians` that reaches the relief at `pixel`.
    pub fn shadow(&self, pixel: &Pixel, to_light: Vec3, radians: f32) -> f32 {
        let (across, level) = Vec2::new(to_light.x, -to_light.y).normalize_and_length();
        let [low, high] = [-radians, radians].map(|edge| (to_light.z.atan2(level) + edge).clamp(1e-3, 1.57));
        let march =
            self.march(&[track(pixel, across * high.cos())], high.sin(), (high - low).sin() / low.cos());
        let below_horizon = 0.5 - 0.5 * (to_light.normalize().z - TINY) / radians.max(TINY);
        if march.is_hit { 0.0 } else { 1.0 - smoothstep(march.edge_cover.max(below_horizon)) }
    }

    /// A ray that falls passes its tracks' pixels at height 0, and one that climbs starts on the relief.
    pub fn march(&self, tracks: &[Track], climb: f32, spread: f32) -> March {
        let (Bounds { low, high, steepest }, mut march) = (self.bounds().whole(), March::default());
        if high == low {
            return march;
        }
        let (tolerance, horizons) = (TOLERANCE * (high - low), self.horizons(tracks));
        let rise = steepest * pace(tracks) + spread;
        let (mut t, mut end) = (if climb < 0.0 { high / climb } else { 0.0 }, low / climb);
        let mut near = RayPoint { t, rate: FAR, ..RayPoint::default() };
        let (mut far, mut crest_gap, mut height) = (near, FAR, 0.0);
        for probes in 0..MAX_PROBES as u8 {
            let probe = self.probe(tracks, t, 8.0 * tolerance);
            if probes == 0 && climb > 0.0 {
                height = probe.height.x;
                end = (high - height) / (climb - spread);
            }
            let (gap, rate) = (height + climb * t - probe.height.x, climb - probe.height.y);
            let clearance = gap - spread * t;
            let by_slope = if rise < climb.abs() { FAR } else { clearance / (rise - climb) };
            let by_layers = horizons.min((clearance - probe.rises) / (-climb).max(TINY)).max_element();
            let clear = if self.mask.is_some() { by_slope.max(by_layers) } else { by_slope };
            let [level, clear, stride] = [probe.level, clear, probe.stride].map(|it| it.min(horizons.x));
            let point = RayPoint { t, gap, rate, level, clear, stride };
            let is_past_crest = rate > spread && near.rate < spread && !(far.t > near.t && far.gap < 0.0);
            *(if gap < 0.0 || is_past_crest { &mut far } else { &mut near }) = point;

            let (newton, span) = (point.to_hit(), far.t - near.t);
            let mut next =
                if t + newton > near.t && t + newton < far.t { t + newton } else { near.t + 0.5 * span };
            if span > 0.0 && far.gap >= 0.0 {
                let bend = far.rate - near.rate;
                let along = (far.rate * span + near.gap - far.gap) / bend;
                let is_between = along > 0.0 && along < span;
                let least = if is_between { near.gap + near.rate * along } else { near.gap.min(far.gap) };
                let reach = TINY + spread * (near.t + along.clamp(0.0, span));
                let is_clear = least > reach + 0.25 * bend * (span - near.level).max(0.0);
                let is_found = (gap - crest_gap).abs() < tolerance + 0.02 * reach || span < tolerance;
                (next, crest_gap) =
                    if is_between { (near.t + along, least) } else { (near.t + 0.5 * span, FAR) };
                if is_clear || is_found {
                    march.edge_cover = march.edge_cover.max(saturate(1.0 - least / reach));
                    (near, crest_gap) = (far, FAR);
                }
            }
            let is_free = far.t <= near.t;
            if is_free {
                let least_stride = (end - near.t) / (CROSSING_PROBES - f32::from(probes)).max(1.0);
                next = end.min(near.t + near.stride.max(near.clear).max(least_stride).min(near.to_hit()));
            }

            let (is_landed, is_closed) =
                ((0.0..point.level).contains(&newton), gap.abs() < tolerance && rate < 0.0);
            let limit = if is_closed { 2.0 * tolerance / climb.abs() } else { 0.0 };
            march.is_hit = is_landed || is_closed || (far.gap < 0.0 && (climb > 0.0 || span < tolerance));
            march.t = t + if is_landed { newton } else { newton.clamp(-limit, limit) };
            if march.is_hit
                || (is_free && near.t + f32::from(climb > 0.0) * near.level.max(near.clear) >= end)
            {
                break;
            }
            t = next;
        }
        march
    }
}

fn track(pixel: &Pixel, heading: Vec2) -> Track {
    Track { page: 0, pixel: Pixel { dx: Vec2::ZERO, dy: Vec2::ZERO, ..*pixel }, heading }
}
