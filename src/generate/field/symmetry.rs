//! Which directions are the same, and the form in which they can be averaged.

use kurbo::Vec2;

/// Which directions of a field count as the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Symmetry {
    /// An arrow: no two are the same.
    Directed,
    /// A line: a direction and its opposite.
    Unsigned,
    /// Two lines at right angles: four directions.
    Cross,
}

named_choices!(Symmetry, "symmetry", { Directed => "directed", Unsigned => "unsigned", Cross => "cross" });
crate::base::stored::stored_as_text!(Symmetry);

impl Symmetry {
    /// `direction` as a complex number to the power 1, 2 or 4. Directions that count as the same have
    /// the same power, so powers can be added and interpolated.
    #[inline]
    pub(crate) fn raise(self, direction: Vec2) -> Vec2 {
        let square = |vector: Vec2| turned(vector, vector);
        match self {
            Self::Directed => direction,
            Self::Unsigned => square(direction),
            Self::Cross => square(square(direction)),
        }
    }

    /// A unit vector whose power points along `power`, unless that vanishes.
    #[inline]
    pub(crate) fn root(self, power: Vec2) -> Option<Vec2> {
        // Two formulas for the half angle, each used where it has no cancellation.
        let halve =
            |Vec2 { x, y }| unit(if x >= 0.0 { Vec2::new(1.0 + x, y) } else { Vec2::new(y, 1.0 - x) });
        match self {
            Self::Directed => unit(power),
            Self::Unsigned => halve(unit(power)?),
            Self::Cross => halve(halve(unit(power)?)?),
        }
    }

    /// Of the directions that count as `direction`, the one nearest to `heading`.
    #[inline]
    pub(super) fn nearest(self, direction: Vec2, heading: Vec2) -> Vec2 {
        let is_across = self == Self::Cross && direction.cross(heading).abs() > direction.dot(heading).abs();
        let line = if is_across { direction.turn_90() } else { direction };
        if self != Self::Directed && line.dot(heading) < 0.0 { -line } else { line }
    }
}

/// The complex product: `vector` turned by the angle of `by`.
#[inline]
pub(super) fn turned(vector: Vec2, by: Vec2) -> Vec2 {
    Vec2::new(vector.x * by.x - vector.y * by.y, vector.x * by.y + vector.y * by.x)
}

/// Normalises. `None` if the vector is not finite, or is as small as the rounding error of unit vectors.
#[inline]
pub(super) fn unit(vector: Vec2) -> Option<Vec2> {
    let squared = vector.hypot2();
    (squared > 1e-24 && squared < f64::INFINITY).then(|| vector * (1.0 / squared.sqrt()))
}
