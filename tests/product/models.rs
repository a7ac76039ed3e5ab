//! Models from files.

use std::fs;
use std::path::Path;

use base64::Engine;
use graver::scene::{Engraving, Length, Material, Model, Projection, Scene, View};
use serde_json::{Value, json};

use crate::drawings::scene_of;
use crate::support::{path, render, rms_difference, with};

/// A square that fills the picture as the built-in plane does.
pub const SQUARE: &str = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\n";
pub const MIRRORED: &str = "vt 1 0\nvt 0 0\nvt 0 1\nvt 1 1\nf 1/1 2/2 3/3 4/4\n";
pub const UPRIGHT: &str = "vt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\nf 1/1 2/2 3/3 4/4\n";

/// A drawing with no symmetry.
fn drawing(data: &str) -> Scene {
    with(&scene_of(100.0, &[path(data)], &[]), |scene| {
        (scene.grid, scene.width, scene.antialias) = (100, Length::px(5.0), false)
    })
}

pub fn letter() -> Scene {
    drawing("M30.2 80.1V20.3H75.4M30.2 45.2L60.3 55.1")
}

pub fn on(folder: &Path, name: &str, contents: impl AsRef<[u8]>) -> Scene {
    fs::write(folder.join(name), contents).unwrap();
    with(&letter(), |scene| scene.model = Model::File(folder.join(name)))
}

pub fn assert_same(one: &Scene, other: &Scene, same: bool) {
    let difference = rms_difference(&render(one, 96, 1), &render(other, 96, 1));
    assert!(
        if same { difference < 1.5 } else { difference > 4.0 },
        "{:?} differs by {difference}",
        one.model
    );
}

pub fn data_uri(bytes: &[u8]) -> String {
    format!(
        "data:application/octet-stream;base64,{}",
        base64::engine::general_purpose::STANDARD.encode(bytes)
    )
}

/// The square as two primitives of one triangle each, with normals, UVs and tangents.
pub fn gltf_square(change: impl FnOnce(&mut Value)) -> String {
    let corner =
        |[x, y]: [f32; 2]| [x, y, 0.0, 0.0, 0.0, 1.0, 0.5 + 0.5 * x, 0.5 - 0.5 * y, 1.0, 0.0, 0.0, 1.0];
    let vertices = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]].map(corner);
    let accessors = [0, 144].map(|first| {
        [(0, "VEC3"), (12, "VEC3"), (24, "VEC2"), (32, "VEC4")].map(|(offset, kind)| {
            json!({ "bufferView": 0, "byteOffset": first + offset, "componentType": 5126, "count": 3, "type": kind, "min": [-1, -1, 0], "max": [1, 1, 0] })
        })
    });
    let primitive = |first: u32| json!({ "attributes": { "POSITION": first, "NORMAL": first + 1, "TEXCOORD_0": first + 2, "TANGENT": first + 3 } });
    let mut document = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "byteLength": 288, "uri": data_uri(bytemuck::cast_slice(&vertices)) }],
        "bufferViews": [{ "buffer": 0, "byteLength": 288, "byteStride": 48 }],
        "accessors": accessors.concat(),
        "meshes": [{ "primitives": [primitive(0), primitive(4)] }],
        "nodes": [{ "children": [1], "translation": [5, 0, 9] }, { "mesh": 0, "scale": [3, 3, 3] }],
        "scenes": [{ "nodes": [0] }],
    });
    change(&mut document);
    document.to_string()
}

