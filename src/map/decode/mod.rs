//! One map's decoder on the CPU. Each file is the twin of a shader.

pub(crate) mod cut;
pub(crate) mod distant;
pub(crate) mod field;
pub(crate) mod list;
pub(crate) mod pattern;
mod pixel;
pub(crate) mod relief;
pub(crate) mod slopes;
pub(crate) mod sweep;

pub(crate) use pixel::Pixel;
pub(crate) use relief::Relief;
