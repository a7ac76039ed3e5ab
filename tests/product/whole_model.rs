//! Cells, streamlines and grain that cover a whole model.

use std::collections::HashMap;
use std::f64::consts::{PI, TAU};
use std::fs;
use std::path::Path;

use glam::{DVec2, DVec3};
use graver::Progress;
use graver::export::{Bake, BakedMap, ModelBake};
use graver::generate::cells;
use graver::kurbo::{ParamCurve, Rect};
use graver::scene::{Engraving, Length, Scene, Source, View};

use crate::command::folder;
use crate::solids::{
    Triangle, block, crossings, is_watertight, lathed, quantile, solid, triangles, volume, write_stl,
};
use crate::support::{
    degrees_between, fixture, graver, refuse, render, rms_difference, samples, succeed, with,
};

const RADIUS: f64 = 20.0;

/// With no UVs and no poles. Each face of an octahedron is cut into `steps` squared triangles.
fn ball(steps: u32) -> Vec<Triangle> {
    let mut faces = Vec::new();
    for signs in (0..8).map(|bits| DVec3::from([1, 2, 4].map(|bit| if bits & bit == 0 { 1.0 } else { -1.0 })))
    {
        let at = |x: u32, y: u32| {
            RADIUS
                * (signs
                    * DVec3::from(
                        [x, y, steps - x - y]
                            .map(|part| (0.5 * PI * f64::from(part) / f64::from(steps)).sin()),
                    ))
                .normalize()
                + 0.0
        };
        for (x, y) in (0..steps).flat_map(|x| (0..steps - x).map(move |y| (x, y))) {
            faces.push([at(x, y), at(x + 1, y), at(x, y + 1)]);
            faces.extend((x + y + 1 < steps).then(|| [at(x + 1, y), at(x + 1, y + 1), at(x, y + 1)]));
        }
    }
    faces.into_iter().map(|[a, b, c]| if a.dot(b.cross(c)) > 0.0 { [a, b, c] } else { [a, c, b] }).collect()
}

/// The `l` lines that a generator writes for a model.
fn lines(folder: &Path, model: &[Triangle], arguments: &str) -> Vec<Vec<DVec3>> {
    write_stl(&folder.join("model.stl"), model);
    succeed(folder, &format!("{arguments} --mesh model.stl -o lines.obj"));
    let text = fs::read_to_string(folder.join("lines.obj")).unwrap();
    let rows = |key: &'static str| {
        text.lines().filter_map(move |line| line.strip_prefix(key)).map(|rest| rest.split(' '))
    };
    let points = Vec::from_iter(
        rows("v ").map(|row| DVec3::from_slice(&Vec::from_iter(row.map(|it| it.parse().unwrap())))),
    );
    rows("l ").map(|row| row.map(|number| points[number.parse::<usize>().unwrap() - 1]).collect()).collect()
}

/// Each end of a line, and how many end there.
fn ends(lines: &[Vec<DVec3>]) -> Vec<(DVec3, usize)> {
    let mut counts = HashMap::new();
    for end in lines.iter().flat_map(|line| [line[0], line[line.len() - 1]]) {
        counts.entry(end.to_array().map(f64::to_bits)).or_insert((end, 0)).1 += 1;
    }
    counts.into_values().collect()
}

fn spans(lines: &[Vec<DVec3>]) -> impl Iterator<Item = [DVec3; 2]> + Clone {
    lines.iter().flat_map(|line| line.array_windows().copied())
}

fn length_where(lines: &[Vec<DVec3>], is_there: impl Fn(DVec3) -> bool) -> f64 {
    spans(lines).filter(|[a, b]| is_there(a.midpoint(*b))).map(|[a, b]| a.distance(b)).sum()
}

#[test]
fn cells_cover_a_ball_evenly_with_no_loose_end() {
    let folder = folder();
    for (arguments, cells) in
        [("cells --count 400", Some(400)), ("cells --count 60 --finer 4 --ranks 3 --seed 2", None)]
    {
        let lines = lines(folder.path(), &ball(24), arguments);
        let ends = ends(&lines);
        assert!(ends.iter().all(|end| end.1 >= 2), "{arguments}");
        // Euler's formula counts the cells of a connected graph on a sphere.
        assert!(cells.is_none_or(|cells| 2 + lines.len() - ends.len() == cells));
        // The facets lie within 0.13% of the sphere.
        assert!(lines.iter().flatten().all(|point| (0.9985..1.00002).contains(&(point.length() / RADIUS))));
        let whole = length_where(&lines, |_| true);
        for side in DVec3::AXES.into_iter().flat_map(|axis| [axis, -axis]) {
            let share =
                6.0 * length_where(&lines, |point| point.dot(side) == point.abs().max_element()) / whole;
            assert!((0.9..1.1).contains(&share), "{arguments} {side} {share}");
        }
    }
}

