//! Engraves and embosses curves on 3D surfaces, sharp at any zoom.

pub mod curves;
mod error;
pub mod import;

pub use error::{Error, Result};
pub use kurbo;
