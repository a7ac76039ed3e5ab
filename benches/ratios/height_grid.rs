//! The yardstick for plates: heights on a grid, triangulated by greedy insertion.

use std::collections::HashSet;

use glam::{I64Vec2, UVec2};
use graver::export::{Bake, BakedMap, Device};
use graver::scene::Engraving;
use rayon::prelude::*;
use spade::{DelaunayTriangulation, Point2, Triangulation};

const SIDE: u32 = 2048;
/// Each round refines the triangles whose error is above this share of the last round's threshold.
const THRESHOLD_DECAY: f32 = 0.7;

/// Heights in millimetres at whole-numbered points.
struct Heights {
    size: UVec2,
    values: Vec<f32>,
}

type Surface = DelaunayTriangulation<Point2<f64>>;

/// How many triangles the top of a 100 mm plate takes. Half of the deviation is left for levelling flat ground.
pub fn plate(engraving: &Engraving, device: &Device, deviation_mm: f32) -> usize {
    let image =
        Bake::new(BakedMap::Height, engraving.page().to_rect(), SIDE).to_image(engraving, device).unwrap();
    let range_mm = (100.0 * engraving.height_range_px() / engraving.page().max_side()) as f32;
    let values = image.pixels().map(|pixel| (2.0 * pixel[0] - 1.0) * range_mm).collect();
    triangulate(&Heights { size: image.dimensions().into(), values }, 0.5 * deviation_mm).num_inner_faces()
}

fn whole(point: Point2<f64>) -> I64Vec2 {
    I64Vec2::new(point.x as i64, point.y as i64)
}

impl Heights {
    fn at(&self, point: I64Vec2) -> f32 {
        self.values[point.y as usize * self.size.x as usize + point.x as usize]
    }

    /// The point under an anticlockwise triangle that lies farthest from its plane, and how far.
    fn worst_under(&self, corners: [I64Vec2; 3]) -> (I64Vec2, f32) {
        let [a, b, c] = corners;
        let (low, high) = (a.min(b).min(c), a.max(b).max(c));
        let sides = [(b, c), (c, a), (a, b)];
        let shares = corners.map(|corner| f64::from(self.at(corner)) / (b - a).perp_dot(c - a) as f64);
        let mut worst = (a, 0.0);
        for y in low.y..=high.y {
            // Each corner's weight is `start - fall * x`, and none is negative inside.
            let weights =
                sides.map(|(from, to)| ((to - from).perp_dot(I64Vec2::new(0, y) - from), to.y - from.y));
            let (mut left, mut right) = (low.x, high.x);
            for (start, fall) in weights {
                match fall.signum() {
                    1 => right = right.min(start.div_euclid(fall)),
                    -1 => left = left.max(-start.div_euclid(-fall)),
                    _ => {}
                }
            }
            for x in left..=right {
                let plane: f64 = (0..3).map(|k| shares[k] * (weights[k].0 - weights[k].1 * x) as f64).sum();
                let error = (plane as f32 - self.at(I64Vec2::new(x, y))).abs();
                if error > worst.1 {
                    worst = (I64Vec2::new(x, y), error);
                }
            }
        }
        worst
    }
}

/// Greedy insertion (Garland and Heckbert 1995). It goes in rounds under a falling threshold rather than
/// a point at a time, so that triangles are measured in parallel.
fn triangulate(heights: &Heights, deviation_mm: f32) -> Surface {
    let mut surface = Surface::new();
    let insert = |surface: &mut Surface, point: I64Vec2| {
        // It refuses only coordinates that are not finite or are huge.
        let _ = surface.insert(Point2::new(point.x as f64, point.y as f64));
    };
    for corner in [I64Vec2::ZERO, I64Vec2::X, I64Vec2::ONE, I64Vec2::Y] {
        insert(&mut surface, corner * (heights.size.as_i64vec2() - 1));
    }
    let mut threshold_mm = heights.values.iter().fold(0.0, |most, height| height.abs().max(most));
    // For each face: the corners that it had when it was measured, and its worst point.
    let mut measured: Vec<([I64Vec2; 3], (I64Vec2, f32))> = Vec::new();
    loop {
        let faces: Vec<[I64Vec2; 3]> =
            surface.inner_faces().map(|face| face.positions().map(whole)).collect();
        measured.resize(faces.len(), Default::default());
        measured
            .par_iter_mut()
            .zip(faces)
            .filter(|(known, corners)| known.0 != *corners)
            .for_each(|(known, corners)| *known = (corners, heights.worst_under(corners)));
        let mut faults: Vec<_> =
            measured.iter().filter(|(_, (_, error_mm))| *error_mm > threshold_mm).collect();
        if faults.is_empty() {
            if threshold_mm <= deviation_mm {
                return surface;
            }
            threshold_mm = (THRESHOLD_DECAY * threshold_mm).max(deviation_mm);
        }
        faults.sort_by(|one, other| other.1.1.total_cmp(&one.1.1));
        // One point often brings the faces around it within the threshold too, so those wait for the next round.
        let mut disturbed = HashSet::new();
        let mut points: Vec<I64Vec2> = faults
            .into_iter()
            .filter(|(corners, _)| {
                let is_free = corners.iter().filter(|corner| disturbed.contains(*corner)).count() < 2;
                disturbed.extend(corners.iter().copied().filter(|_| is_free));
                is_free
            })
            .map(|(_, (point, _))| *point)
            .collect();
        // Each insertion walks from the one before.
        points.sort_by_key(|point| (point.y / 32, if point.y / 32 % 2 == 0 { point.x } else { -point.x }));
        points.into_iter().for_each(|point| insert(&mut surface, point));
    }
}
