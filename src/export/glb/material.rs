//! A scene's material and the engraving's maps, in glTF's terms.

use glam::{Affine2, Vec3, Vec4};
use serde_json::{Value, json};

use super::document::{Document, remove, remove_extension};
use super::recycle::whole;
use super::textures::{Textures, has_inlays};
use crate::Result;
use crate::engraving::Engraving;
use crate::export::BakedMap;
use crate::export::model::Layout;
use crate::map::stack::Stack;
use crate::mesh::OwnMaterial;
use crate::scene::Material;
use crate::scene::material::{Finish, Transparency};

const PBR: &str = "pbrMetallicRoughness";
const SPECULAR_GLOSSINESS: &str = "KHR_materials_pbrSpecularGlossiness";
const TRANSMISSION: &str = "KHR_materials_transmission";
const TRANSFORM: &str = "KHR_texture_transform";

/// Where a material's textures find their UVs.
#[derive(Clone, Copy, Default)]
pub(super) struct Mapping {
    pub uv_set: usize,
    pub texture_from_uv: Affine2,
}

impl Mapping {
    fn reference(&self, texture: usize, document: &mut Document) -> Value {
        let mut reference = json!({ "index": texture });
        if self.uv_set != 0 {
            reference["texCoord"] = self.uv_set.into();
        }
        if self.texture_from_uv != Affine2::IDENTITY {
            let (scale, angle, offset) = self.texture_from_uv.to_scale_angle_translation();
            reference["extensions"][TRANSFORM] =
                json!({ "offset": offset.to_array(), "rotation": -angle, "scale": scale.to_array() });
            document.add_once("extensionsUsed", TRANSFORM.into());
        }
        reference
    }
}

/// A material for what has none in glTF's terms, as yet without textures.
pub(super) fn describe(name: &str, own: Option<&OwnMaterial>) -> Value {
    with_finish(name, own.map_or(Material::Auto.appearance().surface, Finish::of), own)
}

pub(super) fn with_finish(name: &str, finish: Finish, own: Option<&OwnMaterial>) -> Value {
    let mut material = json!({ "name": name, PBR: factors(finish, 1.0), "doubleSided": true });
    if let Some(cutoff) = own.and_then(|own| own.alpha_cutoff) {
        (material["alphaMode"], material["alphaCutoff"]) = ("MASK".into(), cutoff.into());
    }
    material
}

/// Gives a described material its own images, as they are.
pub(super) fn add_own_textures(
    material: &mut Value,
    own: &OwnMaterial,
    textures: &mut Textures,
    document: &mut Document,
) -> Result<()> {
    let mapping = Mapping { uv_set: 0, texture_from_uv: own.texture_from_uv };
    let images = [
        (BakedMap::Colour, &own.colour_image),
        (BakedMap::Normal, &own.normal_image),
        (BakedMap::Orm, &own.finish_image),
    ];
    for (map, image) in images {
        let Some(image) = image else { continue };
        *slot(material, map) = mapping.reference(textures.own(map.name(), own, image, document)?, document);
        if map == BakedMap::Normal {
            slot(material, map)["scale"] = own.normal_scale.into();
        }
    }
    Ok(())
}

/// Makes a material that the page does not touch into the scene's, unless the scene leaves it its own.
pub(super) fn restyle_bare(material: &mut Value, style: Material, document: &mut Document) {
    restyle(material, style, style.appearance().surface, document);
    if style.appearance().is_cutout() {
        material[PBR]["baseColorFactor"][3] = 0.into();
    }
}

