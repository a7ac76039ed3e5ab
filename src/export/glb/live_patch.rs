//! The live primitives of the user's own glTF document.
//!
//! A page lies on pieces of the model's triangles, so each attribute and morph target is interpolated to their corners.

use glam::{DMat3, DVec3, Vec3, Vec4};
use serde_json::{Value, json};

use super::document::{Document, VERTEX_BUFFER, remove};
use super::live::Live;
use super::recycle::whole;
use super::reindex::{forget_vertex_numbers, weld};
use super::source::CHANGED;
use crate::base::message::Outcome;
use crate::engraving::Engraving;
use crate::import::mesh::GltfData;

/// A point of a triangle: three vertices of the file's primitive, each with the bits of its weight.
type Blend = [(u32, u32); 3];

/// `own` as one primitive for each set of pages, in the part and the instance that hold a triangle of the model.
pub(super) fn live_primitives(
    own: &Value,
    like: u32,
    live: &Live,
    data: &mut GltfData,
    document: &mut Document,
) -> Outcome<Vec<Value>> {
    let (engraving, mesh) = (live.engraving, live.engraving.mesh());
    let part = &mesh.parts[mesh.parts.partition_point(|part| part.indices.end <= 3 * like)];
    let origin = part.origin.gltf.as_deref().ok_or(CHANGED)?;
    let (at, first) = ([origin.mesh, origin.primitive], part.indices.start / 3);
    let file_corners = data.corners(at)?;
    let positions = data.numbers(at, "POSITION", &file_corners).ok_or(CHANGED)?;
    let triangles =
        (first..part.indices.end / 3).filter(|&it| part.instance_of(it) == part.instance_of(like));
    let mut primitives = Vec::new();
    for (pages, pieces) in live.groups(triangles) {
        let (mut corners, mut turns) = (Vec::new(), Vec::new());
        for piece in pieces {
            let source = engraving.surface().map_or(piece, |surface| surface.source(piece));
            let ranks =
                origin.ranks[(source - first) as usize].map(|rank| (rank % origin.corner_count) as usize);
            // A mirror has swapped the last two corners of the model's triangle.
            let is_mirrored = ranks[1] != ranks[0] + 1;
            let local = span(ranks.map(|rank| positions[rank].truncate().as_dvec3()), is_mirrored);
            let turn = local * span(mesh.positions(source), false).inverse();
            let (vertices, places) = (engraving.drawn_mesh().corners(piece), live.places(piece));
            for corner in if is_mirrored { [0, 2, 1] } else { [0, 1, 2] } {
                let weights = weights_of(vertices[corner], mesh.corners(source), engraving);
                let mut blend: Blend = [0, 1, 2].map(|at| match weights[at] {
                    0.0 => (0, 0),
                    weight => (file_corners[ranks[at]], weight.to_bits()),
                });
                blend.sort_unstable();
                corners.push((blend, places[corner]));
                turns.push(turn);
            }
        }
        let (vertices, indices) = weld(corners.into_iter());
        let mut places = Vec::from_iter(vertices.iter().map(|vertex| (vertex.1, DMat3::IDENTITY)));
        indices.iter().zip(turns).for_each(|(&index, turn)| places[index as usize].1 = turn);
        let mut primitive =
            blended(own, at, &Vec::from_iter(vertices.iter().map(|vertex| vertex.0)), data, document)?;
        primitive["indices"] = document.add_indices(&indices).into();
        live.add_pages(&mut primitive, &pages, &places, document);
        primitives.push(primitive);
    }
    Ok(primitives)
}

/// Two edges of a triangle, and a normal that scales with them.
fn span([a, b, c]: [DVec3; 3], is_mirrored: bool) -> DMat3 {
    let (normal, area) = (b - a).cross(c - a).normalize_and_length();
    DMat3::from_cols(b - a, c - a, normal * if is_mirrored { -area.sqrt() } else { area.sqrt() })
}

/// Of a vertex of the drawn mesh, in the model's triangle with these corners. They are exact, so neighbours agree.
fn weights_of(vertex: u32, corners: [u32; 3], engraving: &Engraving) -> Vec3 {
    let parents = (vertex as usize).checked_sub(engraving.mesh().vertices.len()).zip(engraving.surface());
    match parents.map(|(rank, surface)| surface.splits.parents[rank]) {
        Some([one, other]) => {
            weights_of(one, corners, engraving).midpoint(weights_of(other, corners, engraving))
        }
        None => Vec3::from(corners.map(|corner| f32::from(corner == vertex))),
    }
}