#[test]
fn cells_go_by_distance_along_the_surface_and_not_through_it() {
    // A strip, and the same folded back on itself a hair apart. Their cracks are straight and alike when unfolded.
    let strip = |point: &dyn Fn(f64, f64) -> DVec3| {
        let quad = |[from, to]: [f64; 2]| {
            [
                [point(from, 0.0), point(to, 0.0), point(to, 40.0)],
                [point(from, 0.0), point(to, 40.0), point(from, 40.0)],
            ]
        };
        [[0.0, 40.0], [40.0, 40.1], [40.1, 80.1]].map(quad).concat()
    };
    let folded = strip(&|s, y| if s <= 40.0 { DVec3::new(s, y, 0.0) } else { DVec3::new(80.1 - s, y, 0.1) });
    let lines = lines(folder().path(), &folded, "cells --count 40 --waver 0");
    let unfolded =
        |point: &DVec3| DVec2::new(if point.z < 1e-3 { point.x } else { 80.0 + point.z - point.x }, point.y);
    assert!(
        lines.iter().any(|line| line[0].z.min(line[line.len() - 1].z) < 0.01
            && line[0].z.max(line[line.len() - 1].z) > 0.09)
    );
    for line in lines.iter().map(|line| Vec::from_iter(line.iter().map(unfolded))) {
        let along = (line[line.len() - 1] - line[0]).normalize();
        assert!(line.iter().all(|point| along.perp_dot(point - line[0]).abs() < 0.02), "{line:?}");
    }
    let on_border = |end: DVec3| end.x.min(end.y).min(40.0 - end.y) < 1e-3;
    assert!(ends(&lines).into_iter().all(|(end, count)| count == 3 || on_border(end)));
}

#[test]
fn flat_cells_are_a_voronoi_diagram_that_tiles() {
    let mut recipe = cells::Recipe::default();
    (recipe.page, recipe.count, recipe.tile) = ([300.0, 200.0], Some(30), true);
    for (finer, waver_degrees) in [(1, 0.0), (1, 15.0), (4, 15.0)] {
        (recipe.finer, recipe.waver_degrees) = (finer, waver_degrees);
        let network = cells::grow(&recipe, 5, &Progress::default()).unwrap();
        let quads = Vec::from_iter(network.strokes().iter().map(|segment| segment.to_quad()));
        let ends = Vec::from_iter(
            quads
                .iter()
                .flat_map(|quad| [quad.eval(0.0), quad.eval(1.0)])
                .map(|end| DVec2::new(end.x, end.y)),
        );
        let page = DVec2::from(recipe.page);
        let meeting = |end: &DVec2| {
            ends.iter()
                .filter(|&other| ((other - end) / page).abs_diff_eq(((other - end) / page).round(), 1e-9))
                .count()
        };
        assert!(ends.iter().all(|end| meeting(end) >= 2 && end.clamp(DVec2::ZERO, page) == *end));
        // On a torus, a diagram of n cells has 2 n junctions of three.
        assert!(finer > 1 || ends.iter().filter(|end| meeting(end) == 3).count() == 3 * 2 * 30);
        assert_eq!(network.strokes(), cells::grow(&recipe, 5, &Progress::default()).unwrap().strokes());
    }
}

#[test]
fn a_circular_field_gives_closed_rings_at_an_even_spacing() {
    let folder = folder();
    for (field, axis) in [("circular", DVec3::Z), ("circular:1,2,2", DVec3::new(1.0, 2.0, 2.0) / 3.0)] {
        let rings =
            lines(folder.path(), &ball(32), &format!("streamlines --field {field} --separation 1.5mm"));
        let mut latitudes = Vec::new();
        for ring in &rings {
            let heights = || ring.iter().map(|point| point.dot(axis));
            let (low, high) = (heights().fold(f64::MAX, f64::min), heights().fold(f64::MIN, f64::max));
            assert!(
                ring[0] == ring[ring.len() - 1] && high - low < 1e-3 * 2.0 * RADIUS,
                "{field} {low} {high}"
            );
            latitudes.push(RADIUS * (low / RADIUS).acos());
        }
        latitudes.sort_by(f64::total_cmp);
        assert!(latitudes[0] < 3.5 && latitudes[latitudes.len() - 1] > PI * RADIUS - 3.5, "{latitudes:?}");
        assert!(
            latitudes.array_windows().all(|[one, next]| (1.5..3.0).contains(&(next - one))),
            "{latitudes:?}"
        );
    }
}

