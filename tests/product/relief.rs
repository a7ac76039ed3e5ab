//! Profiles, fills, base normals and tiling against their closed forms.

use std::f64::consts::PI;

use glam::{DVec2, DVec3};
use graver::export::{BakedMap, Device};
use graver::kurbo::{Rect, Vec2};
use graver::scene::{Engraving, Fills, Green, Length, Scene};
use graver::{Method, Profile};

use crate::drawings::scene_of;
use crate::support::{bake, degrees_between, devices, normal_of, path, samples, with};

const PAGE: Rect = Rect::new(0.0, 0.0, 100.0, 100.0);

fn scene(strokes: &[&str], fills: &[&str]) -> Scene {
    let [strokes, fills] =
        [strokes, fills].map(|paths| paths.iter().map(|data| path(data)).collect::<Vec<_>>());
    with(&scene_of(100.0, &strokes, &fills), |scene| {
        (scene.grid, scene.width, scene.antialias) = (50, Length::px(10.0), false)
    })
}

fn closed_form(profile: &Profile, t: f64) -> f64 {
    match profile.name() {
        "v-groove" => t - 1.0,
        "u-groove" => t * t - 1.0,
        "ditch" => -(1.0 + (PI * t).cos()) / 2.0,
        "ridge" => 1.0 - t,
        "bead" => (1.0 - t * t).sqrt(),
        other => panic!("{other} has no closed form here"),
    }
}

#[test]
fn each_profile_has_its_height_and_slope() {
    for (profile, depth) in Profile::ALL[..5].iter().flat_map(|profile| [(profile, 7.0), (profile, -3.0)]) {
        let scene = with(&scene(&["M-50 50.3H150"], &[]), |scene| {
            (scene.profile, scene.depth) = (profile.clone(), Some(Length::px(depth)))
        });
        let height = |y: f64| depth * closed_form(profile, ((y - 50.3).abs() / 10.0).min(1.0));
        let [normals, heights, distances] = [BakedMap::Normal, BakedMap::Height, BakedMap::Distance]
            .map(|map| bake(&scene, map, PAGE, 100, &Device::Cpu));
        for (((at, normal), (_, grey)), (_, distance)) in
            samples(&normals, PAGE).zip(samples(&heights, PAGE)).zip(samples(&distances, PAGE))
        {
            let slope = (height(at.y + 1e-5) - height(at.y - 1e-5)) / 2e-5;
            assert!(degrees_between(normal, normal_of(DVec2::new(0.0, slope))) < 0.05, "{profile} at {at}");
            assert!((grey.x - (0.5 + height(at.y) / (2.0 * depth.abs()))).abs() < 1e-4, "{profile} at {at}");
            assert!((distance.x - ((at.y - 50.3).abs() / 10.0).min(1.0)).abs() < 1e-4, "{profile} at {at}");
        }
    }
}

/// An L with a bar too thin for its bevel, drawn clockwise, and a square hole.
const SHAPE: &str = "M10 10H70V60H90V68H10Z M30 30V40H40V30Z";

fn depth_inside_shape(at: DVec2) -> f64 {
    let within = |x0: f64, y0: f64, x1: f64, y1: f64| at.x > x0 && at.x < x1 && at.y > y0 && at.y < y1;
    let inside =
        (within(10.0, 10.0, 70.0, 68.0) || within(10.0, 60.0, 90.0, 68.0)) && !within(30.0, 30.0, 40.0, 40.0);
    let point = graver::kurbo::Point::new(at.x, at.y);
    let squares = path(SHAPE)
        .segments()
        .map(|side| graver::kurbo::ParamCurveNearest::nearest(&side, point, 0.0).distance_sq)
        .collect::<Vec<_>>();
    if inside { squares.into_iter().fold(f64::INFINITY, f64::min).sqrt() } else { 0.0 }
}

#[test]
fn fills_rise_and_sink_with_the_bevel_inside_and_strokes_on_top() {
    let region = PAGE + Vec2::new(0.013, 0.021);
    for (device, (fills, sign)) in devices()
        .iter()
        .flat_map(|device| [(Fills::Raise, 1.0), (Fills::Sink, -1.0)].map(|way| (device, way)))
    {
        let scene = with(&scene(&["M55 -50V150"], &[SHAPE]), |scene| {
            (scene.fills, scene.profile) = (fills, Profile::UGroove)
        });
        for (at, grey) in samples(&bake(&scene, BakedMap::Height, region, 100, device), region) {
            let bevel = sign * (depth_inside_shape(at) / 10.0).min(1.0).powi(2);
            let groove = ((at.x - 55.0).abs() / 10.0).min(1.0).powi(2) - 1.0;
            assert!((grey.x - (0.5 + 0.5 * (bevel + groove))).abs() < 1e-3, "{fills} at {at}");
        }
    }
}

