//! Areas and the Boolean operations on them.

use kurbo::{BezPath, PathEl, Shape, Size};
pub(crate) use linesweeper::FillRule;

use super::overlay::{self, Operand};
use super::region::Region;
use super::{Frame, fit, to_path};

/// Two measures of one loop agree within this share of the tolerance.
const MEASURE_ACCURACY: f64 = 1e-5;

/// A set of points, as closed loops of lines and quadratics that do not cross and have the inside
/// on their positive side.
#[derive(Clone, Debug, Default)]
pub(crate) struct Area {
    pub boundary: BezPath,
}

/// Every operation gives `None` where the sweep fails, passes its budget or is cancelled.
impl Area {
    /// What `path` paints. Open subpaths are closed with a line.
    pub fn painted_by(path: &BezPath, rule: FillRule, frame: &Frame) -> Option<Self> {
        let drawn = Self::unresolved(path, frame);
        let operand = Operand { boundary: drawn.boundary.clone(), tag: 0, hides_earlier: false };
        let is_inside = |windings: &[(usize, i32)]| windings.iter().any(|&(_, turns)| rule.is_inside(turns));
        let swept = Self { boundary: overlay::boundary(vec![operand], frame, is_inside)? };
        // If the sweep changed neither length nor area, the path does not cross itself and is kept exactly.
        let measure = |area: &Self| {
            (area.boundary.perimeter(frame.tolerance_px * MEASURE_ACCURACY), area.boundary.area())
        };
        let ((drawn_px, drawn_px2), (swept_px, swept_px2)) = (measure(&drawn), measure(&swept));
        let is_same = (drawn_px - swept_px).abs() < frame.tolerance_px
            && (drawn_px2 - swept_px2).abs() < MEASURE_ACCURACY * frame.tolerance_px * swept_px;
        Some(if is_same { drawn } else { swept })
    }

    /// The loops of `path` as they are, overlaps and all: the stand-in when the sweep fails.
    pub fn unresolved(path: &BezPath, frame: &Frame) -> Self {
        let mut closed = BezPath::new();
        for subpath in path.subpaths().filter(|subpath| matches!(subpath, [PathEl::MoveTo(_), _, ..])) {
            closed.extend(subpath.iter().copied().filter(|element| *element != PathEl::ClosePath));
            closed.close_path();
        }
        // linesweeper 0.5 misses some crossings of long cubics, but not those of their quadratics.
        let mut boundary = BezPath::new();
        for subpath in frame.confine(&closed).subpaths() {
            let segments = fit::segments(kurbo::segments(subpath.iter().copied()), frame.tolerance_px);
            boundary.extend(to_path(&segments));
        }
        if boundary.area() < 0.0 {
            boundary = boundary.reverse_subpaths();
        }
        Self { boundary }
    }

    pub fn union(mut areas: Vec<Self>, frame: &Frame) -> Option<Self> {
        if areas.len() <= 1 {
            return Some(areas.pop().unwrap_or_default());
        }
        let operands =
            areas.into_iter().map(|area| Operand { boundary: area.boundary, tag: 0, hides_earlier: true });
        overlay::boundary(operands.collect(), frame, |windings| !windings.is_empty())
            .map(|boundary| Self { boundary })
    }

    pub fn intersection(&self, other: &Self, frame: &Frame) -> Option<Self> {
        let operand = |(tag, area): (usize, &Self)| Operand {
            boundary: area.boundary.clone(),
            tag,
            hides_earlier: false,
        };
        overlay::boundary([(0, self), (1, other)].map(operand).into(), frame, |windings| windings.len() == 2)
            .map(|boundary| Self { boundary })
    }

    /// Whether it is a page's background. Editors round the size of one, so it may fall a little short.
    pub(super) fn covers_page(&self, page: Size, frame: &Frame) -> bool {
        const SLACK_SHARE: f64 = 5e-4;
        let inner = page.to_rect().inflate(-SLACK_SHARE * page.width, -SLACK_SHARE * page.height);
        self.boundary.control_box().contains_rect(inner)
            && Region::within(&self.boundary, frame).covers(inner)
    }

    pub fn is_empty(&self) -> bool {
        self.boundary.elements().is_empty()
    }
}
