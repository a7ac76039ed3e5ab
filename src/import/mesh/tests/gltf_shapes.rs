//! Where glTF files put their triangles.

use std::f32::consts::FRAC_1_SQRT_2;

use glam::{Mat4, Vec3, Vec4};
use serde_json::{Value, json};

use super::support::*;

const QUARTER_TURN_ABOUT_Z: [f32; 4] = [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2];

fn changed(change: impl FnOnce(&mut Value)) -> Gltf {
    let mut gltf = Gltf::tetrahedron();
    change(&mut gltf.0);
    gltf
}

#[test]
fn what_does_not_change_the_shape_does_not_keep_it_from_opening() {
    type Change = fn(&mut Value);
    let changes: [(Change, &str); 10] = [
        (|root| root["meshes"][0]["primitives"][0]["attributes"]["_HEAT"] = 0.into(), ""),
        (|root| root["accessors"][0]["count"] = json!(4.0), ""),
        (|root| root["scenes"] = json!([{ "nodes": [0] }, { "name": "empty" }]), ""),
        (|root| root["scenes"] = json!([]), ""),
        (|root| (root["scenes"], root["nodes"]) = (json!([]), json!([])), ""),
        (|root| root["animations"] = json!([{ "channels": [{ "target": { "path": "pointer" } }] }]), ""),
        (|root| root["extensionsRequired"] = json!(["KHR_materials_unlit", "KHR_animation_pointer"]), ""),
        (|root| root["extensionsRequired"] = json!(["KHR_lights_punctual"]), "without KHR_lights_punctual"),
        (|root| root["scenes"] = json!([{}, { "nodes": [0] }]), "default scene is empty"),
        (|root| root["meshes"][0]["primitives"][0]["attributes"]["COLOR_0"] = 0.into(), "vertex colours"),
    ];
    for (change, warning) in changes {
        let model = changed(change).read();
        assert_eq!(model.volume(), 1.0);
        assert!(model.warnings.contains(warning) && model.warnings.is_empty() == warning.is_empty());
    }
}

#[test]
fn only_visible_nodes_of_the_default_scene_show() {
    let hidden = json!({ "children": [0], "extensions": { "KHR_node_visibility": { "visible": false } } });
    let mut gltf = changed(|root| {
        root["nodes"] =
            json!([{ "mesh": 0 }, hidden, { "mesh": 0, "translation": [5, 0, 0] }, { "mesh": 0 }]);
        (root["scenes"], root["scene"]) = (json!([{ "nodes": [3] }, { "nodes": [1, 2] }]), 1.into());
    });
    gltf.read().assert_bounds([5.0, 0.0, 0.0], [6.0, 2.0, 3.0]);
    gltf.0["scenes"] = json!([]);
    gltf.read().assert_bounds([0.0; 3], [6.0, 2.0, 3.0]);
}

#[test]
fn sparse_values_replace_those_of_a_view_or_zeros() {
    let mut gltf = Gltf::tetrahedron();
    let indices = gltf.view(&[1, 2, 3]);
    let values = gltf.view(bytemuck::cast_slice(&[[2f32, 0.0, 0.0], [0.0, 2.0, 0.0], [0.0, 0.0, 6.0]]));
    gltf.0["accessors"][0]["sparse"] = json!({
        "count": 1, "indices": { "bufferView": indices, "componentType": 5121 }, "values": { "bufferView": values },
    });
    assert_eq!(gltf.read().volume(), 2.0);
    gltf.0["accessors"][0].as_object_mut().unwrap().remove("bufferView");
    gltf.0["accessors"][0]["sparse"]["count"] = 3.into();
    assert_eq!(gltf.read().volume(), 4.0);
}

#[test]
fn strips_and_fans_face_one_way_and_lines_are_named() {
    let square = [[0.0; 3], [1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
    for (mode, indices) in [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])] {
        let mut gltf = Gltf::new(&square, &indices);
        gltf.primitive()["mode"] = mode.into();
        let lines = json!({ "mode": 1, "attributes": { "POSITION": 0 } });
        gltf.0["meshes"][0]["primitives"]
            .as_array_mut()
            .unwrap()
            .extend([lines, json!({ "attributes": {} })]);
        let model = gltf.read();
        assert_eq!((model.areas(), &*model.warnings), ([1.0; 2], "its points and lines are not shown"));
    }
}

#[test]
fn a_mirror_keeps_the_front_outside_and_flips_the_handedness() {
    let mut gltf = changed(|root| root["nodes"][0]["scale"] = json!([-2, 1, 1]));
    assert_eq!(gltf.read().volume(), 2.0);
    gltf.attribute("NORMAL", &[[0.6, 0.8, 0.0]; 4]);
    gltf.attribute("TANGENT", &[[0.0, 0.0, 1.0, 1.0]; 4]);
    let primitive = &gltf.read().primitives[0];
    assert_near(primitive.normals.as_ref().unwrap()[0], Vec3::new(-0.3, 0.8, 0.0).normalize().into());
    assert_eq!(primitive.tangents.as_ref().unwrap()[0], Vec4::new(0.0, 0.0, 1.0, -1.0));
}

