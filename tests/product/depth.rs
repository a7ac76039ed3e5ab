//! Parallax, shadows and occlusion.

use glam::{DVec2, DVec3};
use graver::export::{Bake, BakedMap};
use graver::gpu::{Renderer, Route};
use graver::kurbo::{Point, Rect};
use graver::scene::{
    Clip, Engraving, Example, Fills, Length, Material, Model, Place, Scene, Studio, ToneMap, View,
};
use graver::{Blend, Pattern, Profile};
use image::RgbImage;

use crate::drawings::scene_of;
use crate::rays::{first_below, on_page, pixel_ray, slanted};
use crate::solids::{Triangle, normal, solid, triangles};
use crate::support::{
    GPU, degrees_between, devices, fixture, path, refuse, render, rms_difference, samples, with,
};

const PAGE: f64 = 100.0;
const CURVES: &str = "M10 20Q50 120 90 30M40 10L55 90M20 60L70 45";
const AREA: &str = "M35 30H62L70 66L30 58Z";

fn cut(curves: &str, profile: Profile, depth_px: f64) -> Scene {
    with(&scene_of(PAGE, &[path(curves)], &[]), |scene| {
        (scene.grid, scene.profile, scene.width, scene.depth) =
            (100, profile, Length::px(5.0), Some(Length::px(depth_px)))
    })
}

/// A raised area, and grooves that end at its edge or are blended with it.
fn layered(change: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = with(&cut(CURVES, Profile::UGroove, 4.0), change);
    let area = with(&cut(CURVES, Profile::VGroove, 3.0), |area| {
        (area.source, area.fills) = (scene_of(PAGE, &[], &[path(AREA)]).source, Fills::Raise);
        area.layer_options.name = Some("area".into());
    });
    scene.set_layers(vec![area.layer(), scene.layer()], 1);
    scene
}

fn clipped() -> Scene {
    layered(|scene| scene.layer_options.clip = Some(Clip::Outside("area".into())))
}

fn every_kind() -> Vec<Scene> {
    let mut scenes = Vec::from_iter(Profile::ALL.iter().map(|profile| cut(CURVES, profile.clone(), 6.0)));
    scenes.extend([
        with(&cut(CURVES, Profile::Bead, 5.0), |scene| scene.shaping.pattern = Some(Pattern::Beads)),
        with(&cut(CURVES, Profile::VGroove, 7.0), |scene| scene.shaping.taper = Some(Length::px(30.0))),
        with(&cut("M0 3H100M97 0V100", Profile::Ridge, 7.0), |scene| scene.tile = true),
        layered(|scene| scene.layer_options.blend = Blend::Lowest),
        clipped(),
    ]);
    scenes
}

#[test]
fn rays_land_and_are_blocked_where_brute_force_finds() {
    for (case, scene) in every_kind().into_iter().enumerate() {
        let (engraving, mut random) = (Engraving::new(scene).unwrap(), fastrand::Rng::with_seed(case as u64));
        let sampler = engraving.sampler();
        let height = |point: DVec3| sampler.at(on_page(point, PAGE)).height_px;
        let (mut misplaced, mut mislit, mut shaded) = (0, 0, 0);
        for _ in 0..600 {
            let to = DVec2::from_angle(7.0 * random.f64()).extend(0.25 + random.f64());
            let place = (DVec2::new(random.f64(), random.f64()) - 0.5).extend(0.0) * PAGE;
            let truth = first_below(place + to * 8.0 / to.z, -0.01 * to / to.z, 1600, height).unwrap();
            misplaced += u32::from(
                sampler.trace(on_page(place, PAGE), to.into()).distance(on_page(truth, PAGE)) > 0.02,
            );
            let is_lit =
                first_below(place.with_z(height(place) + 1e-4), 0.01 * to / to.z, 1600, height).is_none();
            mislit += u32::from(is_lit != (sampler.shadow(on_page(place, PAGE), to.into(), 0.0) > 0.5));
            shaded += u32::from(!is_lit);
        }
        // Half a percent, for rays that only graze a crest.
        assert!(
            misplaced <= 3 && mislit <= 3 && shaded > 10,
            "case {case}: {misplaced}, {mislit} of {shaded}"
        );
    }
}

