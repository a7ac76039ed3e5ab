//! One straight fibre, in domain units.

use kurbo::{Point, Vec2};

/// Coordinates are multiples of 2^-36. Moving a fibre by the domain's size is then exact, so two
/// ends meet if and only if they are equal, across the seam too.
const LATTICE_PER_UNIT: f64 = (1u64 << 36) as f64;

/// Two pieces are collinear below this sine. Rounding to the lattice bends them far less.
const STRAIGHT_SINE: f64 = 1e-6;

pub(super) fn on_lattice(point: Point) -> Point {
    ((point.to_vec2() * LATTICE_PER_UNIT).round() / LATTICE_PER_UNIT).to_point()
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Fibre {
    pub ends: [Point; 2],
    /// Of unit length, from the first end to the second.
    pub direction: Vec2,
    pub length: f64,
    /// Its share of the weight W of any pair that it is in: 0.5 unless it is aligned to a field.
    pub pair_weight: f64,
}

impl Fibre {
    pub fn new(from: Point, to: Point) -> Self {
        let ends = [on_lattice(from), on_lattice(to)];
        let length = ends[0].distance(ends[1]);
        let direction = if length > 0.0 { (ends[1] - ends[0]) / length } else { Vec2::new(1.0, 0.0) };
        Self { ends, direction, length, pair_weight: 0.5 }
    }

    pub fn middle(&self) -> Point {
        self.ends[0].midpoint(self.ends[1])
    }

    pub fn at(&self, along: f64) -> Point {
        self.ends[0] + along * self.direction
    }

    pub fn moved(&self, by: Vec2) -> Self {
        Self { ends: [self.ends[0] + by, self.ends[1] + by], ..*self }
    }

    /// How far from the first end `point` projects onto the fibre's line.
    pub fn along(&self, point: Point) -> f64 {
        self.direction.dot(point - self.ends[0])
    }

    /// The signed distance of `point` from the fibre's line.
    pub fn across(&self, point: Point) -> f64 {
        self.direction.cross(point - self.ends[0])
    }

    pub fn nearest(&self, point: Point) -> Point {
        self.at(self.along(point).clamp(0.0, self.length))
    }

    pub fn distance(&self, point: Point) -> f64 {
        self.nearest(point).distance(point)
    }

    pub fn ends_at(&self, point: Point) -> bool {
        self.ends[0] == point || self.ends[1] == point
    }

    pub fn other_end(&self, end: Point) -> Point {
        self.ends[usize::from(self.ends[0] == end)]
    }

    pub fn is_parallel_to(&self, other: &Self) -> bool {
        self.direction.cross(other.direction).abs() < STRAIGHT_SINE
    }

    /// False only if all of `other` is further than `radius` away.
    pub fn may_reach(&self, other: &Self, radius: f64) -> bool {
        let [from, to] = other.ends;
        let (across, along) = ([self.across(from), self.across(to)], [self.along(from), self.along(to)]);
        // Without short circuits, since no branch here is predictable.
        ((across[0] <= radius) | (across[1] <= radius))
            & ((across[0] >= -radius) | (across[1] >= -radius))
            & ((along[0] >= -radius) | (along[1] >= -radius))
            & ((along[0] <= self.length + radius) | (along[1] <= self.length + radius))
    }

    /// How far along this fibre `other` crosses it. Fibres that share an end do not cross.
    pub fn crossing(&self, other: &Self) -> Option<f64> {
        let [from, to] = self.ends.map(|end| other.across(end));
        let crosses = from * to < 0.0
            && self.across(other.ends[0]) * self.across(other.ends[1]) < 0.0
            && !other.ends.iter().any(|&end| self.ends_at(end));
        crosses.then(|| self.length * from / (from - to))
    }
}
