//! Refuses a deviation that would need too many triangles, before the work.

use rayon::prelude::*;

use super::base::BaseMesh;
use super::relief::Relief;
use super::seams::Seams;
use super::simplify::ROUNDS;
use super::surface::carve_cell;
use super::tolerances::MAX_TRIANGLES;
use crate::engraving::Engraving;
use crate::map::stack::Stack;
use crate::{Progress, Result};

/// Of the cells with walls, at least this many are tried, or a tenth of them.
const LEAST_TRIED: usize = 8;
/// A suggestion aims at this share of the limit, since the count is an estimate.
const AIM: f64 = 0.5;

/// About how many triangles `deviation` needs and a deviation that would do, if it needs too many.
///
/// Some cells are carved at three coarser deviations, and a power law goes through the counts. Near the `usual`
/// deviation that is not worth its time.
pub(super) fn excess(
    engraving: &Engraving,
    stack: &Stack,
    base: &BaseMesh,
    [deviation, usual]: [f64; 2],
    progress: &Progress,
) -> Result<Option<(f64, f64)>> {
    let count_at = |deviation: f64| {
        let relief = Relief::new(engraving, stack, base, deviation);
        let has_walls = |&cell: &usize| relief.on_cell(cell).walled_fields().next().is_some();
        let (seams, walled): (_, Vec<usize>) =
            (Seams::new(&relief), (0..base.cells.len()).into_par_iter().filter(has_walls).collect());
        let tried = walled.par_iter().step_by((walled.len() / LEAST_TRIED).clamp(1, 10) | 1);
        let share = tried.len() as f64 / walled.len() as f64;
        let counts = tried.map(|&cell| {
            Ok(carve_cell(&relief, &seams, cell, &ROUNDS, progress)?.map_or(0, |patch| patch.faces.len()))
        });
        counts.sum::<Result<usize>>().map(|count| count as f64 / share)
    };
    if deviation > 0.25 * usual {
        return Ok(None);
    }
    let finer = (4.0 * deviation).max(0.5 * usual);
    let counts = [count_at(4.0 * finer)?, count_at(2.0 * finer)?, count_at(finer)?];
    let growths = [counts[1] - counts[0], counts[2] - counts[1]].map(|growth| growth.max(1.0));
    // Chords need triangles as the root of the deviation's inverse, and domes as that inverse itself.
    let power = (growths[1] / growths[0]).log2().clamp(0.5, 1.0);
    let growing = growths[1] / (1.0 - 0.5_f64.powf(power));
    let fixed = (counts[2] - growing).max(0.0);
    let count = fixed + growing * (finer / deviation).powf(power);
    let room = (AIM * MAX_TRIANGLES as f64 - fixed).max(0.1 * MAX_TRIANGLES as f64);
    Ok((count > MAX_TRIANGLES as f64).then(|| (count, finer * (growing / room).powf(power.recip()))))
}
