//! A document for a model that is not glTF: one mesh, in metres and with Y up.

use glam::{DAffine3, DVec3, Vec3, Vec4};
use serde_json::{Value, json};

use super::document::Document;
use super::live::{EXTENSION, Live};
use super::material::{self, Mapping};
use super::reindex::weld;
use super::textures::Textures;
use crate::Result;
use crate::export::model::{Layout, MaterialSet};
use crate::mesh::Vertex;

/// There is an entry of `layouts` for each set.
pub(super) fn rebuild(
    name: &str,
    sets: &[MaterialSet],
    layouts: &[Option<Layout>],
    live: Option<&Live>,
    textures: &mut Textures,
) -> Result<Document> {
    let (engraving, mut document, mut primitives) = (textures.engraving, Document::empty(), Vec::new());
    let mut live_primitives = Vec::new();
    let (mesh, style, gltf_from_mesh) =
        (engraving.mesh(), engraving.scene().material, engraving.gltf_from_mesh());
    // Where there is no wire there is nothing, but a mesh may not be empty.
    let shows_bare = !style.appearance().is_cutout() || layouts.iter().all(Option::is_none);
    for (set, layout) in sets.iter().zip(layouts) {
        let taken = layout.as_ref().map_or(&[][..], |layout| &layout.triangles);
        let bare = set.triangles().filter(|triangle| shows_bare && taken.binary_search(triangle).is_err());
        let bare: Vec<Vertex> = bare
            .flat_map(|triangle| mesh.corners(triangle))
            .map(|index| mesh.vertices[index as usize])
            .collect();
        let material_name = set.name().unwrap_or(style.name());
        if let Some(layout) = layout {
            let suffix = if bare.is_empty() && live.is_none() { "" } else { "_engraved" };
            let mut material = material::describe(&format!("{material_name}{suffix}"), set.own());
            material::engrave(&mut material, layout, Mapping::default(), textures, &mut document)?;
            let corners = layout.placed_triangles().flat_map(|(_, vertices)| vertices);
            primitives.push(primitive(
                corners,
                true,
                document.add("materials", material),
                gltf_from_mesh,
                &mut document,
            ));
        }
        if bare.is_empty() && live.is_none() {
            continue;
        }
        let suffix = if set.parts[0].is_blank { ", bare" } else { "" };
        let mut material = material::describe(&format!("{material_name}{suffix}"), set.own());
        if let Some(own) = set.own() {
            material::add_own_textures(&mut material, own, textures, &mut document)?;
        }
        material::restyle_bare(&mut material, style, &mut document);
        let material = document.add("materials", material);
        if !bare.is_empty() {
            primitives.push(primitive(bare.into_iter(), true, material, gltf_from_mesh, &mut document));
        }
        if let Some(live) = live {
            live_primitives.extend(as_live(set, live, material, &mut document));
        }
    }
    let mut mesh = json!({ "name": name, "primitives": primitives });
    if live.is_some() {
        let live = document.add("meshes", json!({ "name": name, "primitives": live_primitives }));
        mesh["extensions"][EXTENSION]["mesh"] = live.into();
    }
    let mesh = document.add("meshes", mesh);
    let node = document.add("nodes", json!({ "name": name, "mesh": mesh }));
    document.json["scene"] = document.add("scenes", json!({ "nodes": [node] })).into();
    Ok(document)
}

fn as_live(set: &MaterialSet, live: &Live, material: usize, document: &mut Document) -> Vec<Value> {
    let (drawn, gltf_from_mesh) = (set.engraving.drawn_mesh(), set.engraving.gltf_from_mesh());
    let of_group = |(pages, pieces): (Vec<u32>, Vec<u32>)| {
        let corners =
            pieces.iter().flat_map(|&piece| drawn.corners(piece).into_iter().zip(live.places(piece)));
        let (corners, indices) = weld(corners);
        let vertices = Vec::from_iter(corners.iter().map(|corner| drawn.vertices[corner.0 as usize]));
        let mut primitive = indexed(&vertices, &indices, true, material, gltf_from_mesh, document);
        let places = Vec::from_iter(corners.iter().map(|corner| (corner.1, gltf_from_mesh.matrix3)));
        live.add_pages(&mut primitive, &pages, &places, document);
        primitive
    };
    live.groups(set.triangles()).into_iter().map(of_group).collect()
}

pub(super) fn primitive(
    corners: impl Iterator<Item = Vertex>,
    has_tangents: bool,
    material: usize,
    gltf_from_mesh: DAffine3,
    document: &mut Document,
) -> Value {
    let (vertices, indices) = weld(corners.map(bytemuck::cast::<Vertex, [u32; 12]>));
    indexed(bytemuck::cast_slice(&vertices), &indices, has_tangents, material, gltf_from_mesh, document)
}

fn indexed(
    vertices: &[Vertex],
    indices: &[u32],
    has_tangents: bool,
    material: usize,
    gltf_from_mesh: DAffine3,
    document: &mut Document,
) -> Value {
    let vertices = vertices.iter();
    // The midpoints of split triangles have directions and signs that are means.
    let turned =
        |direction: Vec3| gltf_from_mesh.transform_vector3(direction.into()).normalize_or(DVec3::X).as_vec3();
    let tangent = |vertex: &Vertex| {
        turned(Vec4::from(vertex.tangent).truncate()).extend(vertex.tangent[3].signum()).to_array()
    };
    let position = |vertex: &Vertex| gltf_from_mesh.transform_point3(vertex.position.into()).as_vec3();
    let mut attributes = json!({
        "POSITION": document.add_positions(vertices.clone().map(position)),
        "NORMAL": document.add_vectors(vertices.clone().map(|vertex| turned(vertex.normal).to_array())),
        "TEXCOORD_0": document.add_vectors(vertices.clone().map(|vertex| vertex.uv.to_array())),
    });
    if has_tangents {
        attributes["TANGENT"] = document.add_vectors(vertices.map(tangent)).into();
    }
    json!({ "attributes": attributes, "indices": document.add_indices(indices), "material": material })
}
