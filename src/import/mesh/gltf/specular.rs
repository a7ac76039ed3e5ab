//! From specular-glossiness to metallic-roughness.

use glam::{Vec3, Vec4};

use super::schema::SpecularGlossiness;
use crate::base::colour::{linear_from_srgb, srgb_from_linear};
use crate::base::message::Warnings;
use crate::import::mesh::textures::Textures;
use crate::mesh::{OwnMaterial, texels};

/// What a surface that is not a metal reflects head-on.
const DIELECTRIC_REFLECTANCE: f32 = 0.04;

/// `own` holds the diffuse image as its colour, and the specular-glossiness image as its finish.
pub(super) fn convert(
    factors: &SpecularGlossiness,
    own: OwnMaterial,
    textures: &mut Textures,
    warnings: &mut Warnings,
) -> OwnMaterial {
    let diffuse = factors.diffuse_factor.map_or(Vec3::ONE, |factor| Vec4::from(factor).truncate());
    let specular = factors.specular_factor.map_or(Vec3::ONE, Vec3::from);
    let glossiness = factors.glossiness_factor.unwrap_or(1.0);
    let (colour, metalness) = colour_and_metalness(diffuse, specular);
    let plain =
        OwnMaterial { colour, metalness, roughness: 1.0 - glossiness, finish_image: None, ..own.clone() };
    let Some(specular_image) = &own.finish_image else { return plain };

    let linear = |texel: Vec4| texel.truncate().map(linear_from_srgb);
    let colour_and_finish = |uv| {
        let diffuse_texel =
            own.colour_image.as_ref().map_or(Vec4::ONE, |image| texels::sample(image, own.wrap, uv));
        let specular_texel = texels::sample(specular_image, own.wrap, uv);
        let (colour, metalness) =
            colour_and_metalness(diffuse * linear(diffuse_texel), specular * linear(specular_texel));
        let finish = Vec4::new(1.0, 1.0 - glossiness * specular_texel.w, metalness, 1.0);
        (colour.map(srgb_from_linear).extend(diffuse_texel.w), finish)
    };
    let size =
        texels::size(specular_image).max(own.colour_image.as_deref().map(texels::size).unwrap_or_default());
    let colour_image = textures.derive(size, |uv| colour_and_finish(uv).0, warnings);
    let Some(finish) = textures.derive(size, |uv| colour_and_finish(uv).1, warnings) else { return plain };
    OwnMaterial {
        colour: Vec3::ONE,
        metalness: 1.0,
        roughness: 1.0,
        colour_image,
        finish_image: Some(finish),
        ..plain
    }
}

/// Inverts diffuse = colour (1 - metalness) and specular = mix(0.04, colour, metalness), to within that 0.04.
/// Where the two sum to more than white the diffuse colour prevails: exporters leave specular at its default of 1.
fn colour_and_metalness(diffuse: Vec3, specular: Vec3) -> (Vec3, f32) {
    let metallic = ((specular - DIELECTRIC_REFLECTANCE) / (1.0 - DIELECTRIC_REFLECTANCE)).max(Vec3::ZERO);
    let room = (1.0 - diffuse.max_element()).max(0.0);
    let metallic = metallic * (room / metallic.max_element().max(1e-6)).min(1.0);
    let strength = metallic.max_element();
    (diffuse + metallic, strength / (strength + diffuse.max_element()).max(1e-6))
}
