//! Frames of 1024 x 1024.

use graver::gpu::{Gpu, Renderer};
use graver::scene::{Aim, Engraving, Example, Length, Model, Scene, Source, View};
use graver::{Method, Profile};

use super::{DRAWINGS, Target, Timed, drawings, encoding, medians, print_row, regions, ten_times};

const SIZE: [u32; 2] = [1024; 2];
pub const ROUNDS: usize = 21;

fn varied(scene: &Scene, change: impl FnOnce(&mut Scene)) -> Scene {
    let mut scene = scene.clone();
    change(&mut scene);
    scene
}

/// Draws the scenes in turn. They share a map.
fn frames<'a>(gpu: &Gpu, scenes: &[Scene]) -> Timed<'a> {
    let first = Engraving::new(scenes[0].clone()).unwrap();
    let engravings: Vec<Engraving> =
        scenes.iter().map(|scene| first.updated(scene.clone()).unwrap()).collect();
    let (mut renderer, mut turns) = (Renderer::new(gpu), engravings.into_iter().cycle());
    Box::new(move || renderer.time_frame(&turns.next().unwrap(), SIZE).unwrap())
}

pub fn frame<'a>(gpu: &Gpu, scene: &Scene, change: impl FnOnce(&mut Scene)) -> Timed<'a> {
    frames(gpu, &[varied(scene, change)])
}

fn changing_profile<'a>(gpu: &Gpu, scene: &Scene) -> Timed<'a> {
    frames(gpu, &[scene.clone(), varied(scene, |scene| scene.profile = Profile::UGroove)])
}

pub fn targets(gpu: &Gpu) {
    for (name, drawing) in DRAWINGS {
        let (small, large) = (drawing(512.0), ten_times(drawing));
        for zoom in [1.0, 16.0] {
            let (scene, case) =
                (varied(&small, |scene| scene.camera.zoom = zoom), format!("{name}, zoom {zoom}"));
            let times = medians(
                ROUNDS,
                vec![
                    frame(gpu, &scene, |_| {}),
                    frame(gpu, &scene, |scene| scene.method = Method::NormalMap),
                    frame(gpu, &scene, |scene| scene.view = View::Normal),
                    frame(gpu, &scene, |scene| (scene.view, scene.method) = (View::Normal, Method::Exact)),
                    changing_profile(gpu, &scene),
                    frame(gpu, &scene, |scene| {
                        (scene.view, scene.method) = (View::Normal, Method::NormalMap)
                    }),
                ],
            );
            print_row(
                "lit, `hybrid` against `normal-map`",
                &case,
                [times[0], times[1]],
                "ms",
                Target::AtMost(1.5),
            );
            print_row("normal view, the same", &case, [times[2], times[5]], "ms", Target::AtMost(2.0));
            print_row(
                "normal view, `hybrid` against `exact`",
                &case,
                [times[2], times[3]],
                "ms",
                Target::None,
            );
            print_row(
                "profile changed, against unchanged",
                &case,
                [times[4], times[0]],
                "ms",
                Target::AtMost(1.3),
            );

            // A close-up holds few curves, so each side takes the median over many places.
            let tour = |scene: &Scene, side: f64| {
                let place = |step: u32| {
                    [0.618, 0.755].map(|stride| {
                        side * (0.5 + 0.6 * (1.0 - 1.0 / zoom) * ((f64::from(step) * stride).fract() - 0.5))
                    })
                };
                let stop = |step| {
                    varied(scene, |scene| {
                        (scene.camera.zoom, scene.camera.aim) = (zoom * side / 512.0, Aim::Page(place(step)))
                    })
                };
                frames(gpu, &(0..=ROUNDS as u32).map(stop).collect::<Vec<_>>())
            };
            let times = medians(ROUNDS, vec![tour(&large, 1619.0), tour(&small, 512.0)]);
            print_row(
                "lit, ten times the curves and texels",
                &case,
                [times[0], times[1]],
                "ms",
                Target::AtMost(1.1),
            );
        }
        // Only a frame with many texels to a pixel has to rebuild the prefiltered levels.
        let scene = varied(&small, |scene| scene.camera.orbit_degrees = [0.0, -88.0]);
        let times = medians(ROUNDS, vec![changing_profile(gpu, &scene), frame(gpu, &scene, |_| {})]);
        print_row(
            "profile changed, against unchanged",
            &format!("{name}, grazing"),
            [times[0], times[1]],
            "ms",
            Target::None,
        );
    }
}

