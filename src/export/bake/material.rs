//! What a map shows at a pixel, from the relief there: the twin of `shaders/material.wgsl` and `shaders/layers.wgsl`.

use glam::{FloatExt, Vec3, Vec4};

use super::BakedMap;
use crate::Blend;
use crate::engraving::{Engraving, LayerFinish};
use crate::map::decode::Pixel;
use crate::map::decode::field::{TINY, saturate};
use crate::map::decode::slopes::{facets, normal_variance};
use crate::map::stack::Stack;
use crate::map::stack::bounds::BoundsTable;
use crate::map::stack::decoder::{Decoder, OtherPage, Visit};
use crate::map::stack::mask::Mask;
use crate::scene::material::Finish;

/// Turns a reading of the scalars into heights, distances and areas.
#[derive(Clone, Copy)]
pub(crate) struct Scalars {
    /// What a decoded height of 1 is, as a share of the height range.
    height_scale: f32,
    /// What a height map holds for the bare surface.
    level: f32,
}

impl Scalars {
    pub fn new(engraving: &Engraving, stack: &Stack, hangs_from_top: bool) -> Self {
        let range_px = engraving.height_range_of(stack);
        let share = |px: f64| if range_px > 0.0 { (px / range_px) as f32 } else { 0.0 };
        let top_px = || {
            f64::from(BoundsTable::new(stack, Some(&Mask::new(stack))).whole().high) * stack.grid().texel_px
        };
        let level = if hangs_from_top { 1.0 - 0.5 * share(top_px()) } else { 0.5 };
        Self { height_scale: share(stack.depth_px()), level }
    }

    /// For a map that is not [of the material](BakedMap::is_of_material).
    pub fn value(self, map: BakedMap, reading: Vec4) -> Vec4 {
        Vec4::splat(match map {
            BakedMap::Height => self.level + 0.5 * reading.x * self.height_scale,
            BakedMap::Distance => reading.y.min(1.0),
            _ => reading.z,
        })
    }
}

pub(crate) struct MaterialSampler {
    /// The scene's material between the cuts.
    pub surface: Finish,
    finishes: Vec<LayerFinish>,
    /// The light lost at full depth.
    darkening: f32,
    is_cutout: bool,
    is_filtered: bool,
    takes_up_slopes: bool,
}

impl MaterialSampler {
    /// If it `takes_up_slopes`, roughness grows with their variance within a pixel.
    pub fn new(engraving: &Engraving, stack: &Stack, takes_up_slopes: bool) -> Self {
        let (scene, appearance) = (engraving.scene(), engraving.scene().material.appearance());
        Self {
            surface: appearance.surface,
            finishes: engraving.finishes(stack),
            darkening: scene.darkening as f32,
            is_cutout: appearance.is_cutout(),
            is_filtered: scene.antialias,
            takes_up_slopes,
        }
    }

    /// A map of the material at a pixel, over the `surface` there. Packed maps get zero for occlusion.
    pub fn value(
        &self,
        map: BakedMap,
        surface: Finish,
        decoder: &Decoder,
        pixel: &Pixel,
        others: &[OtherPage],
    ) -> Vec4 {
        let (mut colour, mut alpha, mut shade, mut wire) =
            (surface.colour, surface.roughness.powi(2), 0.0_f32, 0.0_f32);
        // Of the layer that is not done yet: its inlay's share, its shade, its wire, and how far it rises out of shade.
        let mut marks = Vec4::ZERO;
        let relief = decoder.visit(pixel, others, |visit| match visit {
            Visit::Cut { layer, map, relief, pixel, clip } => {
                let (params, LayerFinish { inlay, reach }) =
                    (decoder.stack.maps[map].section.params, self.finishes[layer]);
                let span = (f32::from(self.is_filtered) * pixel.length() * relief.gradient.length().max(1.0)
                    / params.width)
                    .max(TINY);
                let (t, fade) =
                    (relief.distance / params.width, inlay.map_or(0.0, |inlay| inlay.fade) * reach);
                // An inlay that reaches the rim needs no edge of its own: the coverage already filters the rim.
                let edge = if reach >= 1.0 && fade == 0.0 {
                    1.0
                } else {
                    saturate(0.5 + (reach - 0.5 * fade - t) / span.max(fade))
                };
                let strand = saturate(0.5 + (reach - t) / span) - saturate(0.5 - (reach + t) / span);
                // A shallow cut shades itself less.
                let rise = relief.height * params.steepness.signum();
                let shade = saturate(-rise) * (2.0 * params.steepness.abs()).min(1.0);
                let filled = relief.slopes.filled;
                marks = marks.max(
                    clip * Vec4::new(
                        (relief.slopes.coverage * edge).max(filled),
                        shade,
                        strand.max(filled),
                        rise,
                    )
                    .map(saturate),
                );
            }
            Visit::Blended { layer, kept } => {
                let own = std::mem::take(&mut marks);
                if let Some(inlay) = self.finishes[layer].inlay {
                    colour = colour.lerp(inlay.finish.colour, own.x * kept.y);
                    alpha = FloatExt::lerp(alpha, inlay.finish.roughness.powi(2), own.x * kept.y);
                }
                let adds = decoder.stack.layers[layer].blend == Blend::Add;
                (shade, wire) = (
                    if adds { (shade * (1.0 - own.w)).max(own.y) } else { kept.x * shade + kept.y * own.y },
                    wire.max(own.z),
                );
            }
        });
        if self.takes_up_slopes {
            alpha = (alpha * alpha + normal_variance(facets(relief.slopes, Vec3::Z))).min(1.0).sqrt();
        }
        let (roughness, metalness, opacity) =
            (alpha.sqrt(), colour.w, if self.is_cutout { wire } else { 1.0 });
        match map {
            BakedMap::Roughness => Vec4::splat(roughness),
            BakedMap::Metalness => Vec4::splat(metalness),
            BakedMap::Opacity => Vec4::splat(opacity),
            BakedMap::Orm => Vec4::new(0.0, roughness, metalness, 1.0),
            BakedMap::Mask => Vec4::new(metalness, 0.0, 0.0, 1.0 - roughness),
            _ => (colour.truncate() * (1.0 - self.darkening * saturate(shade))).extend(opacity),
        }
    }
}