#[test]
fn a_square_from_any_format_is_lit_like_the_plane() {
    let folder = tempfile::tempdir().unwrap();
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, -1.0], [1.0, 1.0], [-1.0f32, 1.0]];
    let facet = |triangle: &[[f32; 2]]| {
        let vertices: String = triangle.iter().map(|[x, y]| format!("  vertex {x} {y} 0\r\n")).collect();
        format!("facet normal 0 0 0\r\n outer loop\r\n{vertices} endloop\r\nendfacet\r\n")
    };
    let mut binary =
        [format!("{:80}", "solid, though binary").into_bytes(), 2u32.to_le_bytes().into()].concat();
    for triangle in corners.chunks(3) {
        binary.extend(
            [[0.0; 2]]
                .iter()
                .chain(triangle)
                .flat_map(|&[x, y]| [x, y, 0.0])
                .flat_map(f32::to_le_bytes)
                .chain([0; 2]),
        );
    }
    let json = gltf_square(|_| {}).into_bytes();
    let padded = [&json[..], &b"   "[..json.len().next_multiple_of(4) - json.len()]].concat();
    let header = [
        u32::from_le_bytes(*b"glTF"),
        2,
        20 + padded.len() as u32,
        padded.len() as u32,
        u32::from_le_bytes(*b"JSON"),
    ];
    for (name, contents) in [
        ("uv.obj", format!("{SQUARE}{UPRIGHT}").into_bytes()),
        ("bare.OBJ", format!("\u{feff}{SQUARE}f -4 -3 \\\n-2 -1").replace('\n', "\r").into_bytes()),
        (
            "text.stl",
            format!("solid\r\n{}endsolid", corners.chunks(3).map(facet).collect::<String>()).into_bytes(),
        ),
        ("binary.stl", binary),
        ("square.glb", [bytemuck::cast_slice(&header), &padded[..]].concat()),
        ("square.gltf", json),
    ] {
        assert_same(&on(folder.path(), name, contents), &letter(), true);
    }
}

#[test]
fn mirrored_uvs_and_mirrored_nodes_light_like_a_mirrored_drawing() {
    let folder = tempfile::tempdir().unwrap();
    let mirrored = drawing("M69.8 80.1V20.3H24.6M69.8 45.2L39.7 55.1");
    assert_same(&on(folder.path(), "a.obj", format!("{SQUARE}{MIRRORED}")), &mirrored, true);
    assert_same(
        &on(
            folder.path(),
            "a.gltf",
            gltf_square(|document| document["nodes"][0]["scale"] = json!([-1, 1, 1])),
        ),
        &mirrored,
        true,
    );
    assert_same(&letter(), &mirrored, false);
}

#[test]
fn a_placed_drawing_is_lit_like_one_that_was_drawn_there() {
    let mut placed = with(&letter(), |scene| scene.width = Length::px(10.0));
    (placed.placement.scale, placed.placement.turn_degrees, placed.placement.offset) =
        (0.5, 90.0, [Length::px(10.0), Length::percent(-5.0)]);
    let drawn = "M44.95 35.1H74.85V57.7M62.4 35.1L57.45 50.15";
    assert_same(&placed, &drawing(drawn), true);
    assert_same(&with(&placed, |scene| scene.placement.repeat = true), &drawing(drawn), false);
}

#[test]
fn a_models_own_maps_lie_under_the_engraving() {
    let folder = tempfile::tempdir().unwrap();
    let tilted = folder.path().join("tilt ed.png");
    image::RgbImage::from_pixel(4, 4, image::Rgb([90, 170, 240])).save(&tilted).unwrap();
    image::RgbImage::from_pixel(4, 4, image::Rgb([0, 60, 0])).save(folder.path().join("green.png")).unwrap();
    let dressed = gltf_square(|document| {
        document["images"] = json!([{ "uri": "tilt%20ed.png" }, { "uri": data_uri(&fs::read(folder.path().join("green.png")).unwrap()) }]);
        document["textures"] = json!([{ "source": 0 }, { "source": 1 }]);
        let pbr = json!({ "baseColorTexture": { "index": 1 }, "metallicRoughnessTexture": { "index": 1 } });
        document["materials"] = json!([{ "normalTexture": { "index": 0 }, "pbrMetallicRoughness": pbr }]);
        (0..2).for_each(|part| document["meshes"][0]["primitives"][part]["material"] = 0.into());
    });
    fs::write(
        folder.path().join("a.mtl"),
        "newmtl m\nKd 1 1 1\nmap_Kd green.png\nmap_Bump -bm 1 C:\\maps\\tilt ed.png\n",
    )
    .unwrap();
    for scene in [
        on(folder.path(), "a.gltf", dressed),
        on(folder.path(), "a.obj", format!("mtllib a.mtl\n{SQUARE}usemtl m\n{UPRIGHT}")),
    ] {
        assert_eq!(Engraving::new(scene.clone()).unwrap().warnings(), [""; 0]);
        let [red, green, blue] = render(&scene, 32, 1)[(28, 28)].0;
        assert!(green > red + 8 && green > blue + 8, "{red} {green} {blue}");
        let in_steel = with(&scene, |scene| scene.material = Material::Steel);
        assert_same(&in_steel, &with(&letter(), |scene| scene.base_normal = Some(tilted.clone())), true);
        assert_same(&in_steel, &letter(), false);
    }
}

