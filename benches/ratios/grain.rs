//! Fast line integral convolution, against the direct method and against itself at other lengths.

use graver::Progress;
use graver::generate::field::Field;
use graver::generate::grain::{Kernel, Recipe, to_image};
use graver::kurbo::{Point, Size, Vec2};
use rayon::prelude::*;

use super::encoding::timed;
use super::{Target, Timed, medians, print_row};

const SIDE: usize = 1024;
const FIELD: &str = "circular";

/// All of `graver grain` but the file: noise, convolution, contrast and quantising.
fn fast(kernel: Kernel, length: f64) -> Timed<'static> {
    let mut recipe = Recipe::default();
    (recipe.field, recipe.size) = (FIELD.parse().unwrap(), [SIDE as u32; 2]);
    (recipe.kernel, recipe.length) = (kernel, length);
    timed(move || to_image(&recipe, 0, &Progress::default()).unwrap())
}

/// Cabral and Leedom 1993 with a box: a line of its own for each pixel. It has the fast method's
/// economies: a Runge-Kutta step every four pixels, Hermite's cubic between, and a sample a pixel.
fn direct(field: &Field, noise: &[f32], length: usize) -> Vec<f32> {
    let texture = |point: Point| {
        let (x, y) = (point.x + SIDE as f64 - 0.5, point.y + SIDE as f64 - 0.5);
        let (column, row) = (x as i32, y as i32);
        let (right, down) = ((x - f64::from(column)) as f32, (y - f64::from(row)) as f32);
        let at = |x: i32, y: i32| noise[(row + y) as usize % SIDE * SIDE + (column + x) as usize % SIDE];
        let blend = |y: i32| at(0, y) + right * (at(1, y) - at(0, y));
        blend(0) + down * (blend(1) - blend(0))
    };
    let flow = |point: Point| field.direction(point).unwrap_or(Vec2::ZERO);
    let pixel = |index: usize| {
        let centre = Point::new((index % SIDE) as f64 + 0.5, (index / SIDE) as f64 + 0.5);
        let (mut sum, start) = (texture(centre), flow(centre));
        for stride in [-4.0, 4.0] {
            let (mut point, mut first) = (centre, start);
            for done in (0..length / 2).step_by(4) {
                let second = flow(point + 0.5 * stride * first);
                let third = flow(point + 0.5 * stride * second);
                let chord = stride / 6.0 * (first + 2.0 * (second + third) + flow(point + stride * third));
                let last = flow(point + chord);
                for t in [0.25, 0.5, 0.75, 1.0].into_iter().take(length / 2 - done) {
                    let bend = t * (1.0 - t) * stride * ((1.0 - t) * first - t * last);
                    sum += texture(point + t * t * (3.0 - 2.0 * t) * chord + bend);
                }
                (point, first) = (point + chord, last);
            }
        }
        sum / (length + 1) as f32
    };
    (0..SIDE * SIDE).into_par_iter().map(pixel).collect()
}

pub fn targets() {
    let field = Field::new(&FIELD.parse().unwrap(), Size::new(SIDE as f64, SIDE as f64), false).unwrap();
    let mut random = fastrand::Rng::with_seed(0);
    let noise: Vec<f32> = (0..SIDE * SIDE).map(|_| random.f32()).collect();
    let times = medians(5, vec![fast(Kernel::Box, 60.0), timed(|| direct(&field, &noise, 60))]);
    let case = format!("box of 60 pixels, {SIDE} x {SIDE}");
    print_row("fast LIC, against direct LIC", &case, [times[0], times[1]], "ms", Target::FasterBy(10.0));
    for &kernel in Kernel::ALL {
        let times = medians(5, vec![fast(kernel, 200.0), fast(kernel, 20.0)]);
        print_row(
            "fast LIC, length 200 against 20",
            kernel.name(),
            [times[0], times[1]],
            "ms",
            Target::AtMost(2.0),
        );
    }
}
