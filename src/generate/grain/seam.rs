//! The seam between a new patch and those that it overlaps.

/// Efros and Freeman 2001: the path of least summed error through `errors`, which has rows of `width`.
/// It takes one column of each row, and moves by at most one column from row to row.
pub(super) fn min_error_cut(mut errors: Vec<f32>, width: usize) -> Vec<usize> {
    let rows = errors.len() / width;
    let argmin = |errors: &[f32], row: usize, columns: std::ops::Range<usize>| {
        let error = |&column: &usize| errors[row * width + column];
        columns.min_by(|one, other| error(one).total_cmp(&error(other))).unwrap_or(0)
    };
    let beside = |column: usize| column.saturating_sub(1)..(column + 2).min(width);
    for row in (0..rows - 1).rev() {
        for column in 0..width {
            errors[row * width + column] +=
                errors[(row + 1) * width + argmin(&errors, row + 1, beside(column))];
        }
    }
    let mut cut = vec![argmin(&errors, 0, 0..width)];
    for row in 1..rows {
        cut.push(argmin(&errors, row, beside(cut[row - 1])));
    }
    cut
}

/// The new patch's share of a pixel that is `depth` into an overlap of `width`, where the cut is at `cut`.
/// It rises across the cut, within `feather` pixels and within the overlap.
pub(super) fn feathered(depth: usize, cut: usize, width: usize, feather: usize) -> f32 {
    let (from, to) = (cut.saturating_sub(feather) as f32 - 1.0, (cut + feather + 1).min(width) as f32);
    let t = ((depth as f32 - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
