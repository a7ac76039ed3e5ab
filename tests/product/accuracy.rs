//! Baked normals against f64 brute force, at three zooms, on seeded random networks.

use glam::DVec2;
use graver::Method;
use graver::export::{BakedMap, Device};
use graver::kurbo::{BezPath, Circle, Point, Rect, Shape, Vec2};
use graver::scene::Scene;

use crate::drawings::scene_of;
use crate::normal_error::{Errors, groove, measure};
use crate::support::{devices, samples, with};

/// A texel is a px.
const SIDE: f64 = 64.0;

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

impl Errors {
    fn meet_hybrid_limits(&self) -> bool {
        self.mean <= 0.3 && self.p99 <= 1.5 && self.percent_past_5 <= 0.1 && self.seam <= 0.5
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
