//! What every other folder builds on: errors, progress, lengths, colour, and reading and writing files.

#[macro_use]
mod choices;

pub(crate) mod atomic;
pub(crate) mod cholesky;
pub(crate) mod colour;
mod error;
pub(crate) mod files;
mod green;
pub(crate) mod guard;
mod length;
pub(crate) mod message;
mod partition;
pub(crate) mod png;
mod progress;
mod setting;
pub(crate) mod stored;
pub(crate) mod svg;
pub(crate) mod text;

pub use colour::Colour;
pub use error::{Error, Result};
pub use green::Green;
pub use length::Length;
pub(crate) use length::PX_PER_MM;
pub(crate) use partition::Partition;
pub use progress::Progress;
pub use setting::Setting;
