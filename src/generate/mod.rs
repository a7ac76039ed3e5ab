//! Curves and grain for those who have no drawing: traced from a photograph, or grown along a field.

pub mod fibres;
pub mod field;
pub mod grain;
pub mod outlines;
pub mod streamlines;
pub mod trace;
