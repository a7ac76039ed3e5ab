//! The mesh with the engraving baked into a standard glTF material.

mod document;
mod sheet;
mod textures;

use std::io::Write;
use std::path::Path;

use serde_json::{Value, json};

use super::{Device, Export};
use crate::atomic::{write_atomically, write_error};
use crate::mesh::{OwnMaterial, Part};
use crate::scene::finishes;
use crate::scene::{Engraving, Material};
use crate::{Error, Progress, Result};
use document::Document;
use sheet::Sheet;
use textures::Textures;

const TRANSMISSION: &str = "KHR_materials_transmission";

pub(super) fn save(
    engraving: &Engraving,
    export: &Export,
    device: &Device,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (mesh, material) = (&*engraving.mesh, engraving.scene.material);
    let sheet = Sheet::new(engraving, export.size);
    let mut document = Document::new(sheet.repeats);
    let mut textures = Textures::bake(engraving, &sheet, export.samples, device, progress)?;

    let vertices: Vec<_> =
        mesh.vertices.iter().map(|vertex| sheet.place(mesh.in_file_units(*vertex))).collect();
    let attributes = document.add_vertices(&vertices);
    let (mut primitives, mut materials) = (Vec::new(), Vec::new());
    let is_gone = |part: &Part| part.indices.is_empty() || (part.is_blank && material == Material::Wire);
    for part in mesh.parts.iter().filter(|part| !is_gone(part)) {
        progress.check()?;
        let own = part.material.as_ref();
        let maps = (!part.is_blank).then(|| textures.of_part(own, &mut document)).transpose()?;
        let described = describe(material, own, maps);
        let index = materials.iter().position(|known| *known == described).unwrap_or_else(|| {
            materials.push(described);
            materials.len() - 1
        });
        let indices =
            document.add_indices(&mesh.indices[part.indices.start as usize..part.indices.end as usize]);
        primitives.push(json!({ "attributes": attributes, "indices": indices, "material": index }));
    }
    let mut root = json!({
        "asset": { "version": "2.0", "generator": concat!("Graver ", env!("CARGO_PKG_VERSION")) },
        "scene": 0,
        "scenes": [{ "nodes": [0] }],
        "nodes": [{ "mesh": 0, "name": path.file_stem().unwrap_or_default().to_string_lossy() }],
        "meshes": [{ "primitives": primitives }],
        "materials": materials,
    });
    if materials.iter().any(|material| material["extensions"].is_object()) {
        root["extensionsUsed"] = json!([TRANSMISSION]);
    }
    let too_large = || Error::Write {
        path: path.into(),
        cause: "it would pass glTF's 4 GB; use a smaller --size".into(),
    };
    let pieces = document.finish(root).ok_or_else(too_large)?;
    write_atomically(path, |file| {
        pieces.iter().try_for_each(|piece| file.write_all(piece)).map_err(|cause| write_error(path, cause))
    })?;
    Ok(Vec::from_iter(sheet.warning))
}

/// A part's material around its three textures, which a blank part lacks.
fn describe(material: Material, own: Option<&OwnMaterial>, maps: Option<[usize; 3]>) -> Value {
    let name = format!("{material}{}", if maps.is_some() { "" } else { ", bare" });
    let mut described = json!({ "name": name, "pbrMetallicRoughness": {}, "doubleSided": true });
    if let Some([colour, normal, orm]) = maps.map(|maps| maps.map(|index| json!({ "index": index }))) {
        described["pbrMetallicRoughness"] =
            json!({ "baseColorTexture": colour, "metallicRoughnessTexture": orm });
        described["normalTexture"] = normal;
        described["occlusionTexture"] = orm;
    }
    let own = own.filter(|_| material == Material::Auto);
    if material == Material::Auto || maps.is_none() {
        let bare = finishes::surface(material);
        let (colour, metalness, roughness) = own
            .map_or((bare.colour.truncate(), bare.colour.w, bare.roughness), |own| {
                (own.colour, own.metalness, own.roughness)
            });
        let unit = |value: f32| if value > 0.0 { value.min(1.0) } else { 0.0 };
        let pbr = &mut described["pbrMetallicRoughness"];
        pbr["baseColorFactor"] = json!(colour.extend(1.0).to_array().map(unit));
        pbr["metallicFactor"] = json!(unit(metalness));
        pbr["roughnessFactor"] = json!(unit(roughness));
    }
    if let Some(cutoff) = own.and_then(|own| own.alpha_cutoff).or((material == Material::Wire).then_some(0.5))
    {
        described["alphaMode"] = json!("MASK");
        described["alphaCutoff"] = json!(cutoff);
    }
    if material == Material::Glass || own.is_some_and(|own| own.is_glass) {
        described["extensions"] = json!({ TRANSMISSION: { "transmissionFactor": 1.0 } });
    }
    described
}
