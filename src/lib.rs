//! Engraves and embosses curves on 3D surfaces, sharp at any zoom.
//!
//! A drawing becomes a [`curves::Network`], which [`encode`] turns into a [`FeatureMap`]. A
//! [`scene::Scene`] names the drawing and says how it is cut and shown, and a [`scene::Engraving`]
//! is that scene loaded and encoded.
//!
//! ```
//! use graver::export::{Bake, BakedMap, Device};
//! use graver::scene::{Engraving, Example};
//!
//! let engraving = Engraving::new(Example::Star.scene())?;
//! let page = engraving.network().page().to_rect();
//! let normals = Bake::new(BakedMap::Normal, page, 256).to_image(&engraving, &Device::Cpu)?;
//! assert_eq!(normals.dimensions(), (256, 256));
//! # Ok::<(), graver::Error>(())
//! ```

#[macro_use]
mod choices;

mod atomic;
pub mod curves;
mod encode;
mod error;
pub mod export;
mod files;
pub mod generate;
#[cfg(feature = "gpu")]
pub mod gpu;
pub mod import;
mod map;
#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only rendering aims a camera at the mesh"))]
mod mesh;
mod profile;
mod progress;
pub mod scene;
pub mod shader;
mod stored;
#[cfg(feature = "viewer")]
pub mod viewer;

pub use encode::{Settings, encode};
pub use error::{Error, Result};
pub use map::layout::CellKind;
pub use map::{FeatureMap, Method, Statistics};
pub use profile::{Profile, ProfilePoint, Spline};
pub use progress::Progress;
pub use {image, kurbo};
