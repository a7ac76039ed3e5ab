//! Where the snakes start. Parilov 2009, section 1.3.3, puts their middles on a first guess at the lines.

use glam::Vec2;
use rayon::prelude::*;

use super::ridges::Ridges;
use super::snake::Snake;

/// Noise often passes this, but its snakes merge with few others and are dropped later.
const MIN_SIGNIFICANCE: f32 = 1.7;
/// A square of this side gives at most one snake.
const CELL_PX: usize = 3;
/// Half of a snake's length is `HALF_LENGTH_PX + HALF_LENGTH_SIGMAS * sigma`.
const HALF_LENGTH_PX: f32 = 4.0;
const HALF_LENGTH_SIGMAS: f32 = 1.5;
/// Above this scale the snakes are longer and seeded more sparsely, so that their overlap stays the same.
const THINNING_SIGMA_PX: f32 = 4.0;

pub(super) fn seed(ridges: &Ridges) -> Vec<Snake> {
    let significance = &ridges.field.significance;
    let seed_row = |row: usize| {
        let mut random = fastrand::Rng::with_seed(row as u64);
        let mut best = vec![(0.0, Vec2::ZERO); significance.width.div_ceil(CELL_PX)];
        for y in row * CELL_PX..significance.height.min((row + 1) * CELL_PX) {
            for (x, &value) in significance.row(y as isize).iter().enumerate() {
                if value > MIN_SIGNIFICANCE && value > best[x / CELL_PX].0 {
                    let at = Vec2::new(x as f32, y as f32) + 0.5;
                    if is_on_crest(ridges, at) {
                        best[x / CELL_PX] = (value, at);
                    }
                }
            }
        }
        let snake = |(value, at): (f32, Vec2)| {
            let sigma_px = ridges.sigma_px(at);
            (value > 0.0 && random.f32() * sigma_px < THINNING_SIGMA_PX).then(|| {
                Snake::straight(at, ridges.direction(at), HALF_LENGTH_PX + HALF_LENGTH_SIGMAS * sigma_px)
            })
        };
        best.into_iter().filter_map(snake).collect::<Vec<Snake>>()
    };
    let rows: Vec<Vec<Snake>> =
        (0..significance.height.div_ceil(CELL_PX)).into_par_iter().map(seed_row).collect();
    rows.into_iter().flatten().collect()
}

fn is_on_crest(ridges: &Ridges, at: Vec2) -> bool {
    let (height, normal, sigma_px) = (&ridges.field.height, ridges.direction(at).perp(), ridges.sigma_px(at));
    let here = height.sample(at);
    [1.0, -1.0, sigma_px, -sigma_px].into_iter().all(|offset| height.sample(at + offset * normal) <= here)
}
