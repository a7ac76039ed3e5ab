//! The mesh with the engraving baked into a standard glTF material.

mod document;
mod layout;
mod material;
mod textures;

use std::io;
use std::path::Path;

use gltf::json;
use gltf::json::validation::Checked::Valid;

use super::{Device, Export};
use crate::base::atomic::{write_atomically, write_error};
use crate::engraving::Engraving;
use crate::mesh::Part;
use crate::{Error, Progress, Result, Setting};
use document::Document;
use layout::TextureLayout;
use textures::Textures;

pub(super) fn save(
    engraving: &Engraving,
    export: &Export,
    device: &Device,
    path: &Path,
    progress: &Progress,
) -> Result<Vec<String>> {
    let (mesh, material) = (engraving.mesh(), engraving.scene().material);
    let layout = TextureLayout::new(engraving, export.size);
    let mut document = Document::new(layout.repeats);
    let mut textures = Textures::bake(engraving, &layout, export.samples, device, progress)?;
    let vertices: Vec<_> = mesh
        .vertices
        .iter()
        .map(|vertex| {
            layout.place(crate::mesh::Vertex {
                position: engraving.gltf_from_mesh().transform_point3(vertex.position.into()).as_vec3(),
                ..*vertex
            })
        })
        .collect();
    let attributes = document.add_vertices(&vertices);

    let mut primitives = Vec::new();
    // glTF's materials cannot be compared, but their JSON can.
    let mut materials: Vec<(Option<json::Value>, json::Index<json::Material>)> = Vec::new();
    let is_gone =
        |part: &Part| part.indices.is_empty() || (part.is_blank && material.appearance().is_cutout());
    for part in mesh.parts.iter().filter(|part| !is_gone(part)) {
        progress.check()?;
        let own = part.material.as_ref();
        let maps = (!part.is_blank).then(|| textures.of_part(own, &mut document)).transpose()?;
        let described = material::describe(material, own, maps);
        let key = serde_json::to_value(&described).ok();
        let index = materials.iter().find(|known| known.0 == key).map(|known| known.1).unwrap_or_else(|| {
            let index = document.root.push(described);
            materials.push((key, index));
            index
        });
        let indices =
            document.add_indices(&mesh.indices[part.indices.start as usize..part.indices.end as usize]);
        primitives.push(json::mesh::Primitive {
            attributes: attributes.clone(),
            indices: Some(indices),
            material: Some(index),
            mode: Valid(json::mesh::Mode::Triangles),
            targets: None,
            extensions: None,
            extras: Default::default(),
        });
    }

    let root = &mut document.root;
    let mesh = root.push(json::Mesh {
        primitives,
        name: None,
        weights: None,
        extensions: None,
        extras: Default::default(),
    });
    let name = path.file_stem().unwrap_or_default().to_string_lossy().into();
    let node = root.push(json::Node { mesh: Some(mesh), name: Some(name), ..Default::default() });
    root.scene = Some(root.push(json::Scene {
        nodes: vec![node],
        name: None,
        extensions: None,
        extras: Default::default(),
    }));
    if root.materials.iter().any(|material| material.extensions.is_some()) {
        root.extensions_used.push("KHR_materials_transmission".into());
    }
    let glb = document.finish().ok_or_else(|| Error::Write {
        path: path.into(),
        cause: format!("it would pass glTF's 4 GB; use a smaller {}", Setting::Size),
    })?;
    write_atomically(path, |file| {
        glb.to_writer(file).map_err(|error| match error {
            gltf::Error::Io(cause) => write_error(path, cause),
            other => write_error(path, io::Error::other(other)),
        })
    })?;
    Ok(Vec::from_iter(layout.warning))
}