#[test]
fn two_families_follow_the_curvatures_of_a_leaning_tube_and_combed_strokes_steer_one() {
    let (folder, lean) = (folder(), glam::DQuat::from_rotation_x(0.6));
    let tube = Vec::from_iter(
        lathed(64, &[-40.0, 40.0], |_, _| 10.0).into_iter().map(|face| face.map(|point| lean * point)),
    );
    let cosines = |lines: &[Vec<DVec3>]| {
        let middle = spans(lines)
            .map(|ends| ends.map(|end| lean.inverse() * end))
            .filter(|ends| ends[0].z.abs() < 20.0);
        Vec::from_iter(
            middle.filter(|[a, b]| a.distance(*b) > 0.05).map(|[a, b]| (b - a).normalize().z.abs()),
        )
    };
    let crossed = cosines(&lines(folder.path(), &tube, "streamlines --separation 3%"));
    let [round, along] =
        [0.0..0.12, 0.99..1.1].map(|range| crossed.iter().filter(|&cosine| range.contains(cosine)).count());
    assert!(
        round + along == crossed.len() && 3 * round.min(along) > crossed.len(),
        "{round} {along} {}",
        crossed.len()
    );
    let [from, to] = [-5.0, 5.0]
        .map(|z| (lean * DVec3::new(10.0, 0.0, z)).to_array().map(|part| part.to_string()).join(","));
    let field = format!("combed:{from}\t{to}");
    assert!(
        cosines(&lines(folder.path(), &tube, &format!("streamlines --separation 3% --field {field}")))
            .iter()
            .all(|&cosine| cosine > 0.999)
    );
}

#[test]
fn a_slope_and_a_mask_keep_a_pattern_off_and_messy_models_work_part_by_part() {
    let folder = folder();
    let cube = block(DVec3::splat(20.0));
    let spared = lines(folder.path(), &cube, "cells --count 100 --max-slope 135");
    let on_level = |z: f64| length_where(&spared, |point| (point.z - z).abs() < 1e-3);
    assert!(on_level(-10.0) < 1e-9 && on_level(10.0) > 50.0);

    fs::write(
        folder.path().join("sheet.obj"),
        format!("{}{}", crate::models::SQUARE, crate::models::UPRIGHT),
    )
    .unwrap();
    image::GrayImage::from_fn(64, 64, |x, _| image::Luma([255 * u8::from(x >= 32)]))
        .save(folder.path().join("mask.png"))
        .unwrap();
    succeed(folder.path(), "cells --mesh sheet.obj --mask mask.png -o half.obj");
    let text = fs::read_to_string(folder.path().join("half.obj")).unwrap();
    let across = Vec::from_iter(
        text.lines().filter_map(|line| line.strip_prefix("v ")?.split(' ').next()?.parse::<f64>().ok()),
    );
    assert!(across.len() > 500 && across.iter().all(|&x| x > -1e-3));

    // An open box, a closed one beside it, and a fin on that one's edge.
    let shifted = |faces: &[Triangle], x: f64| {
        Vec::from_iter(faces.iter().map(|face| face.map(|point| point + x * DVec3::X)))
    };
    let fin = [[DVec3::new(40.0, 10.0, -10.0), DVec3::new(55.0, 25.0, 0.0), DVec3::new(40.0, 10.0, 10.0)]];
    let messy = [&cube[2..], &shifted(&cube, 30.0), &fin].concat();
    for arguments in ["cells --count 300", "streamlines --separation 2%"] {
        let lines = lines(folder.path(), &messy, arguments);
        for part in [-11.0..11.0, 19.0..40.1, 41.0..56.0] {
            assert!(length_where(&lines, |point| part.contains(&point.x)) > 20.0, "{arguments} {part:?}");
        }
    }
    refuse(folder.path(), "cells --mesh model.stl --mask mask.png -o a.obj", "no UVs");
    refuse(folder.path(), "cells --mesh model.stl -o a.svg", ".toml");
    refuse(folder.path(), "cells --mesh model.stl --size 0.02% -o a.toml", "number of cells");
    refuse(folder.path(), "cells --mesh lost.stl -o a.toml", "lost.stl");
    refuse(folder.path(), "streamlines --mesh model.stl --field saddle -o a.toml", "--field");
    refuse(folder.path(), "streamlines --field curvature -o a.svg", "--mesh");
    refuse(folder.path(), "grain --mesh model.stl -o a.png", "no UVs");
}

