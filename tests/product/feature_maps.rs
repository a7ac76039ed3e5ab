//! `.gvm` files.

use std::fs;
use std::ops::Range;
use std::time::Duration;

use graver::export::{Bake, BakedMap, Device};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Fills, Length, Scene};
use graver::{Method, Profile};
use image::Rgb32FImage;

use crate::command::folder;
use crate::drawings::scene_of;
use crate::support::{fixture, largest_difference, path, refuse, run, succeed, with};

/// The scene that `map-1.gvm` was made from: two layers, and every kind of cell.
fn stored_scene() -> Scene {
    let mut scene = scene_of(64.0, &[path("M4 50Q30 70 60 44M8 6L20 30")], &[path("M28 8H56V34H28Z")]);
    (scene.grid, scene.fills, scene.profile, scene.width) =
        (16, Fills::Raise, Profile::Ogee, Length::px(3.0));
    (scene.depth, scene.tolerance_degrees) = (Some(Length::px(-2.0)), 5.0);
    scene
}

fn to_bytes(scene: &Scene) -> Vec<u8> {
    let mut bytes = Vec::new();
    Engraving::new(scene.clone()).unwrap().write_gvm(&mut bytes).unwrap();
    bytes
}

fn baked(engraving: &Engraving, map: BakedMap, side: u32) -> graver::Result<Rgb32FImage> {
    Bake::new(map, Rect::new(-4.0, -4.0, 68.0, 68.0), side).to_image(engraving, &Device::Cpu)
}

/// Each chunk's tag and contents, found as the manual says.
fn chunks(bytes: &[u8]) -> Vec<(String, Range<usize>)> {
    let (mut chunks, mut at) = (Vec::new(), 24);
    while at < bytes.len() {
        let length = u64::from_le_bytes(bytes[at + 8..at + 16].try_into().unwrap()) as usize;
        chunks.push((String::from_utf8_lossy(&bytes[at..at + 4]).into(), at + 16..at + 16 + length));
        at += 16 + length.next_multiple_of(8);
    }
    chunks
}

fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    let checksum = crc32fast::hash(&bytes[16..]);
    bytes[12..16].copy_from_slice(&checksum.to_le_bytes());
    bytes
}

#[test]
fn a_stored_map_bakes_exactly_as_its_drawing_and_is_not_encoded_again() {
    for &method in Method::ALL {
        let scene = with(&stored_scene(), |scene| {
            (scene.method, scene.grid, scene.tile) = (method, 37, method == Method::Exact)
        });
        let (mut live, mut stored) =
            (Engraving::new(scene.clone()).unwrap(), Engraving::from_gvm(&to_bytes(&scene), "a").unwrap());
        assert_eq!(stored.map().statistics(), live.map().statistics());
        let first = baked(&live, BakedMap::Normal, 64).unwrap();
        for _ in 0..2 {
            for map in [BakedMap::Normal, BakedMap::Height, BakedMap::Inside] {
                assert!(baked(&stored, map, 64).unwrap() == baked(&live, map, 64).unwrap(), "{method} {map}");
            }
            for engraving in [&mut live, &mut stored] {
                let recut =
                    |scene: &mut Scene| (scene.profile, scene.width) = (Profile::Bead, Length::px(5.5));
                engraving.update(with(engraving.scene(), recut)).unwrap();
            }
        }
        assert!(
            stored.encode_time() == Duration::ZERO && baked(&stored, BakedMap::Normal, 64).unwrap() != first
        );
    }
}

