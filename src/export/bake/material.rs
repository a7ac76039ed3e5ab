//! What a material shows at a pixel: the twin of the tints and marks in `shaders/material.wgsl`.

use glam::{FloatExt, Vec3, Vec4};

use super::BakedMap;
use crate::engraving::Engraving;
use crate::engraving::MaterialParams;
use crate::map::decode::field::{TINY, saturate};
use crate::map::decode::slopes::smoothstep;
use crate::scene::material::Finish;

pub(super) struct MaterialTexel {
    colour: Vec3,
    roughness: f32,
    metalness: f32,
    opacity: f32,
    /// How far the cut's normal replaces the base normal.
    override_weight: f32,
}

impl MaterialTexel {
    /// Packed maps get zero for occlusion, which is added later. The fourth channel of `Orm` is for the
    /// `.glb` writer, and is never saved.
    pub fn channels(&self, map: BakedMap) -> Vec4 {
        match map {
            BakedMap::Roughness => Vec4::splat(self.roughness),
            BakedMap::Metalness => Vec4::splat(self.metalness),
            BakedMap::Opacity => Vec4::splat(self.opacity),
            BakedMap::Orm => Vec4::new(0.0, self.roughness, self.metalness, self.override_weight),
            BakedMap::Mask => Vec4::new(self.metalness, 0.0, 0.0, 1.0 - self.roughness),
            _ => self.colour.extend(self.opacity),
        }
    }
}

pub(super) struct MaterialSampler {
    params: MaterialParams,
    is_cutout: bool,
    depth_sign: f32,
    /// A sample's length, in units of the width.
    span: f32,
    /// In units of the width.
    core: f32,
}

impl MaterialSampler {
    pub fn new(engraving: &Engraving, sample_px: f64) -> Self {
        let (scene, cut) = (engraving.scene(), engraving.cut());
        Self {
            params: engraving.material_params(),
            core: (cut.core_px / cut.width_px) as f32,
            is_cutout: scene.material.appearance().is_cutout(),
            depth_sign: cut.depth_px.signum() as f32,
            span: if scene.antialias { ((sample_px / cut.width_px) as f32).max(TINY) } else { TINY },
        }
    }

    pub fn on_white(self) -> Self {
        let white = Finish { colour: Vec4::ONE, roughness: 1.0 };
        Self { params: MaterialParams { surface: white, inlay: white, ..self.params }, ..self }
    }

    /// From a reading of the scalars.
    pub fn texel(&self, reading: Vec4) -> MaterialTexel {
        let [height, t, filled, coverage] = reading.to_array();
        let MaterialParams { surface, inlay, inlay_reach, inlay_fade, darkening } = self.params;
        let fade = inlay_fade * inlay_reach;
        let edge = saturate(0.5 + (inlay_reach - 0.5 * fade - t) / self.span.max(fade));
        // An inlay that reaches the rim needs no edge of its own: `coverage` already filters the rim.
        let edge = if inlay_reach >= 1.0 && fade == 0.0 { 1.0 } else { edge };
        let inlaid = saturate((coverage * edge).max(filled));
        let strand =
            saturate(0.5 + (inlay_reach - t) / self.span) - saturate(0.5 - (inlay_reach + t) / self.span);
        let finish = surface.colour.lerp(inlay.colour, inlaid);
        MaterialTexel {
            colour: finish.truncate() * (1.0 - darkening * saturate(-height * self.depth_sign)),
            roughness: FloatExt::lerp(surface.roughness.powi(2), inlay.roughness.powi(2), inlaid).sqrt(),
            metalness: finish.w,
            override_weight: coverage
                * (1.0 - smoothstep((t.min(1.0) - self.core) / (1.0 - self.core).max(TINY))),
            opacity: if self.is_cutout { saturate(strand.max(filled)) } else { 1.0 },
        }
    }
}
