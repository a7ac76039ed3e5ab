//! Points on a surface: scattered over it, and found by position.

use glam::{DVec3, IVec3};
use rustc_hash::FxHashMap;

/// `count` points, one in each equal share of some triangles' `areas`, in random order. Each is a triangle's
/// index and the weights of its corners.
pub(crate) fn scatter(areas: &[f64], count: usize, random: &mut fastrand::Rng) -> Vec<(usize, DVec3)> {
    let (share, mut triangle, mut before) = (areas.iter().sum::<f64>() / count as f64, 0, 0.0);
    let point = |index: usize| {
        let wanted = share * (index as f64 + random.f64());
        while triangle + 1 < areas.len() && before + areas[triangle] <= wanted {
            (before, triangle) = (before + areas[triangle], triangle + 1);
        }
        let (out, across) = (random.f64().sqrt(), random.f64());
        (triangle, DVec3::new(1.0 - out, out * across, out * (1.0 - across)))
    };
    let mut points = Vec::from_iter((0..count).filter(|_| share > 0.0).map(point));
    random.shuffle(&mut points);
    points
}

/// A hashed grid of items in space.
pub(crate) struct PointGrid<T> {
    radius: f64,
    cells: FxHashMap<IVec3, Vec<T>>,
}

impl<T> PointGrid<T> {
    /// For searches up to `radius`.
    pub fn new(radius: f64) -> Self {
        Self { radius, cells: FxHashMap::default() }
    }

    fn cell(&self, point: DVec3) -> IVec3 {
        (0.5 * point / self.radius).floor().as_ivec3()
    }

    pub fn insert(&mut self, point: DVec3, item: T) {
        self.cells.entry(self.cell(point)).or_default().push(item);
    }

    /// Removes the item that was last inserted near `point`.
    pub fn pop(&mut self, point: DVec3) {
        self.cells.get_mut(&self.cell(point)).and_then(Vec::pop);
    }

    /// All items within the radius, and some others.
    pub fn near(&self, point: DVec3) -> impl Iterator<Item = &T> {
        let first = self.cell(point - self.radius);
        (0..8)
            .filter_map(move |bits| self.cells.get(&(first + IVec3::new(bits & 1, bits >> 1 & 1, bits >> 2))))
            .flatten()
    }
}