#[test]
fn the_version_1_fixture_opens_whole_and_has_the_specified_layout() {
    let file = fixture("map-1.gvm");
    let stored = Engraving::new(Scene::for_input(&file).unwrap()).unwrap();
    let (expected, live) = (stored_scene(), Engraving::new(stored_scene()).unwrap());
    assert_eq!(with(stored.scene(), |scene| scene.source = expected.source.clone()), expected);
    assert!(stored.encode_time() == Duration::ZERO && stored.network().strokes() == live.network().strokes());
    let [from_file, from_curves] =
        [&stored, &live].map(|engraving| baked(engraving, BakedMap::Height, 64).unwrap());
    assert!(largest_difference(&from_file, &from_curves) < 0.01);

    for bytes in [fs::read(file).unwrap(), to_bytes(&expected)] {
        assert!(bytes.starts_with(b"\x89GVM\r\n\x1a\n\x01\0\0\0") && with_checksum(bytes.clone()) == bytes);
        let (chunks, levels) = (chunks(&bytes), 8 * (64 + 16 + 4 + 1));
        let find = |tag: &str| &bytes[chunks.iter().find(|chunk| chunk.0 == tag).unwrap().1.clone()];
        let sizes = ["HEAD", "PARM", "COR0", "CEL1", "PROF", "MEAN", "SQRS"].map(|tag| find(tag).len());
        assert_eq!(sizes, [80, 48, 8 * 17 * 17, 4 * 17 * 17, 16384, levels, levels]);
        assert_eq!(bytemuck::pod_read_unaligned::<[f64; 4]>(&find("HEAD")[..32]), [64.0, 64.0, 6.0, 5.0]);
        assert_eq!(
            bytemuck::pod_read_unaligned::<[u32; 7]>(&find("HEAD")[32..60]),
            [16, 16, 16, 2, 2, 0, 10]
        );
        assert!(["ARCS", "LIST", "SEGS"].iter().all(|tag| !find(tag).is_empty()));
    }
}

#[test]
fn the_command_changes_the_cut_within_the_reach_and_says_when_it_cannot() {
    let folder = folder();
    succeed(folder.path(), "encode a.svg -o a.GVM --grid 64 --width 2 --reach 8 --profile ditch");
    let bake = |input: &str| {
        let output = run(folder.path(), &format!("bake {input} -o out.png --size 100 --device cpu"));
        (fs::read(folder.path().join("out.png")).unwrap(), String::from_utf8(output.stderr).unwrap())
    };
    assert_eq!(bake("a.GVM"), bake("a.svg --grid 64 --width 2 --reach 8 --profile ditch"));
    assert_eq!(
        bake("a.GVM --width 7 --profile bead"),
        bake("a.svg --grid 64 --width 7 --reach 8 --profile bead")
    );
    let (wide, warning) = bake("a.GVM --width 12");
    assert!(
        wide == bake("a.svg --grid 64 --width 12 --profile ditch").0 && warning.contains("reach of 8 px")
    );
    refuse(folder.path(), "info a.GVM --layer Cut", "leave out --layer");
}

#[test]
fn damage_is_refused_with_its_cause() {
    let good = to_bytes(&stored_scene());
    let changed = |at: usize, bytes: &[u8]| [&good[..at], bytes, &good[at + bytes.len()..]].concat();
    for (bytes, cause) in [
        (Vec::new(), "empty"),
        (b"<svg/>".to_vec(), "not a Graver feature map"),
        (good[..20].to_vec(), "truncated"),
        (good[..good.len() - 1].to_vec(), "truncated"),
        ([&good[..4], &good[5..]].concat(), "line ends"),
        (changed(8, &[3]), "version 3"),
        (changed(500, &[good[500] ^ 1]), "checksum"),
        ([&good[..], &[0]].concat(), "damaged"),
        (with_checksum(changed(32, &u64::MAX.to_le_bytes())), "chunks do not fit"),
        (with_checksum(changed(72, bytemuck::cast_slice(&[16383_u32; 3]))), "COR0 chunk"),
    ] {
        let message = Engraving::from_gvm(&bytes, "bad.gvm").err().unwrap().to_string();
        assert!(message.contains("bad.gvm") && message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn mutated_maps_with_a_mended_checksum_bake_or_are_refused() {
    let mut random = fastrand::Rng::with_seed(7);
    let mut opened = 0;
    for method in [Method::Hybrid, Method::Classic] {
        let good = to_bytes(&with(&stored_scene(), |scene| scene.method = method));
        let chunks = chunks(&good);
        for _ in 0..600 {
            let (mut bytes, chunk) = (good.clone(), &chunks[random.usize(..chunks.len())].1);
            for _ in 0..random.usize(1..6) {
                let takes_in_head = chunk.is_empty() || random.u8(..) < 20;
                let at = random.usize(chunk.start - 16 * usize::from(takes_in_head)..chunk.end);
                bytes[at] = [0, 0x7f, 0xff, random.u8(..), bytes[at] ^ 1][random.usize(..5)];
            }
            let Ok(engraving) = Engraving::from_gvm(&with_checksum(bytes), "a") else { continue };
            opened +=
                usize::from([24, 4].iter().all(|&side| baked(&engraving, BakedMap::Normal, side).is_ok()));
        }
    }
    assert!((200..1000).contains(&opened), "{opened}");
}
