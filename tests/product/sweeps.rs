//! Widths that vary, patterns and V-carving, against closed forms and brute force.

use std::f64::consts::TAU;

use glam::{DVec2, Vec3};
use graver::curves::Segment;
use graver::export::{BakedMap, Device};
use graver::kurbo::{Circle, ParamCurve, ParamCurveArclen, Point, QuadBez, Rect, Shape};
use graver::scene::{Engraving, Fills, Length, Scene, Source, Stroke};
use graver::{Pattern, Profile, ReliefSampler};

use crate::drawings::scene_of;
use crate::support::{
    GPU, bake, devices, largest_difference, normal_of, path, render, rms_difference, samples, succeed, with,
};

const PAGE: Rect = Rect::new(0.0, 0.0, 100.0, 100.0);

/// Crossing arcs, each with its own radius.
fn arcs(seed: u64) -> (Scene, Vec<(QuadBez, f64)>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let arc = |_| {
        let start = Point::new(100.0 * random.f64(), 100.0 * random.f64());
        let along = (Point::new(50.0, 50.0) - start).normalize() * (50.0 + 30.0 * random.f64());
        let control = start + 0.5 * along + (0.5 * random.f64() - 0.25) * along.turn_90();
        (QuadBez::new(start, control, start + along), f64::from(1.0 + 7.0 * random.f32()))
    };
    let arcs: Vec<(QuadBez, f64)> = (0..6).map(arc).collect();
    let mut scene = Scene::new(Source::Blank(PAGE.size()));
    let stroke = |&(quad, radius): &(QuadBez, f64)| {
        Stroke::new(vec![Segment::Quad(quad)]).with_widths(vec![2.0 * radius as f32; 2]).unwrap()
    };
    scene.edits.drawn = arcs.iter().map(stroke).collect();
    (scene.width, scene.depth, scene.grid, scene.shaping.stroke_widths) =
        (Length::px(4.0), Some(Length::px(4.0)), 100, true);
    (scene, arcs)
}

fn points(seed: u64, count: usize) -> impl Iterator<Item = Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..count).map(move |_| Point::new(1.0 + 98.0 * random.f64(), 1.0 + 98.0 * random.f64()))
}

/// The share of the points on a cut whose normal is more than a degree from that of the heights around it.
fn share_of_wrong_normals(sampler: &ReliefSampler) -> f64 {
    const STEP: f64 = 0.004;
    let cut = Vec::from_iter(points(9, 6000).filter(|&point| sampler.at(point).layer.is_some()));
    let is_wrong = |&&point: &&Point| {
        let rise = |x: f64, y: f64| {
            (sampler.at(point + (x, y)).height_px - sampler.at(point - (x, y)).height_px) / (2.0 * STEP)
        };
        let normal = Vec3::from(sampler.at(point).normal).as_dvec3();
        normal.angle_between(normal_of(DVec2::new(rise(STEP, 0.0), rise(0.0, STEP)))).to_degrees() > 1.0
    };
    assert!(cut.len() > 100);
    cut.iter().filter(is_wrong).count() as f64 / cut.len() as f64
}

#[test]
fn where_unlike_widths_meet_the_deeper_cut_wins_under_any_profile_without_encoding_again() {
    for seed in 0..3 {
        let (scene, arcs) = arcs(seed);
        let engraving = Engraving::new(scene.clone()).unwrap();
        for profile in [Profile::VGroove, Profile::UGroove, Profile::Ditch, Profile::Ridge, Profile::Chamfer]
        {
            let scene = with(&scene, |scene| scene.profile = profile.clone());
            assert!(engraving.serves(&scene));
            let changed = engraving.updated(scene).unwrap();
            let (sampler, mut nearest_differs) = (changed.sampler(), false);
            for point in points(seed, 3000) {
                let cuts = arcs.iter().map(|&(quad, radius)| {
                    let distance = Segment::Quad(quad).nearest(point).distance(point);
                    (distance, radius * profile.height(distance / radius))
                });
                let deepest = cuts
                    .clone()
                    .map(|cut| cut.1)
                    .max_by(|one, other| one.abs().total_cmp(&other.abs()))
                    .unwrap();
                assert!((sampler.at(point).height_px - deepest).abs() < 0.01, "{profile} at {point}");
                nearest_differs |=
                    (cuts.min_by(|one, other| one.0.total_cmp(&other.0)).unwrap().1 - deepest).abs() > 0.5;
            }
            assert!(nearest_differs && share_of_wrong_normals(&sampler) < 0.02, "{profile}");
        }
    }
}

