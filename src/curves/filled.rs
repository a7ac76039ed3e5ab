//! The union of a drawing's fills, for raising and sinking them.

use kurbo::{Affine, Size};

use super::overlay::{self, Operand};
use super::{Area, Frame, Segment, fit, tidy, weld};
use crate::Progress;

/// The area that one fill paints.
#[derive(Clone, Debug)]
pub(super) struct FilledArea {
    pub area: Area,
    /// Such a fill only hides, unless all are like it.
    pub has_background_colour: bool,
}

/// See `Network::filled_area`. `None` if the overlay fails.
pub(super) fn boundary(
    fills: &[FilledArea],
    page: Size,
    tile: bool,
    progress: &Progress,
) -> Option<Vec<Segment>> {
    let frame = Frame::new(page, progress);
    let steps: &[f64] = if tile { &[-1.0, 0.0, 1.0] } else { &[0.0] };
    let runs = || fills.chunk_by(|one, next| one.has_background_colour == next.has_background_colour);
    let is_raised: Vec<bool> =
        runs().map(|run| !run[0].has_background_colour || run.len() == fills.len()).collect();
    let mut operands = Vec::new();
    for (tag, fill) in runs().enumerate().flat_map(|(tag, run)| run.iter().map(move |fill| (tag, fill))) {
        for (column, row) in steps.iter().flat_map(|column| steps.iter().map(move |row| (column, row))) {
            let boundary = Affine::translate((column * page.width, row * page.height)) * &fill.area.boundary;
            operands.push(Operand { boundary, tag, hides_earlier: true });
        }
    }
    weld::weld(&mut operands, &frame);
    let boundary = overlay::boundary(operands, &frame, |windings| {
        windings.last().is_some_and(|&(top, _)| is_raised[top])
    })?;
    let boundary = tidy::without_slivers(&boundary, weld::GAP_TOLERANCES * frame.tolerance_px);
    Some(fit::segments(boundary.segments(), frame.tolerance_px))
}
