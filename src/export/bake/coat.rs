//! What a material shows at a pixel: the twin of the tints and marks in `shaders/material.wgsl`.

use glam::{FloatExt, Vec3, Vec4};

use super::BakedMap;
use crate::map::decode::field::{TINY, saturate};
use crate::map::decode::slopes::smoothstep;
use crate::scene::finishes::{Finish, Paint};
use crate::scene::{Engraving, Material};

pub(super) struct Coat {
    colour: Vec3,
    roughness: f32,
    metalness: f32,
    opacity: f32,
    /// The share of the pixel whose normal is the cut's, whatever lies under it.
    hold: f32,
}

impl Coat {
    /// The channel that packed maps keep for occlusion is left at zero. No file has the fourth of `Orm`.
    pub fn channels(&self, map: BakedMap) -> Vec4 {
        match map {
            BakedMap::Roughness => Vec4::splat(self.roughness),
            BakedMap::Metalness => Vec4::splat(self.metalness),
            BakedMap::Opacity => Vec4::splat(self.opacity),
            BakedMap::Orm => Vec4::new(0.0, self.roughness, self.metalness, self.hold),
            BakedMap::Mask => Vec4::new(self.metalness, 0.0, 0.0, 1.0 - self.roughness),
            _ => self.colour.extend(self.opacity),
        }
    }
}

pub(super) struct Coater {
    paint: Paint,
    is_wire: bool,
    depth_sign: f32,
    /// A sample's length, in units of the width.
    span: f32,
    /// In units of the width.
    core: f32,
}

impl Coater {
    pub fn new(engraving: &Engraving, sample_px: f64) -> Self {
        let (scene, page) = (&engraving.scene, engraving.network().page());
        Self {
            paint: Paint::of(scene, page),
            core: scene.core.map_or(1.0, |core| (core.to_px(page) / scene.width.to_px(page)) as f32),
            is_wire: scene.material == Material::Wire,
            depth_sign: engraving.depth_px().signum() as f32,
            span: if scene.antialias {
                ((sample_px / scene.width.to_px(page)) as f32).max(TINY)
            } else {
                TINY
            },
        }
    }

    pub fn on_white(self) -> Self {
        let white = Finish { colour: Vec4::ONE, roughness: 1.0 };
        Self { paint: Paint { surface: white, inlay: white, ..self.paint }, ..self }
    }

    /// From a reading of the scalars.
    pub fn coat(&self, reading: Vec4) -> Coat {
        let [height, t, filled, coverage] = reading.to_array();
        let Paint { surface, inlay, inlay_reach, inlay_fade, darkening } = self.paint;
        let fade = inlay_fade * inlay_reach;
        let edge = saturate(0.5 + (inlay_reach - 0.5 * fade - t) / self.span.max(fade));
        // The rim's own filter ends an inlay that reaches it.
        let edge = if inlay_reach >= 1.0 && fade == 0.0 { 1.0 } else { edge };
        let inlaid = saturate((coverage * edge).max(filled));
        let wire =
            saturate(0.5 + (inlay_reach - t) / self.span) - saturate(0.5 - (inlay_reach + t) / self.span);
        let finish = surface.colour.lerp(inlay.colour, inlaid);
        Coat {
            colour: finish.truncate() * (1.0 - darkening * saturate(-height * self.depth_sign)),
            roughness: FloatExt::lerp(surface.roughness.powi(2), inlay.roughness.powi(2), inlaid).sqrt(),
            metalness: finish.w,
            hold: coverage * (1.0 - smoothstep((t.min(1.0) - self.core) / (1.0 - self.core).max(TINY))),
            opacity: if self.is_wire { saturate(wire.max(filled)) } else { 1.0 },
        }
    }
}
