//! Values at the centres of the cells that cover a page.

use std::ops::{Add, Mul};

use kurbo::{Point, Vec2};

use super::Domain;
use super::domain::floor;

/// What can be interpolated.
pub(crate) trait Texel:
    Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self>
{
}

impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Texel for T {}

/// Beyond the page it repeats if the page tiles, and otherwise keeps the value at the edge.
#[derive(Clone, Debug)]
pub(crate) struct Grid<T> {
    /// Row by row.
    pub values: Vec<T>,
    pub size: [usize; 2],
    tile: bool,
    cells_per_px: Vec2,
}

impl<T> Grid<T> {
    pub fn new(domain: Domain, size: [usize; 2], values: Vec<T>) -> Self {
        debug_assert_eq!(values.len(), size[0] * size[1]);
        let cells_per_px = Vec2::new(size[0] as f64 / domain.page.width, size[1] as f64 / domain.page.height);
        Self { values, size, tile: domain.tile, cells_per_px }
    }

    pub fn filled(domain: Domain, size: [usize; 2], value: T) -> Self
    where
        T: Clone,
    {
        Self::new(domain, size, vec![value; size[0] * size[1]])
    }

    /// The centre of a cell, in page px.
    pub fn centre(&self, index: usize) -> Point {
        let (column, row) = (index % self.size[0], index / self.size[0]);
        Point::new((column as f64 + 0.5) / self.cells_per_px.x, (row as f64 + 0.5) / self.cells_per_px.y)
    }

    /// The column and row that hold `point`, which may lie beyond the page.
    #[inline]
    pub fn cell(&self, point: Point) -> [i64; 2] {
        [floor(point.x * self.cells_per_px.x), floor(point.y * self.cells_per_px.y)]
    }

    /// Where in `values` any column and row is found.
    #[inline]
    pub fn index(&self, [column, row]: [i64; 2]) -> usize {
        self.confine(row, self.size[1]) * self.size[0] + self.confine(column, self.size[0])
    }

    /// The cells to the left, to the right, above and below. At an edge that does not wrap, a cell is
    /// its own neighbour.
    #[inline]
    pub fn neighbours(&self, index: usize) -> [usize; 4] {
        let [x, y] = [index % self.size[0], index / self.size[0]].map(|at| at as i64);
        [self.index([x - 1, y]), self.index([x + 1, y]), self.index([x, y - 1]), self.index([x, y + 1])]
    }

    #[inline]
    fn confine(&self, at: i64, count: usize) -> usize {
        if (at as u64) < count as u64 {
            at as usize
        } else if self.tile {
            at.rem_euclid(count as i64) as usize
        } else {
            at.clamp(0, count as i64 - 1) as usize
        }
    }

    /// The four cells around `point`, with their bilinear weights.
    #[inline]
    pub fn corners(&self, point: Point) -> [(usize, f32); 4] {
        let (x, y) = (point.x * self.cells_per_px.x - 0.5, point.y * self.cells_per_px.y - 0.5);
        let (column, row) = (floor(x), floor(y));
        let (right, down) = ((x - column as f64) as f32, (y - row as f64) as f32);
        let [width, height] = self.size;
        let (first, second) = (self.confine(column, width), self.confine(column.wrapping_add(1), width));
        let (top, bottom) =
            (self.confine(row, height) * width, self.confine(row.wrapping_add(1), height) * width);
        [
            (top + first, (1.0 - right) * (1.0 - down)),
            (top + second, right * (1.0 - down)),
            (bottom + first, (1.0 - right) * down),
            (bottom + second, right * down),
        ]
    }
}

impl<T: Texel> Grid<T> {
    /// Bilinear interpolation.
    #[inline]
    pub fn at(&self, point: Point) -> T {
        let [a, b, c, d] = self.corners(point);
        let part = |(index, weight): (usize, f32)| self.values[index] * weight;
        (part(a) + part(b)) + (part(c) + part(d))
    }
}

impl Grid<glam::Vec2> {
    #[inline]
    pub fn vector_at(&self, point: Point) -> Vec2 {
        let value = self.at(point);
        Vec2::new(value.x.into(), value.y.into())
    }
}

pub(super) fn single(vector: Vec2) -> glam::Vec2 {
    glam::Vec2::new(vector.x as f32, vector.y as f32)
}
