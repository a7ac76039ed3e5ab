//! The 3D picture, and what the pointer does on it.

mod navigate;
mod picture;
mod pointer;
mod split;
mod tools;

pub use picture::Picture;
pub use pointer::Pointer;
