//! One pixel's normal from its brightness under known lights: I = albedo (n . l) (Woodham 1980).
//!
//! Any three lights give a solution. The one that most of the others agree with wins, which leaves out shadows and
//! highlights, and it is then refitted to those by least squares.

use glam::{Mat3, Vec3};

use crate::{Error, Result};

/// Three lights that span less volume than this are as good as coplanar.
const MIN_VOLUME: f32 = 0.02;
const MAX_TRIPLES: usize = 80;
/// A brightness agrees with a solution within this share of the albedo, and the least step of a dark pixel.
const AGREEMENT: f32 = 0.025;
const NOISE: f32 = 0.001;

pub(super) struct Solver {
    pub lights: Vec<Vec3>,
    /// The indices of three lights, and the matrix from their brightnesses to the albedo times the normal.
    triples: Vec<([usize; 3], Mat3)>,
}

impl Solver {
    pub fn new(lights: &[[f64; 3]]) -> Result<Self> {
        let unit = |light: &[f64; 3]| {
            glam::DVec3::from(*light)
                .try_normalize()
                .filter(|light| light.z > 0.0)
                .map(|light| light.as_vec3())
        };
        let Some(lights) = lights.iter().map(unit).collect::<Option<Vec<Vec3>>>() else {
            return Err(Error::Invalid(
                "a light is not in front of the surface; give each a finite direction with Z above zero"
                    .into(),
            ));
        };
        let count = lights.len();
        let all = (0..count).flat_map(|a| (0..a).flat_map(move |b| (0..b).map(move |c| [a, b, c])));
        let matrices = all.map(|triple| {
            (triple, Mat3::from_cols(lights[triple[0]], lights[triple[1]], lights[triple[2]]).transpose())
        });
        let mut triples = Vec::from_iter(
            matrices
                .filter(|triple| triple.1.determinant().abs() > MIN_VOLUME)
                .map(|(triple, matrix)| (triple, matrix.inverse())),
        );
        if triples.is_empty() {
            return Err(Error::Invalid("the lights lie in one plane, so they cannot tell every slope; light the surface from three or more sides".into()));
        }
        fastrand::Rng::with_seed(0).shuffle(&mut triples);
        triples.truncate(MAX_TRIPLES);
        Ok(Self { lights, triples })
    }

    /// The normal, and a bit for each light that it was fitted to.
    pub fn normal(&self, brightness: &[f32]) -> (Vec3, u64) {
        let misses = |scaled: Vec3| {
            let tolerance = AGREEMENT * scaled.length() + NOISE;
            self.lights
                .iter()
                .zip(brightness)
                .map(move |(light, seen)| (seen - light.dot(scaled).max(0.0)) / tolerance)
        };
        // A light that shows nothing where it should may be shadowed. One that is merely too dim speaks against a solution.
        let cost = |scaled: Vec3| {
            let each = misses(scaled).zip(brightness).map(|(miss, &seen)| {
                miss.abs().min(if miss < 0.0 && seen > 0.05 * scaled.length() { 3.0 } else { 1.0 })
            });
            each.sum::<f32>()
        };
        let lit =
            self.triples.iter().filter(|triple| triple.0.iter().all(|&light| brightness[light] > NOISE));
        let solutions = lit
            .map(|(triple, inverse)| *inverse * Vec3::from(triple.map(|light| brightness[light])))
            .filter(|scaled| scaled.z > 0.0);
        let best = solutions
            .map(|scaled| (cost(scaled), scaled))
            .min_by(|one, other| one.0.total_cmp(&other.0))
            .map(|best| best.1);
        let agrees =
            |(light, miss): (usize, f32)| u64::from(miss.abs() < 1.0 && brightness[light] > NOISE) << light;
        let used = best.map_or(u64::MAX, |scaled| misses(scaled).enumerate().map(agrees).sum());
        let (mut matrix, mut sum) = (Mat3::IDENTITY * 1e-6, Vec3::ZERO);
        for (&light, &seen) in self
            .lights
            .iter()
            .zip(brightness)
            .enumerate()
            .filter(|(index, _)| used >> index & 1 != 0)
            .map(|entry| entry.1)
        {
            matrix += Mat3::from_cols(light * light.x, light * light.y, light * light.z);
            sum += light * seen;
        }
        ((matrix.inverse() * sum).try_normalize().filter(|normal| normal.z > 0.0).unwrap_or(Vec3::Z), used)
    }
}
