//! How far baked normals are from f64 brute force. The tests and the benchmark share this measure.

use glam::{DVec2, DVec3};
use graver::curves::Segment;
use graver::export::{Bake, BakedMap, Device};
use graver::kurbo::{ParamCurve, Point, Rect, Shape, Vec2};
use graver::scene::{Engraving, Length, Scene};

use crate::support::{degrees_between, normal_of, samples, with};

const WIDTH: f64 = 4.0;
const SIZE: usize = 96;
/// A pixel may match the true normal anywhere this close, so that one on a crease can take either side.
const SLACK: f64 = 0.004;

/// A 45 degree groove, on a grid whose texel is a px.
pub fn groove(scene: Scene) -> Scene {
    let (width, side) = (Length::px(WIDTH), Engraving::new(scene.clone()).unwrap().map().page().width);
    with(&scene, |scene| {
        (scene.grid, scene.width, scene.depth, scene.antialias) = (side as u32, width, Some(width), false)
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
pub struct Errors {
    pub mean: f64,
    pub p99: f64,
    pub percent_past_5: f64,
    /// The largest step between neighbouring pixels where the truth is smooth, bar one in a thousand.
    pub seam: f64,
}

/// The scene is from [`groove`].
pub fn measure(scene: &Scene, device: &Device, zoom: f64, seed: u64) -> Errors {
    let (engraving, mut random) = (Engraving::new(scene.clone()).unwrap(), fastrand::Rng::with_seed(seed));
    let (strokes, side) = (engraving.network().strokes(), engraving.map().page().width);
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
            if zoom == 1.0 { Point::new(0.5 * side, 0.5 * side) } else { along + Vec2::new(0.013, 0.027) };
        let region = Rect::from_center_size(centre, (side / zoom, side / zoom));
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
