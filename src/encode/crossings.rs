//! Where pieces cross the lines of the grid.

use std::ops::RangeInclusive;

use super::piece::Piece;

/// Calls `visit(line, t)` wherever the piece's coordinate `axis` passes a whole number in `lines`.
///
/// Crossings are counted from the coordinates at the piece's ends, so two pieces that share an end
/// never both report a crossing near it, and never both miss one.
pub(super) fn for_each_crossing(
    piece: &Piece,
    axis: usize,
    lines: RangeInclusive<i32>,
    mut visit: impl FnMut(i32, f64),
) {
    let (start, end, b, a) = (piece.ends[0][axis], piece.ends[1][axis], piece.b[axis], piece.a[axis]);
    let mut monotone = |(t0, from): (f64, f64), (t1, to): (f64, f64)| {
        let first = floor(from.min(to)).saturating_add(1).max(*lines.start());
        for line in first..=floor(from.max(to)).min(*lines.end()) {
            let rise = f64::from(line) - start;
            let root = (b * b + a * rise).max(0.0).sqrt().copysign(to - from);
            // Of the two forms of the quadratic formula, the one that does not cancel.
            let t = if root * b > 0.0 { rise / (b + root) } else { (root - b) / a };
            visit(line, t.max(t0).min(t1));
        }
    };
    if b * (b + a) < 0.0 {
        let turn = (-b / a, start - b * b / a);
        monotone((0.0, start), turn);
        monotone(turn, (1.0, end));
    } else {
        monotone((0.0, start), (1.0, end));
    }
}

/// Saturates, and needs no call to the maths library.
pub(super) fn floor(value: f64) -> i32 {
    let truncated = value as i32;
    truncated.saturating_sub(i32::from(f64::from(truncated) > value))
}
