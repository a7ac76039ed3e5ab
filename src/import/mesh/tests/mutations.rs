//! Damaged models are read or refused, and never crash or stall a reader.

use serde_json::json;

use super::support::*;
use super::{compressed, gltf_looks, gltf_shapes, ply, threemf};
use crate::import::mesh::ktx2;

const CASES: u64 = 300;
const ODD_NUMBERS: [&str; 10] = ["0", "-1", "1", "2", "7", "1e30", "0.5", "65536", "4294967295", "1e308"];

/// Changes bytes in place, which keeps the offsets of a binary file, or else replaces numbers in text.
fn mutate(file: &[u8], seed: u64, is_text: bool) -> Vec<u8> {
    let (mut file, mut random) = (file.to_vec(), fastrand::Rng::with_seed(seed));
    for _ in 0..random.u8(1..3) {
        let at = random.usize(..file.len());
        if !is_text || random.u8(..8) == 0 {
            file[at] = [0, 255, file[at] ^ 1, random.u8(..)][random.usize(..4)];
            continue;
        }
        let start = at + file[at..].iter().take_while(|byte| !byte.is_ascii_digit()).count();
        let end = start + file[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        file.splice(start..end, random.choice(ODD_NUMBERS).unwrap().bytes());
    }
    file
}

fn assert_survives(name: &str, open: impl Fn(u64) -> Result<crate::mesh::Mesh, String>) {
    let mut opened = 0;
    for seed in 0..CASES {
        match open(seed) {
            Ok(mesh) => {
                let numbers: &[f32] = bytemuck::cast_slice(&mesh.vertices);
                assert!(numbers.iter().all(|number| number.is_finite()), "{name}, seed {seed}");
                opened += 1;
            }
            // That cause stands for a caught panic.
            Err(message) => assert!(!message.contains("do not fit together"), "{name}, seed {seed}"),
        }
    }
    assert!((CASES / 20..CASES).contains(&opened), "{name}: {opened} cases opened");
}

#[test]
fn mutated_gltf() {
    let second =
        json!({ "index": 0, "texCoord": 1, "extensions": { "KHR_texture_transform": { "offset": [0, 0] } } });
    let mut textured = gltf_looks::colour_and_normal(json!({ "index": 0 }), second);
    textured.0["images"][0]["uri"] = "a.png".into();
    let folder = Folder::new().with("a.png", ramp());
    for gltf in [gltf_shapes::skinned(), textured] {
        assert_survives("glTF", |seed| {
            folder.open("a.gltf", mutate(gltf.0.to_string().as_bytes(), seed, true))
        });
    }
}

#[test]
fn mutated_draco_and_meshopt() {
    let folder = Folder::new();
    for name in compressed::SADDLES {
        let file = fixture(name);
        let binary_start = file.windows(4).position(|bytes| bytes == b"BIN\0").unwrap();
        assert_survives(name, |seed| {
            let (json, binary) = file.split_at(if seed % 4 == 0 { 0 } else { binary_start });
            folder.open(name, [json, &mutate(binary, seed, false)].concat())
        });
    }
}

#[test]
fn mutated_ktx2() {
    for file in compressed::TEXTURES.map(fixture) {
        let decoded = (0..CASES).filter(|&seed| ktx2::decode(&mutate(&file, seed, false)).is_ok()).count();
        assert!((CASES / 20..CASES).contains(&(decoded as u64)));
    }
}

#[test]
fn mutated_obj_and_mtl() {
    let obj = "mtllib a.mtl\nv 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 1\nvt 0 0\nvt 1 0\nvt 1 1\nvn 0 0 1\n\
        usemtl m\ns 1\nf 1/1 2/2 3/3/1\nf -4 -2 \\\n-1 2";
    let mtl = "newmtl m\nKd 1 1 1\nNs 9\nmap_Kd -o 0 0 0 -clamp on a.png\nbump -bm 1 -s 1 1 1 a.png";
    let image = ramp();
    assert_survives("OBJ", |seed| {
        let folder =
            Folder::new().with("a.png", &image).with("a.mtl", mutate(mtl.as_bytes(), seed, seed % 8 == 0));
        folder.open("a.obj", mutate(obj.as_bytes(), seed, true))
    });
}

#[test]
fn mutated_ply() {
    let folder = Folder::new();
    for format in ply::FORMATS {
        let file = ply::letter(format, "\n");
        assert_survives(format, |seed| folder.open("a.ply", mutate(&file, seed, format == "ascii")));
    }
}

#[test]
fn mutated_3mf() {
    let resources = format!(
        "{}{}<object id='2'><components><component objectid='1'/></components></object>",
        threemf::COLOURS,
        threemf::tetrahedron("id='1' pid='5' pindex='1'", "pid='6' p1='0'")
    );
    let root =
        threemf::model("meter", &resources, "<item objectid='2' transform='1 0 0 0 1 0 0 0 1 0 0 5'/>");
    let (folder, file) = (Folder::new(), threemf::package(root.as_bytes(), &[]));
    assert_survives("XML", |seed| {
        folder.open("a.3mf", threemf::package(&mutate(root.as_bytes(), seed, true), &[]))
    });
    assert_survives("ZIP", |seed| folder.open("a.3mf", mutate(&file, seed, false)));
}