#[test]
fn instances_are_placed_within_their_node() {
    let mut gltf = changed(|root| root["nodes"][0]["translation"] = json!([0, 0, 10]));
    let rotations = gltf.accessor(&[0, 0, 0, 127, 0, 0, 90, 90], 5120, "VEC4", 2);
    gltf.0["accessors"][2]["normalized"] = true.into();
    gltf.0["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"] = json!({
        "TRANSLATION": gltf.floats(&[[0.0; 3], [-5.0, 0.0, 0.0]]),
        "ROTATION": rotations,
        "SCALE": gltf.floats(&[[1.0; 3], [-1.0, 2.0, 1.0]]),
    });
    let model = gltf.read();
    model.assert_bounds([-9.0, -1.0, 10.0], [1.0, 2.0, 13.0]);
    assert!((model.volume() - 3.0).abs() < 1e-6);
}

#[test]
fn a_nodes_morph_weights_override_those_of_its_mesh() {
    let mut gltf = Gltf::tetrahedron();
    gltf.primitive()["targets"] = json!([
        { "POSITION": gltf.floats(&[[0.0; 3], [2.0, 0.0, 0.0], [0.0; 3], [0.0; 3]]) },
        { "POSITION": gltf.floats(&[[0.0, 1.0, 0.0]; 4]) },
    ]);
    gltf.read().assert_bounds([0.0; 3], [1.0, 2.0, 3.0]);
    gltf.0["meshes"][0]["weights"] = json!([0.5, -1]);
    gltf.read().assert_bounds([0.0, -1.0, 0.0], [2.0, 1.0, 3.0]);
    gltf.0["nodes"][0]["weights"] = json!([1, 0]);
    gltf.read().assert_bounds([0.0; 3], [3.0, 2.0, 3.0]);
}

/// An armature in centimetres and on its side. Its second joint has moved 4 along x since it was bound.
pub fn skinned() -> Gltf {
    let mut gltf = Gltf::tetrahedron();
    gltf.0["nodes"] = json!([
        { "children": [1, 2], "scale": [0.01, 0.01, 0.01], "rotation": QUARTER_TURN_ABOUT_Z },
        { "mesh": 0, "skin": 0, "translation": [70, 80, 90] },
        { "children": [3] },
        { "translation": [0, -400, 0] },
    ]);
    let inverse_bind = Mat4::from_rotation_z(-90f32.to_radians()) * Mat4::from_scale(Vec3::splat(100.0));
    let inverse_binds = gltf.floats(&[inverse_bind.to_cols_array(); 2]);
    gltf.0["skins"] = json!([{ "joints": [2, 3], "inverseBindMatrices": inverse_binds }]);
    for (set, weights) in [[1.0, 0.75, 1.0, 1.0], [0.0, 0.25, 0.0, 0.0]].into_iter().enumerate() {
        gltf.primitive()["attributes"][format!("JOINTS_{set}")] =
            gltf.accessor(&[set as u8; 16], 5121, "VEC4", 4);
        gltf.attribute(&format!("WEIGHTS_{set}"), &weights.map(|weight| [0.0, weight, 0.0, 0.0]));
    }
    gltf
}

#[test]
fn joints_place_a_skinned_mesh_and_its_own_node_does_not() {
    skinned().read().assert_bounds([0.0; 3], [2.0, 2.0, 3.0]);
}

#[test]
fn claims_past_the_limits_are_refused_before_anything_is_made() {
    let endless = json!({ "componentType": 5126, "type": "VEC3", "count": 4_000_000_000u32 });
    let instanced = changed(|root| {
        root["accessors"].as_array_mut().unwrap().push(endless.clone());
        root["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["SCALE"] = 2.into();
    });
    let unindexed = changed(|root| {
        root["accessors"][0] = endless.clone();
        root["meshes"][0]["primitives"][0]["indices"] = Value::Null;
    });
    let inflated = changed(|root| {
        root["bufferViews"][0]["extensions"]["EXT_meshopt_compression"] =
            json!({ "byteLength": 48, "byteStride": 12, "count": 4_000_000_000u32, "mode": "ATTRIBUTES" });
    });
    let mut morphed = Gltf::new(&TETRAHEDRON, &[0; 30_000]);
    morphed.primitive()["targets"] = vec![json!({ "POSITION": 0 }); 10_000].into();
    morphed.0["meshes"][0]["weights"] = vec![1; 10_000].into();
    for (gltf, cause) in
        [(instanced, "5000000"), (unindexed, "5000000"), (inflated, "1024 MiB"), (morphed, "static")]
    {
        assert_refused("a.gltf", gltf.0.to_string(), cause);
    }
    assert_refused("a.gltf", r#"{ "asset": { "version": "1.0" }, "meshes": { "box": {} } }"#, "glTF 1.0");
}
