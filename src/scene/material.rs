//! What the surface is made of, and how its light is shown.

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
}

named_choices!(Material, "material", {
    Auto => "auto", Steel => "steel", Silver => "silver", Gold => "gold", Copper => "copper", Brass => "brass",
    Ceramic => "ceramic", Stone => "stone", Plastic => "plastic", Enamel => "enamel", Patina => "patina",
    Leaf => "leaf", Wire => "wire", Glass => "glass",
});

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