#[test]
fn the_side_is_exact_at_the_curve() {
    let corners = [(10.0, 10.0), (70.0, 60.0), (30.0, 40.0), (50.0, 68.0)];
    let close_ups =
        corners.map(|corner| Rect::from_center_size(corner, (0.05, 0.05)) + Vec2::new(0.004, 0.003));
    for (method, region) in [Method::Hybrid, Method::Exact]
        .into_iter()
        .flat_map(|method| close_ups.iter().chain([&PAGE]).map(move |&region| (method, region)))
    {
        let image = bake(
            &with(&scene(&[], &[SHAPE]), |scene| scene.method = method),
            BakedMap::Inside,
            region,
            50,
            &Device::Cpu,
        );
        assert!(image.contains(&1.0) && image.contains(&0.0));
        for (at, inside) in samples(&image, region) {
            assert_eq!(inside.x, f64::from(depth_inside_shape(at) > 0.0), "{method} at {at}");
        }
    }
}

#[test]
fn the_profile_fades_into_the_base_normal_as_equation_2_3_has_it() {
    let (folder, base) = (tempfile::tempdir().unwrap(), DVec3::new(0.3, -0.4, 0.866).normalize());
    let stored =
        |green: f64| image::Rgb((0.5 + 0.5 * base * DVec3::new(1.0, green, 1.0)).as_vec3().to_array());
    let image = |rgb: image::Rgb<f32>| image::DynamicImage::from(image::Rgb32FImage::from_pixel(5, 3, rgb));
    image(stored(1.0)).into_rgb8().save(folder.path().join("8.png")).unwrap();
    image(stored(-1.0)).into_rgb16().save(folder.path().join("16.png")).unwrap();
    image(stored(1.0)).save(folder.path().join("half-range.exr")).unwrap();
    image(image::Rgb(base.as_vec3().to_array())).save(folder.path().join("signed.exr")).unwrap();
    for (name, green, limit) in [
        ("8.png", Green::OpenGl, 0.4),
        ("16.png", Green::DirectX, 0.1),
        ("half-range.exr", Green::OpenGl, 0.1),
        ("signed.exr", Green::OpenGl, 0.1),
    ] {
        let mut scene = scene(&["M50.3 -50V150"], &[]);
        (scene.base_normal, scene.base_green, scene.core) =
            (Some(folder.path().join(name)), green, Some(Length::px(4.0)));
        for (at, stored) in devices().iter().flat_map(|device| {
            samples(&bake(&scene, BakedMap::Normal, PAGE, 100, device), PAGE).collect::<Vec<_>>()
        }) {
            let (slope, fade) =
                (0.5 * (at.x - 50.3).signum(), (((at.x - 50.3).abs() - 4.0) / 6.0).clamp(0.0, 1.0));
            let b = fade * fade * (3.0 - 2.0 * fade);
            let truth = (1.0 - b) * DVec3::new(-slope, 0.0, 1.0) + b * slope.hypot(1.0) * base;
            assert!(degrees_between(stored, truth) < limit, "{name} at {at}");
        }
    }
}

#[test]
fn a_tiled_page_equals_the_middle_of_nine_copies() {
    use graver::kurbo::{Affine, BezPath, Size};
    // The page is not a whole number of texels high.
    let page = Size::new(100.0, 63.0);
    let (stroke, fill) = (path("M80 20Q125 30 95 70"), path("M-12 -8H25V15H-12Z"));
    let scene_on = |page: Size, strokes: &[BezPath], fills: &[BezPath]| {
        let network = graver::curves::Network::from_paths(page, strokes, fills).unwrap();
        with(&scene(&["M0 0H1"], &[]), |scene| {
            (scene.source, scene.fills) = (graver::scene::Source::Network(network.into()), Fills::Raise)
        })
    };
    let copies = |path: &BezPath| {
        (0..25)
            .map(|at| Affine::translate((100.0 * f64::from(at % 5 - 1), 63.0 * f64::from(at / 5 - 1))) * path)
            .collect::<Vec<_>>()
    };
    let nine = with(&scene_on(page * 3.0, &copies(&stroke), &copies(&fill)), |scene| scene.grid = 150);
    let region = Rect::new(-30.1, -20.1, 129.9, 83.9);
    let truth = bake(&nine, BakedMap::Height, region + page.to_vec2(), 160, &Device::Cpu);
    for (device, tile) in devices().iter().flat_map(|device| [(device, true), (device, false)]) {
        let one =
            with(&scene_on(page, std::slice::from_ref(&stroke), std::slice::from_ref(&fill)), |scene| {
                scene.tile = tile
            });
        let image = bake(&one, BakedMap::Height, region, 160, device);
        let most = image.iter().zip(truth.iter()).map(|(a, b)| (a - b).abs()).fold(0.0, f32::max);
        assert_eq!(most < 1e-3, tile, "they differ by {most}");
    }
}

#[test]
fn only_a_width_past_the_reach_encodes_again() {
    let first = Engraving::new(scene(&["M0 0L90 80"], &[])).unwrap();
    for (width, same) in [(1.0, true), (20.0, true), (20.1, false)] {
        let scene =
            with(first.scene(), |scene| (scene.width, scene.profile) = (Length::px(width), Profile::Bead));
        assert_eq!(first.serves(&scene), same);
        assert_eq!(std::ptr::eq(first.updated(scene).unwrap().map(), first.map()), same);
    }
}
