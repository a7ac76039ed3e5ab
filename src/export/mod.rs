//! Getting the engraving out: flat maps and pictures.

mod bake;
mod png;

pub use self::png::save_picture;
pub use bake::{Bake, BakedMap, Device};
