//! Flat maps beyond the normal, their formats, and engines' sets.

use std::fs;

use glam::DVec2;
use graver::export::{Bake, BakedMap, Device};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Length, Material, Scene};
use graver::{Error, Profile, Progress};

use crate::command::folder;
use crate::drawings::scene_of;
use crate::support::{
    bake, degrees_between, devices, largest_difference, normal_of, path, refuse, samples, succeed, with,
};

const PAGE: Rect = Rect::new(0.0, 0.0, 100.0, 100.0);

/// One straight groove down the page, whose walls have a slope of 1. Its crease is at a pixel's centre.
fn groove() -> Scene {
    with(&scene_of(100.0, &[path("M50.25 -20V120")], &[]), |scene| {
        (scene.grid, scene.width, scene.depth) = (64, Length::px(10.0), Some(Length::px(10.0)))
    })
}

#[test]
fn the_baked_normal_is_the_slope_of_the_baked_height() {
    let mut scene = scene_of(100.0, &[path("M10 20Q60 130 90 30")], &[]);
    (scene.grid, scene.profile, scene.width, scene.depth) =
        (128, Profile::Ditch, Length::px(8.0), Some(Length::px(-5.0)));
    for device in devices() {
        let [normals, heights] =
            [BakedMap::Normal, BakedMap::Height].map(|map| bake(&scene, map, PAGE, 400, &device));
        let height_px = |x: u32, y: u32| 10.0 * f64::from(heights[(x.min(399), y.min(399))][0]);
        let mean_error = |sign: f64| {
            let errors = samples(&normals, PAGE).map(|(point, stored)| {
                let (x, y) = ((4.0 * point.x) as u32, (4.0 * point.y) as u32);
                let rise = DVec2::new(
                    height_px(x + 1, y) - height_px(x.saturating_sub(1), y),
                    sign * (height_px(x, y + 1) - height_px(x, y.saturating_sub(1))),
                );
                degrees_between(stored, normal_of(rise / 0.5))
            });
            errors.sum::<f64>() / 160_000.0
        };
        assert!(mean_error(1.0) < 0.05 && mean_error(-1.0) > 2.0, "{} {}", mean_error(1.0), mean_error(-1.0));
    }
}

#[test]
fn occlusion_and_curvature_have_their_closed_forms_across_a_groove() {
    for device in devices() {
        let across = |scene: &Scene, map| {
            let image = bake(scene, map, PAGE, 200, &device);
            move |x_px: f32| image[((2.0 * x_px) as u32, 100)][0]
        };
        // From the floor of a V whose walls have the slope s, 1 / sqrt(1 + s²) of the sky is open.
        let open = across(&groove(), BakedMap::Occlusion);
        assert!((open(50.25) - 0.5_f32.sqrt()).abs() < 0.02, "{}", open(50.25));
        assert!(open(55.0) > open(50.25) + 0.05 && open(75.0) == 1.0 && open(0.0) == 1.0);
        let ridge = across(&with(&groove(), |scene| scene.profile = Profile::Ridge), BakedMap::Occlusion);
        assert!(ridge(50.25) > 0.999 && ridge(60.25) < 0.95);

        // A rim turns half as far as the crease, and the other way.
        let bend = across(&groove(), BakedMap::Curvature);
        for (x_px, expected) in [(50.25, 0.0), (55.25, 0.5), (60.25, 0.75), (80.0, 0.5)] {
            assert!((bend(x_px) - expected).abs() < 0.03, "{x_px}: {}", bend(x_px));
        }
    }
}

#[test]
fn tiles_leave_no_seam_in_any_map() {
    let scene = with(&scene_of(100.0, &[path("M5 5Q90 20 95 95M5 90L95 70")], &[]), |scene| {
        (scene.grid, scene.width, scene.material) = (64, Length::px(4.0), Material::Patina)
    });
    let engraving = Engraving::new(scene).unwrap();
    // Tiles meet at column 2048 and row 256, which the part holds within its one tile.
    let pixels = |x0: f64, y0: f64, x1: f64, y1: f64| {
        Rect::new(x0 / 24.0, 60.0 + y0 / 24.0, x1 / 24.0, 60.0 + y1 / 24.0)
    };
    let (whole, part) = (pixels(0.0, 0.0, 2200.0, 300.0), pixels(1960.0, 200.0, 2160.0, 300.0));
    let [cpu, gpu] = devices();
    for (map, device) in [
        (BakedMap::Normal, &gpu),
        (BakedMap::Colour, &gpu),
        (BakedMap::Occlusion, &cpu),
        (BakedMap::Curvature, &cpu),
    ] {
        let baked = |region, side| Bake::new(map, region, side).to_image(&engraving, device).unwrap();
        let (whole, part) = (baked(whole, 2200), baked(part, 200));
        let cut = |left| image::imageops::crop_imm(&whole, left, 200, 200, 100).to_image();
        assert!(
            largest_difference(&cut(1960), &part) < 5e-3,
            "{map}: {}",
            largest_difference(&cut(1960), &part)
        );
        assert!(largest_difference(&cut(1950), &part) > 0.02, "{map}");
    }
}

