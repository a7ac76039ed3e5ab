//! Parilov 2009, figure 1.13: a grid in which each cell refers to the most important node near it.

use glam::Vec2;

const CELL_PX: f32 = 3.0;

/// A node of a snake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub snake: usize,
    pub node: usize,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    snake: u32,
    node: u32,
    /// Zero while the cell is free.
    importance: f32,
}

pub(super) struct Cells {
    columns: usize,
    rows: usize,
    cells: Vec<Cell>,
}

impl Cells {
    pub fn new(size_px: Vec2) -> Self {
        let [columns, rows] = size_px.to_array().map(|side| (side / CELL_PX) as usize + 1);
        Self { columns, rows, cells: vec![Cell::default(); columns * rows] }
    }

    fn cell_of(&self, at: Vec2) -> [usize; 2] {
        [((at.x / CELL_PX) as usize).min(self.columns - 1), ((at.y / CELL_PX) as usize).min(self.rows - 1)]
    }

    /// Gives a node those cells within `radius_px` that no more important node holds.
    pub fn claim(&mut self, place: Place, at: Vec2, radius_px: f32, importance: f32) {
        let ([left, top], [right, bottom]) = (self.cell_of(at - radius_px), self.cell_of(at + radius_px));
        for row in top..=bottom {
            for cell in &mut self.cells[row * self.columns..][left..=right] {
                if importance > cell.importance {
                    *cell = Cell { snake: place.snake as u32, node: place.node as u32, importance };
                }
            }
        }
    }

    pub fn holder(&self, at: Vec2) -> Option<Place> {
        let [column, row] = self.cell_of(at);
        let cell = self.cells[row * self.columns + column];
        (cell.importance > 0.0).then_some(Place { snake: cell.snake as usize, node: cell.node as usize })
    }
}
