//! The engraving in the user's own glTF document.
//!
//! Whatever changes is copied first: a material, then the meshes that use it. So nodes that share a mesh but
//! not the label part ways, and where nothing is shared the copy ends up in the original's place.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use glam::Vec2;
use serde_json::{Value, json};

use super::document::{Document, push, remove};
use super::live::{self, EXTENSION, Live};
use super::live_patch::live_primitives;
use super::material::{self, Mapping};
use super::recycle::{visit, whole};
use super::reindex::{Reindexer, add_elements, uv_set_count};
use super::source::CHANGED;
use super::textures::Textures;
use crate::base::guard;
use crate::base::message::{Outcome, one_line};
use crate::export::model::Layout;
use crate::import::mesh::{GltfData, GltfFile};
use crate::mesh::GltfOrigin;
use crate::{Error, Result};

const INSTANCING: &str = "EXT_mesh_gpu_instancing";

/// What becomes of a primitive in one place where it is shown.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct Edit {
    material: usize,
    uv_set: usize,
    /// The bits of the new UV of each corner that has one, by its rank in the primitive.
    uvs: BTreeMap<u32, [u32; 2]>,
    /// Whether the triangles without those keep the old material, in a primitive of their own.
    splits: bool,
    /// In a live export, a triangle of the model whose part and instance stand for this place.
    live_like: Option<u32>,
}

/// By the primitive's index in its mesh.
type Edits = BTreeMap<usize, Edit>;

/// A node that shows a mesh, or a mesh that no node shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct User {
    node: Option<usize>,
    mesh: usize,
    instance_count: u32,
}

pub(super) fn patch(
    path: &Path,
    layouts: &[Layout],
    live: Option<&Live>,
    textures: &mut Textures,
) -> Result<Document> {
    let refuse = |cause: String| Error::read(path.display(), one_line(&cause));
    let (file, json) = GltfFile::open(path).map_err(refuse)?;
    // Indexing JSON of the wrong shape panics, and the reader checks only what it needs itself.
    let patched = guard::catch(|| {
        let mut data = file.data();
        let mut document = Document::embedding(json, &mut data, &mut textures.warnings).map_err(refuse)?;
        live::forget(&mut document);
        let own_count = document.count("materials");
        let mut users = BTreeMap::new();
        for layout in layouts {
            let edit = engraved_material(layout, textures, &mut document)?;
            note_edits(layout, &edit, live, &mut users);
        }
        apply(users, live, &mut data, &mut document).map_err(refuse)?;
        restyle_the_rest(own_count, textures, &mut document);
        Ok(document)
    });
    patched.unwrap_or_else(|| Err(refuse(CHANGED.into())))
}

fn origins<'a>(layout: &Layout<'a>) -> impl Iterator<Item = &'a GltfOrigin> {
    layout.set.parts.iter().filter_map(|part| part.origin.gltf.as_deref())
}

/// Adds a copy of a layout's material with the engraving's maps, and returns the edit that uses it.
fn engraved_material(layout: &Layout, textures: &mut Textures, document: &mut Document) -> Result<Edit> {
    let original = layout.set.parts[0].origin.material;
    let mut material = match original {
        Some(index) => document.json["materials"][index].clone(),
        None => stand_in(textures),
    };
    let mapping = if layout.has_new_uvs() {
        let count = |origin: &GltfOrigin| {
            uv_set_count(&document.json["meshes"][origin.mesh]["primitives"][origin.primitive])
        };
        Some(Mapping { uv_set: origins(layout).map(count).max().unwrap_or_default(), ..Mapping::default() })
    } else {
        origins(layout)
            .next()
            .map(|origin| Mapping { uv_set: origin.uv_set, texture_from_uv: origin.uv_from_stored })
    };
    let mapping = mapping.unwrap_or_default();
    material::engrave(&mut material, layout, mapping, textures, document)?;
    let material = document.add_for("materials", material, original);
    Ok(Edit { material, uv_set: mapping.uv_set, splits: layout.splits_parts, ..Edit::default() })
}

