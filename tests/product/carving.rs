//! The relief cut into models.

use std::collections::HashSet;
use std::f64::consts::TAU;
use std::path::Path;

use glam::{DVec2, DVec3};
use graver::Profile;
use graver::kurbo::{BezPath, Point};
use graver::scene::{Engraving, Example, Fills, Length, Model, Place, Projection, Scene, Source};

use crate::drawings::scene_of;
use crate::solids::{
    Triangle, block, crossings, is_watertight, key, lathed, quantile, scatter, solid, triangles, volume,
    write_stl,
};
use crate::support::{path, with};

/// A page of 100 px as a label of 50 mm, with a V that is 1 mm to its rim and 0.5 mm deep.
pub fn labelled(folder: &Path, model: &[Triangle], at: DVec3, data: &str) -> Scene {
    with(&scene_of(100.0, &[path(data)], &[]), |scene| {
        (scene.model, scene.grid, scene.width) =
            (write_stl(&folder.join("model.stl"), model), 100, Length::mm(1.0));
        (scene.placement.place, scene.placement.page_size) =
            (Some(Place::Point(at.into())), Some(Length::mm(50.0)));
    })
}

/// How many of the model's triangles that are `wanted` are missing from the result.
fn changed(model: &[Triangle], carved: &[Triangle], wanted: impl Fn(&Triangle) -> bool) -> usize {
    let turned = |&[a, b, c]: &Triangle| [[a, b, c], [b, c, a], [c, a, b]].map(|corners| corners.map(key));
    let kept: HashSet<_> = carved.iter().flat_map(turned).collect();
    model.iter().filter(|corners| wanted(corners) && !kept.contains(&corners.map(key))).count()
}

#[test]
fn a_label_is_cut_round_long_thin_triangles_and_the_rest_stay_as_they_were() {
    let (folder, model) = (tempfile::tempdir().unwrap(), lathed(256, &[-30.0, 30.0], |_, _| 20.0));
    let scene = labelled(folder.path(), &model, 20.0 * DVec3::X, "M10 20Q50 120 90 30M40 10L55 90");
    let segments = Engraving::new(scene.clone()).unwrap().network().strokes().to_vec();
    let carved = triangles(&solid(&scene, |_| {}));
    assert!(is_watertight(&carved) && crossings(&carved) == 0);
    let side = scatter(&carved, 100_000).into_iter().filter(|(point, _)| point.z.abs() < 29.9);
    let errors = side.map(|(point, _)| {
        let at = Point::new(50.0 + 40.0 * point.y.atan2(point.x), 50.0 - 2.0 * point.z);
        let distance_mm =
            segments.iter().map(|segment| 0.5 * segment.nearest(at).distance(at)).fold(1.0, f64::min);
        (point.truncate().length() - 19.5 - 0.5 * distance_mm).abs()
    });
    // The default deviation, and the sag of the model's own facets.
    let [most, worst] = [0.999, 1.0].map(|share| quantile(errors.clone(), share) - 0.0015);
    assert!(most < 0.01 && worst < 0.015, "{most}, {worst}");
    // The cuts reach 21 mm round each way, which is 1.05 radians.
    let is_clear = |corners: &Triangle| {
        corners.iter().all(|at| at.z == corners[0].z)
            || corners.iter().all(|at| at.y.atan2(at.x).abs() > 1.051)
    };
    assert_eq!(changed(&model, &carved, is_clear), 0);
    assert!(changed(&model, &carved, |_| true) > 150);
}

#[test]
fn a_groove_runs_over_a_sharp_edge_in_a_mitre() {
    let (folder, model) = (tempfile::tempdir().unwrap(), block(DVec3::new(40.0, 40.0, 60.0)));
    for sign in [1.0, -1.0] {
        let scene =
            with(&labelled(folder.path(), &model, DVec3::new(20.0, 10.0, 0.0), "M30 50H90"), |scene| {
                scene.depth = Some(Length::mm(0.5 * sign))
            });
        let carved = solid(&scene, |export| export.deviation = Some(Length::mm(0.001)));
        assert!(
            carved.warnings().is_empty() && is_watertight(&triangles(&carved)),
            "{:?}",
            carved.warnings()
        );
        // 30 mm of groove and a cone. At the edge, the integral of the height squared is shared, or added.
        let truth = sign * (15.0 + TAU / 12.0) - 1.0 / 6.0;
        let removed = volume(&model) - volume(&triangles(&carved));
        // The deviation, over the whole groove.
        assert!((removed - truth).abs() < 0.001 * 63.0, "{removed} for {truth}");
    }
}

