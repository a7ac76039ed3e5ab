//! Finds the points of many lines that lie near a place.

use glam::Vec2;

const CELL_PX: f32 = 8.0;

/// A point, the line that it belongs to, and its place in that.
#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub at: Vec2,
    pub line: usize,
    pub index: usize,
}

/// Vertices sorted by cell, row after row.
pub(super) struct Buckets(Vec<([i32; 2], Vertex)>);

fn cell_of(at: Vec2) -> [i32; 2] {
    [(at.y / CELL_PX) as i32, (at.x / CELL_PX) as i32]
}

impl Buckets {
    pub fn new<'a>(lines: impl Iterator<Item = &'a [Vec2]>) -> Self {
        let mut entries = Vec::new();
        for (line, points) in lines.enumerate() {
            entries.extend(
                points.iter().enumerate().map(|(index, &at)| (cell_of(at), Vertex { at, line, index })),
            );
        }
        entries.sort_by_key(|entry| entry.0);
        Self(entries)
    }

    pub fn near(&self, at: Vec2, radius_px: f32) -> impl Iterator<Item = Vertex> {
        let ([top, left], [bottom, right]) = (cell_of(at - radius_px), cell_of(at + radius_px));
        let in_row = move |row: i32| {
            let first = self.0.partition_point(|entry| entry.0 < [row, left]);
            self.0[first..].iter().take_while(move |entry| entry.0 <= [row, right]).map(|entry| entry.1)
        };
        (top..=bottom)
            .flat_map(in_row)
            .filter(move |vertex| vertex.at.distance_squared(at) <= radius_px * radius_px)
    }
}
