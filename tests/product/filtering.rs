//! Antialiasing against many point samples.

use graver::export::{BakedMap, Device};
use graver::kurbo::Rect;
use graver::scene::{Length, Material, Model, Scene, View};
use graver::{Method, Profile};

use crate::drawings::{cracks, scene_of};
use crate::support::{bake, path, render, rms_difference, with};

/// The errors of one filtered sample, one point sample and a normal map.
fn errors(scene: &Scene, size: u32) -> [f64; 3] {
    let unfiltered = with(scene, |scene| scene.antialias = false);
    let truth = render(&unfiltered, size, 64);
    [scene, &unfiltered, &with(scene, |scene| scene.method = Method::NormalMap)]
        .map(|scene| rms_difference(&render(scene, size, 1), &truth))
}

#[test]
fn one_filtered_sample_halves_the_error_small_grazing_and_close() {
    let scene = cracks(512.0);
    for (name, size, orbit, zoom) in
        [("small", 128, 0.0, 1.0), ("grazing", 256, -75.0, 1.0), ("close", 128, 0.0, 12.0)]
    {
        let [filtered, point, mapped] = errors(
            &with(&scene, |scene| (scene.camera.orbit_degrees, scene.camera.zoom) = ([0.0, orbit], zoom)),
            size,
        );
        assert!(
            filtered <= 0.5 * point && filtered <= mapped,
            "{name}: {filtered} against {point} and {mapped}"
        );
    }
}

#[test]
fn a_crease_is_no_brighter_or_darker_than_its_walls() {
    // The lamp is behind the camera, where the flat mean of the two walls would mirror it.
    let mut scene = scene_of(100.0, &[path("M50 -50V150")], &[]);
    (scene.width, scene.light_degrees) = (Length::px(20.0), [0.0, 0.0]);
    let stands_out = |scene: &Scene| {
        let picture = render(scene, 101, 1);
        let [left, crease, right] = [49, 50, 51].map(|x| i32::from(picture[(x, 50)][1]));
        (crease - left.max(right)).max(left.min(right) - crease)
    };
    assert!(stands_out(&scene) <= 1);
    assert!(stands_out(&with(&scene, |scene| (scene.method, scene.grid) = (Method::NormalMap, 101))) > 20);
}

#[test]
fn the_prefiltered_levels_follow_the_profile() {
    let scene = with(&cracks(512.0), |scene| scene.view = View::Normal);
    let ridged = with(&scene, |scene| scene.profile = Profile::Ridge);
    let mut renderer = graver::gpu::Renderer::new(&crate::support::GPU);
    let first = graver::scene::Engraving::new(scene).unwrap();
    let before = renderer.picture(&first, [100; 2], 1).unwrap();
    let after = renderer.picture(&first.updated(ridged.clone()).unwrap(), [100; 2], 1).unwrap();
    assert!(after == render(&ridged, 100, 1) && rms_difference(&before, &after) > 5.0);
}

#[test]
fn nothing_pops_as_texels_shrink_below_a_pixel() {
    let scene = with(&cracks(128.0), |scene| (scene.grid, scene.width) = (128, Length::px(5.0)));
    let engraving = graver::scene::Engraving::new(scene).unwrap();
    // One pixel grows from 2 to 6 texels about each of several points.
    for centre in (0..12).map(|step| (30.0 + 5.7 * f64::from(step), 64.0)) {
        let value = |step: u32| {
            let side = 2.0 + 0.1 * f64::from(step);
            let bake =
                graver::export::Bake::new(BakedMap::Normal, Rect::from_center_size(centre, (side, side)), 1);
            bake.to_image(&engraving, &Device::Cpu).unwrap()[(0, 0)][0]
        };
        let values: Vec<f32> = (0..40).map(value).collect();
        assert!(values.windows(2).all(|pair| (pair[0] - pair[1]).abs() < 0.02), "{centre:?}: {values:?}");
    }
}

#[test]
fn distant_filtering_wraps_on_a_tiled_page() {
    let tiled = |x: f64| {
        with(&scene_of(64.0, &[path(&format!("M{x} 0V64"))], &[]), |scene| {
            (scene.grid, scene.width, scene.tile) = (64, Length::px(5.0), true)
        })
    };
    for device in crate::support::devices() {
        let [on_seam, in_middle] = [0.0, 32.0].map(|x| {
            bake(&tiled(x + 1.0), BakedMap::Normal, Rect::new(x - 15.0, 0.0, x + 17.0, 32.0), 5, &device)
        });
        assert!(on_seam.iter().zip(in_middle.iter()).all(|(a, b)| (a - b).abs() < 2e-3));
        assert!(on_seam.iter().step_by(3).any(|red| (red - 0.5).abs() > 0.02));
    }
}

#[test]
fn silhouettes_are_smooth_against_the_backdrop_and_the_mesh_itself() {
    let mut scene = scene_of(100.0, &[path("M-9 -9H-8")], &[]);
    (scene.model, scene.material, scene.camera.orbit_degrees) =
        (Model::Torus, Material::Ceramic, [65.0, 20.0]);
    let [filtered, point, _] = errors(&scene, 160);
    assert!(filtered < 0.6 * point, "{filtered} against {point}");
}

#[test]
fn a_closed_mesh_shows_its_back_faces_from_inside() {
    let mut scene = scene_of(100.0, &[path("M-9 -9H-8")], &[]);
    (scene.model, scene.view) = (Model::Sphere, View::Normal);
    (scene.camera.aim, scene.camera.zoom) = (graver::scene::Aim::Point([0.0; 3]), 20.0);
    assert!(render(&scene, 32, 1).pixels().all(|pixel| pixel[2] == 255));
}