/// Bakes the maps that the engraving changes into a material. All else of it stays.
pub(super) fn engrave(
    material: &mut Value,
    layout: &Layout,
    mapping: Mapping,
    textures: &mut Textures,
    document: &mut Document,
) -> Result<()> {
    let (engraving, own) = (textures.engraving, layout.set.own());
    let style = engraving.scene().material;
    let (is_restyled, stack) = (!style.appearance().keeps_own_finish, engraving.model_stack());
    let has_inlays = !is_restyled && has_inlays(engraving, &stack);
    let old_colour = whole(&material[PBR]["baseColorTexture"]["index"]);
    let old_finish = whole(&material[PBR]["metallicRoughnessTexture"]["index"]);
    let has_colour_image = own.is_some_and(|own| own.colour_image.is_some());
    let is_specular = material["extensions"][SPECULAR_GLOSSINESS].is_object();
    // A texture that could not be read must not be painted over.
    let can_paint = !is_specular && (has_colour_image || old_colour.is_none());
    let needs_paint =
        darkens(engraving, &stack) || (has_colour_image && (old_colour.is_none() || layout.has_new_uvs()));
    let lacks_finish =
        !is_specular && old_finish.is_none() && own.is_some_and(|own| own.finish_image.is_some());
    let (has_finish, lacks_occlusion) =
        (is_restyled || has_inlays || lacks_finish, material["occlusionTexture"].is_null());
    let maps = [
        (BakedMap::Colour, is_restyled || has_inlays || (can_paint && needs_paint), old_colour),
        (BakedMap::Normal, true, whole(&material["normalTexture"]["index"])),
        (BakedMap::Orm, has_finish, old_finish),
        (BakedMap::Occlusion, lacks_occlusion && !has_finish, None),
    ];
    restyle(material, style, Finish { colour: Vec4::ONE, roughness: 1.0 }, document);
    if has_inlays {
        // A factor would tint the layers' own materials, so it is baked into the maps instead.
        let opacity = material[PBR]["baseColorFactor"][3].as_f64().unwrap_or(1.0) as f32;
        material[PBR] = factors(Finish { colour: Vec4::ONE, roughness: 1.0 }, opacity);
        remove_extension(material, SPECULAR_GLOSSINESS);
    }
    for (map, _, original) in maps.into_iter().filter(|&(_, is_baked, _)| is_baked) {
        *slot(material, map) = mapping.reference(textures.baked(map, layout, original, document)?, document);
    }
    if lacks_occlusion && has_finish {
        material["occlusionTexture"] = slot(material, BakedMap::Orm).clone();
    }
    Ok(())
}

/// Replaces colour and finish, unless the scene keeps the model's own.
fn restyle(material: &mut Value, style: Material, finish: Finish, document: &mut Document) {
    let appearance = style.appearance();
    if appearance.keeps_own_finish {
        return;
    }
    material[PBR] = factors(finish, material[PBR]["baseColorFactor"][3].as_f64().unwrap_or(1.0) as f32);
    for name in [SPECULAR_GLOSSINESS, TRANSMISSION, "KHR_materials_unlit"] {
        remove_extension(material, name);
    }
    match appearance.transparency {
        Transparency::Opaque => {}
        Transparency::Cutout => {
            remove(material, "alphaCutoff");
            (material["alphaMode"], material["doubleSided"]) = ("MASK".into(), true.into());
        }
        Transparency::Transmissive => make_transmissive(material, document),
    }
}

pub(super) fn make_transmissive(material: &mut Value, document: &mut Document) {
    material["extensions"][TRANSMISSION] = json!({ "transmissionFactor": 1 });
    document.add_once("extensionsUsed", TRANSMISSION.into());
}

fn slot(material: &mut Value, map: BakedMap) -> &mut Value {
    match map {
        BakedMap::Colour => &mut material[PBR]["baseColorTexture"],
        BakedMap::Orm => &mut material[PBR]["metallicRoughnessTexture"],
        BakedMap::Normal => &mut material["normalTexture"],
        _ => &mut material["occlusionTexture"],
    }
}

fn factors(finish: Finish, opacity: f32) -> Value {
    // Unlike `clamp`, this turns not-a-number into zero.
    let unit = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
    let colour: Vec3 = finish.colour.truncate();
    json!({
        "baseColorFactor": colour.extend(opacity).to_array().map(unit),
        "metallicFactor": unit(finish.colour.w),
        "roughnessFactor": unit(finish.roughness),
    })
}

/// Whether any of the relief lies below the surface, where it is shown darker.
fn darkens(engraving: &Engraving, stack: &Stack) -> bool {
    engraving.scene().darkening > 0.0
        && stack.cuts().any(|cut| cut.bounds_px()[0] < -1e-4 * cut.section.width_px * cut.scale)
}