#[test]
fn a_flat_underside_is_carved_only_by_a_label_that_is_placed_on_it() {
    let (folder, model) = (tempfile::tempdir().unwrap(), block(DVec3::new(60.0, 60.0, 20.0)));
    let is_under = |corners: &Triangle| corners.iter().all(|corner| corner.z == -10.0);
    let changes = |scene: &Scene| {
        let carved = triangles(&solid(scene, |_| {}));
        assert!(is_watertight(&carved) && crossings(&carved) == 0 && volume(&carved) < volume(&model) - 5.0);
        let areas = carved.iter().filter(|it| is_under(it)).map(|[a, b, c]| 0.5 * (c - a).cross(b - a).z);
        ((3600.0 - areas.sum::<f64>()).abs() > 1e-6, changed(&model, &carved, is_under))
    };
    let over_the_edge = labelled(folder.path(), &model, DVec3::new(30.0, 3.0, -5.0), "M50 10V90");
    // The groove ends on an edge of the underside, so the triangle there is split within its plane.
    assert_eq!(changes(&over_the_edge), (false, 1));
    let projected = with(&over_the_edge, |scene| {
        (scene.placement, scene.projection) = (Default::default(), Projection::Planar)
    });
    assert_eq!(changes(&projected), (false, 0));
    assert!(changes(&with(&over_the_edge, |scene| scene.placement.place = Some(Place::Bottom))).0);
}

#[test]
fn faults_of_the_model_are_named() {
    let (folder, at) = (tempfile::tempdir().unwrap(), DVec3::new(0.15, 12.0, 7.0));
    let sheet = block(DVec3::new(0.3, 60.0, 60.0));
    let thin = solid(&labelled(folder.path(), &sheet, at, "M49 50H51"), |_| {});
    assert!(is_watertight(&triangles(&thin)) && crossings(&triangles(&thin)) == 0);
    let (cause, place) = thin.warnings()[0].split_once('(').unwrap();
    let place =
        Vec::from_iter(place.split([',', ')']).take(3).map(|number| number.trim().parse::<f64>().unwrap()));
    assert!(
        cause.contains("deeper than the wall") && DVec3::from_slice(&place).distance(at) < 1.0,
        "{place:?}"
    );

    let cube = block(DVec3::splat(60.0));
    let open = solid(&labelled(folder.path(), &cube[1..], 30.0 * DVec3::X, "M20 50H80"), |_| {});
    assert!(
        open.warnings()[0].contains("3 open edges") && open.triangles().len() > 50,
        "{:?}",
        open.warnings()
    );
    let finned = [&cube[..], &[[cube[2][0], cube[2][1], DVec3::new(0.0, 50.0, -40.0)]]].concat();
    let finned = solid(&labelled(folder.path(), &finned, 30.0 * DVec3::X, "M20 50H80"), |_| {});
    assert!(finned.warnings()[0].contains("2 open edges and 1 with more than two faces"));
}

#[test]
fn a_model_that_is_closed_by_a_triangle_without_area_or_is_inside_out_is_carved_like_any() {
    let (folder, cube) = (tempfile::tempdir().unwrap(), block(DVec3::splat(60.0)));
    let mut junction = cube.clone();
    let [a, b, c] = junction.remove(
        cube.iter().position(|face| face.iter().all(|at| at.x == 30.0) && face[0].z != face[1].z).unwrap(),
    );
    let middle = a.lerp(b, 0.375);
    junction.extend([[a, middle, c], [middle, b, c], [a, b, middle]]);
    let reversed = Vec::from_iter(cube.iter().map(|&[a, b, c]| [a, c, b]));
    let volumes = [cube, junction, reversed].map(|model| {
        let carved = solid(&labelled(folder.path(), &model, 30.0 * DVec3::X, "M10 40H90M60 10V90"), |_| {});
        assert!(
            carved.warnings().is_empty() && is_watertight(&triangles(&carved)),
            "{:?}",
            carved.warnings()
        );
        volume(&triangles(&carved)).abs()
    });
    assert!(
        volumes.iter().all(|volume| (volume - volumes[0]).abs() < 0.1 && *volume < 216_000.0 - 30.0),
        "{volumes:?}"
    );
}

