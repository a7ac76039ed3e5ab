//! What a material shows at a pixel: the twin of the tints and marks in `shaders/material.wgsl`.

use glam::{FloatExt, Vec3, Vec4};

use super::BakedMap;
use crate::engraving::Engraving;
use crate::engraving::MaterialParams;
use crate::map::decode::field::{TINY, saturate};
use crate::scene::material::Finish;

struct MaterialTexel {
    colour: Vec3,
    roughness: f32,
    metalness: f32,
    opacity: f32,
}

impl MaterialTexel {
    /// Packed maps get zero for occlusion, which is added later.
    fn channels(&self, map: BakedMap) -> Vec4 {
        match map {
            BakedMap::Roughness => Vec4::splat(self.roughness),
            BakedMap::Metalness => Vec4::splat(self.metalness),
            BakedMap::Opacity => Vec4::splat(self.opacity),
            BakedMap::Orm => Vec4::new(0.0, self.roughness, self.metalness, 1.0),
            BakedMap::Mask => Vec4::new(self.metalness, 0.0, 0.0, 1.0 - self.roughness),
            _ => self.colour.extend(self.opacity),
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct MaterialSampler {
    params: MaterialParams,
    is_cutout: bool,
    /// 1, -1 or 0.
    depth_sign: f32,
    /// Turns a sample's length into units of the width, or into nothing for point samples.
    span_per_px: f32,
}

impl MaterialSampler {
    pub fn new(engraving: &Engraving) -> Self {
        let (scene, cut) = (engraving.scene(), engraving.cut());
        Self {
            params: engraving.material_params(),
            is_cutout: scene.material.appearance().is_cutout(),
            depth_sign: if cut.depth_px == 0.0 { 0.0 } else { cut.depth_px.signum() as f32 },
            span_per_px: if scene.antialias { cut.width_px.recip() as f32 } else { 0.0 },
        }
    }

    /// With a model's own finish in place of the material's.
    pub fn with_finish(self, finish: Finish) -> Self {
        Self { params: MaterialParams { surface: finish, inlay: finish, ..self.params }, ..self }
    }

    /// The value of any map that follows from one reading of the scalars, by a sample `sample_px` long.
    pub fn value(&self, map: BakedMap, reading: Vec4, sample_px: f32) -> Vec4 {
        match map {
            BakedMap::Height => Vec4::splat(0.5 + 0.5 * reading.x * self.depth_sign),
            BakedMap::Distance => Vec4::splat(reading.y.min(1.0)),
            BakedMap::Inside => Vec4::splat(reading.z),
            _ => self.texel(reading, (sample_px * self.span_per_px).max(TINY)).channels(map),
        }
    }

    /// `span` is the sample's length, in units of the width.
    fn texel(&self, reading: Vec4, span: f32) -> MaterialTexel {
        let [height, t, filled, coverage] = reading.to_array();
        let MaterialParams { surface, inlay, inlay_reach, inlay_fade, darkening } = self.params;
        let fade = inlay_fade * inlay_reach;
        let edge = saturate(0.5 + (inlay_reach - 0.5 * fade - t) / span.max(fade));
        // An inlay that reaches the rim needs no edge of its own: `coverage` already filters the rim.
        let edge = if inlay_reach >= 1.0 && fade == 0.0 { 1.0 } else { edge };
        let inlaid = saturate((coverage * edge).max(filled));
        let strand = saturate(0.5 + (inlay_reach - t) / span) - saturate(0.5 - (inlay_reach + t) / span);
        let finish = surface.colour.lerp(inlay.colour, inlaid);
        MaterialTexel {
            colour: finish.truncate() * (1.0 - darkening * saturate(-height * self.depth_sign)),
            roughness: FloatExt::lerp(surface.roughness.powi(2), inlay.roughness.powi(2), inlaid).sqrt(),
            metalness: finish.w,
            opacity: if self.is_cutout { saturate(strand.max(filled)) } else { 1.0 },
        }
    }
}
