//! The built-in materials in the metallic-roughness model of glTF.

use glam::Vec4;
use kurbo::Size;

use super::{Material, Scene};

#[derive(Clone, Copy)]
pub(crate) struct Finish {
    /// Linear colour, and metalness.
    pub colour: Vec4,
    pub roughness: f32,
}

const fn metal(red: f32, green: f32, blue: f32, roughness: f32) -> Finish {
    Finish { colour: Vec4::new(red, green, blue, 1.0), roughness }
}

const fn dielectric(red: f32, green: f32, blue: f32, roughness: f32) -> Finish {
    Finish { colour: Vec4::new(red, green, blue, 0.0), roughness }
}

pub(crate) fn surface(material: Material) -> Finish {
    match material {
        Material::Auto | Material::Steel => metal(0.6, 0.62, 0.65, 0.24),
        Material::Silver | Material::Wire => metal(0.95, 0.94, 0.9, 0.16),
        Material::Gold | Material::Enamel => metal(1.0, 0.69, 0.27, 0.19),
        Material::Copper => metal(0.95, 0.53, 0.36, 0.22),
        Material::Brass => metal(0.86, 0.72, 0.36, 0.36),
        Material::Patina => metal(0.62, 0.38, 0.2, 0.33),
        Material::Ceramic => dielectric(0.85, 0.83, 0.79, 0.12),
        Material::Stone => dielectric(0.52, 0.41, 0.29, 0.9),
        Material::Plastic => dielectric(0.5, 0.025, 0.02, 0.28),
        Material::Leaf => dielectric(0.04, 0.16, 0.02, 0.38),
        Material::Glass => dielectric(0.8, 0.93, 0.9, 0.06),
    }
}

/// The finish along the curves, and the share of its reach over which it fades into the surface's.
pub(crate) fn inlay(material: Material) -> Option<(Finish, f32)> {
    match material {
        Material::Enamel => Some((dielectric(0.008, 0.045, 0.36, 0.1), 0.0)),
        Material::Patina => Some((dielectric(0.1, 0.4, 0.32, 0.85), 0.85)),
        Material::Leaf => Some((dielectric(0.36, 0.5, 0.12, 0.55), 1.0)),
        _ => None,
    }
}

/// A scene's material, as rendering and baking both apply it.
#[derive(Clone, Copy)]
pub(crate) struct Paint {
    pub surface: Finish,
    pub inlay: Finish,
    /// As a share of the width, and the share of that over which it fades.
    pub inlay_reach: f32,
    pub inlay_fade: f32,
    /// The light lost at full depth.
    pub darkening: f32,
}

impl Paint {
    pub fn of(scene: &Scene, page: Size) -> Self {
        let (surface, width_px) = (surface(scene.material), scene.width.to_px(page));
        let (inlay, inlay_fade) = inlay(scene.material).unwrap_or((surface, 0.0));
        // A shallow cut shades itself less.
        let depth_share = (2.0 * scene.depth_px(page) / width_px).abs().min(1.0);
        Self {
            surface,
            inlay,
            inlay_reach: scene.inlay.map_or(1.0, |inlay| (inlay.to_px(page) / width_px).min(1.0) as f32),
            inlay_fade,
            darkening: (scene.darkening * depth_share) as f32,
        }
    }
}
