//! A scene's material at the size of its cut.

use super::Engraving;
use crate::scene::material::{Finish, Inlay};

/// What rendering and baking both shade with.
#[derive(Clone, Copy)]
pub(crate) struct MaterialParams {
    pub surface: Finish,
    pub inlay: Finish,
    /// As a share of the width.
    pub inlay_reach: f32,
    /// The share of that reach over which the inlay fades.
    pub inlay_fade: f32,
    /// The light lost at full depth.
    pub darkening: f32,
}

impl Engraving {
    pub(crate) fn material_params(&self) -> MaterialParams {
        let (scene, layer) = (&self.scene, self.first_layer());
        let (appearance, cut) = (scene.material.appearance(), &layer.cut);
        let inlay = appearance.inlay.unwrap_or(Inlay { finish: appearance.surface, fade: 0.0 });
        // A shallow cut shades itself less.
        let depth_share = (2.0 * cut.depth_px / cut.width_px).abs().min(1.0);
        MaterialParams {
            surface: appearance.surface,
            inlay: inlay.finish,
            inlay_reach: scene.inlay.map_or(1.0, |inlay| (layer.px(inlay) / cut.width_px).min(1.0) as f32),
            inlay_fade: inlay.fade,
            darkening: (scene.darkening * depth_share) as f32,
        }
    }
}
