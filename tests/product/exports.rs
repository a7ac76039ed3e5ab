//! Models, relief plates and curves.

use std::fs;
use std::path::Path;

use glam::DVec3;
use graver::Progress;
use graver::export::{Device, Export};
use graver::kurbo::Point;
use graver::scene::{Engraving, Length, Material, Model, Scene};
use serde_json::{Value, json};

use crate::command::{DRAWING, folder};
use crate::drawings::scene_of;
use crate::labels::as_label;
use crate::models::{MIRRORED, SQUARE, data_uri, gltf_square, letter, on};
use crate::solids::{is_watertight, read_stl};
use crate::support::{path, refuse, render, rms_difference, succeed, with};

pub fn export(scene: &Scene, file: &Path, change: impl FnOnce(&mut Export)) {
    let mut export = Export::default();
    export.size = 256;
    change(&mut export);
    export.save(&Engraving::new(scene.clone()).unwrap(), &Device::Cpu, file, &Progress::default()).unwrap();
}

pub fn glb_json(file: &Path) -> Value {
    serde_json::from_slice(&gltf::Glb::from_slice(&fs::read(file).unwrap()).unwrap().json).unwrap()
}

#[test]
fn an_exported_model_is_lit_like_the_live_engraving() {
    let folder = tempfile::tempdir().unwrap();
    let mirrored = on(folder.path(), "mirrored.obj", format!("{SQUARE}{MIRRORED}"));
    let mut leaning = Vec::new();
    let image = image::RgbImage::from_pixel(2, 2, image::Rgb([160, 110, 245]));
    image.write_to(&mut std::io::Cursor::new(&mut leaning), image::ImageFormat::Png).unwrap();
    let textured = gltf_square(|document| {
        (document["images"], document["textures"]) =
            (json!([{ "uri": data_uri(&leaning) }]), json!([{ "source": 0 }]));
        document["materials"] =
            json!([{ "normalTexture": { "index": 0 }, "pbrMetallicRoughness": { "metallicFactor": 0 } }]);
        (0..2).for_each(|part| document["meshes"][0]["primitives"][part]["material"] = json!(0));
    });
    let turned = with(&mirrored, |scene| {
        (scene.placement.turn_degrees, scene.placement.scale, scene.placement.repeat) = (30.0, 0.8, true)
    });
    let wire = with(&mirrored, |scene| scene.material = Material::Wire);
    let sphere = with(&letter(), |scene| (scene.model, scene.material) = (Model::Sphere, Material::Plastic));
    let (textured, bare) = (on(folder.path(), "own.gltf", textured), format!("{SQUARE}f 1 2 3 4"));
    let cases = [
        ("label", as_label(&mirrored, 85.0)),
        ("textured label", as_label(&textured, 85.0)),
        ("unwrapped label", as_label(&on(folder.path(), "bare.obj", bare), 85.0)),
        ("mirrored", mirrored),
        ("turned", turned),
        ("wire", wire),
        ("sphere", sphere),
        ("textured", textured),
    ];
    for (name, mut scene) in cases {
        (scene.darkening, scene.width, scene.camera.zoom) = (0.0, Length::px(9.0), 1.4);
        let file = folder.path().join(format!("{name}.glb"));
        export(&scene, &file, |export| export.size = 512);
        let opened = with(&Scene::for_input(&file).unwrap(), |opened| {
            (opened.antialias, opened.grid, opened.camera) = (false, 8, scene.camera)
        });
        let (live, baked) = (render(&scene, 96, 4), render(&opened, 96, 4));
        let inside_out = render(&with(&scene, |scene| scene.depth = Some(Length::px(-4.5))), 96, 4);
        let (difference, wrong) = (rms_difference(&live, &baked), rms_difference(&inside_out, &baked));
        assert!(
            difference < 0.25 * wrong && difference < 12.0,
            "{name}: {difference}, and {wrong} inside out"
        );
    }
}

