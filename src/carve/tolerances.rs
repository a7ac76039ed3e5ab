//! How a deviation is shared among the steps of carving.

use crate::{Error, Setting};

/// That the relief adds. An STL file is then 250 MB, which slicers still open.
pub(super) const MAX_TRIANGLES: usize = 5_000_000;

pub(super) fn too_many_triangles() -> Error {
    Error::Invalid(format!(
        "the relief needs more than {MAX_TRIANGLES} triangles; use a larger {}, or simplify the drawing",
        Setting::Deviation
    ))
}

/// All lengths are in the base mesh's units.
#[derive(Clone, Copy, Debug)]
pub(super) struct Tolerances {
    pub deviation: f64,
    /// An edge that strays farther than this from the relief is split.
    pub edge: f64,
    /// How far the chords across a curved profile may stray from it.
    pub chord: f64,
    /// Where the height jumps, a wall of this width stands in.
    pub wall: f64,
    /// A point this near to a crease of the profile takes the crease's height, so level ground is exactly level.
    pub snap: f64,
    /// No face is made thinner than this, unless it replaces one that was.
    pub thinnest: f64,
}

impl Tolerances {
    /// `precision` is the step of f32 at the base mesh's largest coordinate.
    pub fn new(deviation: f64, precision: f64) -> Self {
        Self {
            deviation,
            edge: deviation / 4.0,
            chord: deviation / 3.0,
            wall: 0.45 * deviation,
            snap: deviation / 16.0,
            thinnest: (deviation / 50.0).max(2.0 * precision),
        }
    }
}