/// What Graver shows on a primitive without a material. Like glTF's default, it has one side.
fn stand_in(textures: &Textures) -> Value {
    let mut material = material::describe(textures.engraving.scene().material.name(), None);
    remove(&mut material, "doubleSided");
    material
}

/// `users` holds the edits of each instance.
fn note_edits(
    layout: &Layout,
    like: &Edit,
    live: Option<&Live>,
    users: &mut BTreeMap<User, BTreeMap<u32, Edits>>,
) {
    let mut firsts = HashMap::new();
    for (triangle, vertices) in layout.placed_triangles() {
        let part = layout.set.part_of(triangle);
        let Some(origin) = &part.origin.gltf else { continue };
        let user = User { node: origin.node, mesh: origin.mesh, instance_count: origin.instance_count };
        let edits = users.entry(user).or_default().entry(part.instance_of(triangle)).or_default();
        let edit = edits.entry(origin.primitive).or_insert_with(|| {
            let first = *firsts.entry((origin.mesh, origin.primitive)).or_insert(triangle);
            let live_like = live.map(|live| if live.follows_uvs() { first } else { triangle });
            Edit { live_like, ..like.clone() }
        });
        if layout.has_new_uvs() {
            let ranks = origin.ranks[(triangle - part.indices.start / 3) as usize]
                .map(|rank| rank % origin.corner_count);
            edit.uvs
                .extend(ranks.into_iter().zip(vertices.map(|vertex| vertex.uv.to_array().map(f32::to_bits))));
        }
    }
}

fn apply(
    users: BTreeMap<User, BTreeMap<u32, Edits>>,
    live: Option<&Live>,
    data: &mut GltfData,
    document: &mut Document,
) -> Outcome<()> {
    let mut made: HashMap<(usize, Edits), usize> = HashMap::new();
    for (user, mut edits_of) in users {
        // The instances that show each mesh.
        let mut instances: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
        for instance in 0..user.instance_count {
            let mesh = match edits_of.remove(&instance).map(|edits| (user.mesh, edits)) {
                None => user.mesh,
                Some(key) if made.contains_key(&key) => made[&key],
                Some(key) => {
                    let mut mesh = edited_mesh(user.mesh, &key.1, data, document)?;
                    if let Some(live) = live {
                        let live = live_mesh(user.mesh, &key.1, live, data, document)?;
                        mesh["extensions"][EXTENSION]["mesh"] = document.add("meshes", live).into();
                    }
                    *made.entry(key).or_insert(document.add_for("meshes", mesh, Some(user.mesh)))
                }
            };
            instances.entry(mesh).or_default().push(instance);
        }
        match (user.node, Vec::from_iter(instances.keys()).as_slice()) {
            (None, &[&mesh]) => document.json["meshes"][user.mesh] = document.json["meshes"][mesh].clone(),
            (Some(node), &[&mesh]) => document.json["nodes"][node]["mesh"] = mesh.into(),
            (node, _) => part_instances(node.ok_or(CHANGED)?, instances, data, document)?,
        }
    }
    Ok(())
}

