//! A uniform grid over a page. With a list in each cell, it is the spatial index.
//!
//! Searches go row by row, and through a cell in the order of insertion. The generators break ties and
//! add floats in that order, so changing it changes what a seed gives.

use std::ops::{Add, Mul, RangeInclusive};

use kurbo::{Point, Rect, Size, Vec2};

/// What can be interpolated.
pub(crate) trait Texel:
    Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self>
{
}

impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Texel for T {}

/// A value for each cell. Beyond the page the grid repeats if it tiles, and otherwise clamps to the edge.
#[derive(Clone, Debug)]
pub(crate) struct Grid<T> {
    /// Row by row.
    pub values: Vec<T>,
    pub size: [usize; 2],
    page: Size,
    tile: bool,
    cells_per_px: Vec2,
}

impl<T: Clone + Default> Grid<T> {
    /// Square cells from the origin to `far_corner` or just beyond. It does not tile.
    pub fn covering(far_corner: Point, cell_px: f64) -> Self {
        let size = [far_corner.x, far_corner.y].map(|side| (side / cell_px) as usize + 1);
        let page = Size::new(size[0] as f64, size[1] as f64) * cell_px;
        Self::new(page, false, size, vec![T::default(); size[0] * size[1]])
    }
}

impl<T> Grid<T> {
    pub fn new(page: Size, tile: bool, size: [usize; 2], values: Vec<T>) -> Self {
        debug_assert_eq!(values.len(), size[0] * size[1]);
        let cells_per_px = Vec2::new(size[0] as f64 / page.width, size[1] as f64 / page.height);
        Self { values, size, page, tile, cells_per_px }
    }

    /// The centre of a cell, in page px.
    pub fn centre(&self, index: usize) -> Point {
        let (column, row) = (index % self.size[0], index / self.size[0]);
        Point::new((column as f64 + 0.5) / self.cells_per_px.x, (row as f64 + 0.5) / self.cells_per_px.y)
    }

    /// The column and row that contain `point`, which may lie beyond the page.
    #[inline]
    pub fn cell(&self, point: Point) -> [i64; 2] {
        [floor(point.x * self.cells_per_px.x), floor(point.y * self.cells_per_px.y)]
    }

    /// The column and row on the page that are nearest to `point`, even if the grid tiles.
    #[inline]
    pub fn clamped_cell(&self, point: Point) -> [i64; 2] {
        let [column, row] = self.cell(point);
        [column.min(self.size[0] as i64 - 1).max(0), row.min(self.size[1] as i64 - 1).max(0)]
    }

    /// The index in `values` of any column and row.
    #[inline]
    pub fn index(&self, [column, row]: [i64; 2]) -> usize {
        self.wrap_or_clamp(row, self.size[1]) * self.size[0] + self.wrap_or_clamp(column, self.size[0])
    }

    /// The index in `values` of the cell that contains `point`.
    #[inline]
    pub fn index_at(&self, point: Point) -> usize {
        self.index(self.cell(point))
    }

    /// For each row, the indices of the cells that overlap `rect`, clamped to the page.
    #[inline]
    pub fn spans(&self, rect: Rect) -> impl Iterator<Item = RangeInclusive<usize>> + use<T> {
        let [left, top] = self.clamped_cell(Point::new(rect.x0, rect.y0));
        let [right, bottom] = self.clamped_cell(Point::new(rect.x1, rect.y1));
        let width = self.size[0] as i64;
        (top..bottom + 1).map(move |row| (row * width + left) as usize..=(row * width + right) as usize)
    }

    /// Visits the cells that overlap `rect` until `visit` returns false. If the grid tiles, each comes
    /// with the offset of the copy of the page in which it overlaps.
    #[inline]
    pub fn visit_cells(&self, rect: Rect, mut visit: impl FnMut(&T, Vec2) -> bool) {
        let cell = |point| if self.tile { self.cell(point) } else { self.clamped_cell(point) };
        let (first, last) = (cell(Point::new(rect.x0, rect.y0)), cell(Point::new(rect.x1, rect.y1)));
        let [width, height] = self.size.map(|count| count as i64);
        let wrap = |at: i64, count: i64| {
            if (0..count).contains(&at) { (at, 0) } else { (at.rem_euclid(count), at.div_euclid(count)) }
        };
        for (row, down) in (first[1]..last[1] + 1).map(|row| wrap(row, height)) {
            for (column, right) in (first[0]..last[0] + 1).map(|column| wrap(column, width)) {
                let offset = Vec2::new(right as f64 * self.page.width, down as f64 * self.page.height);
                if !visit(&self.values[(row * width + column) as usize], offset) {
                    return;
                }
            }
        }
    }

    /// The cells to the left, to the right, above and below. At an edge that does not wrap, a cell is
    /// its own neighbour.
    #[inline]
    pub fn neighbours(&self, index: usize) -> [usize; 4] {
        let [x, y] = [index % self.size[0], index / self.size[0]].map(|at| at as i64);
        [self.index([x - 1, y]), self.index([x + 1, y]), self.index([x, y - 1]), self.index([x, y + 1])]
    }

    #[inline]
    fn wrap_or_clamp(&self, at: i64, count: usize) -> usize {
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
    fn corners(&self, point: Point) -> [(usize, f32); 4] {
        let (x, y) = (point.x * self.cells_per_px.x - 0.5, point.y * self.cells_per_px.y - 0.5);
        let (column, row) = (floor(x), floor(y));
        let (right, down) = ((x - column as f64) as f32, (y - row as f64) as f32);
        let [width, height] = self.size;
        let (first, second) =
            (self.wrap_or_clamp(column, width), self.wrap_or_clamp(column.wrapping_add(1), width));
        let (top, bottom) = (
            self.wrap_or_clamp(row, height) * width,
            self.wrap_or_clamp(row.wrapping_add(1), height) * width,
        );
        [
            (top + first, (1.0 - right) * (1.0 - down)),
            (top + second, right * (1.0 - down)),
            (bottom + first, (1.0 - right) * down),
            (bottom + second, right * down),
        ]
    }
}

impl<T> Grid<Vec<T>> {
    /// Lists `item` in the cell that contains `point`, and returns that cell's index.
    #[inline]
    pub fn insert(&mut self, point: Point, item: T) -> usize {
        let index = self.index_at(point);
        self.values[index].push(item);
        index
    }

    /// The items in the 3 x 3 cells around `point`. Those at an edge that does not wrap may repeat.
    #[inline]
    pub fn around(&self, point: Point) -> impl Iterator<Item = &T> {
        let [column, row] = self.cell(point);
        (0..9).flat_map(move |at| &self.values[self.index([column + at % 3 - 1, row + at / 3 - 1])])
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

pub(crate) fn to_f32(vector: Vec2) -> glam::Vec2 {
    glam::Vec2::new(vector.x as f32, vector.y as f32)
}

/// `f64::floor` is a library call on baseline x86-64, and this runs for every sample.
#[inline]
pub(crate) fn floor(value: f64) -> i64 {
    let truncated = value as i64;
    truncated.saturating_sub(i64::from(truncated as f64 > value))
}
