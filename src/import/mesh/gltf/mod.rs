//! glTF 2.0, as JSON or GLB.

mod accessors;
mod buffers;
mod draco;
mod extensions;
mod file;
mod geometry;
mod material;
mod nodes;
mod schema;
mod specular;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use glam::{Affine2, DMat4};
use serde::de::DeserializeOwned;

use super::textures::Textures;
use super::{Outcome, Warnings, check_triangles, damaged, placement};
use crate::base::text;
use crate::import::limits::MAX_ELEMENTS;
use crate::mesh::{GltfOrigin, Origin, Primitive};
use accessors::Accessors;
pub(crate) use accessors::Elements;
use buffers::{Buffers, Bytes};
pub(crate) use file::{GltfData, GltfFile};
use geometry::Geometry;
use material::{Coverage, Materials};
use schema::{Material, Node, Root, Whole};

/// Each object takes some hundred bytes once parsed, however short its text.
const MAX_JSON_OBJECTS: usize = 4 * MAX_ELEMENTS;

pub(super) fn read(bytes: &[u8], folder: &Path, warnings: &mut Warnings) -> Outcome<Vec<Primitive>> {
    let (root, binary_chunk): (Root, _) = parse(bytes, warnings)?;
    extensions::check(&root, warnings)?;
    let shown = nodes::shown(&root, warnings)?;
    let mut reader = Reader {
        root: &root,
        accessors: Accessors::new(&root, Buffers::new(&root, folder, binary_chunk)),
        world: if root.skins.is_empty() { Vec::new() } else { nodes::world_transforms(&root)? },
        primitives: Vec::new(),
        triangle_count: 0,
        coverages: BTreeMap::new(),
        meshes_seen: HashSet::new(),
        warnings,
    };
    for &(index, transform) in &shown {
        reader.add_node(Some(index), &root.nodes[index], transform)?;
    }
    if shown.is_empty() {
        // A library of meshes, with no nodes to place them.
        for index in 0..root.meshes.len() {
            reader.add_node(None, &Node { mesh: Some(Whole(index)), ..Node::default() }, DMat4::IDENTITY)?;
        }
    }
    Ok(reader.with_materials())
}

/// The document and, for a GLB, its binary chunk.
fn parse<T: DeserializeOwned>(bytes: &[u8], warnings: &mut Warnings) -> Outcome<(T, Option<Bytes>)> {
    const TOO_OLD: &str = "it is glTF 1.0; convert it to glTF 2.0";
    if bytes.starts_with(b"glTF\x01") {
        return Err(TOO_OLD.into());
    }
    let glb =
        bytes.starts_with(b"glTF").then(|| gltf::Glb::from_slice(bytes)).transpose().map_err(damaged)?;
    let json = text::decode(glb.as_ref().map_or(bytes, |glb| &glb.json), None, warnings);
    // Some exporters pad the JSON chunk with zeros.
    let json = json.trim_matches(['\u{feff}', '\0']);
    if json.bytes().filter(|&byte| byte == b'{').count() > MAX_JSON_OBJECTS {
        return Err(format!("it passes the limit of {MAX_JSON_OBJECTS} objects; join its meshes"));
    }
    let root = serde_json::from_str(json).map_err(|cause| {
        let has_version = |rest: &str| rest.trim_start_matches([':', ' ', '"']).starts_with('1');
        if json.split("\"version\"").skip(1).any(has_version) { TOO_OLD.into() } else { damaged(cause) }
    })?;
    Ok((root, glb.as_ref().and_then(|glb| glb.bin.as_deref()).map(|chunk| chunk.to_vec().into())))
}

struct Reader<'a> {
    root: &'a Root,
    accessors: Accessors<'a>,
    /// The transform of each node to the world, if the file has skins.
    world: Vec<DMat4>,
    /// As yet without their materials.
    primitives: Vec<Primitive>,
    triangle_count: usize,
    /// By the index of the material.
    coverages: BTreeMap<usize, Coverage>,
    meshes_seen: HashSet<usize>,
    warnings: &'a mut Warnings,
}

