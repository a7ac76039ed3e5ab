//! Baked normals against f64 brute force, at three zooms, on seeded random networks.

use glam::{DVec2, DVec3};
use graver::Method;
use graver::curves::Segment;
use graver::export::{Bake, BakedMap, Device};
use graver::kurbo::{BezPath, Circle, ParamCurve, Point, Rect, Shape, Vec2};
use graver::scene::{Engraving, Length, Scene};

use crate::drawings::scene_of;
use crate::support::{degrees_between, devices, normal_of, samples, with};

/// A texel is a px.
const SIDE: f64 = 64.0;
const WIDTH: f64 = 4.0;
const SIZE: usize = 96;
/// A pixel may match the true normal anywhere this close, so that one on a crease can take either side.
const SLACK: f64 = 0.004;

/// Zigzags, stars, loops, near-parallel pairs, dots and small rings.
fn random_scene(seed: u64) -> Scene {
    let mut random = fastrand::Rng::with_seed(seed);
    let mut point = || Point::new(4.0 + 56.0 * random.f64(), 4.0 + 56.0 * random.f64());
    let (hub, ring, from, to) = (point(), point(), point(), point());
    let mut path = BezPath::new();
    path.move_to(point());
    (0..3).for_each(|_| path.line_to(point()));
    path.curve_to(point(), point(), point());
    for _ in 0..5 {
        path.move_to(hub);
        path.quad_to(point(), point());
    }
    for gap in [0.0, 0.3] {
        path.move_to(from + Vec2::new(0.0, gap));
        path.line_to(to + Vec2::new(gap, 0.0));
    }
    let rings = [0.3, 9.0].map(|radius| Circle::new(ring, radius).to_path(1e-4));
    groove(scene_of(SIDE, &[&[path], &rings[..]].concat(), &[]))
}

fn groove(scene: Scene) -> Scene {
    let width = Length::px(WIDTH);
    with(&scene, |scene| {
        (scene.grid, scene.width, scene.depth, scene.antialias) = (SIDE as u32, width, Some(width), false)
    })
}

fn true_normal(segments: &[(Segment, Rect)], at: DVec2) -> DVec3 {
    let point = Point::new(at.x, at.y);
    let offsets = segments
        .iter()
        .filter(|(_, near)| near.contains(point))
        .map(|(segment, _)| point - segment.nearest(point));
    let nearest =
        offsets.min_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).filter(|offset| offset.hypot() < WIDTH);
    normal_of(nearest.map_or(DVec2::ZERO, |offset| DVec2::new(offset.x, offset.y).normalize_or_zero()))
}

/// In degrees, apart from the percentage.
#[derive(Debug)]
struct Errors {
    mean: f64,
    p99: f64,
    percent_past_5: f64,
    /// The largest step between neighbouring pixels where the truth is smooth, bar one in a thousand.
    seam: f64,
}

impl Errors {
    fn meet_hybrid_limits(&self) -> bool {
        self.mean <= 0.3 && self.p99 <= 1.5 && self.percent_past_5 <= 0.1 && self.seam <= 0.5
    }
}