#[test]
fn bakes_show_a_ridge_from_the_side_and_its_shadow() {
    let (engraving, region) =
        (Engraving::new(cut("M50 -9V109", Profile::Ridge, 10.0)).unwrap(), Rect::new(20.0, 40.0, 80.0, 60.0));
    for device in devices() {
        let baked = |map, seen_from| {
            let mut bake = Bake::new(map, region, 120);
            (bake.seen_from, bake.lit_from) = (seen_from, [2.0, 0.0, 1.0]);
            bake.to_image(&engraving, &device).unwrap()
        };
        // A ray through x meets the near wall, z = 2 (55 - x), if it passes under the crest.
        let seen_height = |x: f64| if x > 30.0 { (0.4 * (55.0 - x)).max(0.0) } else { 0.0 };
        for (point, value) in samples(&baked(BakedMap::Height, [2.0, 0.0, 1.0]), region) {
            assert!((20.0 * (value.x - 0.5) - seen_height(point.x)).abs() < 0.01, "{point}");
        }
        for (point, value) in samples(&baked(BakedMap::Normal, [2.0, 0.0, 1.0]), region)
            .filter(|it| (33.0..53.0).contains(&it.0.x))
        {
            assert!(degrees_between(value, DVec3::new(2.0, 0.0, 1.0)) < 0.1, "{point}");
        }
        for (point, value) in samples(&baked(BakedMap::Shadow, [0.0, 0.0, 1.0]), region) {
            assert_eq!(value.x == 0.0, (30.0..50.0).contains(&point.x), "{point}");
        }
    }
}

#[test]
fn the_shaders_and_their_twins_follow_rays_alike() {
    let engraving =
        Engraving::new(with(&clipped(), |scene| scene.shaping.pattern = Some(Pattern::Dashes))).unwrap();
    for map in [BakedMap::Height, BakedMap::Shadow] {
        let mut bake = Bake::new(map, engraving.page().to_rect(), 96);
        (bake.seen_from, bake.lit_from) = ([0.8, -0.5, 0.5], [-0.3, 1.0, 0.4]);
        let [cpu, gpu] = devices().map(|device| bake.to_image(&engraving, &device).unwrap());
        let differing =
            cpu.pixels().zip(gpu.pixels()).filter(|(one, other)| (one[0] - other[0]).abs() > 0.005).count();
        assert!(differing < 96 * 96 / 200, "{map}: {differing}");
    }
}

#[test]
fn a_penumbra_is_the_light_s_own_width_at_any_distance() {
    let engraving = Engraving::new(cut("M80 -9V109", Profile::Ridge, 10.0)).unwrap();
    for degrees in [12.0_f64, 25.0, 40.0] {
        let (to_light, radius) = ([1.0, 0.0, degrees.to_radians().tan()], 0.07);
        // The crest stands this many radii above the light's middle.
        for (radii, truth) in [(-1.1, 1.0), (-0.5, 0.844), (0.0, 0.5), (0.5, 0.156), (1.1, 0.0)] {
            let point = Point::new(80.0 - 10.0 / (degrees.to_radians() + radii * radius).tan(), 50.0);
            let lit = engraving.sampler().shadow(point, to_light, radius);
            assert!((lit - truth).abs() < 0.06, "{degrees} degrees, {radii}: {lit}");
        }
    }
}

/// Moller and Trumbore (1997).
fn distance_to([a, b, c]: Triangle, eye: DVec3, direction: DVec3) -> Option<f64> {
    let (across, turned) = (direction.cross(c - a), (eye - a).cross(b - a));
    let [u, v, distance] = [(eye - a).dot(across), direction.dot(turned), (c - a).dot(turned)]
        .map(|it| it / (b - a).dot(across));
    (u >= 0.0 && v >= 0.0 && u + v <= 1.0).then_some(distance)
}

