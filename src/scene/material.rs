//! What the surface is made of, and how its light is shown.

use glam::Vec4;

use crate::mesh::OwnMaterial;

/// A built-in material.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Material {
    /// A model's own material where it has one, and steel elsewhere.
    #[default]
    Auto,
    /// Satin steel.
    Steel,
    /// Polished silver.
    Silver,
    /// Polished gold.
    Gold,
    /// Satin copper.
    Copper,
    /// Brushed brass.
    Brass,
    /// White glaze.
    Ceramic,
    /// Matt sandstone.
    Stone,
    /// Red plastic.
    Plastic,
    /// Gold with blue enamel along the curves and in filled areas.
    Enamel,
    /// Bronze that turns green toward the curves.
    Patina,
    /// A green leaf with pale veins.
    Leaf,
    /// Only what lies near a curve, in silver, with the far side showing through.
    Wire,
    /// Refracts the environment through the relief.
    Glass,
    /// Brown hide.
    Leather,
    /// Unbleached thread.
    Linen,
    /// Dark grey stone.
    Slate,
    /// A pale green glaze, with stained cracks.
    Celadon,
}

named_choices!(Material, "material", {
    Auto => "auto", Steel => "steel", Silver => "silver", Gold => "gold", Copper => "copper", Brass => "brass",
    Ceramic => "ceramic", Stone => "stone", Plastic => "plastic", Enamel => "enamel", Patina => "patina",
    Leaf => "leaf", Wire => "wire", Glass => "glass", Leather => "leather", Linen => "linen", Slate => "slate",
    Celadon => "celadon",
});

/// A surface in the metallic-roughness model of glTF.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Finish {
    /// Linear colour, and metalness.
    pub colour: Vec4,
    pub roughness: f32,
}

impl Finish {
    /// Apart from its textures.
    pub fn of(own: &OwnMaterial) -> Self {
        Self { colour: own.colour.extend(own.metalness), roughness: own.roughness }
    }
}

const fn metal(red: f32, green: f32, blue: f32, roughness: f32) -> Finish {
    Finish { colour: Vec4::new(red, green, blue, 1.0), roughness }
}

const fn dielectric(red: f32, green: f32, blue: f32, roughness: f32) -> Finish {
    Finish { colour: Vec4::new(red, green, blue, 0.0), roughness }
}

/// A second finish along the curves and within filled areas.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Inlay {
    pub finish: Finish,
    /// The share of its reach over which it fades into the surface.
    pub fade: f32,
}

/// How much of what lies behind a surface shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Transparency {
    Opaque,
    /// There is a surface only within the inlay's reach of a curve, and in filled areas.
    Cutout,
    /// Light refracts through it.
    Transmissive,
}

/// All that rendering, baking and export know about a material.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Appearance {
    pub surface: Finish,
    pub inlay: Option<Inlay>,
    pub transparency: Transparency,
    /// A model's own colour and finish replace `surface` where it has them.
    pub keeps_own_finish: bool,
}

impl Appearance {
    pub fn is_cutout(&self) -> bool {
        self.transparency == Transparency::Cutout
    }

    pub fn is_see_through(&self) -> bool {
        self.transparency != Transparency::Opaque
    }

    /// Whether the scene's `inlay` length has any effect.
    #[cfg(feature = "viewer")]
    pub fn has_reach(&self) -> bool {
        self.inlay.is_some() || self.is_cutout()
    }
}

impl Material {
    pub(crate) fn appearance(self) -> Appearance {
        let plain = |surface| Appearance {
            surface,
            inlay: None,
            transparency: Transparency::Opaque,
            keeps_own_finish: false,
        };
        let inlaid =
            |surface, finish, fade| Appearance { inlay: Some(Inlay { finish, fade }), ..plain(surface) };
        match self {
            Self::Auto => Appearance { keeps_own_finish: true, ..Self::Steel.appearance() },
            Self::Steel => plain(metal(0.6, 0.62, 0.65, 0.24)),
            Self::Silver => plain(metal(0.95, 0.94, 0.9, 0.16)),
            Self::Gold => plain(metal(1.0, 0.69, 0.27, 0.19)),
            Self::Copper => plain(metal(0.95, 0.53, 0.36, 0.22)),
            Self::Brass => plain(metal(0.86, 0.72, 0.36, 0.36)),
            Self::Ceramic => plain(dielectric(0.85, 0.83, 0.79, 0.12)),
            Self::Stone => plain(dielectric(0.52, 0.41, 0.29, 0.9)),
            Self::Plastic => plain(dielectric(0.5, 0.025, 0.02, 0.28)),
            Self::Leather => plain(dielectric(0.2, 0.065, 0.022, 0.48)),
            Self::Linen => plain(dielectric(0.8, 0.68, 0.46, 0.75)),
            Self::Slate => plain(dielectric(0.05, 0.058, 0.068, 0.6)),
            Self::Enamel => inlaid(Self::Gold.appearance().surface, dielectric(0.008, 0.045, 0.36, 0.1), 0.0),
            Self::Celadon => {
                inlaid(dielectric(0.3, 0.5, 0.4, 0.1), dielectric(0.035, 0.025, 0.015, 0.5), 0.5)
            }
            Self::Patina => inlaid(metal(0.62, 0.38, 0.2, 0.33), dielectric(0.1, 0.4, 0.32, 0.85), 0.85),
            Self::Leaf => inlaid(dielectric(0.04, 0.16, 0.02, 0.38), dielectric(0.36, 0.5, 0.12, 0.55), 1.0),
            Self::Wire => Appearance { transparency: Transparency::Cutout, ..Self::Silver.appearance() },
            Self::Glass => Appearance {
                transparency: Transparency::Transmissive,
                ..plain(dielectric(0.8, 0.93, 0.9, 0.06))
            },
        }
    }
}

/// How radiance becomes a displayed colour.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ToneMap {
    /// Contrast like film's, with highlights that fade to white.
    #[default]
    Filmic,
    /// Colours as they are, with only the highlights rolled off.
    Neutral,
    /// Clipped at white.
    None,
}

named_choices!(ToneMap, "tone map", { Filmic => "filmic", Neutral => "neutral", None => "none" });