impl Reader<'_> {
    fn add_node(&mut self, node_index: Option<usize>, node: &Node, world: DMat4) -> Outcome<()> {
        let Some(index) = node.mesh else { return Ok(()) };
        let (mesh, is_new) = (index.of(&self.root.meshes, "mesh")?, self.meshes_seen.insert(index.0));
        let morph_weights = node.weights.as_ref().unwrap_or(&mesh.weights);
        let instances = nodes::instances(node, world, &mut self.accessors)?;
        let joints =
            node.skin.map(|skin| nodes::joint_transforms(self.root, skin, &self.world, &mut self.accessors));
        let joints = joints.transpose()?;
        for (rank, primitive) in mesh.primitives.iter().enumerate() {
            let geometry = Geometry::new(primitive, morph_weights, &mut self.accessors, self.warnings)?;
            let Some(geometry) = geometry else { continue };
            self.triangle_count += geometry.triangle_count() * instances.len().max(1);
            check_triangles(self.triangle_count)?;

            let material =
                primitive.material.map(|index| index.of(&self.root.materials, "material")).transpose()?;
            let mut local =
                geometry.read(material.map_or(0, Material::uv_set), &mut self.accessors, self.warnings)?;
            let mut origin = GltfOrigin {
                node: node_index,
                mesh: index.0,
                primitive: rank,
                uv_set: material.map_or(0, Material::uv_set),
                uv_from_stored: Affine2::IDENTITY,
                instance_count: 1,
                corner_count: local.positions.len() as u32,
                ranks: Vec::new(),
            };
            if let Some((index, material)) = primitive.material.zip(material) {
                origin.uv_from_stored = self.restore_uvs(index, material, primitive, &mut local);
                if is_new {
                    self.cover(index, material, &geometry, &local);
                }
            }
            let skin =
                joints.as_ref().map(|joints| geometry.skin(joints, &mut self.accessors)).transpose()?;
            let mut placed = Primitive::default();
            match skin.flatten() {
                // Joints place a skinned mesh in the world, whatever its own node says.
                Some(skin) => placement::append(&mut placed, &local, skin, &mut origin.ranks)?,
                None => {
                    origin.instance_count = instances.len() as u32;
                    for &instance in &instances {
                        placement::append(&mut placed, &local, |_| Ok(instance), &mut origin.ranks)?;
                    }
                }
            }
            placed.origin = Origin {
                material: primitive.material.map(|index| index.0),
                material_name: material.and_then(|material| material.name.0.clone()),
                gltf: Some(origin.into()),
            };
            self.primitives.push(placed);
        }
        Ok(())
    }

    /// Returns the transform that it applied.
    fn restore_uvs(
        &mut self,
        index: Whole,
        material: &Material,
        primitive: &schema::Primitive,
        local: &mut Primitive,
    ) -> Affine2 {
        let coverage = self.coverages.entry(index.0).or_insert_with(|| {
            let stored = self.accessors.attribute(primitive, &format!("TEXCOORD_{}", material.uv_set()));
            let has_quantised_uvs = stored.ok().flatten().is_some_and(|uvs| uvs.is_quantised())
                && self.root.extensions_required.iter().any(|name| name == "KHR_mesh_quantization");
            Coverage { has_quantised_uvs, has_tangents: local.tangents.is_some(), ..Coverage::default() }
        });
        if !coverage.has_quantised_uvs {
            return Affine2::IDENTITY;
        }
        let restore = material.uv_from_quantised();
        local.uvs.iter_mut().flatten().for_each(|uv| *uv = restore.transform_point2(*uv));
        restore
    }

    /// Notes where a primitive lies on the textures of its material.
    fn cover(&mut self, index: Whole, material: &Material, geometry: &Geometry, local: &Primitive) {
        let mut sets: HashSet<usize> =
            material.textures().into_iter().flatten().map(|used| used.uv_set()).collect();
        let Some(uvs) = local.uvs.as_ref().filter(|_| !sets.is_empty()) else { return };
        let known = &mut self.coverages.entry(index.0).or_default().uv_sets;
        sets.insert(material.uv_set());
        for set in sets {
            let other = (set != material.uv_set()).then(|| geometry.uvs(set, &mut self.accessors)).flatten();
            known.entry(set).or_default().extend(other.as_ref().unwrap_or(uvs));
        }
    }

    fn with_materials(mut self) -> Vec<Primitive> {
        let (root, warnings) = (self.root, self.warnings);
        material::warn_of_extensions(self.coverages.keys().map(|&index| &root.materials[index]), warnings);
        let mut materials =
            Materials { root, buffers: &mut self.accessors.buffers, textures: Textures::default(), warnings };
        let read = |(&index, coverage)| (index, materials.read(&root.materials[index], coverage));
        let own: BTreeMap<usize, _> = self.coverages.iter().map(read).collect();
        let with_material = |primitive: Primitive| Primitive {
            material: primitive.origin.material.map(|index| own[&index].clone()),
            ..primitive
        };
        self.primitives.into_iter().map(with_material).collect()
    }
}
