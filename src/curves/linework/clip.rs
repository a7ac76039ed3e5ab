//! Cuts marks at a boundary before the page is known, since the page is to fit what is left.

use kurbo::{Affine, BezPath, Shape};

use super::mark::{Mark, extents};
use crate::Progress;
use crate::curves::region::{Region, Side};
use crate::curves::{Area, FillRule, Frame, MAX_SEGMENTS, Segment, paths, to_path};

/// What lies of `marks` within `boundary`, by even-odd. A mark that loses nothing is not changed.
/// `None` if a sweep fails, or the result is out of range or past the limit of segments.
pub(crate) fn clip(marks: &[Mark], boundary: &BezPath, progress: &Progress) -> Option<Vec<Mark>> {
    let window = boundary.bounding_box();
    let Some(content) = extents(marks).filter(|content| content.overlaps(window)) else {
        return Some(Vec::new());
    };
    let page = content.intersect(window);
    let side = page.size().max_side();
    if side == 0.0 {
        return Some(Vec::new());
    }
    let is_in_range = side > 1e-30 && content.union(window).size().max_side() < 1e30;
    let frame = is_in_range.then(|| Frame::new(page.size(), progress))?;
    let to_page = Affine::translate(-page.origin().to_vec2());
    let within = Area::painted_by(&(to_page * boundary), FillRule::EvenOdd, &frame)?;
    let region = Region::within(&within.boundary, &frame);

    let (mut kept, mut segments_left) = (Vec::new(), MAX_SEGMENTS);
    for mark in marks {
        progress.check().ok()?;
        let path = to_page * &mark.path;
        let parts = match (region.side_of_rect(path.control_box()), mark.role.rule()) {
            (Some(Side::Inside), _) => {
                kept.push(mark.clone());
                continue;
            }
            (Some(_), _) => continue,
            (None, Some(rule)) => {
                let area = Area::painted_by(&path, rule, &frame)?.intersection(&within, &frame)?;
                segments_left = segments_left.checked_sub(area.boundary.elements().len())?;
                Vec::from_iter((!area.is_empty()).then_some(area.boundary))
            }
            (None, None) => {
                let mut inside = Vec::new();
                for segment in frame.segments(&frame.confine(&path)) {
                    let pieces = region.keep(&[segment], |side| side != Side::Outside);
                    segments_left = segments_left.checked_sub(pieces.len())?;
                    inside.extend(pieces);
                }
                // A curve that touches the boundary from outside runs along it for a moment.
                let shows = |run: &&[Segment]| {
                    run.iter().any(|segment| matches!(segment, Segment::Line(_)))
                        || !region.keep(run, |side| side == Side::Inside).is_empty()
                };
                paths(&inside).filter(shows).map(to_path).collect()
            }
        };
        kept.extend(parts.into_iter().map(|part| Mark { path: to_page.inverse() * part, role: mark.role }));
    }
    Some(kept)
}
