//! The set of maps that each engine's standard material takes.

use super::{Bake, BakedMap};
use crate::base::Green;
use crate::scene::Material;

/// A program whose conventions a set of maps follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The metallic-roughness material of glTF 2.0.
    #[default]
    Gltf,
    /// Godot 4's `ORMMaterial3D`, which takes white in a height map as the surface of the mesh.
    Godot,
    /// The Lit shaders of URP and HDRP.
    Unity,
    /// Unreal Engine, whose normal maps have green down.
    Unreal,
    /// The Principled BSDF, with names that Node Wrangler recognises.
    Blender,
}

named_choices!(Engine, "preset", {
    Gltf => "gltf", Godot => "godot", Unity => "unity", Unreal => "unreal", Blender => "blender",
});

impl Engine {
    /// Each map of the set for an engraving called `name`, with its file's name less the extension.
    /// Size, region and samples are those of `like`, and so are the bits of normals and heights.
    pub fn maps(self, name: &str, material: Material, like: Bake) -> Vec<(String, Bake)> {
        use BakedMap::{Colour, Height, Mask, Metalness, Normal, Occlusion, Opacity, Orm, Roughness};
        let maps: &[(BakedMap, &str)] = match self {
            Self::Gltf => &[(Colour, "baseColor"), (Normal, "normal"), (Orm, "occlusionRoughnessMetallic")],
            Self::Godot => &[(Colour, "albedo"), (Normal, "normal"), (Orm, "orm"), (Height, "height")],
            Self::Unity => &[(Colour, "BaseMap"), (Normal, "Normal"), (Mask, "MaskMap"), (Height, "Height")],
            Self::Unreal => &[(Colour, "BC"), (Normal, "N"), (Orm, "ORM"), (Height, "H")],
            Self::Blender => &[
                (Colour, "basecolor"),
                (Normal, "normal"),
                (Roughness, "roughness"),
                (Metalness, "metallic"),
                (Occlusion, "ao"),
                (Height, "height"),
                (Opacity, "alpha"),
            ],
        };
        let (prefix, green) = if self == Self::Unreal { ("T_", Green::DirectX) } else { ("", Green::OpenGl) };
        let named = |&(map, suffix): &(BakedMap, &str)| {
            let sixteen_bits = like.sixteen_bits && matches!(map, Normal | Height);
            let hangs_from_top = self == Self::Godot;
            (
                format!("{prefix}{name}_{suffix}"),
                Bake { map, green, sixteen_bits, hangs_from_top, srgb: true, ..like },
            )
        };
        maps.iter()
            .filter(|(map, _)| *map != Opacity || material.appearance().is_cutout())
            .map(named)
            .collect()
    }
}