#[test]
fn a_tapered_v_groove_is_what_a_cone_leaves() {
    // The shorter taper is steeper than the cone itself.
    for taper in [25.0, 2.0] {
        let (scene, arcs) = arcs(4);
        let engraving =
            Engraving::new(with(&scene, |scene| scene.shaping.taper = Some(Length::px(taper)))).unwrap();
        let mut cones = Vec::new();
        for (quad, radius) in arcs {
            let length = quad.arclen(1e-9);
            let steps =
                (0..=3000).map(|step| length * f64::from(step) / 3000.0).chain([taper, length - taper]);
            cones.extend(steps.map(|along| {
                (
                    quad.eval(quad.inv_arclen(along, 1e-9)),
                    radius * (along.min(length - along) / taper).min(1.0),
                )
            }));
        }
        let sampler = engraving.sampler();
        for point in points(5, 1200) {
            let truth =
                cones.iter().map(|&(centre, radius)| centre.distance(point) - radius).fold(0.0, f64::min);
            assert!((sampler.at(point).height_px - truth).abs() < 0.02, "taper {taper} at {point}");
        }
        assert!(share_of_wrong_normals(&sampler) < 0.02);
    }
}

#[test]
fn no_step_shows_under_any_profile_or_pattern() {
    const STEP: f64 = 0.002;
    let (scene, _) = arcs(1);
    let cases = [Profile::UGroove, Profile::DoubleLine, Profile::StitchWelt].map(|profile| (profile, None));
    for (profile, pattern) in
        cases.into_iter().chain(Pattern::ALL.iter().map(|&pattern| (Profile::Ditch, Some(pattern))))
    {
        let engraving = Engraving::new(with(&scene, |scene| {
            (scene.profile, scene.shaping.pattern, scene.shaping.taper) =
                (profile.clone(), pattern, Some(Length::px(20.0)));
            scene.shaping.pitch = Some(Length::px(9.0));
        }))
        .unwrap();
        let sampler = engraving.sampler();
        for y in [41.3, 46.7, 50.1, 53.9, 58.4] {
            let heights = Vec::from_iter(
                (0..20_000).map(|step| sampler.at(Point::new(30.0 + STEP * f64::from(step), y)).height_px),
            );
            let step = heights.array_windows().map(|[one, next]| (one - next).abs()).fold(0.0, f64::max);
            assert!(step > 0.0 && step < 0.03, "{profile} {pattern:?} at {y}: {step}");
        }
        assert!(
            share_of_wrong_normals(&sampler) < 0.04,
            "{profile} {pattern:?}: {}",
            share_of_wrong_normals(&sampler)
        );
    }
}

fn ring(pattern: Pattern) -> Scene {
    with(&scene_of(100.0, &[Circle::new((50.0, 50.0), 40.0).to_path(1e-7)], &[]), |scene| {
        (scene.profile, scene.width, scene.depth, scene.grid) =
            (Profile::Bead, Length::px(3.0), Some(Length::px(3.0)), 100);
        scene.shaping.pattern = Some(pattern);
    })
}

