//! The 3D picture, and what the pointer does on it.

mod label_frame;
mod model_strokes;
mod navigate;
mod picker;
mod picture;
mod place;
mod pointer;
mod split;
mod strokes;

pub use picture::Picture;
pub use pointer::Pointer;
