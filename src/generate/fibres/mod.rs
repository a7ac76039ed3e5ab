//! Random systems of straight fibres: the Gibbs process of Parilov 2009, chapter 3.
//!
//! ```
//! use graver::Progress;
//! use graver::generate::fibres::{Preset, sample};
//!
//! let mut model = Preset::Cross.model();
//! model.resize([3.0, 3.0]);
//! let fibres = sample(&model, 0, &Progress::default())?;
//! assert_eq!(fibres.to_network().page().width, 300.0);
//! # Ok::<(), graver::Error>(())
//! ```
//!
//! A [`Model`] measures in the thesis's units, and its result in page px, 100 to the unit.

mod alignment;
mod chain;
mod check;
mod connectivity;
mod fibre;
mod file;
mod generator;
mod linking;
mod local_edit;
mod model;
mod output;
mod overlap;
mod potential;
mod presets;
mod relaxation;
mod system;
#[cfg(test)]
mod tests;
mod weights;

pub use alignment::{Alignment, AlignmentRule, AlignmentWeight};
pub use model::{Interaction, Linking, Model, Split};
pub use output::Fibres;
pub use presets::Preset;

use kurbo::Point;

use crate::{Progress, Result};
use chain::Chain;
use system::System;

const PX_PER_UNIT: f64 = 100.0;

/// How many previews a run shows.
const PREVIEWS: u32 = 60;

/// Draws one system from `model`. The same model and seed give the same fibres.
///
/// # Errors
/// If a setting is out of range, the field cannot be made, the fibres pile up without bound, or the
/// work is cancelled. A total length that was not reached is one of [`Fibres::warnings`].
pub fn sample(model: &Model, seed: u64, progress: &Progress) -> Result<Fibres> {
    run(model, seed, progress, &mut |_| ())
}

/// As [`sample`], and shows `watch` the system so far, as polylines in page px, about 60 times.
pub(crate) fn sample_watched(
    model: &Model,
    seed: u64,
    progress: &Progress,
    watch: &mut dyn FnMut(&[Vec<Point>]),
) -> Result<Fibres> {
    run(model, seed, progress, &mut |system| {
        watch(&output::page_lines(system).iter().map(|line| vec![line.p0, line.p1]).collect::<Vec<_>>())
    })
}

fn run(model: &Model, seed: u64, progress: &Progress, show: &mut dyn FnMut(&System)) -> Result<Fibres> {
    model.check()?;
    progress.expect(model.steps as usize);
    let steps_per_preview = model.steps.div_ceil(PREVIEWS);
    let system = Chain::new(model, seed)?.run(progress, &mut |step, system| {
        progress.advance();
        if step % steps_per_preview == 0 {
            show(system);
        }
    })?;
    Ok(Fibres::new(model, &system))
}
