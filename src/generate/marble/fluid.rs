//! Stam's stable fluid (1999) on a page that wraps around, as vorticity and a stream function.
//!
//! Each step adds forces, advects and diffuses, as in Bryborn et al. (2001, 6.2.1), whose viscosity has the wrong
//! sign. Their projection becomes the solve for the stream function. Its curl has no divergence anywhere, between
//! the nodes too, so closed curves keep their areas.

use glam::DVec2;
use kurbo::{Point, Size, Vec2};

use crate::base::cholesky::Cholesky;
use crate::curves::grid::{Grid, floor};

/// A stream function, as the coefficients of a cubic B-spline.
#[derive(Clone)]
pub(super) struct Flow {
    stream: Grid<f32>,
    cell: Vec2,
}

impl Flow {
    /// In px a step.
    pub fn velocity(&self, point: Point) -> Vec2 {
        let basis = |at: f64| {
            let (first, t) = (floor(at), (at - floor(at) as f64) as f32);
            let s = 1.0 - t;
            let values = glam::Vec4::new(
                s * s * s,
                4.0 + t * t * (3.0 * t - 6.0),
                4.0 + s * s * (3.0 * s - 6.0),
                t * t * t,
            ) / 6.0;
            (
                first - 1,
                values,
                0.5 * glam::Vec4::new(-s * s, t * (3.0 * t - 4.0), s * (4.0 - 3.0 * s), t * t),
            )
        };
        let ((left, across, across_rate), (top, down, down_rate)) =
            (basis(point.x / self.cell.x - 0.5), basis(point.y / self.cell.y - 0.5));
        let [width, height] = self.stream.size.map(|count| count as i64);
        let wrap = |at: i64, count: i64| if at < count { at } else { at - count };
        let (left, top) = (left.rem_euclid(width), top.rem_euclid(height));
        let row = |y: i64| {
            glam::Vec4::from([0, 1, 2, 3].map(|x| {
                self.stream.values[(wrap(top + y, height) * width + wrap(left + x, width)) as usize]
            }))
        };
        let rows = glam::Mat4::from_cols(row(0), row(1), row(2), row(3));
        Vec2::new(
            f64::from(across.dot(rows * down_rate)) / self.cell.y,
            -f64::from(across_rate.dot(rows * down)) / self.cell.x,
        )
    }

    /// Where a point is after a `share` of a step, by Kutta's third-order rule.
    pub fn carry(&self, point: Point, share: f64) -> Point {
        let first = share * self.velocity(point);
        let second = share * self.velocity(point + 0.5 * first);
        let third = share * self.velocity(point - first + 2.0 * second);
        point + (first + 4.0 * second + third) / 6.0
    }
}

pub(super) struct Fluid {
    pub vorticity: Grid<f32>,
    pub flow: Flow,
    diffusion: Cholesky,
    poisson: Cholesky,
}

impl Fluid {
    /// At rest. The `viscosity` is in square px a step.
    pub fn new(page: Size, size: [usize; 2], viscosity: f64) -> Self {
        let vorticity = Grid::new(page, true, size, vec![0.0; size[0] * size[1]]);
        let cell = Vec2::new(page.width / size[0] as f64, page.height / size[1] as f64);
        // `own` times the identity, less `spread` times the Laplacian.
        let factorise = |own: f64, spread: f64| {
            let row = |index: usize| {
                let ([_, right, _, below], [x, y]) =
                    (vorticity.neighbours(index), [cell.x, cell.y].map(|side| spread / (side * side)));
                [(index, own + 2.0 * (x + y)), (right, -x), (below, -y)]
                    .map(|(other, value)| (index as u32, other as u32, value))
            };
            let count = vorticity.values.len();
            Cholesky::new(count, &Vec::from_iter((0..count).flat_map(row))).expect("the diagonal dominates")
        };
        // A trace of the identity fixes the stream function's free constant.
        let (diffusion, poisson) =
            rayon::join(|| factorise(1.0, viscosity), || factorise(1e-4 / page.area(), 1.0));
        Self { flow: Flow { stream: vorticity.clone(), cell }, vorticity, diffusion, poisson }
    }

    /// Adds a push that falls off as a Gaussian of this `radius` about a point.
    pub fn push(&mut self, centre: Point, velocity: Vec2, radius: f64) {
        let ([left, top], [right, bottom]) = (
            self.vorticity.cell(centre - (3.0 * radius, 3.0 * radius)),
            self.vorticity.cell(centre + (3.0 * radius, 3.0 * radius)),
        );
        for [x, y] in (top..=bottom).flat_map(|y| (left..=right).map(move |x| [x, y])) {
            let offset =
                Point::new((x as f64 + 0.5) * self.flow.cell.x, (y as f64 + 0.5) * self.flow.cell.y) - centre;
            let (index, falloff) =
                (self.vorticity.index([x, y]), (-offset.hypot2() / (radius * radius)).exp());
            self.vorticity.values[index] +=
                (2.0 * velocity.cross(offset) * falloff / (radius * radius)) as f32;
        }
    }

    /// Keeps a share of the motion, as the bottom of a shallow tray does.
    pub fn step(&mut self, kept: f64) {
        let (grid, count) = (&self.vorticity, self.vorticity.values.len());
        let carried = Vec::from_iter(
            (0..count).map(|index| kept * f64::from(grid.at(self.flow.carry(grid.centre(index), -1.0)))),
        );
        let mean = carried.iter().sum::<f64>() / count as f64;
        let vorticity =
            self.diffusion.solve(&Vec::from_iter(carried.iter().map(|value| DVec2::X * (value - mean))));
        self.flow.stream.values = self.poisson.solve(&vorticity).iter().map(|value| value.x as f32).collect();
        self.vorticity.values = vorticity.iter().map(|value| value.x as f32).collect();
    }
}

#[cfg(test)]
mod tests {
    use std::f64::consts::TAU;

    use super::*;

    #[test]
    fn a_fourier_mode_decays_as_in_closed_form() {
        let (wave, viscosity, steps) = (TAU * Vec2::new(2.0 / 300.0, 1.0 / 200.0), 6.0, 40);
        let mut fluid = Fluid::new(Size::new(300.0, 200.0), [96, 64], viscosity);
        let phase = |point: Point| wave.dot(point.to_vec2());
        fluid.vorticity.values =
            (0..96 * 64).map(|index| 1e-4 * phase(fluid.vorticity.centre(index)).cos() as f32).collect();
        (0..steps).for_each(|_| fluid.step(1.0));
        let speed = 1e-4 * (-viscosity * wave.hypot2() * f64::from(steps)).exp() / wave.hypot();
        for point in [Point::new(17.0, 31.0), Point::new(140.0, 166.0), Point::new(-40.0, 203.0)] {
            let expected = speed * phase(point).sin() * wave.normalize().turn_90();
            assert!((fluid.flow.velocity(point) - expected).hypot() < 0.02 * speed, "{point}");
        }
    }
}
