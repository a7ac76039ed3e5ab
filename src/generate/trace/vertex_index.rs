//! Radius queries over the vertices of many polylines.

use glam::Vec2;

use super::polyline::{square_around, to_point};
use crate::curves::grid::Grid;

const CELL_PX: f64 = 8.0;
/// The side of the largest photograph. Points beyond it share the outermost cells.
const MAX_SIDE_PX: f32 = 16384.0;

/// A point, its polyline, and its index in that polyline.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub at: Vec2,
    pub line: usize,
    pub index: usize,
}

pub(super) struct VertexIndex(Grid<Vec<Vertex>>);

impl VertexIndex {
    pub fn new<'a>(lines: impl Iterator<Item = &'a [Vec2]> + Clone) -> Self {
        let far_corner = lines.clone().flatten().copied().fold(Vec2::ZERO, Vec2::max);
        let mut grid = Grid::covering(to_point(far_corner.min(Vec2::splat(MAX_SIDE_PX))), CELL_PX);
        for (line, points) in lines.enumerate() {
            for (index, &at) in points.iter().enumerate() {
                grid.insert(to_point(at), Vertex { at, line, index });
            }
        }
        Self(grid)
    }

    pub fn near(&self, at: Vec2, radius_px: f32) -> impl Iterator<Item = Vertex> {
        let cells = self.0.spans(square_around(at, radius_px)).flat_map(|span| &self.0.values[span]);
        cells.flatten().copied().filter(move |vertex| vertex.at.distance_squared(at) <= radius_px * radius_px)
    }
}