fn edited_mesh(index: usize, edits: &Edits, data: &mut GltfData, document: &mut Document) -> Outcome<Value> {
    let mut mesh = document.json["meshes"][index].clone();
    for (&rank, edit) in edits {
        let mut primitive = mesh["primitives"][rank].clone();
        let mut is_split = false;
        if !edit.uvs.is_empty() {
            let all = data.corners([index, rank])?;
            if edit.uvs.last_key_value().is_some_and(|(&last, _)| last as usize >= all.len()) {
                return Err(CHANGED.into());
            }
            let (mut corners, mut uvs, mut others) = (Vec::new(), Vec::new(), Vec::new());
            for (vertex, corner) in all.into_iter().zip(0..) {
                match edit.uvs.get(&corner) {
                    None if edit.splits => others.push(vertex),
                    // A triangle without an area has no UVs, but a morph target may still open it.
                    uv => {
                        corners.push(vertex);
                        uvs.push(uv.map_or(Vec2::ZERO, |bits| bits.map(f32::from_bits).into()));
                    }
                }
            }
            let mut reindexer = Reindexer { at: [index, rank], data, document };
            primitive = reindexer.with_uvs(&corners, &uvs, edit.uv_set)?;
            is_split = !others.is_empty();
            if is_split {
                mesh["primitives"][rank] = reindexer.with_triangles(&others)?;
            }
        }
        // Variants that showed the old material show the new one.
        let old = whole(&primitive["material"]);
        visit(&mut primitive, "extensions/KHR_materials_variants/mappings/*/material", &mut |material| {
            if whole(material) == old {
                *material = edit.material.into();
            }
        });
        primitive["material"] = edit.material.into();
        if is_split {
            push(&mut mesh["primitives"], primitive);
        } else {
            mesh["primitives"][rank] = primitive;
        }
    }
    Ok(mesh)
}

/// The mesh with its own materials, and with the pages on its engraved primitives.
fn live_mesh(
    index: usize,
    edits: &Edits,
    live: &Live,
    data: &mut GltfData,
    document: &mut Document,
) -> Outcome<Value> {
    let mut mesh = document.json["meshes"][index].clone();
    let own = mesh["primitives"].take();
    for (rank, primitive) in own.as_array().ok_or(CHANGED)?.iter().enumerate() {
        let primitives = match edits.get(&rank).and_then(|edit| edit.live_like) {
            Some(triangle) => live_primitives(primitive, triangle, live, data, document)?,
            None => vec![primitive.clone()],
        };
        for primitive in primitives {
            push(&mut mesh["primitives"], primitive);
        }
    }
    Ok(mesh)
}

/// The node keeps the instances of the first mesh, and gets a child for those of each other.
fn part_instances(
    node: usize,
    instances: BTreeMap<usize, Vec<u32>>,
    data: &mut GltfData,
    document: &mut Document,
) -> Outcome<()> {
    let original = document.json["nodes"][node].clone();
    for (rank, (mesh, instances)) in instances.into_iter().enumerate() {
        let mut instancing = original["extensions"][INSTANCING].clone();
        for accessor in instancing["attributes"].as_object_mut().into_iter().flat_map(|all| all.values_mut())
        {
            let elements = data.elements(whole(accessor).ok_or(CHANGED)?, &instances)?;
            *accessor = add_elements(elements, accessor, false, document).into();
        }
        let mut holder = node;
        if rank > 0 {
            let weights = original.get("weights").map_or(json!({}), |weights| json!({ "weights": weights }));
            holder = document.add("nodes", weights);
            push(&mut document.json["nodes"][node]["children"], holder.into());
        }
        let holder = &mut document.json["nodes"][holder];
        (holder["mesh"], holder["extensions"][INSTANCING]) = (mesh.into(), instancing);
    }
    Ok(())
}

/// Gives the first `own_count` materials, and primitives that have none, the look that the scene shows.
fn restyle_the_rest(own_count: usize, textures: &Textures, document: &mut Document) {
    let stand_in = document.add("materials", stand_in(textures));
    for index in (0..own_count).chain([stand_in]) {
        let mut material = document.json["materials"][index].take();
        material::restyle_bare(&mut material, textures.engraving.scene().material, document);
        document.json["materials"][index] = material;
    }
    visit(&mut document.json, "meshes/*/primitives/*", &mut |primitive| {
        let has_triangles = whole(&primitive["mode"]).is_none_or(|mode| mode >= 4);
        if has_triangles && primitive["material"].is_null() {
            primitive["material"] = stand_in.into();
        }
    });
}
