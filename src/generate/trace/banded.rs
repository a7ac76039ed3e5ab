//! The pentadiagonal solver for a snake's implicit step, in linear time.

use glam::{DVec2, Vec2};

/// A symmetric pentadiagonal matrix: each row's diagonal entry and the two to its right.
pub(super) struct Banded(Vec<[f64; 3]>);

impl Banded {
    /// Parilov 2009, equation 1.8: A + gamma I, with a gamma and a beta for each node. A is built from
    /// the energy alpha |s'|^2 + beta |s''|^2, which leaves the ends free and gives the membrane term
    /// the minus sign that equation 1.3 lacks.
    pub fn of_snake(gammas: &[f32], alpha: f32, betas: &[f32]) -> Self {
        let mut rows: Vec<[f64; 3]> = gammas.iter().map(|&gamma| [gamma.into(), 0.0, 0.0]).collect();
        let mut add_square = |first: usize, stencil: &[f64], weight: f32| {
            for (row, one) in stencil.iter().enumerate() {
                for (band, other) in stencil[row..].iter().enumerate() {
                    rows[first + row][band] += f64::from(weight) * one * other;
                }
            }
        };
        (1..gammas.len()).for_each(|node| add_square(node - 1, &[-1.0, 1.0], alpha));
        (2..gammas.len()).for_each(|node| add_square(node - 2, &[1.0, -2.0, 1.0], betas[node - 1]));
        Self(rows)
    }

    /// Gaussian elimination within the band. The matrix is positive definite, so it needs no pivoting.
    pub fn solve(self, mut sides: Vec<DVec2>) -> Vec<Vec2> {
        let (mut rows, count) = (self.0, sides.len());
        for at in 0..count {
            let (pivot, side) = (rows[at], sides[at]);
            for below in 1..3.min(count - at) {
                let factor = pivot[below] / pivot[0];
                (below..3).for_each(|band| rows[at + below][band - below] -= factor * pivot[band]);
                sides[at + below] -= factor * side;
            }
        }
        for at in (0..count).rev() {
            let known: DVec2 = (1..3.min(count - at)).map(|band| rows[at][band] * sides[at + band]).sum();
            sides[at] = (sides[at] - known) / rows[at][0];
        }
        sides.into_iter().map(|side| side.as_vec2()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_solution_minimises_the_snakes_energy() {
        let mut random = fastrand::Rng::with_seed(1);
        for count in [1, 2, 3, 4, 17] {
            let mut some =
                |scale: f32| (0..count).map(|_| scale * (0.1 + random.f32())).collect::<Vec<f32>>();
            let (gammas, betas, alpha) = (some(2.0), some(30.0), 0.7);
            let targets: Vec<Vec2> = some(9.0).into_iter().zip(some(9.0)).map(Vec2::from).collect();
            let energy = |nodes: &[Vec2]| {
                let attracted = (0..count).map(|at| gammas[at] * nodes[at].distance_squared(targets[at]));
                let stretched = nodes.windows(2).map(|pair| alpha * pair[0].distance_squared(pair[1]));
                let bent = (2..count).map(|at| {
                    betas[at - 1] * (nodes[at - 2] - 2.0 * nodes[at - 1] + nodes[at]).length_squared()
                });
                attracted.chain(stretched).chain(bent).sum::<f32>()
            };
            let sides = (0..count).map(|at| (gammas[at] * targets[at]).as_dvec2()).collect();
            let best = Banded::of_snake(&gammas, alpha, &betas).solve(sides);
            for (node, nudge) in (0..count).flat_map(|node| [(node, 0.02), (node, -0.02)]) {
                let mut other = best.clone();
                other[node] += nudge;
                assert!(energy(&other) > energy(&best), "node {node} of {count}");
            }
        }
    }
}
