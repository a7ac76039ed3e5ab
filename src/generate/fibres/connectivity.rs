//! The local connectivity constraint (Parilov 2009, section 3.7.3): what loose ends cost.

use kurbo::Point;

use super::fibre::Fibre;
use super::local_edit::LocalEdit;

/// The part of rho_cn from the ends within `within` of `around`. `local` must contain every fibre within
/// `reach` of those ends.
///
/// Rule 2.3 charges a fibre that is loose at both ends once, for the cheaper end. Here each end pays
/// by rule 2.2, so that the cost depends on nothing further off than `reach`.
pub(super) fn loose_end_cost(local: &LocalEdit, around: &Fibre, within: f64, reach: f64) -> f64 {
    let mut run = Vec::new();
    let mut sum = 0.0;
    for (index, fibre) in local.fibres().iter().enumerate() {
        for end in fibre.ends {
            if around.nearest(end).distance_squared(end) < within * within && local.is_loose(end) {
                let straight = straight_run(local, index, end, reach, &mut run);
                let others = local.fibres().iter().enumerate().filter(|(index, _)| !run.contains(index));
                let gaps = others.map(|(_, other)| other.nearest(end).distance_squared(end));
                sum += gaps.fold(straight * straight, f64::min).sqrt();
            }
        }
    }
    sum
}

/// r_lin: how far the fibre runs straight on from its loose `end` before anything else meets it, up
/// to `reach`. The pieces of that run are left in `run`.
fn straight_run(local: &LocalEdit, first: usize, end: Point, reach: f64, run: &mut Vec<usize>) -> f64 {
    run.clear();
    let (mut index, mut from, mut length) = (first, end, 0.0);
    loop {
        let piece = &local.fibres()[index];
        run.push(index);
        (from, length) = (piece.other_end(from), length + piece.length);
        if length >= reach {
            return reach;
        }
        let mut onward = local.ending_at(from).filter(|(other, _)| !run.contains(other));
        match (onward.next(), onward.next()) {
            (Some((next, fibre)), None) if fibre.is_parallel_to(piece) => index = next,
            _ => return length,
        }
    }
}
