//! Lines on a surface from sums of outer products in space, which need no consistent signs and no solver.

use glam::{DMat3, DVec2, DVec3, UVec3};

use crate::mesh::{Mesh, area_of};

/// A grid has no more cells than this along a side.
const MAX_CELLS: f64 = 64.0;

pub(super) fn outer(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}

/// Along the surface, a symmetric tensor's major axis as the square of a complex number. It is as long as the two
/// eigenvalues there differ, and counts from the first of the normal's orthonormal pair.
pub(super) fn major_axis(tensor: DMat3, normal: DVec3) -> DVec2 {
    let (x, y) = normal.any_orthonormal_pair();
    DVec2::new(x.dot(tensor * x) - y.dot(tensor * y), 2.0 * x.dot(tensor * y))
}

/// A unit vector across `normal` whose complex number, to this `exponent`, points along `power`.
pub(super) fn root(power: DVec2, exponent: f64, normal: DVec3) -> DVec3 {
    let ((x, y), (sine, cosine)) = (normal.any_orthonormal_pair(), (power.to_angle() / exponent).sin_cos());
    cosine * x + sine * y
}

/// The mean outer product of a mesh's normals around each point. Along the surface it is largest in the
/// direction of the greatest curvature. It takes no derivatives, so slivers and noise do not upset it.
pub(super) struct NormalTensors {
    cell: f64,
    side: u32,
    sums: Vec<DMat3>,
}

impl NormalTensors {
    pub fn new(mesh: &Mesh, smoothing: f64) -> Self {
        let cell = smoothing.max(2.0 / MAX_CELLS);
        let side = (2.0 / cell) as u32 + 5;
        let mut grid = Self { cell, side, sums: vec![DMat3::ZERO; side.pow(3) as usize] };
        for triangle in 0..mesh.triangle_count() {
            let corners @ [a, b, c] = mesh.positions(triangle);
            let tensor = outer(mesh.facing(triangle)) * area_of(corners);
            for (index, weight) in grid.taps((a + b + c) / 3.0) {
                grid.sums[index] += tensor * weight;
            }
        }
        grid
    }

    /// Its trace is 1, or 0 far from the mesh.
    pub fn at(&self, point: DVec3) -> DMat3 {
        let sum: DMat3 = self.taps(point).map(|(index, weight)| self.sums[index] * weight).sum();
        sum / (sum.x_axis.x + sum.y_axis.y + sum.z_axis.z).max(1e-300)
    }

    /// Those of a quadratic B-spline.
    fn taps(&self, point: DVec3) -> impl Iterator<Item = (usize, f64)> + use<> {
        let at = (point.clamp(DVec3::NEG_ONE, DVec3::ONE) + 1.0) / self.cell;
        let (first, t, side) = (at.as_uvec3(), at.fract(), self.side);
        let weights = [0.5 * (1.0 - t) * (1.0 - t), 0.5 + t * (1.0 - t), 0.5 * t * t];
        (0..27).map(move |tap| {
            let [x, y, z] = [tap % 3, tap / 3 % 3, tap / 9];
            let cell = first + UVec3::new(x, y, z);
            let weight = weights[x as usize].x * weights[y as usize].y * weights[z as usize].z;
            (((cell.z * side + cell.y) * side + cell.x) as usize, weight)
        })
    }
}