fn measure(scene: &Scene, device: &Device, zoom: f64, seed: u64) -> Errors {
    let (engraving, mut random) = (Engraving::new(scene.clone()).unwrap(), fastrand::Rng::with_seed(seed));
    let strokes = engraving.network().strokes();
    let segments: Vec<_> = strokes
        .iter()
        .map(|&segment| (segment, segment.to_quad().bounding_box().inflate(WIDTH, WIDTH)))
        .collect();
    let (mut errors, mut steps) = (Vec::new(), vec![0.0]);
    for window in 0..if zoom == 1.0 { 1 } else { 4 } {
        // The drawing's first segments are lines, whose ends are corners.
        let along = if window % 2 == 0 {
            strokes[window].to_quad().p0
        } else {
            strokes[random.usize(..strokes.len())].to_quad().eval(0.4)
        };
        let centre =
            if zoom == 1.0 { Point::new(0.5 * SIDE, 0.5 * SIDE) } else { along + Vec2::new(0.013, 0.027) };
        let region = Rect::from_center_size(centre, (SIDE / zoom, SIDE / zoom));
        let image = Bake::new(BakedMap::Normal, region, SIZE as u32).to_image(&engraving, device).unwrap();
        let pixels: Vec<_> =
            samples(&image, region).map(|(at, stored)| (at, stored, true_normal(&segments, at))).collect();
        for (index, &(at, stored, truth)) in pixels.iter().enumerate() {
            let error = degrees_between(stored, truth);
            let nearby =
                |turn: u32| true_normal(&segments, at + SLACK * DVec2::from_angle(0.785 * f64::from(turn)));
            if truth.z < 0.999 || error > 0.5 {
                errors.push(
                    (0..if error > 0.25 { 8 } else { 0 })
                        .map(|turn| degrees_between(stored, nearby(turn)))
                        .fold(error, f64::min),
                );
            }
            for &(_, other_stored, other_truth) in
                [1, SIZE].iter().filter_map(|step| pixels.get(index + step))
            {
                if zoom >= 64.0
                    && truth.angle_between(other_truth).to_degrees() < 0.1
                    && error.max(degrees_between(other_stored, other_truth)) < 3.0
                {
                    steps.push(degrees_between(stored, 2.0 * other_stored - 1.0));
                }
            }
        }
    }
    errors.sort_by(f64::total_cmp);
    steps.sort_by(f64::total_cmp);
    Errors {
        mean: errors.iter().sum::<f64>() / errors.len() as f64,
        p99: errors[errors.len() * 99 / 100],
        percent_past_5: 100.0 * errors.iter().filter(|&&error| error > 5.0).count() as f64
            / errors.len() as f64,
        seam: steps[steps.len() * 999 / 1000],
    }
}

#[test]
fn hybrid_and_exact_meet_the_limits_at_every_zoom() {
    for (seed, method) in [(1, Method::Hybrid), (2, Method::Hybrid), (3, Method::Hybrid), (4, Method::Exact)]
    {
        let scene = with(&random_scene(seed), |scene| scene.method = method);
        for (device, zoom) in
            devices().iter().flat_map(|device| [1.0, 16.0, 256.0].map(|zoom| (device, zoom)))
        {
            let errors = measure(&scene, device, zoom, seed);
            assert!(errors.meet_hybrid_limits(), "seed {seed}, {method} at {zoom}x: {errors:?}");
        }
    }
}

#[test]
fn the_same_measure_fails_the_methods_that_blur_or_snap() {
    for method in [Method::Classic, Method::NormalMap] {
        let errors = measure(&with(&random_scene(1), |scene| scene.method = method), &Device::Cpu, 256.0, 1);
        assert!(errors.percent_past_5 > 5.0, "{method}: {errors:?}");
    }
}

#[test]
fn classic_is_within_a_degree_on_a_smooth_curve() {
    let ring = groove(scene_of(SIDE, &[Circle::new((32.2, 31.6), 24.0).to_path(1e-5)], &[]));
    for (device, zoom) in devices().iter().flat_map(|device| [1.0, 16.0, 256.0].map(|zoom| (device, zoom))) {
        let errors = measure(&with(&ring, |scene| scene.method = Method::Classic), device, zoom, 0);
        assert!(errors.mean <= 1.0 && errors.percent_past_5 <= 1.0, "{zoom}x: {errors:?}");
    }
}

#[test]
fn a_crease_is_straight_and_in_its_place_at_twenty_thousand_times() {
    let scene = with(&scene_of(4096.0, &[crate::support::path("M3000 4000L4000 3500")], &[]), |scene| {
        scene.antialias = false
    });
    let region = Rect::from_center_size((3900.0, 3550.0), (0.2, 0.2));
    for (device, method) in
        devices().iter().flat_map(|device| [Method::Hybrid, Method::Exact].map(|method| (device, method)))
    {
        let image = crate::support::bake(
            &with(&scene, |scene| scene.method = method),
            BakedMap::Normal,
            region,
            400,
            device,
        );
        for (at, stored) in samples(&image, region) {
            let across_pixels =
                (at - DVec2::new(3900.0, 3550.0)).dot(DVec2::new(1.0, 2.0).normalize()) / 0.0005;
            assert!(
                across_pixels.abs() < 1.0 || (stored.x < 0.5) == (across_pixels > 0.0),
                "{method}: {across_pixels} px off"
            );
        }
    }
}
