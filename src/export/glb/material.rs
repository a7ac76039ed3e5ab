//! A part's material in glTF's terms.

use gltf::json::extensions::material::{Material as Extensions, Transmission, TransmissionFactor};
use gltf::json::material::{
    AlphaCutoff, AlphaMode, NormalTexture, OcclusionTexture, PbrBaseColorFactor, StrengthFactor,
};
use gltf::json::texture::Info;
use gltf::json::validation::Checked::Valid;
use gltf::json::{self, Index, Texture};

use crate::mesh::OwnMaterial;
use crate::scene::Material;
use crate::scene::material::Transparency;

/// `maps` are the colour, normal and packed textures, which a blank part lacks.
pub(super) fn describe(
    material: Material,
    own: Option<&OwnMaterial>,
    maps: Option<[Index<Texture>; 3]>,
) -> json::Material {
    let name = format!("{material}{}", if maps.is_some() { "" } else { ", bare" });
    let mut described = json::Material { name: Some(name), double_sided: true, ..Default::default() };
    let pbr = &mut described.pbr_metallic_roughness;
    if let Some([colour, normal, orm]) = maps {
        let info = |index| Some(Info { index, tex_coord: 0, extensions: None, extras: Default::default() });
        (pbr.base_color_texture, pbr.metallic_roughness_texture) = (info(colour), info(orm));
        described.normal_texture = Some(NormalTexture {
            index: normal,
            scale: 1.0,
            tex_coord: 0,
            extensions: None,
            extras: Default::default(),
        });
        described.occlusion_texture = Some(OcclusionTexture {
            index: orm,
            strength: StrengthFactor(1.0),
            tex_coord: 0,
            extensions: None,
            extras: Default::default(),
        });
    }
    let appearance = material.appearance();
    let own = own.filter(|_| appearance.keeps_own_finish);
    if appearance.keeps_own_finish || maps.is_none() {
        let bare = appearance.surface;
        let (colour, metalness, roughness) = own
            .map_or((bare.colour.truncate(), bare.colour.w, bare.roughness), |own| {
                (own.colour, own.metalness, own.roughness)
            });
        // Unlike `clamp`, this turns not-a-number into zero.
        let unit = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
        pbr.base_color_factor = PbrBaseColorFactor(colour.extend(1.0).to_array().map(unit));
        (pbr.metallic_factor, pbr.roughness_factor) =
            (StrengthFactor(unit(metalness)), StrengthFactor(unit(roughness)));
    }
    if let Some(cutoff) = own.and_then(|own| own.alpha_cutoff).or(appearance.is_cutout().then_some(0.5)) {
        (described.alpha_mode, described.alpha_cutoff) = (Valid(AlphaMode::Mask), Some(AlphaCutoff(cutoff)));
    }
    if appearance.transparency == Transparency::Transmissive || own.is_some_and(|own| own.is_glass) {
        let transmission =
            Some(Transmission { transmission_factor: TransmissionFactor(1.0), ..Default::default() });
        #[allow(clippy::needless_update, reason = "another crate may turn on more of gltf's extensions")]
        let extensions = Extensions { transmission, ..Default::default() };
        described.extensions = Some(extensions);
    }
    described
}
