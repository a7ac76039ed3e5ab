//! The height as a function of the distance to a curve.

mod cut;
mod pattern;
mod profile;
mod shaping;
mod table;

pub use cut::{Cut, CutPx, Fills};
pub use pattern::Pattern;
pub(crate) use pattern::PatternShape;
pub(crate) use profile::PROFILE_STEPS;
pub use profile::{Profile, ProfilePoint, Spline};
pub use shaping::{Blend, Shaping};
pub(crate) use table::ReliefTable;
pub use table::Width;
