//! One short, shallow quadratic in texel space.

use glam::DVec2;

/// The quadratic start + 2 b t + a t², for t from 0 to 1.
#[derive(Clone, Copy, Debug)]
pub(super) struct Piece {
    pub ends: [DVec2; 2],
    pub b: DVec2,
    /// Exactly zero for a line.
    pub a: DVec2,
}

impl Piece {
    pub fn new([start, control, end]: [DVec2; 3]) -> Self {
        Self { ends: [start, end], b: control - start, a: start - 2.0 * control + end }
    }

    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self { ends: [start, end], b: 0.5 * (end - start), a: DVec2::ZERO }
    }

    pub fn point(&self, t: f64) -> DVec2 {
        self.ends[0] + t * (2.0 * self.b + t * self.a)
    }

    /// Not of unit length.
    pub fn tangent(&self, t: f64) -> DVec2 {
        self.b + t * self.a
    }

    /// The corners of a box around the piece.
    pub fn bounds(&self) -> [DVec2; 2] {
        let ([start, end], control) = (self.ends, self.ends[0] + self.b);
        [start.min(end).min(control), start.max(end).max(control)]
    }
}
