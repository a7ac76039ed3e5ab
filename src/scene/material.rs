//! What the surface is made of.

use glam::Vec3;

/// A built-in finish.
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
    /// White glaze.
    Ceramic,
}

named_choices!(Material, "material", {
    Auto => "auto", Steel => "steel", Silver => "silver", Gold => "gold", Copper => "copper", Ceramic => "ceramic",
});

/// The metallic-roughness model of glTF.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Finish {
    /// Linear.
    pub colour: Vec3,
    pub metalness: f32,
    pub roughness: f32,
}

impl Material {
    pub(crate) fn finish(self) -> Finish {
        let (colour, metalness, roughness) = match self {
            Self::Auto | Self::Steel => ([0.6, 0.62, 0.65], 1.0, 0.26),
            Self::Silver => ([0.95, 0.94, 0.9], 1.0, 0.16),
            Self::Gold => ([1.0, 0.7, 0.28], 1.0, 0.2),
            Self::Copper => ([0.95, 0.53, 0.36], 1.0, 0.26),
            Self::Ceramic => ([0.82, 0.8, 0.76], 0.0, 0.14),
        };
        Finish { colour: colour.into(), metalness, roughness }
    }
}
