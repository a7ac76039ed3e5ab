//! Finds the points of many lines that lie near a place.

use glam::{IVec2, Vec2};

const CELL_PX: f32 = 8.0;
/// Along the side of the largest photograph. Points beyond that share the outermost cells.
const MAX_CELLS: i32 = 2048;

/// A point, the line that it belongs to, and its place in that.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub at: Vec2,
    pub line: usize,
    pub index: usize,
}

/// Vertices sorted by cell, row after row.
pub(super) struct Buckets {
    last_cell: IVec2,
    /// Where each cell's vertices start, and where the last cell's end.
    starts: Vec<u32>,
    vertices: Vec<Vertex>,
}

fn cell_of(at: Vec2) -> IVec2 {
    (at / CELL_PX).as_ivec2().clamp(IVec2::ZERO, IVec2::splat(MAX_CELLS))
}

impl Buckets {
    pub fn new<'a>(lines: impl Iterator<Item = &'a [Vec2]>) -> Self {
        let mut vertices = Vec::new();
        for (line, points) in lines.enumerate() {
            vertices.extend(points.iter().enumerate().map(|(index, &at)| Vertex { at, line, index }));
        }
        let last_cell = vertices.iter().map(|vertex| cell_of(vertex.at)).fold(IVec2::ZERO, IVec2::max);
        let mut buckets = Self { last_cell, starts: Vec::new(), vertices: vertices.clone() };
        // A counting sort. Each start begins at its cell's end, and falls as the cell is filled.
        buckets.starts.resize(buckets.index(last_cell) + 2, 0);
        let cells: Vec<usize> = vertices.iter().map(|vertex| buckets.index(cell_of(vertex.at))).collect();
        cells.iter().for_each(|&cell| buckets.starts[cell] += 1);
        for cell in 1..buckets.starts.len() {
            buckets.starts[cell] += buckets.starts[cell - 1];
        }
        for (vertex, cell) in vertices.into_iter().zip(cells).rev() {
            buckets.starts[cell] -= 1;
            buckets.vertices[buckets.starts[cell] as usize] = vertex;
        }
        buckets
    }

    fn index(&self, cell: IVec2) -> usize {
        cell.y as usize * (self.last_cell.x as usize + 1) + cell.x as usize
    }

    pub fn near(&self, at: Vec2, radius_px: f32) -> impl Iterator<Item = Vertex> {
        let [low, high] = [at - radius_px, at + radius_px].map(|corner| cell_of(corner).min(self.last_cell));
        let in_row = move |row: i32| {
            let [first, last] = [low.x, high.x].map(|column| self.index(IVec2::new(column, row)));
            self.vertices.get(self.starts[first] as usize..self.starts[last + 1] as usize).unwrap_or_default()
        };
        (low.y..=high.y)
            .flat_map(in_row)
            .copied()
            .filter(move |vertex| vertex.at.distance_squared(at) <= radius_px * radius_px)
    }
}
