//! The relief under one point of a ray: the twin of `shaders/probe.wgsl`, with slopes along the ray alone.

use glam::{Vec2, Vec4};

use super::decoder::Decoder;
use crate::map::decode::Pixel;
use crate::map::decode::field::{FAR, TINY, saturate};
use crate::relief::Blend;

pub(crate) const STRIDE: f32 = 0.5;
pub(crate) const OVERSHOOT: f32 = 0.02;
pub(crate) const SURELY_LEVEL: f32 = 0.8;

/// Where a ray starts on one page, and its step there for each unit of t, in the first map's texels.
#[derive(Clone, Copy)]
pub(crate) struct Track {
    pub page: u32,
    pub pixel: Pixel,
    pub heading: Vec2,
}

/// How far a ray moves over the surface for each unit of t.
pub(super) fn pace(tracks: &[Track]) -> f32 {
    tracks.iter().map(|track| track.heading.length()).fold(1e-6, f32::max)
}

#[derive(Clone, Copy)]
pub(super) struct Probe {
    /// The height, and its rate along the ray.
    pub height: Vec2,
    /// Both in t.
    pub level: f32,
    pub stride: f32,
    /// The most by which it rises before each of [`Decoder::horizons`].
    pub rises: Vec4,
}

impl Probe {
    const LEVEL: Self = Self { height: Vec2::ZERO, level: FAR, stride: FAR, rises: Vec4::ZERO };

    fn add(self, other: Self) -> Self {
        Self {
            height: self.height + other.height,
            level: self.level.min(other.level),
            stride: self.stride.min(other.stride),
            rises: self.rises + other.rises,
        }
    }
}

impl Decoder<'_> {
    /// With a `ramp` above zero the map is a clip.
    fn probe_map(&self, index: usize, tracks: &[Track], t: f32, ramp: f32) -> Probe {
        let cut = &self.stack.maps[index];
        let Some(Track { pixel, heading, .. }) = tracks.iter().find(|track| track.page == cut.page) else {
            return Probe::LEVEL;
        };
        let (params, pace) = (&cut.section.params, pace(tracks));
        let scale = (cut.map.grid.texel_px * cut.scale / self.stack.grid().texel_px) as f32;
        let pixel = pixel.moved(params, t * heading / scale);
        let probe = |slice: usize| {
            let relief = self.map(index).point_sampled().slice_relief(&pixel, slice);
            let shrink = relief.gradient.length().max(1.0).recip();
            let (receding, width) = (shrink * relief.gradient.dot(*heading), params.width * shrink * scale);
            let is_outside = cut.section.walls().is_bevel(slice) && relief.layer.is_none();
            let (mut rim, mut overshoot) = (if is_outside { 0.0 } else { width }, OVERSHOOT * width);
            let mut d = relief.distance * shrink * scale;
            let mut height = Vec2::new(
                relief.height * params.steepness * params.width * scale,
                relief.slopes.mean.dot(*heading),
            );
            if ramp > 0.0 {
                let rise = if relief.layer.is_some() { 1.0 } else { -1.0 } / ramp;
                height = Vec2::new(saturate(0.5 + d * rise), receding * rise * f32::from(d < 0.5 * ramp));
                (rim, overshoot) = (0.5 * ramp, 0.5 * ramp);
            }
            if !pixel.on_page {
                d = rim + pixel.overhang.length() * scale;
            }
            let level = (d - rim).max(0.0);
            let to_edge = (if d > rim { level } else { d } + overshoot) / (-receding).max(TINY);
            let is_ridge = height.y * receding < 0.0;
            let unseen = if is_ridge { (STRIDE * width).min(d + 2.0 * overshoot) } else { STRIDE * width };
            Probe {
                height,
                level: SURELY_LEVEL * level / pace,
                stride: to_edge.min((level + unseen) / pace),
                rises: Vec4::ZERO,
            }
        };
        (0..if ramp > 0.0 { 1 } else { cut.map.slices.len() }).map(probe).fold(Probe::LEVEL, Probe::add)
    }

    /// `graver_radii`, in t.
    pub(super) fn horizons(&self, tracks: &[Track]) -> Vec4 {
        Vec4::new(1.0, 0.5, 0.25, 0.125)
            * self.mask.as_ref().map_or(FAR, |mask| mask.least_reach() / pace(tracks))
    }

    pub(super) fn probe(&self, tracks: &[Track], t: f32, ramp: f32) -> Probe {
        let reached = |track: &Track| match (&self.mask, track.page) {
            (Some(mask), 0) => {
                mask.near(track.pixel.moved(self.params(), t * track.heading).page_uv(self.params()), TINY)
            }
            (_, page) => self.stack.layers_on(1 << page),
        };
        let (layers, mut below) =
            (tracks.iter().map(reached).fold(0, |all, layers| all | layers), Probe::LEVEL);
        for (bit, layer) in self.stack.layers.iter().enumerate().filter(|(bit, _)| layers >> bit & 1 != 0) {
            let mut own = layer
                .maps
                .iter()
                .map(|&map| self.probe_map(map, tracks, t, 0.0))
                .fold(Probe::LEVEL, Probe::add);
            for &(map, is_within) in &layer.clips {
                let clip = self.probe_map(map, tracks, t, ramp);
                let share = if is_within { clip.height } else { Vec2::X - clip.height };
                own = Probe {
                    height: own.height * share.x + Vec2::Y * own.height.x * share.y,
                    ..own.add(clip)
                };
            }
            let (bounds, unlevel) =
                (self.bounds().0[bit], (self.horizons(tracks) - own.level).max(Vec4::ZERO));
            own.rises =
                (bounds.steepest * pace(tracks) * unlevel).min(Vec4::splat(bounds.high - own.height.x));
            let height = match layer.blend {
                Blend::Add => below.height + own.height,
                blend if (own.height.x < below.height.x) == (blend == Blend::Lowest) => own.height,
                _ => below.height,
            };
            below = Probe { height, ..below.add(own) };
        }
        below
    }
}
