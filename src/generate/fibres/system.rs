//! The fibres so far, in a grid that finds a fibre's neighbours (Parilov 2009, Algorithm 3).
//!
//! A fibre is listed in the cell of its middle alone, not in each cell that it passes. A search
//! looks further by half the longest fibre, and meets no fibre twice.

use kurbo::{Point, Rect, Vec2};

use super::fibre::{Fibre, on_lattice};

/// Keeps the grid small when the fibres are tiny beside the domain.
const MAX_CELLS_A_SIDE: f64 = 512.0;

pub(super) struct System {
    pub domain: Vec2,
    pub wraps: bool,
    fibres: Vec<Fibre>,
    cells: Vec<Vec<u32>>,
    cell_counts: [i64; 2],
    cells_per_unit: Vec2,
    /// Of all that were ever inserted.
    longest: f64,
    total_length: f64,
}

impl System {
    pub fn new(domain: [f64; 2], wraps: bool, cell_side: f64) -> Self {
        let counts = domain.map(|side| (side / cell_side).clamp(1.0, MAX_CELLS_A_SIDE) as i64);
        let domain = on_lattice(Point::new(domain[0], domain[1])).to_vec2();
        Self {
            domain,
            wraps,
            fibres: Vec::new(),
            cells: vec![Vec::new(); (counts[0] * counts[1]) as usize],
            cell_counts: counts,
            cells_per_unit: Vec2::new(counts[0] as f64 / domain.x, counts[1] as f64 / domain.y),
            longest: 0.0,
            total_length: 0.0,
        }
    }

    pub fn fibres(&self) -> &[Fibre] {
        &self.fibres
    }

    /// Drawn as a u32, whose stream is the same on every machine.
    pub fn random_id(&self, random: &mut fastrand::Rng) -> Option<usize> {
        (!self.fibres.is_empty()).then(|| random.u32(..self.fibres.len() as u32) as usize)
    }

    pub fn total_length(&self) -> f64 {
        self.total_length
    }

    /// The move that brings `point` into a wrapped domain.
    fn homeward(&self, point: Point) -> Vec2 {
        let Vec2 { x, y } = self.domain;
        if self.wraps { -Vec2::new((point.x / x).floor() * x, (point.y / y).floor() * y) } else { Vec2::ZERO }
    }

    fn column_and_row(&self, point: Point) -> [i64; 2] {
        [point.x * self.cells_per_unit.x, point.y * self.cells_per_unit.y].map(|cells| cells.floor() as i64)
    }

    /// The outermost cells also hold what lies beyond them.
    fn clamped(&self, cell: [i64; 2]) -> [i64; 2] {
        [0, 1].map(|axis| cell[axis].clamp(0, self.cell_counts[axis] - 1))
    }

    fn cell_of(&mut self, id: usize) -> &mut Vec<u32> {
        let [column, row] = self.clamped(self.column_and_row(self.fibres[id].middle()));
        &mut self.cells[(row * self.cell_counts[0] + column) as usize]
    }

    pub fn insert(&mut self, fibre: Fibre) {
        let id = self.fibres.len();
        self.fibres.push(fibre.moved(self.homeward(fibre.middle())));
        self.cell_of(id).push(id as u32);
        self.longest = self.longest.max(fibre.length);
        self.total_length += fibre.length;
    }

    /// The last fibre takes over the `id`.
    pub fn remove(&mut self, id: usize) {
        let last = self.fibres.len() - 1;
        self.cell_of(id).retain(|&listed| listed as usize != id);
        if let Some(listed) = self.cell_of(last).iter_mut().find(|listed| **listed as usize == last) {
            *listed = id as u32;
        }
        self.total_length -= self.fibres.swap_remove(id).length;
    }

    /// Visits every fibre within `radius` of `around`, and a few more, until `visit` returns false.
    /// One that is near by way of the seam is moved to where it is near.
    pub fn visit_near(&self, around: &Fibre, radius: f64, mut visit: impl FnMut(usize, &Fibre) -> bool) {
        let margin = radius + self.longest / 2.0;
        let bounds = Rect::from_points(around.ends[0], around.ends[1]).inflate(margin, margin);
        let [first, last] = [(bounds.x0, bounds.y0), (bounds.x1, bounds.y1)].map(|corner| {
            let cell = self.column_and_row(corner.into());
            if self.wraps { cell } else { self.clamped(cell) }
        });
        // The cell's index along an axis, and how many domains away this copy of it lies.
        let unwrap = |index: i64, count: i64| {
            if (0..count).contains(&index) {
                (index, 0)
            } else {
                (index.rem_euclid(count), index.div_euclid(count))
            }
        };
        for (row, down) in (first[1]..last[1] + 1).map(|row| unwrap(row, self.cell_counts[1])) {
            for (column, right) in (first[0]..last[0] + 1).map(|column| unwrap(column, self.cell_counts[0])) {
                let shift = Vec2::new(right as f64 * self.domain.x, down as f64 * self.domain.y);
                let seen_from_cell = around.moved(-shift);
                for &id in &self.cells[(row * self.cell_counts[0] + column) as usize] {
                    let fibre = &self.fibres[id as usize];
                    if seen_from_cell.may_reach(fibre, radius) && !visit(id as usize, &fibre.moved(shift)) {
                        return;
                    }
                }
            }
        }
    }
}
