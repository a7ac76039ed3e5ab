//! The texels of a triangle that is laid out in a texture.

use std::ops::Range;

use glam::{UVec2, Vec2};

/// The texels of a triangle and of `gutter` around it, within the first `columns` of `rows`. Each comes with
/// how far its centre lies inside, which is negative in the gutter. All lengths are in texels.
///
/// A triangle without an area has none.
pub(crate) fn texels_near(
    [a, b, c]: [Vec2; 3],
    gutter: f32,
    columns: u32,
    rows: Range<u32>,
) -> impl Iterator<Item = (UVec2, f32)> {
    let winding = (b - a).perp_dot(c - a);
    let edges = [(a, b), (b, c), (c, a)].map(|(start, end)| Edge::new(start, end, winding.signum()));
    let low = (a.min(b).min(c) - gutter).as_uvec2().max(UVec2::new(0, rows.start));
    let high = (a.max(b).max(c) + gutter).ceil().as_uvec2().min(UVec2::new(columns, rows.end));
    let rows = if winding.is_normal() { low.y..high.y } else { 0..0 };
    rows.flat_map(move |y| {
        let centre = move |x: u32| Vec2::new(x as f32 + 0.5, y as f32 + 0.5);
        let mut row = low.x..high.x;
        for edge in &edges {
            let gutter_x = (-(edge.depth(centre(0)) + gutter) / edge.inwards.x).ceil() as u32;
            if edge.inwards.x > 0.0 {
                row.start = row.start.max(gutter_x);
            } else if edge.inwards.x < 0.0 {
                row.end = row.end.min(gutter_x);
            }
        }
        row.filter_map(move |x| {
            let (at, [one, two, three]) = (centre(x), &edges);
            let mut depth = one.depth(at).min(two.depth(at)).min(three.depth(at));
            if depth < 0.0 {
                // Past a sharp corner the edges' lines are much nearer than the triangle.
                depth = -one.distance(at).min(two.distance(at)).min(three.distance(at));
            }
            (depth >= -gutter).then_some((UVec2::new(x, y), depth))
        })
    })
}

/// Of either winding.
pub(crate) fn area([a, b, c]: [Vec2; 3]) -> f32 {
    0.5 * (b - a).perp_dot(c - a).abs()
}

/// The low and high corners of the box around some points.
pub(crate) fn bounds(points: impl IntoIterator<Item = Vec2>) -> (Vec2, Vec2) {
    points.into_iter().fold((Vec2::MAX, Vec2::MIN), |(low, high), point| (low.min(point), high.max(point)))
}

#[derive(Clone, Copy)]
struct Edge {
    start: Vec2,
    along: Vec2,
    length: f32,
    inwards: Vec2,
}

impl Edge {
    fn new(start: Vec2, end: Vec2, side: f32) -> Self {
        let (along, length) = (end - start).normalize_and_length();
        Self { start, along, length, inwards: side * along.perp() }
    }

    fn depth(&self, point: Vec2) -> f32 {
        self.inwards.dot(point - self.start)
    }

    fn distance(&self, point: Vec2) -> f32 {
        let offset = point - self.start;
        offset.distance(self.along * self.along.dot(offset).clamp(0.0, self.length))
    }
}
