//! One short, shallow quadratic in texel space.

use glam::DVec2;

/// Moves every curve off the grid's lines and corners, on which drawings in whole numbers lie.
/// The ratio is irrational so that no common slope leads back onto a corner.
pub(super) const NUDGE: DVec2 = DVec2::new(1e-5, 0.618_033_988_7e-5);
/// The half axes of the ellipse that holds a / |chord|, along the chord and across it. The first bounds a piece's
/// change of speed, which the decoder bears well, and the second its turn, to 17 degrees.
const MAX_BEND: DVec2 = DVec2::new(0.45, 0.15);
/// A shorter segment is mostly rounding error, and its direction would mislead the side test.
pub(super) const SHORTEST: f64 = 1e-3;
/// A piece that strays less than this from its chord is a line.
const STRAIGHT: f64 = 1e-6;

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

    /// The line between its ends if it all but is that line, and otherwise itself.
    pub fn straightened(self) -> Self {
        let chord = self.ends[1] - self.ends[0];
        let between_ends = self.b.dot(chord) >= 0.0 && (chord - self.b).dot(chord) >= 0.0;
        let is_straight = between_ends && self.b.perp_dot(chord).abs() < STRAIGHT * chord.length();
        if is_straight { Self::line(self.ends[0], self.ends[1]) } else { self }
    }

    /// Whether the decoder finds its nearest point in two steps.
    pub fn is_gentle(&self) -> bool {
        let chord = self.ends[1] - self.ends[0];
        (DVec2::new(chord.dot(self.a), chord.perp_dot(self.a)) / MAX_BEND).length() < chord.length_squared()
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
