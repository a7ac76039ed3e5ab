//! Several layers at once: their blends, clips, places and materials.

use glam::DVec2;
use graver::export::{Bake, BakedMap, Device, ModelBake};
use graver::gpu::{Renderer, Route};
use graver::kurbo::{Point, Rect};
use graver::scene::{
    Clip, Engraving, Example, Fills, Layer, Length, Material, Model, Place, Scene, Source, TextPath, View,
};
use graver::{Blend, Profile};

use crate::drawings::scene_of;
use crate::support::{
    GPU, bake, degrees_between, devices, largest_difference, normal_of, path, render, rms_difference,
    samples, with,
};

const PAGE: Rect = Rect::new(0.0, 0.0, 100.0, 100.0);

fn layer(name: &str, strokes: &str, fills: &str, change: impl FnOnce(&mut Layer)) -> Layer {
    let [strokes, fills] =
        [strokes, fills].map(|data| Vec::from_iter((!data.is_empty()).then(|| path(data))));
    let mut layer = Layer::new(scene_of(100.0, &strokes, &fills).source);
    (layer.options.name, layer.cut.width, layer.cut.depth) =
        (Some(name.into()), Length::px(8.0), Some(Length::px(4.0)));
    change(&mut layer);
    layer
}

fn scene(layers: Vec<Layer>) -> Scene {
    with(&Scene::new(Source::Blank(PAGE.size())), |scene| {
        scene.set_layers(layers, 0);
        scene.grid = 100;
    })
}

/// Every blend and clip, with a hidden mask that is itself clipped, and a layer that is moved.
pub fn mixed() -> Scene {
    scene(vec![
        layer("ridge", "M-9 30H109", "", |layer| layer.cut.profile = Profile::Ridge),
        layer("high", "M20 -9V109", "", |layer| {
            (layer.cut.depth, layer.options.blend) = (Some(Length::px(-3.0)), Blend::Highest)
        }),
        layer("plateau", "", "M40 -20H120V60H40Z", |layer| {
            (layer.cut.fills, layer.options.material) = (Fills::Raise, Some(Material::Gold))
        }),
        layer("inner", "M70 -9V109", "", |layer| layer.options.clip = Some(Clip::Within("mask".into()))),
        layer("mask", "", "M0 50H100V90H0Z", |layer| {
            (layer.options.is_visible, layer.options.clip) = (false, Some(Clip::Outside("plateau".into())))
        }),
        layer("moved", "M50 -90V190", "", |layer| {
            let placement = &mut layer.options.placement;
            (placement.turn_degrees, placement.scale, placement.offset[1]) = (90.0, 0.5, Length::px(30.0));
        }),
    ])
}

fn mixed_height(DVec2 { x, y }: DVec2) -> f64 {
    let wall = |distance: f64| (1.0 - distance.abs() / 8.0).max(0.0);
    let plateau = 0.5 * (x - 40.0).min(60.0 - y).clamp(0.0, 8.0);
    let is_masked = (50.0..90.0).contains(&y) && plateau == 0.0;
    (4.0 * wall(y - 30.0)).max(3.0 * wall(x - 20.0)) + plateau
        - 4.0 * wall(x - 70.0) * f64::from(is_masked)
        - 2.0 * wall(2.0 * (y - 80.0))
}

#[test]
fn heights_and_normals_are_the_blend_of_each_layers_own() {
    let lowest = layer("low", "M-9 8H109", "", |layer| layer.options.blend = Blend::Lowest);
    let levelled =
        |point: DVec2| mixed_height(point).min(-4.0 * (1.0 - (point.y - 8.0).abs() / 8.0).max(0.0));
    let cases: [(Scene, &dyn Fn(DVec2) -> f64); 2] =
        [(mixed(), &mixed_height), (with(&mixed(), |scene| scene.add_layer(lowest)), &levelled)];
    for ((scene, truth), device) in cases.iter().flat_map(|case| devices().map(|device| (case, device))) {
        let scene =
            with(scene, |scene| (scene.height_range, scene.antialias) = (Some(Length::px(10.0)), false));
        let [heights, normals] =
            [BakedMap::Height, BakedMap::Normal].map(|map| bake(&scene, map, PAGE, 77, &device));
        let mut wrong_normals = 0;
        for ((point, height), (_, normal)) in samples(&heights, PAGE).zip(samples(&normals, PAGE)) {
            // A clip's edge is a step.
            assert!((20.0 * (height.x - 0.5) - truth(point)).abs() < 0.005 || point.y == 50.0, "{point}");
            let slope =
                DVec2::AXES.map(|axis| (truth(point + 1e-4 * axis) - truth(point - 1e-4 * axis)) / 2e-4);
            wrong_normals += usize::from(degrees_between(normal, normal_of(slope.into())) > 0.2);
        }
        assert!(wrong_normals < 40, "{wrong_normals}");
    }
}

#[test]
fn a_height_map_spans_what_overlaps_and_no_more() {
    let range_px = |second: &str| {
        Engraving::new(scene(vec![layer("a", "M20 0V100", "", |_| {}), layer("b", second, "", |_| {})]))
            .unwrap()
            .height_range_px()
    };
    assert_eq!([range_px("M80 0V100"), range_px("M0 50H100")], [4.0, 8.0]);
}

