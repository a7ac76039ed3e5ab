//! Parilov 2009, section 1.3.2: the snakes move freely, then merge, then also split and link.
//! The thesis has the user time each phase; here each ends when it has stopped changing the snakes.

use glam::Vec2;
use rayon::prelude::*;

use super::links::{self, Link};
use super::progress_range::ProgressRange;
use super::ridges::Ridges;
use super::snake::Snake;
use super::{double_ridges, merge, seeds};
use crate::Result;

/// The snakes have settled when their nodes move less than this in a step, on average.
const SETTLED_PX: f32 = 0.04;
/// Merging is over when a sweep changes the number of snakes by less than this share.
const SETTLED_SHARE: f32 = 0.02;
/// Limits for images on which the snakes never converge.
const MAX_STEPS: usize = 10;
const MAX_SWEEPS: usize = 6;
/// A snake with a lower mean importance merged with few others, and is probably noise.
const MIN_IMPORTANCE: f32 = 1.4;

/// The settled snakes. Linked ones share a point exactly.
pub(super) fn settle(
    ridges: &mut Ridges,
    progress: &ProgressRange,
    show: &mut dyn FnMut(&[Snake]),
) -> Result<Vec<Vec<Vec2>>> {
    let mut snakes = seeds::seed(ridges);
    show(&snakes);
    relax(&mut snakes, &mut [], ridges, &progress.part(0.1, 0.5), show)?;
    let mut links = Vec::new();
    for (may_split, progress) in [(false, progress.part(0.5, 0.8)), (true, progress.part(0.8, 1.0))] {
        for sweep in 0..MAX_SWEEPS {
            let count_before = snakes.len();
            snakes = trimmed(&merge::sweep(trimmed(&snakes, ridges), ridges, may_split), ridges);
            if may_split {
                links = links::find(&snakes, ridges);
            }
            let shares = [sweep, sweep + 1].map(|sweeps| sweeps as f32 / MAX_SWEEPS as f32);
            relax(&mut snakes, &mut links, ridges, &progress.part(shares[0], shares[1]), show)?;
            if count_before.abs_diff(snakes.len()) as f32 <= SETTLED_SHARE * count_before as f32 {
                break;
            }
        }
        if !may_split {
            snakes.retain(|snake| snake.total_importance() >= MIN_IMPORTANCE * snake.points.len() as f32);
        }
    }
    progress.check()?;
    double_ridges::merge(&mut snakes, ridges);
    snakes = merge::sweep(snakes, ridges, true);
    Ok(links::close(&links::find(&snakes, ridges), snakes))
}

fn trimmed(snakes: &[Snake], ridges: &Ridges) -> Vec<Snake> {
    snakes.par_iter().filter_map(|snake| snake.trimmed(ridges)).collect()
}

/// Steps until the snakes converge.
fn relax(
    snakes: &mut [Snake],
    links: &mut [Link],
    ridges: &Ridges,
    progress: &ProgressRange,
    show: &mut dyn FnMut(&[Snake]),
) -> Result<()> {
    let nodes: usize = snakes.iter().map(|snake| snake.points.len()).sum();
    for step in 0..MAX_STEPS {
        progress.advance_to(step as f32 / MAX_STEPS as f32)?;
        let pulls = links::pulls(links, snakes);
        // Summed in order afterwards, since a parallel sum would round differently with each thread count.
        let moves_px: Vec<f32> =
            snakes.par_iter_mut().zip(pulls).map(|(snake, pulls)| snake.step(ridges, &pulls)).collect();
        show(snakes);
        if moves_px.iter().sum::<f32>() <= SETTLED_PX * nodes as f32 {
            break;
        }
    }
    Ok(())
}