#[test]
fn degenerate_uvs_and_projections_give_no_black_pixels() {
    let folder = tempfile::tempdir().unwrap();
    let faces = "f 1/1 3/1 5/1\nf 3/1 2/2 5/2\nf 2/1 4/2 5/3\nf 4/4 1/2 5/3\nf 3/1 1/1 6/1\nf 2/1 3/2 6/1\nf 4/1 2/1 6/1\nf 1/1 4/1 6/1\nf 1/1 1/2 3/3";
    let text = format!(
        "v 1 0 0\nv -1 0 0\nv 0 1 0\nv 0 -1 0\nv 0 0 1\nv 0 0 -1\nvt 0.3 0.3\nvt 0.4 0.4\nvt 0.5 0.5\nvt nan 1e30\n{faces}"
    );
    let scene = with(&on(folder.path(), "a.obj", text), |scene| {
        (scene.antialias, scene.material) = (true, Material::Ceramic)
    });
    for &projection in Projection::ALL {
        let scene = with(&scene, |scene| scene.projection = projection);
        assert!(render(&scene, 64, 1).iter().all(|&value| value > 15), "{projection}");
        let normals = render(&with(&scene, |scene| scene.view = View::Normal), 64, 1);
        assert!(
            projection == Projection::Auto || normals.pixels().any(|pixel| pixel[0] > 165 && pixel[2] > 200),
            "{projection} shows no groove"
        );
    }
}

#[test]
fn what_cannot_be_read_is_refused_by_name() {
    let folder = tempfile::tempdir().unwrap();
    for (name, contents, cause) in [
        (
            "a.gltf",
            gltf_square(|document| document["extensionsRequired"] = json!(["VENDOR_mesh_wavelets"])),
            "VENDOR_mesh_wavelets",
        ),
        ("b.gltf", gltf_square(|document| document["buffers"][0]["uri"] = "gone.bin".into()), "gone.bin"),
        (
            "c.gltf",
            gltf_square(|document| document["nodes"][1]["children"] = json!([0])),
            "contain themselves",
        ),
        ("d.gltf", gltf_square(|document| document["accessors"][0]["count"] = 900.into()), "past its data"),
        ("a.obj", SQUARE.to_owned(), "no triangles"),
        ("b.obj", format!("{SQUARE}f 1 2 9"), "damaged"),
        ("a.stl", String::new(), "empty"),
        ("a.fbx", "model".into(), ".obj, .gltf"),
    ] {
        let message = Engraving::new(on(folder.path(), name, contents)).unwrap_err().to_string();
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}

#[test]
fn mutated_models_open_or_are_refused_without_a_caught_panic() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(3));
    let obj =
        format!("o a\n{SQUARE}v 0 0.2 1\nvn 0 0 1\n{UPRIGHT}g b\nf 1//1 2//1 5//1\nf 2 3 4 5 1\nl 1 2\n");
    let words = ["0", "-1", "nan", "1e39", "4294967296", "/", "\n", "f", "vt", " ", "\\\n", "-9"];
    let (mut opened, mut refused) = (0, 0);
    for _ in 0..600 {
        let mut text = obj.clone();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text.replace_range(
                at..text.len().min(at + random.usize(..4)),
                words[random.usize(..words.len())],
            );
        }
        match Engraving::new(with(&on(folder.path(), "m.obj", &text), |scene| scene.grid = 4)) {
            Ok(_) => opened += 1,
            Err(error) => {
                assert!(!error.to_string().contains("do not fit together"), "a reader panicked on:\n{text}");
                refused += 1;
            }
        }
    }
    assert!(opened > 50 && refused > 50, "{opened} opened, {refused} refused");
}
