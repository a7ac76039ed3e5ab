//! A document for a carved model or a plate: a node for each level of detail, in metres and with Y up.

use glam::{Affine2, DAffine3, DVec3};
use serde_json::{Value, json};

use super::document::{Document, remove};
use super::material;
use super::rebuild::primitive;
use super::source::Source;
use super::textures::Textures;
use crate::Result;
use crate::carve::{Level, Solid, Z_UP_FROM_Y_UP};
use crate::export::looks::{Look, Looks};
use crate::mesh::{Vertex, set_tangents};
use crate::scene::Model;
use crate::scene::material::Transparency;

const LOD: &str = "MSFT_lod";
/// A level is good while its deviation is under a pixel, on a screen this many pixels high.
const SCREEN_PIXELS: f64 = 1080.0;

pub(super) fn carved(name: &str, solid: &Solid, textures: &mut Textures) -> Result<Document> {
    let (engraving, looks) = (textures.engraving, Looks::new(solid, textures.engraving));
    let (source, mut document) = match &engraving.scene().model {
        Model::File(file) if looks.all[0].part.is_some_and(|part| part.origin.gltf.is_some()) => {
            Source::open(file, &mut textures.warnings).map(|(source, document)| (Some(source), document))?
        }
        _ => (None, Document::empty()),
    };
    // The flat built-in shapes stand up in glTF, as they do with baked maps.
    let stays = !solid.is_z_up
        || (!solid.is_plate && matches!(engraving.scene().model, Model::Torus | Model::Plate | Model::Disc));
    let upright = if stays { DAffine3::IDENTITY } else { Z_UP_FROM_Y_UP.inverse() };
    let placed = DAffine3::from_scale(DVec3::splat(1e-3 * solid.mm_per_unit)) * upright;
    let materials = looks.all.iter().map(|look| describe(look, source.as_ref(), textures, &mut document));
    let materials: Vec<(Value, Affine2)> = materials.collect::<Result<_>>()?;
    let mut nodes = Vec::new();
    for (rank, level) in solid.levels.iter().enumerate() {
        let primitive = |(look, faces): (usize, Vec<usize>)| {
            let (look, (material, stored_from_uv)) = (&looks.all[look], &materials[look]);
            let (has_tangents, material) =
                (material["normalTexture"].is_object(), document.add_once("materials", material.clone()));
            let mut primitive = primitive(
                corners(level, &faces, placed, *stored_from_uv, has_tangents),
                has_tangents,
                material,
                DAffine3::IDENTITY,
                &mut document,
            );
            if look.part.is_some_and(|part| !part.has_own_uvs) {
                remove(&mut primitive["attributes"], "TEXCOORD_0");
            }
            primitive
        };
        let primitives = Vec::from_iter(looks.groups(&level.shadings).map(primitive));
        let name = if solid.levels.len() > 1 { format!("{name}_LOD{rank}") } else { name.into() };
        let mesh = document.add("meshes", json!({ "name": name, "primitives": primitives }));
        nodes.push(document.add(
            "nodes",
            json!({ "name": name, "mesh": mesh, "extras": { "deviation_mm": level.deviation_mm as f32 } }),
        ));
    }
    if nodes.len() > 1 {
        let size_mm = DVec3::from(solid.size_mm()).length();
        let least_coverage = |next: &Level| (size_mm / (next.deviation_mm * SCREEN_PIXELS)).min(1.0).powi(2);
        let coverages = Vec::from_iter(solid.levels[1..].iter().map(least_coverage).chain([0.0]));
        document.json["nodes"][0]["extensions"][LOD] = json!({ "ids": nodes[1..] });
        document.json["nodes"][0]["extras"]["MSFT_screencoverage"] = json!(coverages);
        document.add_once("extensionsUsed", LOD.into());
    }
    source.into_iter().for_each(|source| source.declare_extensions(&mut document));
    document.json["scene"] = document.add("scenes", json!({ "nodes": [0] })).into();
    Ok(document)
}

/// The material, and what takes the model's UVs to those that it expects.
fn describe(
    look: &Look,
    source: Option<&Source>,
    textures: &mut Textures,
    document: &mut Document,
) -> Result<(Value, Affine2)> {
    if let (Some(source), Some(part), Some(_)) = (source, look.part, look.own)
        && let (Some(index), Some(origin)) = (part.origin.material, &part.origin.gltf)
        && let Some(material) =
            source.material(index, part.has_own_uvs.then_some(origin.uv_set), &mut textures.warnings)
    {
        return Ok((material, origin.uv_from_stored.inverse()));
    }
    let mut material = material::with_finish(&look.name, look.finish, look.own);
    if let Some(own) = look.own {
        material::add_own_textures(&mut material, own, textures, document)?;
    }
    let is_glass =
        textures.engraving.scene().material.appearance().transparency == Transparency::Transmissive;
    if is_glass && !look.is_inlay {
        material::make_transmissive(&mut material, document);
    }
    Ok((material, Affine2::IDENTITY))
}

fn corners(
    level: &Level,
    faces: &[usize],
    placed: DAffine3,
    stored_from_uv: Affine2,
    has_tangents: bool,
) -> impl Iterator<Item = Vertex> {
    let triangle = |&face: &usize| {
        let (corners, shading) = (level.triangles.faces[face], &level.shadings[face]);
        [0, 1, 2].map(|rank| Vertex {
            position: placed.transform_point3(level.triangles.positions[corners[rank] as usize]).as_vec3(),
            normal: placed.transform_vector3(shading.normals[rank].into()).normalize().as_vec3(),
            tangent: [0.0; 4],
            uv: stored_from_uv.transform_point2(shading.uvs[rank]),
        })
    };
    let mut triangles = Vec::from_iter(faces.iter().map(triangle));
    if has_tangents {
        set_tangents(&mut triangles);
    }
    triangles.into_iter().flatten()
}
