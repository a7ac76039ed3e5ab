//! Inlays, shade, wire, glass and the environment.

use graver::scene::{Length, Material, Model, Scene, ToneMap};

use crate::drawings::scene_of;
use crate::support::{path, render, rms_difference, with};

const BACKDROP: [u8; 3] = [28, 30, 34];

/// A groove down the middle of a picture of 100 pixels, from x = 30 to 70.
fn groove(material: Material) -> Scene {
    with(&scene_of(100.0, &[path("M50 -50V150")], &[]), |scene| {
        (scene.width, scene.material, scene.grid) = (Length::px(20.0), material, 200)
    })
}

#[test]
fn an_inlay_and_a_wire_reach_as_far_as_they_are_told_with_a_filtered_edge() {
    let narrowed =
        |material| render(&with(&groove(material), |scene| scene.inlay = Some(Length::px(8.5))), 100, 1);
    let (enamel, wire) = (narrowed(Material::Enamel), narrowed(Material::Wire));
    for x in (0..100).filter(|x| ![41, 58].contains(x)) {
        let (is_near, [red, _, blue]) = ((42..58).contains(&x), enamel[(x, 50)].0);
        assert_eq!((blue > red, wire[(x, 50)].0 != BACKDROP), (is_near, is_near), "at {x}");
    }
    assert!((BACKDROP[1] + 10..wire[(57, 50)][1] - 10).contains(&wire[(58, 50)][1]));
}

#[test]
fn the_far_side_shows_through_wire() {
    // Seen from above, a ring around the cylinder passes the middle of the picture twice.
    let mut scene = with(&scene_of(100.0, &[path("M0 50H100")], &[]), |scene| {
        (scene.model, scene.width) = (Model::Cylinder, Length::px(3.0))
    });
    scene.camera.orbit_degrees = [0.0, 20.0];
    let bands = |material| {
        let picture = render(&with(&scene, |scene| scene.material = material), 128, 1);
        (1..128).filter(|&y| picture[(64, y - 1)].0 == BACKDROP && picture[(64, y)].0 != BACKDROP).count()
    };
    assert_eq!((bands(Material::Wire), bands(Material::Steel)), (2, 1));
}

#[test]
fn darkening_takes_its_share_of_the_light_at_each_depth() {
    let light = |darkening: f64| {
        render(
            &with(&groove(Material::Stone), |scene| {
                (scene.darkening, scene.tone_map) = (darkening, ToneMap::None)
            }),
            100,
            1,
        )
    };
    let (plain, darkened) = (light(0.0), light(0.6));
    for (x, depth) in [(10, 0.0), (60, 0.475), (51, 0.925)] {
        let [before, after] = [&plain, &darkened]
            .map(|picture| ((f64::from(picture[(x, 50)][0]) / 255.0 + 0.055) / 1.055).powf(2.4));
        assert!((after / before - (1.0 - 0.6 * depth)).abs() < 0.03, "at {x}");
    }
}

#[test]
fn glass_bends_the_environment_and_metal_mirrors_it() {
    let folder = tempfile::tempdir().unwrap();
    // Behind the object it is red to the left of the view and green to the right; behind the camera, blue.
    let sky = image::Rgb32FImage::from_fn(256, 128, |x, _| {
        image::Rgb(match x {
            64..128 => [0.6, 0.0, 0.0],
            128..192 => [0.0, 0.6, 0.0],
            _ => [0.0, 0.0, 0.6],
        })
    });
    for name in ["sky.hdr", "sky.exr"] {
        sky.save(folder.path().join(name)).unwrap();
        let under_sky =
            |material| with(&groove(material), |scene| scene.environment = Some(folder.path().join(name)));
        let strongest = |scene: &Scene| {
            let picture = render(scene, 100, 1);
            [10, 40, 60, 90].map(|x| (0..3).max_by_key(|&channel| picture[(x, 50)][channel]).unwrap())
        };
        assert_eq!(strongest(&under_sky(Material::Silver)), [2; 4]);
        // A groove is a concave lens and a ridge a convex one, which swaps the sides.
        assert_eq!(strongest(&under_sky(Material::Glass)), [0, 0, 1, 1]);
        assert_eq!(
            strongest(&with(&under_sky(Material::Glass), |scene| scene.depth = Some(Length::px(-10.0)))),
            [0, 1, 0, 1]
        );
    }
}

#[test]
fn a_stop_of_exposure_doubles_the_light() {
    let exposed = |stops: f64| {
        render(
            &with(&groove(Material::Stone), |scene| {
                (scene.exposure_stops, scene.tone_map) = (stops, ToneMap::None)
            }),
            32,
            1,
        )
    };
    let mut doubled = exposed(-1.0);
    assert!(rms_difference(&doubled, &exposed(0.0)) > 20.0);
    doubled.iter_mut().for_each(|value| {
        *value = ((f64::from(*value) + 14.025) * 2f64.powf(1.0 / 2.4) - 14.025).round() as u8
    });
    assert!(rms_difference(&doubled, &exposed(0.0)) < 1.0);
}
