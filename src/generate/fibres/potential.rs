//! The first-order and pair potentials of an interaction table.

use super::Interaction;
use super::fibre::Fibre;
use super::overlap::{between_two, within_one};

/// One range of angles. Its step function of distance is stored as a sum of discs, since rings with equal
/// rates then cost one integral.
struct Column {
    min_cosine: f64,
    /// Each disc's radius, and the logarithm of the rate within it over the rate just outside.
    discs: Vec<(f64, f64)>,
}

/// Parilov 2009, equation 3.59, with c1 = c2 and the weight W of equation 3.70.
///
/// W is averaged over each fibre and taken out of the integrals. That is exact in a uniform field.
#[derive(Default)]
pub(super) struct Potential {
    columns: Vec<Column>,
    /// Fibres further apart do not interact.
    pub reach: f64,
    /// Whether any rate is above 1.
    pub attracts: bool,
}

impl Potential {
    pub fn new(table: &Interaction, c2: f64) -> Self {
        let column = |(index, degrees): (usize, &f64)| {
            let theta = |ring: usize| table.rates.get(ring).map_or(0.0, |row| c2 * row[index].ln());
            let discs = table.radii.iter().enumerate().map(|(ring, &r)| (r, theta(ring) - theta(ring + 1)));
            Column {
                min_cosine: degrees.to_radians().cos(),
                discs: discs.filter(|&(_, step)| step != 0.0).collect(),
            }
        };
        Self {
            columns: table.angles_degrees.iter().enumerate().map(column).collect(),
            reach: table.reach(),
            attracts: table.rates.iter().flatten().any(|&rate| rate > 1.0),
        }
    }

    fn discs(&self, cosine: f64) -> &[(f64, f64)] {
        // A right angle belongs to the last column.
        let column = self.columns.iter().find(|column| cosine > column.min_cosine).or(self.columns.last());
        column.map_or(&[], |column| &column.discs)
    }

    /// h1 of equation 3.34: a fibre's interaction with itself.
    pub fn first_order(&self, fibre: &Fibre) -> f64 {
        let terms = self.discs(1.0).iter().map(|&(radius, step)| step * within_one(fibre.length, radius));
        2.0 * fibre.pair_weight * terms.sum::<f64>()
    }

    /// h2 of equation 3.57.
    pub fn pair(&self, one: &Fibre, other: &Fibre) -> f64 {
        let mut sum = 0.0;
        for &(radius, step) in self.discs(one.direction.dot(other.direction).abs()) {
            if one.may_reach(other, radius) && other.may_reach(one, radius) {
                sum += step * between_two(one, other, radius);
            }
        }
        (one.pair_weight + other.pair_weight) * sum
    }
}
