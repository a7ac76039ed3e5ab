//! The carved surface over a whole base mesh, from its cells.

use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::refine::refine;
use super::relief::Relief;
use super::seams::Seams;
use super::simplify::{Limit, ROUNDS, simplify};
use super::stitch::stitch;
use super::tolerances::{MAX_TRIANGLES, too_many_triangles};
use super::triangulation::Triangulation;
use crate::{Progress, Result};

/// So many rounds of simplification are done within each cell, which is parallel and keeps the memory small.
const CELL_ROUNDS: usize = 2;

/// What simplification may add to the errors that refinement leaves, for a total of `deviation`.
pub(super) fn limit(relief: &Relief, deviation: f64) -> Limit {
    let error = deviation - relief.chord_error() - relief.tolerances.edge;
    Limit { error, keeps_levels: deviation == relief.tolerances.deviation }
}

/// `None` if it is bare.
pub(super) fn carve_cell(
    relief: &Relief,
    seams: &Seams,
    index: usize,
    rounds: &[f64],
    progress: &Progress,
) -> Result<Option<Box<Triangulation>>> {
    let (base, tolerances) = (relief.base, &relief.tolerances);
    if base.cells[index].pages.is_empty() {
        return Ok(None);
    }
    let mut patch = refine(
        &seams.on_cell(relief, index).with_constants(),
        &seams.directions(relief, index),
        base.cells[index].facet,
        progress,
    )?;
    if patch.nodes.iter().all(|node| node.height == 0.0) {
        return Ok(None);
    }
    simplify(&mut patch, &base.facets, tolerances, limit(relief, tolerances.deviation), rounds, progress)?;
    Ok(Some(patch.into()))
}

pub(super) fn carve(relief: &Relief, seams: &Seams, progress: &Progress) -> Result<Triangulation> {
    let (base, tolerances, count) = (relief.base, &relief.tolerances, AtomicUsize::new(0));
    // The last quarter stands for the work on the whole.
    progress.expect(base.cells.len() * 4 / 3);
    let patch = |index: usize| {
        let patch = carve_cell(relief, seams, index, &ROUNDS[..CELL_ROUNDS], progress)?;
        progress.advance();
        let so_far = count.fetch_add(patch.as_ref().map_or(0, |patch| patch.faces.len() - 1), Relaxed);
        if so_far > 3 * MAX_TRIANGLES { Err(too_many_triangles()) } else { Ok(patch) }
    };
    let patches = (0..base.cells.len()).into_par_iter().with_max_len(64).map(patch).collect::<Result<_>>()?;
    let mut whole = stitch(base, patches, 0.5 * tolerances.thinnest);
    simplify(
        &mut whole,
        &base.facets,
        tolerances,
        limit(relief, tolerances.deviation),
        &[ROUNDS[0], ROUNDS[2], ROUNDS[3]],
        progress,
    )?;
    if whole.faces.len() > MAX_TRIANGLES + base.facets.len() { Err(too_many_triangles()) } else { Ok(whole) }
}
