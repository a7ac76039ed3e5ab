//! Primitives of a glTF file with other triangles or a new set of UVs. Every attribute keeps its own type.

use std::collections::HashMap;
use std::hash::Hash;

use glam::{Vec2, Vec3, Vec4};
use serde_json::{Value, json};

use super::document::{Document, VERTEX_BUFFER, remove, remove_extension};
use super::recycle::whole;
use crate::base::message::Outcome;
use crate::import::mesh::{Elements, GltfData};
use crate::mesh::{Vertex, set_tangents};

const DRACO: &str = "KHR_draco_mesh_compression";

/// The distinct items in the order in which they first come, and the index of each item among those.
pub(in crate::export) fn weld<T: Copy + Eq + Hash>(items: impl Iterator<Item = T>) -> (Vec<T>, Vec<u32>) {
    let (mut distinct, mut index_of) = (Vec::new(), HashMap::new());
    let index = |item: T| {
        *index_of.entry(item).or_insert_with(|| {
            distinct.push(item);
            distinct.len() as u32 - 1
        })
    };
    let indices = items.map(index).collect();
    (distinct, indices)
}

/// How many sets of UVs a primitive has.
pub(super) fn uv_set_count(primitive: &Value) -> usize {
    (0..).take_while(|set| !primitive["attributes"][format!("TEXCOORD_{set}")].is_null()).count()
}

/// One primitive of the file, from which others are made.
pub(super) struct Reindexer<'a, 'd> {
    /// The index of its mesh, and its own within that.
    pub at: [usize; 2],
    pub data: &'a mut GltfData<'d>,
    pub document: &'a mut Document,
}

impl Reindexer<'_, '_> {
    /// With only some triangles. `corners` are three vertices for each.
    pub fn with_triangles(&mut self, corners: &[u32]) -> Outcome<Value> {
        let mut primitive = self.original();
        if primitive["extensions"][DRACO].is_null() {
            self.set_indices(&mut primitive, corners);
        } else {
            let (vertices, indices) = weld(corners.iter().copied());
            self.set_vertices(&mut primitive, &vertices, &indices)?;
        }
        Ok(primitive)
    }

    /// As [`Self::with_triangles`], with a UV for each corner as the set `uv_set`, and tangents along those.
    pub fn with_uvs(&mut self, corners: &[u32], uvs: &[Vec2], uv_set: usize) -> Outcome<Value> {
        let tangents = self.tangents(corners, uvs);
        let key = |corner: usize| {
            let tangent = tangents.as_ref().map_or([0.0; 4], |tangents| tangents[corner]);
            (corners[corner], uvs[corner].to_array().map(f32::to_bits), tangent.map(f32::to_bits))
        };
        let (vertices, indices) = weld((0..corners.len()).map(key));
        let mut primitive = self.original();
        if tangents.is_some() {
            remove(&mut primitive["attributes"], "TANGENT");
        }
        self.set_vertices(
            &mut primitive,
            &vertices.iter().map(|vertex| vertex.0).collect::<Vec<_>>(),
            &indices,
        )?;
        let accessor = self.document.add_vectors(vertices.iter().map(|vertex| vertex.1.map(f32::from_bits)));
        // Sets are numbered without gaps, and another primitive of the material may have more.
        for set in uv_set_count(&primitive)..=uv_set {
            primitive["attributes"][format!("TEXCOORD_{set}")] = accessor.into();
        }
        if tangents.is_some() {
            let tangents = vertices.iter().map(|vertex| vertex.2.map(f32::from_bits));
            primitive["attributes"]["TANGENT"] = self.document.add_vectors(tangents).into();
        }
        Ok(primitive)
    }

    fn original(&self) -> Value {
        self.document.json["meshes"][self.at[0]]["primitives"][self.at[1]].clone()
    }

    /// `None` for a primitive without normals, whose tangents would be ignored.
    fn tangents(&mut self, corners: &[u32], uvs: &[Vec2]) -> Option<Vec<[f32; 4]>> {
        let [positions, normals] =
            ["POSITION", "NORMAL"].map(|name| self.data.numbers(self.at, name, corners));
        let vertex = |((position, normal), &uv): ((Vec4, Vec4), &Vec2)| Vertex {
            position: position.truncate(),
            normal: normal.truncate().normalize_or(Vec3::Z),
            uv,
            ..Vertex::default()
        };
        let mut vertices: Vec<Vertex> = positions?.into_iter().zip(normals?).zip(uvs).map(vertex).collect();
        set_tangents(vertices.as_chunks_mut().0);
        Some(vertices.iter().map(|vertex| vertex.tangent).collect())
    }

    fn set_indices(&mut self, primitive: &mut Value, indices: &[u32]) {
        primitive["indices"] = self.document.add_indices(indices).into();
        // A strip or a fan is a list now.
        remove(primitive, "mode");
    }

    /// Copies the given `vertices` of each attribute and morph target.
    fn set_vertices(&mut self, primitive: &mut Value, vertices: &[u32], indices: &[u32]) -> Outcome<()> {
        for (name, accessor) in primitive["attributes"].as_object_mut().into_iter().flatten() {
            let elements = self.data.attribute(self.at, name, vertices)?;
            *accessor = add_elements(elements, accessor, true, self.document).into();
        }
        let targets = primitive.get_mut("targets").and_then(Value::as_array_mut).into_iter().flatten();
        for accessor in targets.filter_map(Value::as_object_mut).flat_map(|target| target.values_mut()) {
            let elements = self.data.elements(whole(accessor).unwrap_or(usize::MAX), vertices)?;
            *accessor = add_elements(elements, accessor, true, self.document).into();
        }
        self.set_indices(primitive, indices);
        forget_vertex_numbers(primitive);
        Ok(())
    }
}

/// Removes the extensions that name vertices by their old numbers.
pub(super) fn forget_vertex_numbers(primitive: &mut Value) {
    [DRACO, "CESIUM_primitive_outline"].into_iter().for_each(|name| remove_extension(primitive, name));
}

/// Adds an accessor like the one with the index `like`, which holds other elements.
pub(super) fn add_elements(
    elements: Elements,
    like: &Value,
    are_vertices: bool,
    document: &mut Document,
) -> usize {
    let mut accessor = document.json["accessors"][whole(like).unwrap_or_default()].clone();
    ["byteOffset", "sparse"].into_iter().for_each(|key| remove(&mut accessor, key));
    accessor["count"] = (elements.bytes.len() / elements.stride).into();
    for (key, bound) in [("min", elements.low), ("max", elements.high)] {
        accessor.get_mut(key).into_iter().for_each(|stated| *stated = json!(bound));
    }
    let mut view = json!({});
    if are_vertices || elements.is_padded {
        view["byteStride"] = elements.stride.into();
    }
    if are_vertices {
        view["target"] = VERTEX_BUFFER.into();
    }
    accessor["bufferView"] = document.add_view(elements.bytes, view).into();
    document.add("accessors", accessor)
}
