//! The lines and the circle that lie nearest to some points, each in constant time from running sums.

use glam::{DMat3, DVec3};
use kurbo::{Point, Vec2};

/// A line or circle: the points where `bend * |d|^2 + normal . d + offset` is zero, with `d` measured
/// from `origin`. That value is about the distance from it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Locus {
    origin: Point,
    bend: f64,
    normal: Vec2,
    offset: f64,
}

impl Locus {
    fn line(origin: Point, normal: Vec2) -> Self {
        Self { origin, bend: 0.0, normal, offset: 0.0 }
    }

    pub fn is_line(&self) -> bool {
        self.bend == 0.0
    }

    fn value(&self, point: Point) -> f64 {
        let from_origin = point - self.origin;
        self.bend * from_origin.hypot2() + self.normal.dot(from_origin) + self.offset
    }

    fn gradient(&self, point: Point) -> Vec2 {
        2.0 * self.bend * (point - self.origin) + self.normal
    }

    /// The same curve, running so that its tangents agree with the steps between `points`.
    pub fn along(self, points: &[Point]) -> Self {
        let agreement: f64 = points.array_windows().map(|&[a, b]| self.tangent(a).dot(b - a)).sum();
        let sign = agreement.signum();
        Self { bend: sign * self.bend, normal: sign * self.normal, offset: sign * self.offset, ..self }
    }

    /// Of unit length.
    pub fn tangent(&self, point: Point) -> Vec2 {
        self.gradient(point).turn_90().normalize()
    }

    /// The tangent's turn for each px, in radians.
    pub fn curvature(&self) -> f64 {
        2.0 * self.bend
    }

    pub fn nearest(&self, point: Point) -> Point {
        let gradient = self.gradient(point);
        point - 2.0 * self.value(point) / (1.0 + gradient.hypot()) * gradient.normalize()
    }

    /// Where the two cross near `start`, by Newton's method.
    pub fn crossing(&self, other: &Self, start: Point) -> Option<Point> {
        let mut point = start;
        for _ in 0..8 {
            let (one, two) = (self.gradient(point), other.gradient(point));
            point += (self.value(point) * two - other.value(point) * one).turn_90() / one.cross(two);
        }
        (self.value(point).abs() + other.value(point).abs() < 1e-6).then_some(point)
    }
}

/// A curve, and the sum of the squared distances from it in px^2.
pub(super) type Fit = (Locus, f64);

/// Sums of (x, y, x^2 + y^2) and of their products, measured from the first point to keep them small.
#[derive(Clone, Copy)]
pub(super) struct Moments {
    origin: Point,
    count: f64,
    sum: DVec3,
    products: DMat3,
}

impl Moments {
    pub fn new(origin: Point) -> Self {
        Self { origin, count: 0.0, sum: DVec3::ZERO, products: DMat3::ZERO }
    }

    pub fn of(points: &[Point]) -> Self {
        let mut moments = Self::new(points[0]);
        points.iter().for_each(|&point| moments.add(point));
        moments
    }

    pub fn add(&mut self, point: Point) {
        let step = point - self.origin;
        let lifted = DVec3::new(step.x, step.y, step.hypot2());
        self.count += 1.0;
        self.sum += lifted;
        self.products += outer_square(lifted);
    }

    /// The best upright or level line, the best line, and the best circle.
    pub fn fits(&self) -> [Fit; 3] {
        let mean = self.sum / self.count;
        let covariance = self.products / self.count - outer_square(mean);
        let centroid = self.origin + (mean.x, mean.y);
        let (xx, xy, yy) = (covariance.x_axis.x, covariance.x_axis.y, covariance.y_axis.y);
        let on_axis = Locus::line(centroid, if xx < yy { Vec2::new(1.0, 0.0) } else { Vec2::new(0.0, 1.0) });

        let across = 0.5 * (xx + yy) - (0.25 * (xx - yy).powi(2) + xy * xy).sqrt();
        let normal = if xx < yy { Vec2::new(yy - across, -xy) } else { Vec2::new(-xy, xx - across) };
        let line = if normal.hypot2() > 0.0 { Locus::line(centroid, normal.normalize()) } else { on_axis };

        let circle = circle(centroid, mean, covariance).unwrap_or((line, across));
        [(on_axis, xx.min(yy)), (line, across), circle]
            .map(|(locus, mean)| (locus, self.count * mean.max(0.0)))
    }
}

fn outer_square(vector: DVec3) -> DMat3 {
    DMat3::from_cols(vector * vector.x, vector * vector.y, vector * vector.z)
}

/// Taubin's fit (1991), which stays well behaved as the circle becomes a line, and its mean squared distance.
/// It is the least eigenvector of the covariance of (x, y, r^2 / 2 rms(r)), with r from the centroid.
fn circle(centroid: Point, mean: DVec3, covariance: DMat3) -> Option<(Locus, f64)> {
    let spread = covariance.x_axis.x + covariance.y_axis.y;
    let scale = 0.5 / spread.sqrt();
    let centring =
        DMat3::from_cols(DVec3::X, DVec3::Y, scale * DVec3::new(-2.0 * mean.x, -2.0 * mean.y, 1.0));
    let matrix = centring.transpose() * covariance * centring;
    let cofactors = |m: DMat3| [m.y_axis.cross(m.z_axis), m.z_axis.cross(m.x_axis), m.x_axis.cross(m.y_axis)];

    // Newton's method on the characteristic polynomial climbs from zero to the least root.
    let [a, b, c] = cofactors(matrix);
    let (determinant, minors, trace) = (a.dot(matrix.x_axis), a.x + b.y + c.z, spread + matrix.z_axis.z);
    let mut least = 0.0;
    for _ in 0..4 {
        let value = determinant - least * (minors - least * (trace - least));
        least += value / (minors - least * (2.0 * trace - 3.0 * least));
    }
    let rows = cofactors(matrix - DMat3::IDENTITY * least).into_iter();
    let axis = rows.max_by(|a, b| a.length_squared().total_cmp(&b.length_squared()))?.try_normalize()?;
    let bend = axis.z * scale;
    Some((Locus { origin: centroid, bend, normal: Vec2::new(axis.x, axis.y), offset: -bend * spread }, least))
}
