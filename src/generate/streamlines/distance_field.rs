//! The distance to a family's curves, used to find the largest empty circle.
//!
//! Mebarki, Alliez and Devillers 2005 seed each streamline in the largest empty circle, which they find
//! by a Delaunay triangulation. Here a distance transform on a lattice finds it, and wraps at no extra cost.

use std::collections::{BinaryHeap, VecDeque};

use kurbo::{Point, Vec2};

use crate::curves::grid::{Grid, to_f32};
use crate::generate::field::Domain;

/// Cells per queue entry.
const RUN: usize = 32;

pub(super) struct DistanceField {
    /// From each cell's centre to the nearest node.
    to_nearest: Grid<glam::Vec2>,
    is_excluded: Vec<bool>,
    /// For each run of cells, a bound on its squared clearance. Positive floats sort as their bits do.
    queue: BinaryHeap<(u32, usize)>,
    domain: Domain,
}

pub(super) struct EmptyCircle {
    pub cell: usize,
    pub centre: Point,
    /// Infinite until a node has been added.
    pub to_nearest: Vec2,
}

impl DistanceField {
    pub fn new(domain: Domain, cell_px: f64) -> Self {
        let to_nearest = domain.filled_grid(domain.cells(cell_px), glam::Vec2::INFINITY);
        let count = to_nearest.values.len();
        let queue = (0..count.div_ceil(RUN)).map(|run| (f32::INFINITY.to_bits(), run)).collect();
        Self { to_nearest, is_excluded: vec![false; count], queue, domain }
    }

    /// Propagates the distance from `points` to every cell for which one of them is nearest.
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
            // The margin stops rounding errors from propagating the same node again.
            if offset.length_squared() < 0.9999 * grid.values[cell].length_squared() {
                grid.values[cell] = offset;
                let onward = grid.neighbours(cell).into_iter().zip([across, -across, down, -down]);
                front.extend(
                    onward.filter(|&(next, _)| next != cell).map(|(next, step)| (next, offset + step)),
                );
            }
        }
    }

    /// The cell farthest from every node, if that is more than `min_radius_px`.
    pub fn largest(&mut self, min_radius_px: f64) -> Option<EmptyCircle> {
        while let Some((bound, run)) = self.queue.pop() {
            let cells = (run * RUN..self.is_excluded.len().min((run + 1) * RUN))
                .filter(|&cell| !self.is_excluded[cell]);
            let largest =
                cells.map(|cell| (self.to_nearest.values[cell].length_squared().to_bits(), cell)).max();
            if let Some((squared, cell)) = largest
                && f64::from(f32::from_bits(squared)) > min_radius_px * min_radius_px
            {
                self.queue.push((squared, run));
                if squared == bound {
                    return Some(self.circle(cell));
                }
            }
        }
        None
    }

    /// Excludes a circle in which no curve could be placed.
    pub fn exclude(&mut self, circle: &EmptyCircle) {
        self.is_excluded[circle.cell] = true;
    }

    /// About how far `point` is from the nearest node.
    pub fn clearance_px(&self, point: Point) -> f64 {
        let circle = self.circle(self.to_nearest.index_at(point));
        (self.domain.offset(point, circle.centre) + circle.to_nearest).hypot()
    }

    fn circle(&self, cell: usize) -> EmptyCircle {
        let glam::Vec2 { x, y } = self.to_nearest.values[cell];
        EmptyCircle { cell, centre: self.to_nearest.centre(cell), to_nearest: Vec2::new(x.into(), y.into()) }
    }
}
