//! The shaders against their CPU twin, and the renderer's two routes against each other.

use graver::export::{BakedMap, Device};
use graver::gpu::{Renderer, Route};
use graver::kurbo::Rect;
use graver::scene::{Engraving, Example, Length, Material, Model, Scene, View};
use graver::{Method, Profile};
use image::Rgb32FImage;

use crate::support::{GPU, bake, devices, rms_difference, with};

/// The share of values that differ by more than `limit`.
fn share_apart(one: &Rgb32FImage, other: &Rgb32FImage, limit: f32) -> f64 {
    let is_close = |(a, b): &(&f32, &f32)| (*a - *b).abs() <= limit;
    1.0 - one.iter().zip(other.iter()).filter(is_close).count() as f64 / one.len() as f64
}

fn coarse(example: Example) -> Scene {
    with(&crate::support::without_depth(example), |scene| (scene.grid, scene.width) = (150, Length::px(8.0)))
}

#[test]
fn the_gpu_agrees_with_its_twin() {
    let (close, page) = (Rect::new(201.3, 215.1, 301.3, 315.1), Rect::new(-9.0, -9.0, 521.0, 521.0));
    let mut cases: Vec<(Scene, BakedMap, Rect, u32, f32)> = Vec::new();
    for &method in Method::ALL {
        // Two roundings to 8 bits, and a sampler's 8-bit weights, lie between the two normal maps.
        let limit = if method == Method::NormalMap { 1e-2 } else { 1e-3 };
        cases.push((
            with(&coarse(Example::Star), |scene| scene.method = method),
            BakedMap::Normal,
            close,
            200,
            limit,
        ));
    }
    let lettering = with(&coarse(Example::Lettering), |scene| {
        (scene.profile, scene.core) = (Profile::Ditch, Some(Length::px(3.0)))
    });
    cases.extend(BakedMap::ALL.iter().map(|&map| {
        // With these two, no map is the same everywhere.
        let material = if map == BakedMap::Opacity { Material::Wire } else { Material::Enamel };
        // A shallow relief casts hardly any shadow.
        let depth = (map == BakedMap::Shadow).then_some(Length::px(16.0));
        (with(&lettering, |scene| (scene.material, scene.depth) = (material, depth)), map, page, 200, 1e-3)
    }));
    cases.extend([40, 20].map(|size| (coarse(Example::PanelLines), BakedMap::Normal, page, size, 3e-3)));
    for (index, (scene, map, region, size, limit)) in cases.into_iter().enumerate() {
        let [cpu, gpu] = devices().map(|device| bake(&scene, map, region, size, &device));
        let apart = share_apart(&cpu, &gpu, limit);
        assert!(apart < 1e-3, "case {index}, {} {map}: {apart} of the values differ", scene.method);
        let shifted = bake(&scene, map, region + graver::kurbo::Vec2::new(1.0, 0.0), size, &Device::Cpu);
        assert!(share_apart(&shifted, &gpu, limit) > 1e-2, "case {index} cannot tell a wrong image");
    }
}

#[test]
fn masked_passes_give_the_picture_of_the_single_pass() {
    let mut renderers = [Route::SinglePass, Route::Masked].map(|route| Renderer::with_route(&GPU, route));
    let scenes = [
        with(&coarse(Example::Star), |scene| scene.camera.zoom = 3.0),
        with(&coarse(Example::Star), |scene| (scene.method, scene.view) = (Method::Classic, View::Normal)),
        with(&coarse(Example::Star), |scene| (scene.profile, scene.view) = (Profile::UGroove, View::Normal)),
        with(&coarse(Example::Lettering), |scene| scene.camera.orbit_degrees = [20.0, -78.0]),
        with(&coarse(Example::Star), |scene| {
            (scene.model, scene.camera.orbit_degrees) = (Model::Torus, [60.0, 20.0])
        }),
    ];
    let mut before = image::RgbImage::new(240, 240);
    for (index, scene) in scenes.into_iter().enumerate() {
        let engraving = Engraving::new(scene).unwrap();
        let [single, masked] =
            renderers.each_mut().map(|renderer| renderer.picture(&engraving, [240; 2], 1).unwrap());
        let most = single.iter().zip(masked.iter()).map(|(a, b)| a.abs_diff(*b)).max().unwrap();
        assert!(most <= 2, "scene {index} differs by {most}");
        assert!(rms_difference(&single, &before) > 5.0, "scene {index} shows nothing new");
        before = single;
    }
}

#[test]
fn the_rendered_plane_shows_the_baked_normals() {
    let scene =
        with(&coarse(Example::Star), |scene| (scene.view, scene.camera) = (View::Normal, Default::default()));
    let baked = bake(&scene, BakedMap::Normal, Rect::new(0.0, 0.0, 512.0, 512.0), 256, &Device::Cpu);
    let baked = image::DynamicImage::from(baked).into_rgb8();
    assert!(rms_difference(&crate::support::render(&scene, 256, 1), &baked) < 0.7);
    assert!(
        rms_difference(&crate::support::render(&scene, 256, 1), &image::imageops::flip_vertical(&baked))
            > 5.0
    );
}
