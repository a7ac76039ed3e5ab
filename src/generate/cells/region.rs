//! The triangles that cells are grown on: those of a model, of a page, or of one larger cell.

use glam::{DMat3, DVec3};
use rustc_hash::FxHashMap;

/// A convex polygon within a face, as weights of its corners. `None` is the whole face.
pub(super) type Outline = Option<Box<[DVec3]>>;

#[derive(Clone)]
pub(super) struct Face {
    /// Its index in the whole region.
    pub id: u32,
    /// The triangle of the surface that it lies in.
    pub triangle: u32,
    pub positions: [DVec3; 3],
    /// The part of it that belongs to the region.
    pub outline: Outline,
}

impl Face {
    pub fn at(&self, weights: DVec3) -> DVec3 {
        DMat3::from_cols(self.positions[0], self.positions[1], self.positions[2]) * weights
    }
}

pub(super) fn polygon(outline: &Outline) -> &[DVec3] {
    outline.as_deref().unwrap_or(&DVec3::AXES)
}

/// The triangles of a polygon, as weights of its face's corners.
pub(super) fn fan(outline: &Outline) -> impl Iterator<Item = DMat3> {
    let corners = polygon(outline);
    corners[1..].array_windows().map(|&[b, c]| DMat3::from_cols(corners[0], b, c))
}

pub(super) struct Region {
    pub faces: Vec<Face>,
    /// For each face, its vertices.
    pub corners: Vec<[u32; 3]>,
    /// The size of a page that tiles.
    pub period: Option<DVec3>,
    /// Each corner of each face as 3 times the face plus its own index, in the order of their vertices.
    around: Vec<u32>,
    starts: Vec<u32>,
}

impl Region {
    /// Splits triangles until no edge is longer than `max_edge`. Their common corners must be exactly equal.
    pub fn of_triangles(
        triangles: impl Iterator<Item = (u32, [DVec3; 3])>,
        max_edge: f64,
        period: Option<DVec3>,
    ) -> Self {
        let (mut faces, mut waiting) = (Vec::new(), Vec::new());
        for (triangle, positions) in triangles {
            waiting.push(positions);
            // An edge is halved by its length alone, so neighbours agree.
            while let Some(mut positions @ [a, b, c]) = waiting.pop() {
                let lengths = DVec3::new(a.distance(b), b.distance(c), c.distance(a));
                if lengths.max_element() > max_edge {
                    positions.rotate_left(lengths.max_position());
                    let [a, b, c] = positions;
                    waiting.extend([[a, a.midpoint(b), c], [a.midpoint(b), b, c]]);
                } else if (b - a).cross(c - a) != DVec3::ZERO {
                    faces.push(Face { id: faces.len() as u32, triangle, positions, outline: None });
                }
            }
        }
        Self::new(faces, period)
    }

    pub fn new(faces: Vec<Face>, period: Option<DVec3>) -> Self {
        let mut vertices = FxHashMap::with_capacity_and_hasher(faces.len(), Default::default());
        let mut vertex = |position: DVec3| {
            let (next, wrapped) =
                (vertices.len() as u32, period.map_or(position, |period| position % period));
            // Adding zero turns -0 into 0.
            *vertices.entry((wrapped + 0.0).to_array().map(f64::to_bits)).or_insert(next)
        };
        let corners = Vec::from_iter(faces.iter().map(|face| face.positions.map(&mut vertex)));
        let mut starts = vec![0; vertices.len() + 1];
        corners.as_flattened().iter().for_each(|&vertex| starts[vertex as usize] += 1);
        (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
        let mut around = vec![0; 3 * faces.len()];
        for (corner, &vertex) in (0..).zip(corners.as_flattened()) {
            starts[vertex as usize] -= 1;
            around[starts[vertex as usize] as usize] = corner;
        }
        Self { faces, corners, period, around, starts }
    }

    pub fn vertex_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// For each face at a vertex: its vertices and their positions, starting with that one.
    pub fn around(&self, vertex: u32) -> impl Iterator<Item = [(u32, DVec3); 3]> {
        let corners =
            &self.around[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize];
        corners.iter().map(|&corner| {
            let face = corner as usize / 3;
            [0, 1, 2]
                .map(|step| (corner as usize + step) % 3)
                .map(|at| (self.corners[face][at], self.faces[face].positions[at]))
        })
    }

    /// The shortest vector from one point to any copy of another.
    pub fn offset(&self, from: DVec3, to: DVec3) -> DVec3 {
        self.period.map_or(to - from, |period| to - from - ((to - from) / period).round() * period)
    }
}