#[test]
fn patterns_are_whole_even_and_seamless_at_any_live_pitch() {
    let engraving = Engraving::new(ring(Pattern::Beads)).unwrap();
    let on_ring = |turns: f64, radius: f64| {
        Point::new(50.0, 50.0) + radius * graver::kurbo::Vec2::from_angle(TAU * turns)
    };
    for (&pattern, pitch) in Pattern::ALL.iter().zip([7.0, 11.0, 5.3, 19.0, 4.1, 3.3]) {
        let scene = with(&ring(pattern), |scene| {
            (scene.source, scene.shaping.pitch) = (engraving.scene().source.clone(), Some(Length::px(pitch)))
        });
        assert!(
            engraving.serves(&scene) && engraving.serves(&with(&scene, |scene| scene.shaping.amount = 0.3))
        );
        let changed = engraving.updated(scene).unwrap();
        let (sampler, count) = (changed.sampler(), (TAU * 40.0 / pitch).round());
        let difference = |repeats: f64| {
            let pair = |turns: f64| {
                [turns, turns + repeats / count].map(|turns| sampler.at(on_ring(turns, 40.7)).height_px)
            };
            (0..500)
                .map(|step| pair(f64::from(step) / 500.0))
                .map(|[one, other]| (one - other).abs())
                .sum::<f64>()
                / 500.0
        };
        assert!(
            difference(1.0) < 0.003 && difference(7.0) < 0.003 && difference(0.4) > 0.05,
            "{pattern}: {}",
            difference(1.0)
        );
        assert!((sampler.at(on_ring(0.3, 41.0)).along - 0.3).abs() < 1e-4);
    }
}

#[test]
fn beads_on_a_line_are_spheres() {
    let line = scene_of(100.0, &[path("M10 50H90")], &[]).source;
    let scene = with(&ring(Pattern::Beads), |scene| {
        (scene.source, scene.shaping.pitch, scene.antialias) = (line, Some(Length::px(7.7)), false)
    });
    for device in devices() {
        let region = Rect::new(0.0, 44.0, 100.0, 56.0);
        for (point, value) in samples(&bake(&scene, BakedMap::Height, region, 400, &device), region) {
            let centre = DVec2::new(14.0 + 8.0 * ((point.x - 14.0) / 8.0).round().clamp(0.0, 9.0), 50.0);
            let square = (9.0 - point.distance_squared(centre)).max(0.0);
            assert!(((6.0 * (value.x - 0.5)).powi(2) - square).abs() < 0.02, "{point}");
        }
    }
}

#[test]
fn the_shaders_and_their_twin_agree_near_and_far() {
    let (scene, _) = arcs(2);
    let cases = [
        (Profile::UGroove, None),
        (Profile::DoubleLine, None),
        (Profile::Ditch, Some(Pattern::Knurl)),
        (Profile::Ridge, Some(Pattern::Dashes)),
    ];
    for (profile, pattern) in cases {
        let scene = with(&scene, |scene| {
            (scene.profile, scene.shaping.pattern, scene.shaping.taper) =
                (profile, pattern, Some(Length::px(20.0)))
        });
        for size in [160, 16] {
            let [cpu, gpu] = devices().map(|device| bake(&scene, BakedMap::Normal, PAGE, size, &device));
            let differing =
                cpu.iter().zip(gpu.iter()).filter(|(one, other)| (*one - *other).abs() > 0.01).count();
            assert!(differing <= cpu.len() / 1000, "{pattern:?} at {size}: {differing}");
        }
    }
}

#[test]
fn a_pattern_is_filtered_from_afar() {
    let scene = with(&ring(Pattern::Rope), |scene| (scene.grid, scene.profile) = (256, Profile::Ridge));
    for size in [40, 120] {
        let aliased = with(&scene, |scene| scene.antialias = false);
        let truth = render(&aliased, size, 64);
        let [filtered, unfiltered] =
            [&scene, &aliased].map(|scene| rms_difference(&render(scene, size, 1), &truth));
        assert!(filtered < 0.8 * unfiltered, "{size}: {filtered} against {unfiltered}");
    }
}