/// `own` with other vertices, and as yet no indices.
fn blended(
    own: &Value,
    at: [usize; 2],
    blends: &[Blend],
    data: &mut GltfData,
    document: &mut Document,
) -> Outcome<Value> {
    let picked = Vec::from_iter(blends.as_flattened().iter().map(|corner| corner.0));
    let weights = Vec::from_iter(blends.as_flattened().iter().map(|corner| f32::from_bits(corner.1)));
    let mixed = |values: Vec<Vec4>| {
        let mix = |(values, weights): (&[Vec4], &[f32])| {
            values.iter().zip(weights).map(|(value, weight)| *value * *weight).sum()
        };
        Vec::<Vec4>::from_iter(values.chunks(3).zip(weights.chunks(3)).map(mix))
    };
    let mut primitive = own.clone();
    let attributes = primitive["attributes"].as_object_mut().ok_or(CHANGED)?;
    // An earlier export's pages are among those that go.
    attributes
        .retain(|name, _| !["JOINTS_", "WEIGHTS_", "_GRAVER_"].iter().any(|kind| name.starts_with(kind)));
    for (name, accessor) in attributes {
        let mut values = mixed(data.numbers(at, name, &picked).ok_or(CHANGED)?);
        if name == "NORMAL" || name == "TANGENT" {
            values.iter_mut().for_each(|it| *it = it.truncate().normalize_or(Vec3::Z).extend(it.w.signum()));
        } else if name.starts_with("COLOR_") {
            values.iter_mut().for_each(|colour| *colour = colour.min(Vec4::ONE));
        }
        *accessor = add_like(accessor, name, &values, document).into();
    }
    let targets = primitive.get_mut("targets").and_then(Value::as_array_mut).into_iter().flatten();
    for (name, accessor) in targets.filter_map(Value::as_object_mut).flatten() {
        let values = mixed(data.accessor_numbers(whole(accessor).ok_or(CHANGED)?, &picked)?);
        *accessor = add_like(accessor, name, &values, document).into();
    }
    let mut skin = |set: usize| {
        let joints = data.numbers(at, &format!("JOINTS_{set}"), &picked)?;
        Some((joints, data.numbers(at, &format!("WEIGHTS_{set}"), &picked)?))
    };
    add_skin(&mut primitive, &Vec::from_iter((0..).map_while(&mut skin)), &weights, document);
    remove(&mut primitive, "mode");
    forget_vertex_numbers(&mut primitive);
    Ok(primitive)
}

/// Adds an accessor of floats with as many components as the one with the index `like`.
fn add_like(like: &Value, name: &str, values: &[Vec4], document: &mut Document) -> usize {
    let (values, like) = (values.iter(), &document.json["accessors"][whole(like).unwrap_or_default()]);
    match like["type"].as_str() {
        _ if name == "POSITION" => document.add_positions(values.map(|value| value.truncate())),
        Some("SCALAR") => document.add_vectors(values.map(|value| [value.x])),
        Some("VEC2") => document.add_vectors(values.map(|value| [value.x, value.y])),
        Some("VEC3") => document.add_vectors(values.map(|value| value.truncate().to_array())),
        _ => document.add_vectors(values.map(Vec4::to_array)),
    }
}

/// Gives each vertex the joints that weigh most on it. Each of `sets` has the joints and the weights of three
/// corners for each vertex, and `shares` are those of the corners.
fn add_skin(primitive: &mut Value, sets: &[(Vec<Vec4>, Vec<Vec4>)], shares: &[f32], document: &mut Document) {
    let influences = |vertex: usize| {
        let mut all: Vec<(u16, f32)> = Vec::new();
        for ((joints, weights), corner) in
            sets.iter().flat_map(|set| (3 * vertex..3 * vertex + 3).map(move |at| (set, at)))
        {
            for (joint, weight) in
                (0..4).map(|at| (joints[corner][at] as u16, shares[corner] * weights[corner][at]))
            {
                match all.iter_mut().find(|known| known.0 == joint) {
                    Some(known) => known.1 += weight,
                    None => all.extend((weight > 0.0).then_some((joint, weight))),
                }
            }
        }
        all.sort_by(|one, other| other.1.total_cmp(&one.1));
        all.resize(4 * sets.len(), (0, 0.0));
        let total = all.iter().map(|it| it.1).sum::<f32>().max(f32::MIN_POSITIVE);
        Vec::from_iter(all.into_iter().map(|(joint, weight)| (joint, weight / total)))
    };
    let vertices = Vec::from_iter((0..shares.len() / 3).map(influences));
    for set in 0..sets.len() {
        let fours = vertices.iter().map(|all| all.as_chunks::<4>().0[set]);
        let joints = fours.clone().flatten().flat_map(|it| it.0.to_le_bytes()).collect();
        let view = document.add_view(joints, json!({ "target": VERTEX_BUFFER }));
        let accessor =
            json!({ "bufferView": view, "componentType": 5123, "count": vertices.len(), "type": "VEC4" });
        primitive["attributes"][format!("JOINTS_{set}")] = document.add("accessors", accessor).into();
        let weights = document.add_vectors(fours.map(|four| four.map(|it| it.1)));
        primitive["attributes"][format!("WEIGHTS_{set}")] = weights.into();
    }
}
