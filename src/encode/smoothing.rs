//! Laplacian smoothing of the gradient that never crosses a curve (Parilov 2009, 2.6.2).

use glam::{IVec2, Vec2};
use rayon::prelude::*;

use super::Job;
use super::configuration::Configurations;
use crate::map::Slice;

/// Moves each gradient within reach halfway to the mean of its neighbours, once for each pass.
/// Distances stay as they are, so grooves keep their width.
pub(super) fn smooth(slice: &mut Slice, configurations: &Configurations, job: &Job) {
    let (grid, last) = (&job.grid, job.grid.cells.as_ivec2());
    let band = Vec::from_iter(slice.corners_where(|corner| corner.gradient() != Vec2::ZERO));
    let index = |corner: IVec2| corner.y as usize * (last.x as usize + 1) + corner.x as usize;
    let mut slot_of = vec![u32::MAX; grid.corner_count()];
    for (slot, &corner) in band.iter().enumerate() {
        slot_of[index(corner)] = slot as u32;
    }
    // A neighbour that is cut off, or out of reach, is replaced by the corner itself.
    let neighbours = |&corner: &IVec2| {
        // The two sides of a tiled page's seam must stay equal, so they keep their true gradients.
        let on_seam = corner.min_element() == 0 || corner.as_dvec2().cmpgt(grid.extent - 1.0).any();
        let may_be_cut = slice.corner(corner).distance() < 1.001;
        [(IVec2::X, 0), (IVec2::NEG_X, 0), (IVec2::Y, 1), (IVec2::NEG_Y, 1)].map(|(step, axis)| {
            let next = corner + step;
            let cut = may_be_cut && configurations.point_on_edge.contains_key(&(corner.min(next), axis));
            let open = !(cut || (job.settings.tile && on_seam)) && next == next.clamp(IVec2::ZERO, last);
            let slot = if open { slot_of[index(next)] } else { u32::MAX };
            if slot == u32::MAX { slot_of[index(corner)] } else { slot }
        })
    };
    let neighbours: Vec<[u32; 4]> = band.par_iter().map(neighbours).collect();

    let mut gradients: Vec<Vec2> = band.iter().map(|&corner| slice.corner(corner).gradient()).collect();
    let mut smoothed = Vec::new();
    for _ in (0..job.settings.smoothing).take_while(|_| !job.progress.is_cancelled()) {
        let moved = |(&gradient, around): (&Vec2, &[u32; 4])| {
            0.5 * gradient + 0.125 * around.iter().map(|&slot| gradients[slot as usize]).sum::<Vec2>()
        };
        gradients.par_iter().zip(&neighbours).with_min_len(4096).map(moved).collect_into_vec(&mut smoothed);
        std::mem::swap(&mut gradients, &mut smoothed);
    }
    let entry = |(at, gradient): (IVec2, Vec2)| {
        let (mut corner, cell) = slice.entry(at);
        corner.set_gradient(gradient);
        (at, corner, cell)
    };
    slice.set(&Vec::from_iter(band.into_iter().zip(gradients).map(entry)));
}