#[test]
fn a_picture_with_parallax_is_that_of_the_carved_mesh() {
    const SIDE: u32 = 96;
    let scene =
        with(&slanted(&clipped(), 65.0, 2.0), |scene| (scene.view, scene.antialias) = (View::Normal, false));
    let plate = triangles(&solid(&scene, |export| {
        (export.plate_size, export.deviation) = (Some(Length::mm(PAGE)), Some(Length::mm(0.02)))
    }));
    // The plate's underside is 2 mm below its lowest point.
    let corners = plate.iter().flatten();
    let middle = (corners.clone().fold(DVec3::MAX, |low, &it| low.min(it))
        + corners.fold(DVec3::MIN, |high, &it| high.max(it)))
        / 2.0;
    let plate = Vec::from_iter(plate.iter().map(|corners| corners.map(|corner| corner - middle.with_z(6.0))));
    let seen = |pixel: [u32; 2]| {
        let (eye, direction) = pixel_ray(&scene, PAGE, SIDE, pixel);
        let hits =
            plate.iter().filter_map(|&triangle| Some((distance_to(triangle, eye, direction)?, triangle)));
        hits.min_by(|one, other| one.0.total_cmp(&other.0)).map(|hit| normal(hit.1).normalize())
    };
    // These rows show neither the plate's edge nor what lies past it.
    let truths = Vec::from_iter(
        (36..72).flat_map(|y| (0..SIDE).map(move |x| [x, y])).map(|pixel| (pixel, seen(pixel).unwrap())),
    );
    let [flat, deep] = [false, true].map(|parallax| {
        let picture = render(&with(&scene, |scene| scene.parallax = parallax), SIDE, 1);
        let stored = |[x, y]: [u32; 2]| DVec3::from(picture.get_pixel(x, y).0.map(f64::from)) / 255.0;
        truths.iter().filter(|&&(pixel, truth)| degrees_between(stored(pixel), truth) > 12.0).count() as f64
            / truths.len() as f64
    });
    assert!(deep < 0.02 && flat > 0.2, "{deep}, and {flat} without");
}

#[test]
fn an_edge_that_hides_another_wall_is_filtered() {
    let scene = with(&slanted(&cut("M-9 45L109 58", Profile::Ridge, 6.0), 60.0, 4.0), |scene| {
        (scene.view, scene.parallax) = (View::Normal, true)
    });
    // Down each column the crest's green takes a value between the ground's and the wall's, and that says where it lies.
    let crests = |picture: RgbImage| {
        let wall = f64::from(picture.pixels().map(|pixel| pixel[1]).min().unwrap());
        let crest = |x: u32| {
            let shares = (0..96).map(|y| (128.0 - f64::from(picture.get_pixel(x, y)[1])) / (128.0 - wall));
            shares.skip(20).take_while(|&share| share < 0.97).map(|share| 1.0 - share).sum::<f64>()
        };
        Vec::from_iter((0..96).map(crest))
    };
    let [smooth, stepped] = [true, false].map(|antialias| {
        let rows = crests(render(&with(&scene, |scene| scene.antialias = antialias), 96, 1));
        rows.windows(3).map(|rows| (rows[0] - 2.0 * rows[1] + rows[2]).abs()).fold(0.0, f64::max)
    });
    assert!(smooth < 0.25 && stepped > 0.9, "{smooth}, and {stepped} unfiltered");
}

#[test]
fn both_routes_give_one_picture_and_depth_fades_from_afar() {
    let scene = with(&slanted(&cut(CURVES, Profile::Ridge, 6.0), 50.0, 2.0).with_depth(), |scene| {
        (scene.material, scene.light_degrees) = (Material::Stone, [-70.0, 10.0])
    });
    let mut renderers = [Route::Masked, Route::SinglePass].map(|route| Renderer::with_route(&GPU, route));
    let mut picture = |route: usize, scene: Scene| {
        renderers[route].picture(&Engraving::new(scene).unwrap(), [96; 2], 1).unwrap()
    };
    assert!(rms_difference(&picture(0, scene.clone()), &picture(1, scene.clone())) < 1.0);
    // The ridge is 12 pixels high at the first zoom, and under 1 at the last.
    let gains = [2.0, 0.5, 0.35, 0.25, 0.16].map(|zoom| {
        let [deep, flat] = [true, false].map(|parallax| {
            picture(1, with(&scene, |scene| (scene.parallax, scene.camera.zoom) = (parallax, zoom)))
        });
        rms_difference(&deep, &flat) / zoom.min(1.0)
    });
    assert!(gains[0] > 5.0 && gains.is_sorted_by(|near, far| near >= far) && gains[4] < 0.01, "{gains:?}");
}

