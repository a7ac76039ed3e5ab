//! Removes the nodes that the surface can do without, by half-edge collapses (Kobbelt et al. 1998).
//!
//! The nodes that stay do not move, so they stay on the true surface and on its creases. Faces keep to their facets
//! and to their winding there, so the topology cannot change.

mod collapse;
mod editor;
mod flip;

use smallvec::SmallVec;

use super::base::Facet;
use super::tolerances::Tolerances;
use super::triangulation::Triangulation;
use crate::{Progress, Result};
pub(super) use editor::Limit;
use editor::{Editor, GONE};

/// The cheapest collapses go first, in rounds that each allow this share of the limit.
pub(super) const ROUNDS: [f64; 4] = [0.08, 0.4, 0.7, 1.0];

/// Goes through `rounds`, which are shares of the limit. The nodes that stay keep their order.
pub(super) fn simplify(
    mesh: &mut Triangulation,
    facets: &[Facet],
    tolerances: &Tolerances,
    limit: Limit,
    rounds: &[f64],
    progress: &Progress,
) -> Result<()> {
    let count = mesh.nodes.len();
    let mut stars = vec![SmallVec::new(); count];
    for (face, index) in mesh.faces.iter().zip(0..) {
        face.corners.iter().for_each(|&corner| stars[corner as usize].push(index));
    }
    let costs = mesh.nodes.iter().map(|node| if node.is_pinned { f64::INFINITY } else { 0.0 }).collect();
    let is_unsettled = mesh.nodes.iter().map(|node| !node.is_pinned).collect();
    let mut editor =
        Editor { mesh, facets, limit, thinnest: tolerances.thinnest, stars, costs, is_unsettled };
    for &share in rounds {
        editor.collapse_all(share * limit.error, progress)?;
        if share == 1.0 {
            editor.flip_all();
            editor.collapse_all(limit.error, progress)?;
            editor.flip_all();
        }
    }

    let (stars, mut numbers, mut kept) = (editor.stars, Vec::with_capacity(count), 0);
    mesh.nodes.retain(|_| {
        let is_kept = !stars[numbers.len()].is_empty();
        numbers.push(kept);
        kept += u32::from(is_kept);
        is_kept
    });
    mesh.faces.retain(|face| face.corners != GONE);
    mesh.faces.iter_mut().for_each(|face| face.corners = face.corners.map(|corner| numbers[corner as usize]));
    mesh.nodes.shrink_to_fit();
    mesh.faces.shrink_to_fit();
    Ok(())
}
