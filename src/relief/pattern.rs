//! What repeats along a curve.

/// A shape that repeats by arc length. It is cut with the layer's profile, and looks best with a round one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Pattern {
    /// Round beads, which touch at a pitch of twice the width.
    Beads,
    /// Slanted threads, as in saddle stitching.
    Stitches,
    /// Twisted strands.
    Rope,
    /// Dashes with round ends.
    Dashes,
    /// Crossed diagonal furrows.
    Knurl,
    /// Overlapping crescents.
    Weld,
}

named_choices!(Pattern, "pattern", {
    Beads => "beads", Stitches => "stitches", Rope => "rope", Dashes => "dashes", Knurl => "knurl", Weld => "weld",
});

/// The numbers by which `shaders/pattern.wgsl` draws a pattern. Lengths along the curve are in half pitches from the
/// peak of a repeat.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct PatternShape {
    /// How far a repeat shifts along the curve for a step across it, and for the square of that step in radii.
    pub shear: f32,
    pub bow: f32,
    /// Where a repeat ends, if it has a level part before its cap.
    pub end: f32,
    /// The cap is as long as the radius, within these limits.
    pub cap_range: [f32; 2],
    /// Where in its pitch a repeat is highest, from 0 to 1.
    pub peak: f32,
    /// Whether it is overlaid with its mirror image.
    pub is_crossed: bool,
}

impl Pattern {
    /// The pitch that suits it, in widths.
    pub(crate) fn pitch_widths(self) -> f64 {
        match self {
            Self::Beads => 2.0,
            Self::Stitches => 5.0,
            Self::Rope => 1.6,
            Self::Dashes => 7.0,
            Self::Knurl => 0.8,
            Self::Weld => 0.7,
        }
    }

    pub(crate) fn shape(self) -> PatternShape {
        let plain = PatternShape { cap_range: [1e-6, 1e6], peak: 0.5, ..PatternShape::default() };
        match self {
            Self::Beads => plain,
            Self::Stitches => PatternShape { shear: 1.3, cap_range: [0.86; 2], ..plain },
            Self::Rope => PatternShape { shear: 1.1, cap_range: [1.25; 2], ..plain },
            Self::Dashes => PatternShape { end: 0.64, cap_range: [1e-6, 0.4], ..plain },
            Self::Knurl => PatternShape { shear: 0.8, cap_range: [1.5; 2], is_crossed: true, ..plain },
            Self::Weld => PatternShape { bow: 0.8, cap_range: [1.9; 2], peak: 0.75, ..plain },
        }
    }
}
