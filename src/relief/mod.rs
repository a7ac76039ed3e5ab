//! The height as a function of the distance to a curve.

mod cut;
mod profile;
mod table;

pub use cut::{Cut, CutPx, Fills};
pub(crate) use profile::PROFILE_STEPS;
pub use profile::{Profile, ProfilePoint, Spline};
pub(crate) use table::ReliefTable;