#[test]
fn a_gltf_file_comes_back_with_only_its_engraved_material_changed() {
    let folder = tempfile::tempdir().unwrap();
    let text = gltf_square(|document| {
        let times = json!({ "bufferView": 0, "componentType": 5126, "count": 2, "type": "SCALAR", "min": [-1], "max": [1] });
        document["accessors"].as_array_mut().unwrap().push(times);
        document["animations"] = json!([{
            "name": "wave",
            "samplers": [{ "input": 8, "output": 8 }],
            "channels": [{ "sampler": 0, "target": { "node": 1, "path": "weights" } }],
        }]);
        document["materials"] =
            json!([{ "name": "paint", "emissiveFactor": [0.5, 0, 0], "alphaMode": "BLEND" }]);
        for part in 0..2 {
            let primitive = &mut document["meshes"][0]["primitives"][part];
            (primitive["material"], primitive["targets"]) = (json!(0), json!([{ "POSITION": 4 * part }]));
        }
        (document["nodes"][1]["name"], document["nodes"][1]["extras"]) = (json!("door"), json!({ "id": 7 }));
        (document["extensionsUsed"], document["extensions"]) =
            (json!(["VENDOR_x"]), json!({ "VENDOR_x": { "a": 1 } }));
    });
    let (before, file): (Value, _) = (serde_json::from_str(&text).unwrap(), folder.path().join("out.glb"));
    export(&as_label(&on(folder.path(), "in.gltf", text), 50.0), &file, |_| ());
    let mut after = glb_json(&file);
    for key in ["nodes", "scenes", "meshes", "animations", "accessors", "extensions", "extensionsUsed"] {
        assert_eq!(after[key], before[key], "{key}");
    }
    let material = after["materials"][0].as_object_mut().unwrap();
    assert!(material.remove("normalTexture").is_some());
    material.retain(|key, _| !["occlusionTexture", "pbrMetallicRoughness"].contains(&key.as_str()));
    assert_eq!(after["materials"], before["materials"]);
}

#[test]
fn other_models_come_back_in_metres_with_y_up() {
    let (folder, mut stl) = (folder(), Vec::new());
    let vertices = [[10.0, 0.0, 0.0], [50.0, 0.0, 0.0], [10.0, 20.0, 90.0]].map(stl_io::Vertex::new);
    stl_io::write_stl(
        &mut stl,
        [stl_io::Triangle { normal: stl_io::Normal::new([0.0; 3]), vertices }].iter(),
    )
    .unwrap();
    let (scene, file) = (on(folder.path(), "a.stl", stl), folder.path().join("a.glb"));
    for scene in [as_label(&scene, 20.0), scene] {
        export(&scene, &file, |export| export.size = 32);
        let document = glb_json(&file);
        let accessor = document["meshes"][0]["primitives"][0]["attributes"]["POSITION"].as_u64().unwrap();
        for (key, metres) in [("min", [0.01, 0.0, -0.02]), ("max", [0.05, 0.09, 0.0])] {
            let bound: [f64; 3] =
                serde_json::from_value(document["accessors"][accessor as usize][key].clone()).unwrap();
            assert!(DVec3::from(bound).abs_diff_eq(metres.into(), 1e-7), "{bound:?}");
        }
    }
}

#[test]
fn the_lid_of_a_cylinder_stays_bare_under_a_page_that_repeats() {
    let (folder, lines) = (folder(), [path("M45 -50V150"), path("M-50 5H150")]);
    let bare = with(&scene_of(100.0, &lines, &[]), |scene| {
        (scene.model, scene.width, scene.grid) = (Model::Cylinder, Length::px(50.0), 16);
        (scene.material, scene.camera.orbit_degrees, scene.camera.zoom) =
            (Material::Plastic, [0.0, 80.0], 4.0);
    });
    let repeated = with(&bare, |scene| scene.placement.repeat = true);
    let file = folder.path().join("drum.glb");
    export(&repeated, &file, |export| export.size = 64);
    let opened =
        with(&Scene::for_input(&file).unwrap(), |scene| (scene.grid, scene.camera) = (8, bare.camera));
    let [bare, repeated, opened] = [bare, repeated, opened].map(|scene| render(&scene, 32, 1));
    assert!(rms_difference(&bare, &repeated) < 0.5 && rms_difference(&bare, &opened) < 2.0);
}