#[test]
fn a_point_knows_its_topmost_layer_and_that_layers_material() {
    let engraving = Engraving::new(mixed()).unwrap();
    for (point, layer) in [
        ((5.0, 5.0), None),
        ((5.0, 31.0), Some(0)),
        ((21.0, 5.0), Some(1)),
        ((80.0, 31.0), Some(2)),
        ((71.0, 65.0), Some(3)),
        ((71.0, 95.0), None),
        ((5.0, 81.0), Some(5)),
    ] {
        assert_eq!(engraving.sampler().at(point.into()).layer, layer, "{point:?}");
    }
    let colours = bake(&mixed(), BakedMap::Colour, PAGE, 100, &Device::Cpu);
    assert_eq!([colours[(80, 10)].0, colours[(5, 5)].0], [[1.0, 0.69, 0.27], [0.6, 0.62, 0.65]]);
    let [red, _, blue] = render(&mixed(), 100, 1)[(80, 10)].0;
    assert!(red > blue + 30);
}

#[test]
fn only_the_layer_whose_curves_change_is_encoded_again() {
    let mut engraving = Engraving::new(mixed()).unwrap();
    let unchanged: [fn(&mut Scene); 5] = [
        |scene| scene.change_layers(|layer| (layer.cut.profile, layer.cut.depth) = (Profile::Ogee, None)),
        |scene| scene.change_layers(|layer| layer.options.material = Some(Material::Enamel)),
        |scene| {
            scene.change_layers(|layer| {
                (layer.options.is_visible, layer.options.blend) = (true, Blend::Lowest)
            })
        },
        |scene| scene.set_layers(scene.layers().into_iter().rev().collect(), 2),
        |scene| scene.add_layer(scene.layer()),
    ];
    assert!(unchanged.into_iter().all(|change| engraving.serves(&with(engraving.scene(), change))));

    let addresses = |engraving: &mut Engraving| {
        Vec::from_iter((0..6).map(|index| (engraving.select(index), std::ptr::from_ref(engraving.map())).1))
    };
    let (before, kept) = (addresses(&mut engraving), engraving.clone());
    let mut renderer = Renderer::new(&GPU);
    renderer.picture(&kept, [90; 2], 1).unwrap();
    for change in [(|scene| scene.layer_options.placement.turn_degrees = 9.0) as fn(&mut Scene), |scene| {
        scene.edits.drawn = vec!["M5 5L95 60".parse().unwrap()]
    }] {
        engraving.select(1);
        engraving.update(with(engraving.scene(), change)).unwrap();
        let are_kept = addresses(&mut engraving).into_iter().zip(&before).map(|(now, &before)| now == before);
        assert_eq!(Vec::from_iter(are_kept), [true, false, true, true, true, true]);
        // The renderer catches up with that one map.
        assert!(renderer.picture(&engraving, [90; 2], 1).unwrap() == render(engraving.scene(), 90, 1));
    }
}

#[test]
fn both_routes_draw_the_same_and_filter_blends_and_clips() {
    let lit = with(&mixed(), |scene| scene.grid = 200);
    for size in [30, 150] {
        let engraving = Engraving::new(lit.clone()).unwrap();
        let [single, masked] = [Route::SinglePass, Route::Masked]
            .map(|route| Renderer::with_route(&GPU, route).picture(&engraving, [size; 2], 1).unwrap());
        let aliased = with(&lit, |scene| scene.antialias = false);
        let truth = render(&aliased, size, 64);
        assert!(rms_difference(&single, &masked) < 1.0, "{size}: {}", rms_difference(&single, &masked));
        assert!(
            rms_difference(&single, &truth) < 0.8 * rms_difference(&render(&aliased, size, 1), &truth),
            "{size}"
        );
        let [cpu, gpu] = devices().map(|device| bake(&lit, BakedMap::Normal, PAGE, size + 1, &device));
        assert!(largest_difference(&cpu, &gpu) < 0.02, "{size}: {}", largest_difference(&cpu, &gpu));
    }
}

#[test]
fn hiding_every_layer_leaves_the_surface_bare() {
    let hidden = with(&mixed(), |scene| scene.change_layers(|layer| layer.options.is_visible = false));
    assert!(
        rms_difference(&render(&hidden, 40, 1), &render(&Scene::new(Source::Blank(PAGE.size())), 40, 1))
            < 0.1
    );
}