#[test]
fn a_v_carving_runs_to_the_spine_at_the_cutters_angle() {
    let scene = with(&scene_of(100.0, &[], &[path("M10 20H90V70H10Z"), path("M10 80H90V83H10Z")]), |scene| {
        scene.shaping.v_carve_degrees = Some(90.0)
    });
    let engraving = Engraving::new(scene.clone()).unwrap();
    for (degrees, depth, fills) in
        [(90.0, None, Fills::Outline), (60.0, None, Fills::Raise), (120.0, Some(4.0), Fills::Sink)]
    {
        let scene = with(&scene, |scene| {
            (scene.shaping.v_carve_degrees, scene.depth, scene.fills) =
                (Some(degrees), depth.map(Length::px), fills)
        });
        assert!(engraving.serves(&scene));
        let (changed, sign) =
            (engraving.updated(scene).unwrap(), if fills == Fills::Raise { 1.0 } else { -1.0 });
        let sampler = changed.sampler();
        for Point { x, y } in points(3, 3000) {
            let inside =
                (x - 10.0).min(90.0 - x).min((y - 20.0).min(70.0 - y).max((y - 80.0).min(83.0 - y))).max(0.0);
            let truth =
                sign * (inside / (0.5 * f64::to_radians(degrees)).tan()).min(depth.unwrap_or(f64::INFINITY));
            assert!((sampler.at(Point::new(x, y)).height_px - truth).abs() < 0.01, "{degrees} at {x}, {y}");
        }
    }
}

#[test]
fn widths_come_from_the_drawing_and_survive_an_export() {
    let folder = tempfile::tempdir().unwrap();
    let svg = "<svg xmlns='http://www.w3.org/2000/svg' width='100' height='100' stroke='red' fill='none'>\
        <path d='M5 10H45' stroke-width='4' transform='scale(2)'/><path d='M10 20H90'/>\
        <path id='a' d='M10 60H50H90' stroke-width='10' data-width-shares='0.2 1 0.6'/></svg>";
    std::fs::write(folder.path().join("a.svg"), svg).unwrap();
    succeed(folder.path(), "export a.svg --stroke-widths -o b.svg");
    let [first, second] = ["a.svg", "b.svg"].map(|name| {
        let mut scene = Scene::new(Source::File(folder.path().join(name)));
        (scene.depth, scene.shaping.stroke_widths) = (Some(Length::px(1.0)), true);
        let engraving = Engraving::new(scene.clone()).unwrap();
        for (point, radius) in [((50.0, 20.0), 4.0), ((30.0, 60.0), 3.0), ((70.0, 60.0), 4.0)] {
            assert!(
                (engraving.sampler().at(point.into()).height_px + radius).abs() < 0.01,
                "{name} {point:?}"
            );
        }
        bake(&scene, BakedMap::Height, PAGE, 64, &Device::Gpu(GPU.clone()))
    });
    assert!(largest_difference(&first, &second) < 2e-3);
}

#[test]
fn an_automatic_width_leaves_a_third_of_the_gap_flat() {
    let folder = tempfile::tempdir().unwrap();
    let lines: String = (0..200).map(|line| format!("M{} 0v600", 3 * line)).collect();
    let svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='600' height='600'><path stroke='red' d='{lines}'/></svg>"
    );
    std::fs::write(folder.path().join("a.svg"), svg).unwrap();
    let info = |flags: &str| {
        serde_json::from_str::<serde_json::Value>(&succeed(
            folder.path(),
            &format!("info {flags} --json --grid 64"),
        ))
        .unwrap()
    };
    let (auto, plain) = (info("a.svg --width auto"), info("a.svg"));
    assert_eq!((auto["width"].as_f64(), auto["warnings"][0].as_str()), (Some(1.0), None));
    assert!(plain["width"] == 6.0 && plain["warnings"][0].as_str().unwrap().contains("--width auto"));
    assert_eq!(
        info("--example panel-lines --width auto --grid 32")["width"].as_f64().map(|px| px <= 5.12),
        Some(true)
    );
}