#[test]
fn a_plate_is_watertight_true_to_the_relief_and_coarse_where_it_is_flat() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("a.stl");
    let mut scene = scene_of(100.0, &[path("M-20 25H120"), path("M15 70Q30 40 45 80")], &[]);
    (scene.grid, scene.width, scene.depth) = (100, Length::px(5.0), Some(Length::px(4.0)));
    export(&scene, &file, |export| (export.size, export.plate_size) = (400, Some(Length::mm(50.0))));
    let plate = read_stl(&file);
    assert!(is_watertight(&plate) && plate.len() < 4000, "{} triangles", plate.len());

    let network = Engraving::new(scene).unwrap().network().clone();
    // The page's y runs down and the plate's up. A px is half a millimetre, and 2 mm lie under the groove.
    let height_mm = |x_mm: f64, y_mm: f64| {
        let point = Point::new(2.0 * x_mm, 100.0 - 2.0 * y_mm);
        let distance = network
            .strokes()
            .iter()
            .map(|segment| segment.nearest(point).distance(point))
            .fold(5.0, f64::min);
        2.0 + 2.0 * distance / 5.0
    };
    let mut volume = 0.0;
    for [a, b, c] in plate {
        volume += a.dot(b.cross(c)) / 6.0;
        let DVec3 { x, y, z } = (a + b + c) / 3.0;
        let is_top = a.z.min(b.z).min(c.z) > 0.0 && (b - a).cross(c - a).z != 0.0;
        assert!(!is_top || (z - height_mm(x, y)).abs() < 0.1, "{z} at {x}, {y}");
    }
    let cells = (0..10_000)
        .map(|index| height_mm(0.5 * f64::from(index % 100) + 0.25, 0.5 * f64::from(index / 100) + 0.25));
    assert!((volume / (0.25 * cells.sum::<f64>()) - 1.0).abs() < 3e-3, "{volume}");
}

#[test]
fn exported_curves_include_the_drawn_ones_and_bake_the_same() {
    let folder = folder();
    let scene = "version = 1\n[drawing]\nfile = \"a.svg\"\ndrawn = [\"M10,10 Q20,60 60,50\"]";
    fs::write(folder.path().join("s.toml"), scene).unwrap();
    succeed(folder.path(), "export s.toml -o out.svg");
    let [scene, exported, drawing] = ["s.toml", "out.svg", "a.svg"].map(|input| {
        succeed(
            folder.path(),
            &format!("bake {input} -o d.png --map distance --size 100 --width 9 --grid 64 --device cpu"),
        );
        image::open(folder.path().join("d.png")).unwrap().into_rgb8()
    });
    assert!(rms_difference(&scene, &exported) < 0.3 && rms_difference(&drawing, &exported) > 10.0);
}

#[test]
fn bad_outputs_are_refused_and_what_was_there_stays() {
    let folder = folder();
    let locked = folder.path().join("locked.stl");
    fs::write(&locked, "precious").unwrap();
    let mut permissions = fs::metadata(&locked).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&locked, permissions).unwrap();
    fs::create_dir(folder.path().join("folder.glb")).unwrap();
    for (arguments, cause) in [
        ("export a.svg -o ./a.svg", "it is an input too"),
        ("export a.svg -o locked.stl", "read-only"),
        ("export a.svg -o folder.glb", "not an ordinary file"),
        ("export a.svg -o nowhere/a.glb", "folder does not exist"),
        ("encode a.svg -o nowhere/a.gvm", "folder does not exist"),
        ("export a.svg -o a.fbx", ".glb or .stl"),
        ("encode a.svg -o a.png", ".gvm"),
        ("export a.svg -o a.stl --thickness 0", "--thickness above zero"),
        ("export a.svg -o a.stl --plate-size 80", "as in 80mm"),
        ("export a.svg -o a.stl --plate-size -5mm", "--plate-size above zero"),
        ("export a.svg -o a.glb --size 99999", "--size from 2"),
    ] {
        refuse(folder.path(), &format!("{arguments} --grid 16"), cause);
    }
    assert_eq!(
        [locked, folder.path().join("a.svg")].map(|file| fs::read_to_string(file).unwrap()),
        ["precious", DRAWING]
    );
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}