#[test]
fn results_are_the_same_on_any_number_of_threads() {
    let folder = folder();
    write_stl(&folder.path().join("ball.stl"), &ball(12));
    for (arguments, file) in [
        ("cells --finer 3 --mesh ball.stl", "a.toml"),
        ("streamlines --separation 4% --mesh ball.stl", "a.obj"),
        ("grain --size 256 --mesh torus", "a.png"),
    ] {
        let [one, five] = ["1", "5"].map(|threads| {
            let status = graver(folder.path())
                .args(arguments.split(' '))
                .args(["-o", file])
                .env("RAYON_NUM_THREADS", threads)
                .status();
            assert!(status.unwrap().success());
            fs::read(folder.path().join(file)).unwrap()
        });
        assert!(one == five, "{arguments}");
    }
}

/// A ball with UVs by longitude and latitude, and circles drawn on it at these latitudes about a leaning axis.
fn ringed_ball(folder: &Path, axis: DVec3, latitudes: &[f64]) -> Scene {
    let (columns, rows) = (160, 80);
    let mut obj = String::new();
    for (x, y) in (0..=rows).flat_map(|y| (0..=columns).map(move |x| (x, y))) {
        let uv = DVec2::new(f64::from(x) / f64::from(columns), f64::from(y) / f64::from(rows));
        let [nx, ny, nz] = direction(uv).to_array();
        obj += &format!(
            "v {} {} {}\nvn {nx} {ny} {nz}\nvt {} {}\n",
            RADIUS * nx,
            RADIUS * ny,
            RADIUS * nz,
            uv.x,
            1.0 - uv.y
        );
        let [a, b, c, d] = [(1, 1), (1, 0), (0, 0), (0, 1)]
            .map(|(left, up)| (y - up) * (columns + 1) + x - left + 1)
            .map(|n: i32| format!("{n}/{n}/{n}"));
        obj += &if x > 0 && y > 0 { format!("f {a} {b} {c} {d}\n") } else { String::new() };
    }
    fs::write(folder.join("globe.obj"), obj).unwrap();
    let (east, north) = axis.any_orthonormal_pair();
    let ring = |latitude: &f64| {
        let at = |step: u32| DVec2::from_angle(TAU * f64::from(step % 480) / 480.0) * latitude.cos();
        let point = |step: u32| {
            (at(step).x * east + at(step).y * north + latitude.sin() * axis)
                .to_array()
                .map(|part| part.to_string())
                .join(",")
        };
        Vec::from_iter((0..=480).map(point)).join(" ")
    };
    let drawn = Vec::from_iter(latitudes.iter().map(ring));
    let text = format!(
        "version = 2\n[drawing]\nwhole-model = true\ndrawn-on-model = {drawn:?}\n[relief]\nwidth = '0.8mm'\ndepth = '0.4mm'\n[surface]\nfile = 'globe.obj'"
    );
    fs::write(folder.join("rings.toml"), text).unwrap();
    with(&Scene::open(&folder.join("rings.toml")).unwrap(), |scene| scene.antialias = false)
}

fn direction(uv: DVec2) -> DVec3 {
    let ((sine, cosine), (ring, height)) = ((TAU * uv.x.fract()).sin_cos(), (PI * uv.y).sin_cos());
    DVec3::new(ring * sine, height, ring * cosine)
}

fn bake_on_model(scene: &Scene, map: BakedMap, size: u32) -> Vec<(DVec2, DVec3)> {
    let (engraving, square) = (Engraving::new(scene.clone()).unwrap(), Rect::new(0.0, 0.0, 1.0, 1.0));
    let image = ModelBake::new(&engraving, 2).unwrap().to_image(0, &Bake::new(map, square, size)).unwrap();
    samples(&image, square).collect()
}

