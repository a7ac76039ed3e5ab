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
//! let page = engraving.page().to_rect();
//! let normals = Bake::new(BakedMap::Normal, page, 256).to_image(&engraving, &Device::Cpu)?;
//! assert_eq!(normals.dimensions(), (256, 256));
//! # Ok::<(), graver::Error>(())
//! ```

// In the order of docs/architecture.md: a folder imports only from those above it.
#[macro_use]
mod base;

pub mod curves;

#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only rendering aims a camera at the mesh"))]
mod mesh;

mod relief;

mod map;

pub mod shader;

mod encode;

pub mod import;

pub mod generate;

pub mod scene;

mod engraving;

mod carve;

#[cfg(feature = "gpu")]
pub mod gpu;

pub mod export;

#[cfg(feature = "viewer")]
pub mod viewer;

pub use base::files::{FileKind, has_extension, require_extension};
pub use base::guard::is_catching_panics;
pub use base::{Colour, Error, Progress, Result, Setting};
pub use encode::{encode, encode_with_progress};
pub use engraving::Split;
pub use map::gvm::{Bindings, TexelFormat, Texture};
pub use map::layout::CellKind;
pub use map::{
    FeatureMap, MapFormat, Method, ReliefSample, ReliefSampler, Settings, Statistics, Sweep, Texels,
};
pub use relief::{Blend, Cut, CutPx, Pattern, Profile, ProfilePoint, Shaping, Spline, Width};
pub use {image, kurbo};