#[test]
fn a_label_of_its_own_has_the_depth_of_the_scene_s_page() {
    let one = with(&cut(CURVES, Profile::Ridge, 6.0), |scene| {
        (scene.model, scene.view, scene.parallax) = (Model::Cylinder, View::Normal, true);
        (scene.placement.place, scene.placement.page_size) = (Some(Place::Front), Some(Length::mm(40.0)));
        (scene.camera.orbit_degrees, scene.camera.zoom) = ([0.0, 50.0], 1.5);
    });
    // The scene's page is another size and turned, and holds nothing that shows.
    let mut two = with(&one, |scene| {
        (scene.placement.page_size, scene.placement.turn_degrees) = (Some(Length::mm(25.0)), 70.0)
    });
    let mut label = one.layer();
    label.options.placement = one.placement;
    two.set_layers(vec![cut("M0 0", Profile::VGroove, 0.01).layer(), label], 0);
    let colours = |scene: &Scene| {
        let lit = with(scene, |scene| (scene.view, scene.material) = (View::Lit, Material::Stone));
        render(&lit, 128, 1)
    };
    let (alone, flat) = (colours(&one), colours(&with(&one, |scene| scene.parallax = false)));
    assert!(rms_difference(&alone, &colours(&two)) < 0.3 * rms_difference(&alone, &flat));
}

#[test]
fn a_wall_loses_the_sky_that_the_far_rim_hides() {
    // From above, with the lamp behind the page, only the environment lights it.
    let scene = with(&slanted(&cut("M50 -9V109", Profile::VGroove, 5.0), 0.0, 8.0), |scene| {
        (scene.material, scene.tone_map, scene.light_degrees, scene.darkening) =
            (Material::Slate, ToneMap::None, [180.0, 0.0], 0.0);
        (scene.studio, scene.exposure_stops) = (Studio::Classic, 3.0);
    });
    let [open, occluded] =
        [false, true].map(|shadows| render(&with(&scene, |scene| scene.shadows = shadows), 100, 1));
    let kept = |x: u32| {
        let linear =
            |picture: &RgbImage| ((f64::from(picture.get_pixel(x, 50)[1]) / 255.0 + 0.055) / 1.055).powf(2.4);
        linear(&occluded) / linear(&open)
    };
    for x in [8, 16, 30, 42] {
        let t = (49.5 - f64::from(x)) / 40.0;
        let to_far_rim = ((1.0 - t) / (1.0 + t)).atan() + 45_f64.to_radians();
        let (share, truth) = (kept(x) / kept(0), if t < 1.0 { 0.5 + 0.5 * to_far_rim.cos() } else { 1.0 });
        assert!((share - truth).abs() < 0.03, "column {x}: {share} for {truth}");
    }
}

#[test]
fn depth_is_on_in_examples_off_in_released_scenes_and_kept_in_files() {
    assert!(Example::ALL.iter().map(|example| example.scene()).all(|scene| scene.parallax && scene.shadows));
    let released = Scene::open(&fixture("scene-1.toml")).unwrap();
    assert!(!released.parallax && !released.shadows && released.studio == Studio::Classic);
    let (folder, scene) =
        (tempfile::tempdir().unwrap(), with(&Example::Star.scene(), |scene| scene.studio = Studio::Sunset));
    scene.save(&folder.path().join("a.toml")).unwrap();
    assert_eq!(Scene::open(&folder.path().join("a.toml")).unwrap(), scene);
    for (flags, cause) in [
        ("--seen-from 1,0,0", "Z above zero"),
        ("--seen-from nan,0,1", "--seen-from"),
        ("--map shadow --lit-from 0,0,0", "no direction"),
        ("--map occlusion --seen-from 1,0,1", "straight above"),
        ("--map shadow --space model", "flat page"),
    ] {
        refuse(
            folder.path(),
            &format!("bake --example star --grid 32 --size 8 --device cpu -o a.png {flags}"),
            cause,
        );
    }
}