#[test]
fn built_in_shapes_come_out_closed() {
    for model in &Model::ALL[1..] {
        let scene = with(&Example::Star.scene(), |scene| (scene.model, scene.grid) = (model.clone(), 64));
        let carved = solid(&scene, |export| export.deviation = Some(Length::percent(0.1)));
        assert!(
            carved.warnings().is_empty() && is_watertight(&triangles(&carved)),
            "{model}: {:?}",
            carved.warnings()
        );
        assert!(volume(&triangles(&carved)) > 0.0);
    }
}

fn random_shape(random: &mut fastrand::Rng) -> Vec<Triangle> {
    let (lobes, swell, phase) = (f64::from(random.u32(2..6)), 0.25 * random.f64(), TAU * random.f64());
    let ball = Vec::from_iter((-9..=9).map(|ring| 20.0 * (f64::from(ring) * 0.16).sin()));
    match random.u32(0..4) {
        0 => block(DVec3::new(random.f64(), random.f64(), random.f64()) * 40.0 + 2.0),
        1 => lathed(random.u32(3..90), &[-20.0, 20.0], |angle, _| {
            15.0 * (1.0 + swell * (lobes * angle + phase).sin())
        }),
        2 => lathed(random.u32(5..40), &[-20.0, -19.7, -3.0, -2.0, 10.0, 20.0], |_, z| {
            14.0 + 20.0 * swell * (z + phase).sin()
        }),
        _ => lathed(32, &ball, |angle, z| {
            (400.0 - z * z).sqrt() * (1.0 + swell * (lobes * angle + 0.2 * z).sin())
        }),
    }
}

#[test]
fn random_drawings_leave_random_shapes_closed_and_free_of_crossings() {
    let folder = tempfile::tempdir().unwrap();
    for seed in 0..16 {
        let mut random = fastrand::Rng::with_seed(seed);
        let model = random_shape(&mut random);
        let mut point =
            || Point::from(<(f64, f64)>::from(DVec2::new(random.f64(), random.f64()) * 120.0 - 10.0));
        let mut curves = BezPath::new();
        (0..3).for_each(|_| {
            curves.extend([
                graver::kurbo::PathEl::MoveTo(point()),
                graver::kurbo::PathEl::QuadTo(point(), point()),
            ])
        });
        let at = model[random.usize(..model.len())].iter().sum::<DVec3>() / 3.0;
        let scene = with(&labelled(folder.path(), &model, at, &curves.to_svg()), |scene| {
            if seed % 2 == 1 {
                let word = String::from_iter((0..3).map(|_| random.alphanumeric()));
                (scene.source, scene.fills) = (Source::Text { text: word, font: None }, Fills::Raise);
            }
            scene.profile = Profile::ALL[random.usize(..Profile::ALL.len())].clone();
            (scene.width, scene.depth) =
                (Length::percent(1.0 + 3.0 * random.f64()), Some(Length::percent(0.5 + 3.0 * random.f64())));
            if seed % 4 > 2 - seed / 4 % 2 {
                (scene.placement, scene.projection) =
                    (Default::default(), Projection::ALL[random.usize(..4)]);
            }
        });
        let carved = triangles(&solid(&scene, |export| export.deviation = Some(Length::mm(0.08))));
        assert!(is_watertight(&carved), "seed {seed} is open");
        assert_eq!(crossings(&carved), 0, "seed {seed}");
        assert!(carved.len() > model.len(), "seed {seed} is bare");
    }
}
