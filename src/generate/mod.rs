//! Curves and grain for those who have no drawing: traced from a photograph, or grown along a field.
//!
//! A generator is a folder whose settings implement `recipe::Generator`, and a line in the list below.

pub mod basins;
pub mod branches;
pub mod cells;
mod chains;
pub mod fibres;
pub mod field;
pub mod grain;
pub mod marble;
pub mod normals;
pub mod outlines;
#[cfg_attr(not(feature = "viewer"), allow(dead_code, reason = "only the viewer shows presets and controls"))]
pub(crate) mod recipe;
pub mod streamlines;
pub mod streets;
pub(crate) mod surface;
pub mod trace;

pub use recipe::command;

recipe::generators! {
    Trace(trace::Recipe),
    Fibres(fibres::Model),
    Streamlines(streamlines::Recipe),
    Cells(cells::Recipe),
    Branches(branches::Recipe),
    Streets(streets::Recipe),
    Marble(marble::Recipe),
    Basins(basins::Recipe),
    // A scene stores grain in a table of its own.
    #[serde(skip)]
    Grain(grain::Recipe),
}