#[test]
fn heights_and_normals_are_true_across_every_border_of_the_atlas() {
    let (folder, axis, latitudes) =
        (folder(), DVec3::new(0.48, 0.8, 0.36), [-0.9, -0.6, -0.3, 0.0, 0.3, 0.6, 0.9]);
    let scene = ringed_ball(folder.path(), axis, &latitudes);
    // Signed, in mm.
    let offset = |point: DVec3| {
        latitudes
            .map(|it| RADIUS * (point.dot(axis).asin() - it))
            .into_iter()
            .min_by(|a, b| a.abs().total_cmp(&b.abs()))
            .unwrap()
    };
    // At the poles, half of the UVs belong to triangles with no area.
    let heights = bake_on_model(&scene, BakedMap::Height, 640)
        .into_iter()
        .filter(|(uv, _)| (0.013..0.987).contains(&uv.y))
        .map(|(uv, stored)| {
            (0.4 * (2.0 * stored.x - 1.0) - 0.4 * (offset(direction(uv)).abs() / 0.8 - 1.0).min(0.0)).abs()
        });
    // A slope that is wrong by the tolerance, half a degree, all the way up a wall.
    let worst_mm = quantile(heights, 1.0);
    assert!(worst_mm < 0.8 * 0.5_f64.to_radians(), "{worst_mm}");

    let errors = bake_on_model(&scene, BakedMap::Normal, 640).into_iter().filter_map(|(uv, stored)| {
        let (point, offset) = (direction(uv), offset(direction(uv)));
        let (uphill, east) =
            (offset.signum() * axis.reject_from(point).normalize(), DVec3::Y.cross(point).normalize());
        let normal =
            DVec3::new(-0.5 * uphill.dot(east), -0.5 * uphill.dot(point.cross(east)), 1.0).normalize();
        // The model's own tangents are off near its poles and its seam.
        ((0.03..0.77).contains(&offset.abs()) && point.y.abs() < 0.9 && (0.01..0.99).contains(&uv.x))
            .then(|| degrees_between(stored, normal))
    });
    let errors = Vec::from_iter(errors);
    let worst_degrees = quantile(errors.iter().copied(), 1.0);
    println!("{worst_mm} mm; {} and {worst_degrees} degrees", quantile(errors.iter().copied(), 0.99));
    assert!(errors.len() > 50_000 && worst_degrees < 0.5, "{worst_degrees}");
}

#[test]
fn beads_keep_their_count_round_a_ring_that_crosses_many_islands() {
    let folder = folder();
    let scene = with(&ringed_ball(folder.path(), DVec3::Y, &[0.0]), |scene| {
        (scene.shaping.pattern, scene.shaping.pitch) =
            (Some("beads".parse().unwrap()), Some(Length::mm(TAU * RADIUS / 37.2)))
    });
    let equator =
        Vec::from_iter(bake_on_model(&scene, BakedMap::Height, 512).into_iter().skip(256 * 512).take(512));
    let amplitude = |count: f64| {
        equator
            .iter()
            .map(|(uv, height)| height.x * DVec2::from_angle(count * TAU * uv.x))
            .sum::<DVec2>()
            .length()
    };
    assert!((1..60).all(|count| count == 37 || amplitude(count.into()) < 0.1 * amplitude(37.0)));
}

#[test]
fn a_carved_ball_is_watertight_and_loses_what_its_grooves_hold() {
    let (folder, model) = (folder(), ball(10));
    let length = length_where(&lines(folder.path(), &model, "cells --count 24"), |_| true);
    succeed(folder.path(), "cells --count 24 --mesh model.stl -o ball.toml");
    let scene = with(&Scene::open(&folder.path().join("ball.toml")).unwrap(), |scene| {
        (scene.width, scene.depth, scene.grid) = (Length::mm(0.5), Some(Length::mm(0.3)), 256)
    });
    let carved = triangles(&solid(&scene, |_| {}));
    assert!(is_watertight(&carved) && crossings(&carved) == 0);
    // Grooves overlap at their junctions, and narrow toward the centre.
    let share = (volume(&model) - volume(&carved)) / (0.5 * 0.3 * length);
    assert!((0.93..1.0).contains(&share), "{share}");
}