/// What users see, as opposed to flat pages face on.
pub fn hard_cases(gpu: &Gpu) {
    let cracks = drawings::cracks(512.0);
    let example =
        |example: Example| varied(&example.scene(), |scene| (scene.parallax, scene.shadows) = (false, false));
    let on = |model: Model| varied(&cracks, |scene| scene.model = model);
    let mut regions = Scene::new(Source::Network(regions::network(&regions::map_of(2000)).into()));
    regions.width = Length::percent(0.1);
    for (case, scene) in [
        ("the `rosette` example", example(Example::Rosette)),
        ("the `lettering` example", example(Example::Lettering)),
        ("cracks at 70 degrees", varied(&cracks, |scene| scene.camera.orbit_degrees = [0.0, -70.0])),
        ("cracks on the torus", on(Model::Torus)),
        ("2,000 regions, 0.1% wide", regions),
    ] {
        let mapped = frame(gpu, &scene, |scene| scene.method = Method::NormalMap);
        let engraving = Engraving::new(scene.clone()).unwrap();
        let times = medians(ROUNDS, vec![frame(gpu, &scene, |_| {}), mapped, encoding::encoding(&engraving)]);
        print_row(
            "lit, `hybrid` against `normal-map`",
            case,
            [times[0], times[1]],
            "ms",
            Target::AtMost(2.0),
        );
        if scene.source == Source::Example(Example::Rosette) {
            print_row("encoding, against a lit frame", case, [times[2], times[0]], "ms", Target::AtMost(1.0));
        }
        if scene.source != cracks.source {
            encoding::bytes_a_texel(case, engraving.map());
        }
    }
    let times = medians(ROUNDS, vec![frame(gpu, &on(Model::Sphere), |_| {}), frame(gpu, &cracks, |_| {})]);
    print_row("lit, the sphere against the plane", "cracks", [times[0], times[1]], "ms", Target::AtMost(1.5));
}

pub fn methods(gpu: &Gpu) {
    println!(
        "\n| drawing | method | encoding | lit frame, zoom 1 | zoom 16 | GPU bytes a texel |\n| --- | --- | --- | --- | --- | --- |"
    );
    for (name, drawing) in DRAWINGS {
        let scenes: Vec<Scene> = Method::ALL
            .iter()
            .map(|&method| varied(&drawing(512.0), |scene| scene.method = method))
            .collect();
        let engravings: Vec<Engraving> =
            scenes.iter().map(|scene| Engraving::new(scene.clone()).unwrap()).collect();
        let encodings = medians(7, engravings.iter().map(encoding::encoding).collect());
        let [full, close] = [1.0, 16.0].map(|zoom| {
            medians(
                ROUNDS,
                scenes.iter().map(|scene| frame(gpu, scene, |scene| scene.camera.zoom = zoom)).collect(),
            )
        });
        for (row, engraving) in engravings.iter().enumerate() {
            let (method, bytes) =
                (engraving.scene().method, engraving.map().gpu_bytes() as f64 / (512.0 * 512.0));
            println!(
                "| {name} | `{method}` | {:.1} ms | {:.1} ms | {:.1} ms | {bytes:.1} |",
                encodings[row], full[row], close[row]
            );
        }
    }
}

/// The cases of Parilov (2009), Table 2.3, which has no antialiasing.
pub fn thesis(gpu: &Gpu) {
    println!(
        "\n| features | view | feature coverage ratio | frame | against `normal-map` |\n| --- | --- | --- | --- | --- |"
    );
    for ((name, drawing), method) in DRAWINGS.into_iter().zip([Method::Classic, Method::Linear]) {
        for (view, zoom) in [("far", 0.5), ("full", 1.0), ("close", 16.0)] {
            let scene = varied(&drawing(512.0), |scene| {
                (scene.method, scene.camera.zoom, scene.antialias) = (method, zoom, false)
            });
            let times = medians(
                ROUNDS,
                vec![
                    frame(gpu, &scene, |_| {}),
                    frame(gpu, &scene, |scene| scene.method = Method::NormalMap),
                ],
            );
            let (coverage, ratio) = (100.0 * feature_coverage(&scene, zoom), times[0] / times[1]);
            println!("| {name}, `{method}` | {view} | {coverage:.1}% | {:.1} ms | {ratio:.2}x |", times[0]);
        }
    }
}

/// Definition 5: the share of a frame's pixels whose samples fall in cut cells.
fn feature_coverage(scene: &Scene, zoom: f64) -> f64 {
    let engraving = Engraving::new(scene.clone()).unwrap();
    let on_page = |pixel: u32| 256.0 + 512.0 * ((f64::from(pixel) + 0.5) / f64::from(SIZE[0]) - 0.5) / zoom;
    let samples = (0..SIZE[1])
        .flat_map(|y| (0..SIZE[0]).map(move |x| graver::kurbo::Point::new(on_page(x), on_page(y))));
    samples.filter(|&point| engraving.map().cell_kind(point) == Some(graver::CellKind::Cut)).count() as f64
        / f64::from(SIZE[0] * SIZE[1])
}
