//! `.gvm` files.

use std::fs;
use std::ops::Range;
use std::time::Duration;

use glam::{DVec2, UVec2};
use graver::export::{Bake, BakedMap, Device};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Fills, Length, Scene};
use graver::{MapFormat, Method, Profile};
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
    to_bytes_as(MapFormat::V1, scene)
}

fn to_bytes_as(format: MapFormat, scene: &Scene) -> Vec<u8> {
    let mut bytes = Vec::new();
    Engraving::new(scene.clone()).unwrap().write_gvm_as(format, &mut bytes).unwrap();
    bytes
}

/// The scene that `map-2-narrow.gvm` was made from: a line and an area, with bare tiles inside and outside.
fn tiled_scene() -> Scene {
    with(&scene_of(64.0, &[path("M-9 2L73 9")], &[path("M3.3 14.3H90V90H3.3Z")]), |scene| {
        (scene.grid, scene.fills, scene.width) = (64, Fills::Raise, Length::px(1.5))
    })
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

/// Reads each corner as the manual says, and compares it with the distance to the line or to the area's edge.
#[test]
fn the_version_2_fixture_has_the_specified_tiles() {
    for bytes in [fs::read(fixture("map-2-narrow.gvm")).unwrap(), to_bytes_as(MapFormat::V2, &tiled_scene())]
    {
        let chunks = chunks(&bytes);
        let words = |tag: &str| -> Vec<u32> {
            bytemuck::pod_collect_to_vec(
                &bytes[chunks.iter().find(|chunk| chunk.0 == tag).unwrap().1.clone()],
            )
        };
        let [sizes, atlas, table, list, arcs] = ["SIZE", "ATLS", "TILE", "LIST", "ARCS"].map(words);
        assert_eq!(sizes[2..], [1, 5, 5, 2, 16, 16, 5]);
        assert_eq!([atlas.len(), words("MEAN").len()], [(sizes[0] * sizes[1]) as usize, 2 * 341]);
        let (mut bare, mut cut) = (0, 0);
        for (slice, at) in
            (0..2 * 64 * 64).map(|index| (index / 4096, UVec2::new(index % 64, index / 64 % 64)))
        {
            let (tile, within, point) = (at / 15, at % 15, at.as_dvec2());
            let [slot, record] =
                [0, 1].map(|word| table[(2 * (25 * slice + 5 * tile.y + tile.x) + word) as usize]);
            let texel = 16 * UVec2::new(slot & 1023, slot >> 10 & 1023) + within;
            let corner = atlas[(texel.y * sizes[0] + texel.x) as usize];
            let distance = f64::from(corner >> 17) * f64::from(f32::from_bits(slot >> 20 << 19));
            let turn = f64::from((corner << 15) as i32 >> 18) / 4096.0;
            let gradient = DVec2::new(1.0 - turn.abs(), 2.0 * turn.clamp(-1.0, 1.0) - turn).normalize();

            let (normal, within_area) = (DVec2::new(-7.0, 82.0).normalize(), point - DVec2::new(3.3, 14.3));
            let away = match slice {
                1 => normal * normal.dot(point - DVec2::new(-9.0, 2.0)),
                _ if within_area.min_element() < 0.0 => within_area.min(DVec2::ZERO),
                _ if within_area.x < within_area.y => DVec2::X * within_area.x,
                _ => DVec2::Y * within_area.y,
            };
            // The reach is 3 texels, and corners are exact for 2.25 more.
            assert!((distance - away.length().min(5.25)).abs() < 3e-4, "{slice} {at}: {distance}");
            assert_eq!(corner & 4 != 0, slice == 0 && within_area.min_element() > 0.0, "{slice} {at}");
            let is_tie = slice == 0 && (within_area.x - within_area.y).abs() < 1e-6;
            if (0.01..5.2).contains(&away.length()) && !is_tie {
                assert!(gradient.angle_to(away).abs() < 3e-4, "{slice} {at}: {gradient}");
            }
            bare += record >> 31;
            if corner & 3 == 1 && slice == 1 {
                let row = list[(record + within.y) as usize];
                let word = list[(record + (row >> 16) + (row & ((2 << within.x) - 1)).count_ones()) as usize];
                let arc = &arcs[4 * (word >> 8) as usize..];
                let control =
                    point + DVec2::new(f64::from(arc[2] & 65535), f64::from(arc[2] >> 16)) / 65535.0;
                assert!(normal.dot(control - DVec2::new(-9.0, 2.0)).abs() < 1e-3, "{at}: {control}");
                cut += 1;
            }
        }
        assert!(bare > 3000 && cut >= 64, "{bare} {cut}");
        let [stored, live] =
            [Engraving::from_gvm(&bytes, "a"), Engraving::new(tiled_scene())].map(Result::unwrap);
        assert!(
            stored.encode_time() == Duration::ZERO && stored.map().statistics() == live.map().statistics()
        );
        let [from_file, from_curves] = [&stored, &live].map(|it| baked(it, BakedMap::Normal, 200).unwrap());
        // Rounding moves a rim by 1e-4 of a texel, which is three times that of a pixel.
        assert!((1e-7..5e-4).contains(&largest_difference(&from_file, &from_curves)));
    }
}

#[test]
fn memory_follows_the_curves_and_a_fine_tolerance_keeps_wide_corners() {
    let bytes = |grid: u32, tolerance_degrees: f64| {
        let scene = with(&scene_of(64.0, &[path("M4 50L60 44")], &[]), |scene| {
            (scene.grid, scene.tolerance_degrees) = (grid, tolerance_degrees);
            scene.width = Length::px(256.0 / f64::from(grid));
        });
        Engraving::new(scene).unwrap().map().gpu_bytes()
    };
    assert!(bytes(8192, 0.5) < 2 * bytes(4096, 0.5) && bytes(512, 0.5) < bytes(512, 0.01));
    let fine = with(&tiled_scene(), |scene| scene.tolerance_degrees = 0.01);
    let both = [Engraving::from_gvm(&to_bytes_as(MapFormat::V2, &fine), "a"), Engraving::new(fine)];
    let [from_file, from_curves] = both.map(|it| baked(&it.unwrap(), BakedMap::Normal, 200).unwrap());
    assert!(from_file == from_curves);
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
    let mut opened = [0; 2];
    let cases =
        MapFormat::ALL.iter().flat_map(|&format| [(format, Method::Hybrid), (format, Method::Classic)]);
    for (format, method) in cases {
        let good = to_bytes_as(format, &with(&stored_scene(), |scene| scene.method = method));
        let chunks = chunks(&good);
        for _ in 0..600 {
            let (mut bytes, chunk) = (good.clone(), &chunks[random.usize(..chunks.len())].1);
            for _ in 0..random.usize(1..6) {
                let takes_in_head = chunk.is_empty() || random.u8(..) < 20;
                let at = random.usize(chunk.start - 16 * usize::from(takes_in_head)..chunk.end);
                bytes[at] = [0, 0x7f, 0xff, random.u8(..), bytes[at] ^ 1][random.usize(..5)];
            }
            let Ok(engraving) = Engraving::from_gvm(&with_checksum(bytes), "a") else { continue };
            opened[format as usize] +=
                usize::from([24, 4].iter().all(|&side| baked(&engraving, BakedMap::Normal, side).is_ok()));
        }
    }
    assert!(opened.iter().all(|count| (200..1000).contains(count)), "{opened:?}");
}

#[test]
fn bindings_fill_their_textures_and_keep_the_code_that_they_need() {
    use graver::TexelFormat::*;
    let layered = Scene::for_input(&fixture("map-2.gvm")).unwrap();
    let repeated = with(&tiled_scene(), |scene| scene.placement.repeat = true);
    for (scene, repeats) in [(stored_scene(), false), (layered.clone(), layered.tile), (repeated, true)] {
        let engraving = Engraving::new(scene).unwrap();
        let bindings = engraving.bindings().unwrap();
        assert_eq!((bindings.params.len(), bindings.repeats), (48, repeats));
        for texture in &bindings.textures {
            let [width, height, layers] = texture.size;
            let texels = (0..texture.levels).map(|level| (width >> level).max(1) * (height >> level).max(1));
            let texel_bytes = match texture.format {
                R32Uint => 4,
                Rg32Uint | Rgba16Float => 8,
                Rgba32Uint | Rgba32Float => 16,
            };
            assert_eq!(texture.bytes.len() as u32, texels.sum::<u32>() * layers * texel_bytes);
        }
        let constants = graver::gpu::constants_as(&engraving, MapFormat::V2);
        assert!(bindings.unneeded.len() > 1);
        for name in bindings.unneeded {
            assert!(constants.contains(&(name, 0.0)), "{name} is needed");
        }
    }
}