#[test]
fn an_exr_holds_the_floats_and_a_cancelled_bake_leaves_the_old_file() {
    let (folder, engraving) = (tempfile::tempdir().unwrap(), Engraving::new(groove()).unwrap());
    let (file, progress) = (folder.path().join("a.EXR"), Progress::default());
    let bake = Bake::new(BakedMap::Normal, Rect::new(35.0, 0.0, 65.0, 100.0), 290);
    bake.save(&engraving, &Device::Cpu, &file, &progress).unwrap();
    let stored = || image::open(&file).unwrap().into_rgb32f();
    assert!(stored() == bake.to_image(&engraving, &Device::Cpu).unwrap() && progress.share() == Some(1.0));

    let before = stored();
    progress.cancel();
    let other = Bake::new(BakedMap::Height, PAGE, 50);
    assert!(matches!(other.save(&engraving, &Device::Cpu, &file, &progress), Err(Error::Cancelled)));
    assert!(stored() == before && fs::read_dir(folder.path()).unwrap().count() == 1);
}

#[test]
fn presets_pack_the_same_maps_each_in_its_own_way() {
    let folder = folder();
    let flags = "--size 80 --width 6 --material enamel --device cpu";
    for preset in ["gltf", "godot", "unity", "unreal", "blender"] {
        succeed(folder.path(), &format!("bake a.svg -o {preset} --preset {preset} {flags}"));
    }
    let channel = |name: &str, index: usize| -> Vec<u8> {
        image::open(folder.path().join(format!("{name}.png")))
            .unwrap()
            .into_rgba8()
            .pixels()
            .map(|pixel| pixel[index])
            .collect()
    };
    let is_inverse = |one: &[u8], other: &[u8]| one.iter().zip(other).all(|(a, b)| a.abs_diff(255 - b) <= 1);
    let [open, rough, metal] =
        ["ao", "roughness", "metallic"].map(|name| channel(&format!("blender/a_{name}"), 0));
    assert!(open != rough && rough != metal && metal.contains(&0) && metal.contains(&255));
    for packed in ["gltf/a_occlusionRoughnessMetallic", "godot/a_orm", "unreal/T_a_ORM"] {
        assert!([0, 1, 2].map(|index| channel(packed, index)) == [&open[..], &rough, &metal], "{packed}");
    }
    assert!(channel("unity/a_MaskMap", 0) == metal && channel("unity/a_MaskMap", 1) == open);
    assert!(is_inverse(&channel("unity/a_MaskMap", 3), &rough));
    let green = channel("gltf/a_normal", 1);
    assert!(green == channel("unity/a_Normal", 1) && is_inverse(&channel("unreal/T_a_N", 1), &green));
    assert!(!is_inverse(&green, &green));
    // Bare gold's green, 0.69 in linear light.
    succeed(folder.path(), &format!("bake a.svg -o linear.png --map color {flags}"));
    assert_eq!([channel("godot/a_albedo", 1)[0], channel("linear", 1)[0]], [216, 176]);
}

#[test]
fn a_batch_names_its_maps_and_outlasts_a_bad_input() {
    let folder = folder();
    fs::copy(folder.path().join("a.svg"), folder.path().join("b.v2.svg")).unwrap();
    refuse(
        folder.path(),
        "bake a.svg gone.svg b.v2.svg -o out/ --map height,inside --size 8 --device cpu",
        "gone.svg",
    );
    succeed(folder.path(), "bake a.svg -o out/c.exr --map height,normal --size 8 --device cpu");
    let mut names: Vec<_> =
        fs::read_dir(folder.path().join("out")).unwrap().map(|entry| entry.unwrap().file_name()).collect();
    names.sort();
    assert_eq!(
        names,
        [
            "a_height.png",
            "a_inside.png",
            "b.v2_height.png",
            "b.v2_inside.png",
            "c_height.exr",
            "c_normal.exr"
        ]
    );
    refuse(folder.path(), "bake a.svg out/../a.svg -o out", "two inputs are called a");
}

#[cfg(unix)]
#[test]
fn an_interrupted_bake_leaves_no_file_behind() {
    use std::os::unix::process::ExitStatusExt;
    let folder = tempfile::tempdir().unwrap();
    let arguments = "bake --example star --grid 32 --size 16384 --device cpu -o big.png".split(' ');
    let mut bake =
        crate::desktop::Process(crate::support::graver(folder.path()).args(arguments).spawn().unwrap());
    let files = || std::fs::read_dir(folder.path()).unwrap().flatten();
    while !files().any(|file| file.metadata().is_ok_and(|file| file.len() > 0)) {
        assert!(bake.0.try_wait().unwrap().is_none());
        std::thread::sleep(std::time::Duration::from_millis(20));
    }
    let kill = format!("kill -INT {}", bake.0.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!((bake.0.wait().unwrap().signal(), files().count()), (Some(2), 0));
}

#[test]
fn the_top_of_the_relief_is_white_for_godot() {
    let folder = folder();
    for (profile, level, extreme) in [("channel", 1.0, 0.5), ("channel --depth -4", 0.5, 1.0)] {
        let flags =
            "--example star --fills outline --width 3% --grid 64 --size 64 --device cpu --preset godot";
        succeed(folder.path(), &format!("bake {flags} --profile {profile} -o set/"));
        let heights = image::open(folder.path().join("set/star_height.png")).unwrap().to_luma32f();
        assert!((heights[(0, 0)][0] - level).abs() < 1e-3, "{profile}");
        assert!(heights.iter().any(|height| (height - extreme).abs() < 1e-3), "{profile}");
        assert!(heights.iter().all(|&height| height > 0.499), "{profile}");
    }
}
