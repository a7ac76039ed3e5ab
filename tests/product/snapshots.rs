//! Lit scenes against small stored pictures, for what no closed form covers.
//!
//! After a change that is meant to show, run with `GRAVER_UPDATE_SNAPSHOTS=1` and look at the new pictures.

use std::path::Path;

use graver::scene::{Example, Material, Model, Scene};
use image::RgbImage;

use crate::support::{render, with, without_depth};

const SIDE: u32 = 96;

/// The mean FLIP error (Andersson et al. 2020), from 0 to 1.
fn mean_flip(one: &RgbImage, other: &RgbImage) -> f32 {
    let [one, other] = [one, other]
        .map(|image| flip_rs::RgbImage::new(SIDE as usize, SIDE as usize, image.to_vec()).unwrap());
    flip_rs::ldr_flip(&one, &other, flip_rs::DEFAULT_PPD).unwrap().statistics().mean
}

fn close_up(example: Example, model: Model, material: Material, zoom: f64) -> Scene {
    with(&without_depth(example), |scene| {
        (scene.model, scene.material, scene.camera.zoom) = (model, material, zoom)
    })
}

#[test]
fn lit_scenes_look_as_they_did() {
    for (name, scene) in [
        ("gold-plate", close_up(Example::Rosette, Model::Plate, Material::Gold, 3.0)),
        ("enamel-lettering", close_up(Example::Lettering, Model::Plane, Material::Enamel, 2.0)),
        ("wire-sphere", close_up(Example::Star, Model::Sphere, Material::Wire, 1.0)),
        ("cracked-glass", close_up(Example::CrackedGlass, Model::Plane, Material::Glass, 3.0)),
        (
            "deep-lettering",
            with(&Example::Lettering.scene(), |scene| {
                (scene.camera.zoom, scene.camera.orbit_degrees) = (4.0, [20.0, -60.0])
            }),
        ),
    ] {
        let file = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/snapshots/{name}.png"));
        let picture = render(&scene, SIDE, 1);
        if std::env::var_os("GRAVER_UPDATE_SNAPSHOTS").is_some() {
            picture.save(&file).unwrap();
        }
        let stored = image::open(file).unwrap().into_rgb8();
        // Adapters may round every channel the other way, and that much error is allowed.
        let mut rounded = stored.clone();
        rounded.iter_mut().for_each(|byte| *byte = byte.saturating_add(1));
        let limit = mean_flip(&stored, &rounded);
        let error = mean_flip(&stored, &picture);
        assert!(error <= limit, "{name}: {error} against {limit}");
        let relit = render(&with(&scene, |scene| scene.exposure_stops = 0.5), SIDE, 1);
        assert!(mean_flip(&stored, &relit) > limit, "{name} cannot tell half a stop");
    }
}
