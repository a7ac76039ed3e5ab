//! Parilov 2009, figure 1.13: a grid in which each cell refers to the most important node near it.

use glam::Vec2;

use super::polyline::{square_around, to_point};
use crate::curves::grid::Grid;

const CELL_PX: f64 = 3.0;

/// A node of a snake.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct NodeId {
    pub snake: usize,
    pub node: usize,
}

#[derive(Clone, Copy, Default)]
struct Cell {
    snake: u32,
    node: u32,
    /// Zero while the cell has no label.
    importance: f32,
}

pub(super) struct LabelGrid(Grid<Cell>);

impl LabelGrid {
    pub fn new(size_px: Vec2) -> Self {
        Self(Grid::covering(to_point(size_px), CELL_PX))
    }

    /// Labels the cells within `radius_px` with a node, except those of an equally or more important one.
    pub fn stamp(&mut self, id: NodeId, at: Vec2, radius_px: f32, importance: f32) {
        for span in self.0.spans(square_around(at, radius_px)) {
            for cell in &mut self.0.values[span] {
                if importance > cell.importance {
                    *cell = Cell { snake: id.snake as u32, node: id.node as u32, importance };
                }
            }
        }
    }

    pub fn label_at(&self, at: Vec2) -> Option<NodeId> {
        let cell = self.0.values[self.0.index_at(to_point(at))];
        (cell.importance > 0.0).then_some(NodeId { snake: cell.snake as usize, node: cell.node as usize })
    }
}
