//! One line or area of a CAD drawing.

use kurbo::{BezPath, Rect, Shape};
use rstar::primitives::{GeomWithData, Rectangle};

use crate::curves::FillRule;

#[derive(Clone)]
pub(crate) struct Mark {
    pub path: BezPath,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Role {
    /// One unbroken curve, which may be a closed contour or part of one.
    Edge,
    /// Curves that bound nothing, such as dashes and dimension lines.
    Line,
    /// An area by the non-zero rule, such as a word or a wide line.
    Solid,
    /// An area by the even-odd rule. A white one is a hole if it lies over another.
    Hatch { is_white: bool },
}

impl Role {
    /// `None` for what is not an area.
    pub(super) fn rule(self) -> Option<FillRule> {
        match self {
            Self::Edge | Self::Line => None,
            Self::Solid => Some(FillRule::NonZero),
            Self::Hatch { .. } => Some(FillRule::EvenOdd),
        }
    }
}

/// The bounds of all `marks`, if there are any.
pub(crate) fn extents(marks: &[Mark]) -> Option<Rect> {
    marks.iter().map(|mark| mark.path.bounding_box()).reduce(|a, b| a.union(b))
}

/// An entry of an R-tree.
pub(super) type Indexed<T> = GeomWithData<Rectangle<[f64; 2]>, T>;

pub(super) fn indexed<T>(bounds: Rect, data: T) -> Indexed<T> {
    GeomWithData::new(Rectangle::from_corners([bounds.x0, bounds.y0], [bounds.x1, bounds.y1]), data)
}
