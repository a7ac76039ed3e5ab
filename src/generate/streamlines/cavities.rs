//! Where a family has the most room left.
//!
//! Mebarki, Alliez and Devillers 2005 seed each streamline in the largest empty circle, which they find
//! by a Delaunay triangulation. Here a distance transform on a lattice finds it, and wraps at no extra cost.

use std::collections::{BinaryHeap, VecDeque};

use kurbo::{Point, Vec2};

use crate::curves::grid::{Grid, to_f32};
use crate::generate::field::Domain;

/// Cells to an entry of the queue.
const RUN: usize = 32;

pub(super) struct Cavities {
    /// From each cell's centre to the nearest node.
    to_nearest: Grid<glam::Vec2>,
    is_spent: Vec<bool>,
    /// For each run of cells, a bound on its squared clearance. Positive floats sort as their bits do.
    queue: BinaryHeap<(u32, usize)>,
    domain: Domain,
}

pub(super) struct Cavity {
    pub cell: usize,
    pub centre: Point,
    /// Infinite until a node has been added.
    pub to_nearest: Vec2,
}

impl Cavities {
    pub fn new(domain: Domain, cell_px: f64) -> Self {
        let to_nearest = domain.filled_grid(domain.cells(cell_px), glam::Vec2::INFINITY);
        let count = to_nearest.values.len();
        let queue = (0..count.div_ceil(RUN)).map(|run| (f32::INFINITY.to_bits(), run)).collect();
        Self { to_nearest, is_spent: vec![false; count], queue, domain }
    }

    /// Spreads the news of `points` as far as they are the nearest.
    pub fn add(&mut self, points: impl Iterator<Item = Point>) {
        let (domain, grid) = (self.domain, &mut self.to_nearest);
        let mut front: VecDeque<(usize, glam::Vec2)> = points
            .map(|point| {
                let cell = grid.index_at(point);
                (cell, to_f32(domain.offset(grid.centre(cell), point)))
            })
            .collect();
        let across = glam::Vec2::X * (domain.page.width / grid.size[0] as f64) as f32;
        let down = glam::Vec2::Y * (domain.page.height / grid.size[1] as f64) as f32;
        while let Some((cell, offset)) = front.pop_front() {
            // The margin keeps rounding from passing the same node round again.
            if offset.length_squared() < 0.9999 * grid.values[cell].length_squared() {
                grid.values[cell] = offset;
                let onward = grid.neighbours(cell).into_iter().zip([across, -across, down, -down]);
                front
                    .extend(onward.filter(|&(next, _)| next != cell).map(|(next, way)| (next, offset + way)));
            }
        }
    }

    /// The cell farthest from every node, if that is more than `least_px`.
    pub fn largest(&mut self, least_px: f64) -> Option<Cavity> {
        while let Some((bound, run)) = self.queue.pop() {
            let cells =
                (run * RUN..self.is_spent.len().min((run + 1) * RUN)).filter(|&cell| !self.is_spent[cell]);
            let largest =
                cells.map(|cell| (self.to_nearest.values[cell].length_squared().to_bits(), cell)).max();
            if let Some((squared, cell)) = largest
                && f64::from(f32::from_bits(squared)) > least_px * least_px
            {
                self.queue.push((squared, run));
                if squared == bound {
                    return Some(self.cavity(cell));
                }
            }
        }
        None
    }

    /// Gives up on a cavity that takes no curve.
    pub fn spend(&mut self, cavity: &Cavity) {
        self.is_spent[cavity.cell] = true;
    }

    /// About how far `point` is from the nearest node.
    pub fn clearance_px(&self, point: Point) -> f64 {
        let cavity = self.cavity(self.to_nearest.index_at(point));
        (self.domain.offset(point, cavity.centre) + cavity.to_nearest).hypot()
    }

    fn cavity(&self, cell: usize) -> Cavity {
        let glam::Vec2 { x, y } = self.to_nearest.values[cell];
        Cavity { cell, centre: self.to_nearest.centre(cell), to_nearest: Vec2::new(x.into(), y.into()) }
    }
}