#[test]
fn a_label_of_its_own_cuts_like_the_same_layer_on_the_page() {
    let on_page = scene(vec![
        layer("pattern", "M0 0L100 100M0 70H100", "", |layer| {
            layer.options.clip = Some(Clip::Outside("logo".into()))
        }),
        layer("logo", "M50 10V90", "M20 30H80V60H20Z", |layer| {
            layer.cut.fills = Fills::Raise;
            (layer.options.placement.scale, layer.options.placement.turn_degrees, layer.options.material) =
                (0.6, 30.0, Some(Material::Gold));
        }),
    ]);
    let as_label = with(&on_page, |scene| {
        scene.select(1);
        (scene.layer_options.placement.place, scene.layer_options.placement.page_size) =
            (Some(Place::Front), Some(Length::px(100.0)));
    });
    let without = with(&on_page, |scene| {
        scene.set_layers(vec![layer("pattern", "M0 0L100 100M0 70H100", "", |_| {})], 0)
    });
    for view in [View::Normal, View::Lit] {
        let [page, label, bare] = [&on_page, &as_label, &without]
            .map(|scene| render(&with(scene, |scene| (scene.view, scene.camera.zoom) = (view, 1.1)), 128, 1));
        assert!(
            rms_difference(&page, &label) < 0.1 * rms_difference(&page, &bare),
            "{view}: {}",
            rms_difference(&page, &label)
        );
    }
    for map in [BakedMap::Normal, BakedMap::Height, BakedMap::Colour] {
        let [page, label, bare] = [&on_page, &as_label, &without].map(|scene| {
            let engraving =
                Engraving::new(with(scene, |scene| scene.height_range = Some(Length::px(9.0)))).unwrap();
            ModelBake::new(&engraving, 2).unwrap().to_image(0, &Bake::new(map, PAGE, 128)).unwrap()
        });
        let mean = |other: &image::Rgb32FImage| {
            page.iter().zip(other.iter()).map(|(one, other)| (one - other).abs()).sum::<f32>()
        };
        assert!(mean(&label) < 0.03 * mean(&bare), "{map}: {} against {}", mean(&label), mean(&bare));
    }
    assert!(Engraving::new(as_label).unwrap().flat_page_warning().unwrap().contains("logo"));
}

#[test]
fn labels_on_two_sides_each_show_as_they_do_alone() {
    let label = |name: &str, strokes: &str, place| {
        layer(name, strokes, "", |layer| layer.options.placement.place = Some(place))
    };
    let [front, back] =
        [label("a", "M10 10L90 90", Place::Front), label("b", "M10 50H90M30 10V90", Place::Back)];
    let seen = |layers: &[&Layer], yaw: f64| {
        let scene = scene(layers.iter().copied().cloned().collect());
        render(
            &with(&scene, |scene| (scene.model, scene.camera.orbit_degrees) = (Model::Sphere, [yaw, 0.0])),
            96,
            1,
        )
    };
    assert!(rms_difference(&seen(&[&front, &back], 0.0), &seen(&[&front], 0.0)) < 0.3);
    let behind = seen(&[&front, &back], 180.0);
    assert!(
        rms_difference(&behind, &seen(&[&back], 180.0)) < 0.3
            && rms_difference(&behind, &seen(&[&front], 180.0)) > 3.0
    );
}

#[test]
fn text_lies_on_its_circle_and_reads_upright_at_the_top_and_the_bottom() {
    for radius in [35.0, -35.0] {
        let mut text = Layer::new(Source::Text { text: "LLLLLLL".into(), font: None });
        (text.options.text_path, text.options.placement.text_size) =
            (Some(TextPath::Circle(Length::px(radius))), Some(Length::px(14.0)));
        let engraving =
            Engraving::new(with(&Scene::new(Source::Blank(PAGE.size())), |scene| scene.add_layer(text)))
                .unwrap();
        let inside = Bake::new(BakedMap::Inside, PAGE, 300).to_image(&engraving, &Device::Cpu).unwrap();
        let ink = Vec::from_iter(
            samples(&inside, PAGE).filter(|sample| sample.1.x > 0.5).map(|sample| sample.0 - 50.0),
        );
        assert!(ink.iter().all(|at| (at.length() - 35.0).abs() < 7.0 && at.y * radius < 0.0));
        // An L is heaviest at its foot, which is toward the centre only along the top.
        let mean_radius = ink.iter().map(|at| at.length()).sum::<f64>() / ink.len() as f64;
        assert!(
            (35.0 - mean_radius) * radius.signum() > 0.5 && ink.iter().any(|at| at.x > 14.0),
            "{mean_radius}"
        );
    }
}

#[test]
fn a_layer_repeats_across_the_page_and_drawn_shapes_are_areas() {
    let mut rings = Layer::new(Source::Blank(PAGE.size()));
    rings.edits.shapes = ["M10 10H90V90H10Z", "M30 30H70V70H30Z"].map(|data| data.parse().unwrap()).into();
    (rings.cut.fills, rings.options.placement.scale, rings.options.placement.repeat) =
        (Fills::Raise, 0.2, true);
    let engraving = Engraving::new(scene(vec![rings])).unwrap();
    let are_inside =
        [10.0, 16.0, 19.0, 76.0, 90.0].map(|x| engraving.sampler().at(Point::new(x, 90.0)).inside);
    assert_eq!(are_inside, [false, true, false, true, false]);
}

#[test]
fn the_layered_examples_load_without_a_warning() {
    for example in [Example::Coin, Example::Leather, Example::Hull, Example::Inscription] {
        let engraving = Engraving::new(example.scene()).unwrap();
        assert!(
            engraving.scene().layers().len() > 3 && engraving.warnings().is_empty(),
            "{:?}",
            engraving.warnings()
        );
    }
}
