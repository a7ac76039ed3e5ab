//! The page as a plane, or as a torus if it tiles.

use kurbo::{Point, Size, Vec2};

use crate::curves::grid::{Grid, floor};
use crate::{Error, Result};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Domain {
    pub page: Size,
    pub tile: bool,
}

impl Domain {
    pub fn new(page: Size, tile: bool) -> Result<Self> {
        // Within these, squared lengths neither overflow nor vanish in single precision.
        if [page.width, page.height].iter().all(|side| (1e-9..=1e15).contains(side)) {
            return Ok(Self { page, tile });
        }
        let Size { width, height } = page;
        Err(Error::Invalid(format!("the page is {width} x {height} px; give it a finite size above zero")))
    }

    /// The copy of `point` that lies on the page, if the page tiles.
    #[inline]
    pub fn wrap(self, point: Point) -> Point {
        if !self.tile {
            return point;
        }
        let wrap = |at: f64, side: f64| at - side * floor(at / side) as f64;
        Point::new(wrap(point.x, self.page.width), wrap(point.y, self.page.height))
    }

    /// The shortest vector from `from` to any copy of `to`.
    #[inline]
    pub fn offset(self, from: Point, to: Point) -> Vec2 {
        if !self.tile {
            return to - from;
        }
        let half = 0.5 * self.page.to_vec2();
        self.wrap((to - from + half).to_point()).to_vec2() - half
    }

    /// The copy of `point` that is nearest to `target`.
    pub fn copy_near(self, point: Point, target: Point) -> Point {
        if !self.tile {
            return point;
        }
        let (gap, Size { width, height }) = (target - point, self.page);
        point + Vec2::new((gap.x / width).round() * width, (gap.y / height).round() * height)
    }

    /// Whether `point` is on the page or, if that tiles, on a copy.
    #[inline]
    pub fn contains(self, point: Point) -> bool {
        self.tile || self.page.to_rect().contains(point)
    }

    /// How many cells of at least `cell_px` fit along each side. There is always one.
    pub fn cells(self, cell_px: f64) -> [usize; 2] {
        [self.page.width, self.page.height].map(|side| ((side / cell_px) as usize).max(1))
    }

    pub fn grid<T>(self, size: [usize; 2], values: Vec<T>) -> Grid<T> {
        Grid::new(self.page, self.tile, size, values)
    }

    pub fn filled_grid<T: Clone>(self, size: [usize; 2], value: T) -> Grid<T> {
        self.grid(size, vec![value; size[0] * size[1]])
    }
}