#[test]
fn a_changed_model_is_reported_and_the_scene_keeps_its_curves() {
    let (folder, model) = (folder(), ball(8));
    let (file, copy) = (folder.path().join("a.toml"), folder.path().join("b.toml"));
    write_stl(&folder.path().join("model.stl"), &model);
    succeed(folder.path(), "cells --count 20 --finer 2 --max-slope 150 --mesh model.stl -o a.toml");
    let (scene, warnings) = (Scene::open(&file).unwrap(), |scene: &Scene| {
        Engraving::new(scene.clone()).unwrap().warnings().concat()
    });
    write_stl(&folder.path().join("model.stl"), &Vec::from_iter(model.iter().rev().copied()));
    assert_eq!(warnings(&scene), "");
    write_stl(&folder.path().join("model.stl"), &block(DVec3::splat(30.0)));
    assert!(warnings(&scene).contains("the model has changed"));
    scene.save(&copy).unwrap();
    assert_eq!(fs::read(file).unwrap(), fs::read(copy).unwrap());
}

#[test]
fn grain_follows_its_field_across_seams_in_an_image_and_in_a_scene() {
    let folder = folder();
    ringed_ball(folder.path(), DVec3::Y, &[]);
    let flags = "--mesh globe.obj --field circular:1,0,0 --thickness 48 --length 300 --tilt 10";
    succeed(folder.path(), &format!("grain {flags} --map normal --size 512 -o grain.png"));
    succeed(folder.path(), &format!("grain {flags} -o grain.toml"));
    let (image, scene) = (
        image::open(folder.path().join("grain.png")).unwrap().into_rgb32f(),
        Scene::open(&folder.path().join("grain.toml")).unwrap(),
    );
    // With a label on it, the grain lies on another page than the scene's.
    let labelled =
        with(&crate::labels::as_label(&scene, 20.0), |scene| scene.source = Source::Blank((9.0, 9.0).into()));
    let in_image = Vec::from_iter(samples(&image, Rect::new(0.0, 0.0, 1.0, 1.0)));
    for normals in [in_image, bake_on_model(&labelled, BakedMap::Normal, 256)] {
        let squares = normals
            .iter()
            .filter(|(uv, _)| direction(*uv).y.abs() < 0.9 && direction(*uv).x.abs() < 0.9)
            .map(|&(uv, stored)| {
                let (point, normal) = (direction(uv), 2.0 * stored - 1.0);
                let (east, along) = (DVec3::Y.cross(point).normalize(), DVec3::X.cross(point).normalize());
                let slope = (normal.x * east + normal.y * point.cross(east)) / normal.z;
                DVec3::new(slope.dot(along).powi(2), slope.length_squared(), 1.0)
            });
        let sums: DVec3 = squares.sum();
        assert!(
            sums.x < 0.002 * sums.y && ((sums.y / sums.z).sqrt().atan().to_degrees() - 10.0).abs() < 1.5,
            "{sums}"
        );
    }
    // Streaks run along the seam, so their slope is in red.
    let step = |one: u32, other: u32| {
        (64..448).map(|y| (image.get_pixel(one, y)[0] - image.get_pixel(other, y)[0]).powi(2)).sum::<f32>()
    };
    assert!(step(511, 0) < step(510, 511).max(step(0, 1)) && step(511, 0) < 0.3 * step(0, 100));

    let [alone, under_label] = [&scene, &labelled].map(|scene| {
        render(
            &with(scene, |scene| (scene.parallax, scene.shadows, scene.view) = (false, false, View::Lit)),
            160,
            1,
        )
    });
    let bare = render(
        &with(&scene, |scene| (scene.grain, scene.parallax, scene.shadows) = (None, false, false)),
        160,
        1,
    );
    assert!(rms_difference(&alone, &under_label) < 0.15 * rms_difference(&alone, &bare));
}

#[test]
fn a_stored_scene_opens_whole() {
    let (folder, file) = (folder(), fixture("scene-on-model-2.toml"));
    let (scene, copy) = (Scene::open(&file).unwrap(), folder.path().join("copy.toml"));
    scene.save(&copy).unwrap();
    assert_eq!(fs::read_to_string(copy).unwrap(), fs::read_to_string(file).unwrap());
    let heights = bake_on_model(&scene, BakedMap::Height, 256);
    assert!(heights.iter().filter(|(_, stored)| stored.x < 0.45).count() > 50);
}
