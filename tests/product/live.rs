//! `export --live`. The tests in engines/three draw these files, and give them to the Khronos validator.

use std::fs;
use std::path::Path;

use glam::{Vec2, Vec3, Vec4};
use graver::scene::{Length, Model, Place, Scene};
use serde_json::{Value, json};

use crate::command::folder;
use crate::exports::{export, glb_json};
use crate::labels::as_label;
use crate::models::{SQUARE, assert_same, gltf_square, letter, on};
use crate::support::{refuse, run, with};

const EXTENSION: &str = "GRAVER_relief";

struct Glb {
    json: Value,
    binary: Vec<u8>,
}

impl Glb {
    fn of(scene: &Scene, file: &Path) -> Self {
        export(scene, file, |export| (export.live, export.size) = (true, 128));
        let binary = gltf::Glb::from_slice(&fs::read(file).unwrap()).unwrap().bin.unwrap().into_owned();
        Self { json: glb_json(file), binary }
    }

    fn item(&self, list: &str, index: &Value) -> &Value {
        &self.json[list][index.as_u64().unwrap() as usize]
    }

    fn view(&self, index: &Value) -> &[u8] {
        let [start, length] =
            ["byteOffset", "byteLength"].map(|key| self.item("bufferViews", index)[key].as_u64().unwrap());
        &self.binary[start as usize..][..length as usize]
    }

    fn attribute<T: bytemuck::Pod>(&self, primitive: &Value, name: &str) -> Vec<T> {
        bytemuck::pod_collect_to_vec(
            self.view(&self.item("accessors", &primitive["attributes"][name])["bufferView"]),
        )
    }

    /// Those that an engine draws for a node.
    fn live_primitives(&self, node: usize) -> &Vec<Value> {
        let mesh = self.item("meshes", &self.json["nodes"][node]["mesh"]);
        self.item("meshes", &mesh["extensions"][EXTENSION]["mesh"])["primitives"].as_array().unwrap()
    }
}

#[test]
fn a_label_lies_where_it_was_placed_in_each_kind_of_file() {
    let folder = tempfile::tempdir().unwrap();
    let mirrored = gltf_square(|document| document["nodes"][1]["scale"] = json!([-3, 3, 3]));
    // Each with its node, half of the square's side there, and the sign of the page's right along x.
    let cases = [
        (on(folder.path(), "square.obj", format!("{SQUARE}f 1 2 3 4")), 0, 1e-3, 1.0),
        (on(folder.path(), "square.gltf", gltf_square(|_| ())), 1, 1.0, 1.0),
        (on(folder.path(), "mirrored.gltf", mirrored), 1, 1.0, -1.0),
    ];
    for (scene, node, half_side, right) in cases {
        let glb = Glb::of(&as_label(&scene, 50.0), &folder.path().join("live.glb"));
        let (mut engraved, mut bare) = (0, 0);
        for primitive in glb.live_primitives(node) {
            assert!(glb.item("materials", &primitive["material"])["normalTexture"].is_null());
            if primitive["extensions"][EXTENSION]["pages"] != json!([0]) {
                bare += 1;
                continue;
            }
            let [places, frames] =
                ["_GRAVER_PLACE_0", "_GRAVER_FRAME_0"].map(|name| glb.attribute::<Vec4>(primitive, name));
            for (at, position) in glb.attribute::<Vec3>(primitive, "POSITION").into_iter().enumerate() {
                let uv = 0.5 + position.truncate() * Vec2::new(right, -1.0) / half_side;
                assert!(
                    places[at].abs_diff_eq(uv.extend(0.0).extend(1.0), 1e-3),
                    "{position}: {}",
                    places[at]
                );
                assert!(frames[at].abs_diff_eq(Vec4::new(right, 0.0, 0.0, right), 1e-3), "{}", frames[at]);
                engraved += 1;
            }
        }
        assert!(engraved > 20 && bare > 0);
        let extension = &glb.json["extensions"][EXTENSION];
        assert!(glb.view(&extension["bufferView"]).starts_with(b"\x89GVM\r\n\x1a\n\x02"));
        assert_eq!(extension["pages"][0]["oneSided"], true);
        assert!(glb.json["extensionsUsed"] == json!([EXTENSION]) && glb.json["extensionsRequired"].is_null());
    }
}

#[test]
fn another_viewer_shows_the_baked_maps_and_a_second_export_drops_the_first_relief() {
    let folder = tempfile::tempdir().unwrap();
    let [live, baked, again] = ["live.glb", "baked.glb", "again.glb"].map(|name| folder.path().join(name));
    let scene = on(folder.path(), "square.gltf", gltf_square(|_| ()));
    Glb::of(&as_label(&scene, 85.0), &live);
    export(&as_label(&scene, 85.0), &baked, |export| export.size = 128);
    let shown = |file: &Path| {
        with(&letter(), |scene| {
            (scene.model, scene.depth) = (Model::File(file.into()), Some(Length::px(0.0)))
        })
    };
    let plain = |file: &Path| with(&as_label(&shown(file), 1.0), |scene| scene.darkening = 0.0);
    assert_same(&plain(&live), &plain(&baked), true);
    assert_same(&plain(&live), &plain(&folder.path().join("square.gltf")), false);

    export(&as_label(&shown(&live), 50.0), &again, |export| export.size = 32);
    assert!(!glb_json(&again).to_string().contains(EXTENSION));
}

#[test]
fn nodes_that_share_a_mesh_share_its_live_one_unless_a_label_parts_them() {
    let folder = tempfile::tempdir().unwrap();
    let pair = gltf_square(|document| {
        document["nodes"] = json!([{ "mesh": 0 }, { "mesh": 0, "translation": [3, 0, 0] }]);
        document["scenes"][0]["nodes"] = json!([0, 1]);
    });
    let (scene, file) = (on(folder.path(), "pair.gltf", pair), folder.path().join("live.glb"));
    let glb = Glb::of(&scene, &file);
    assert_eq!(glb.json["meshes"].as_array().unwrap().len(), 2);
    assert_eq!(glb.live_primitives(0), glb.live_primitives(1));

    let glb = Glb::of(
        &with(&as_label(&scene, 20.0), |scene| scene.placement.place = Some(Place::Point([3.0, 0.0, 0.0]))),
        &file,
    );
    assert!(glb.item("meshes", &glb.json["nodes"][0]["mesh"])["extensions"].is_null());
    assert!(glb.live_primitives(1).iter().any(|primitive| primitive["extensions"][EXTENSION].is_object()));
}

#[test]
fn what_cannot_be_live_is_told() {
    let folder = folder();
    let folder = folder.path();
    let told = String::from_utf8(run(folder, "export a.svg --grid 32 --live -o curves.svg").stderr).unwrap();
    assert!(told.contains("--live is for a .glb"), "{told}");
    let label = "[[layer]]\nfile = 'a.svg'\nplace = 'front'\n";
    fs::write(folder.join("crowd.toml"), format!("version = 2\n{}", label.repeat(5))).unwrap();
    refuse(folder, "export crowd.toml --mesh sphere --grid 16 --live -o crowd.glb", "more than 4 pages");
    assert!(!folder.join("crowd.glb").exists());
}
