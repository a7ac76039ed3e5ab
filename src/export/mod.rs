//! Getting the engraving out: flat maps and pictures.

mod bake;
pub(crate) mod png;
pub(crate) mod svg;

pub use self::png::save_picture;
pub use bake::{Bake, BakedMap, Device};
pub use svg::save_curves;
