//! Drawing and baking with wgpu.

mod baker;
mod binding;
#[cfg(feature = "viewer")]
mod cache;
mod device;
mod frame;
mod model;
mod passes;
mod pipelines;
mod renderer;
mod shaders;
mod silhouette;
#[cfg(feature = "viewer")]
mod solid;
mod studios;
mod tables;
mod targets;
#[cfg(test)]
mod tests;
mod textures;
mod upload;

pub(crate) use baker::Baker;
pub use binding::{Binding, constants, constants_as};
pub use device::Gpu;
pub use passes::Route;
pub use renderer::Renderer;
#[cfg(feature = "viewer")]
pub(crate) use solid::{SolidRenderer, SolidView};
pub use wgpu;
#[cfg(feature = "viewer")]
pub(crate) use {cache::DiskCache, frame::Detail, textures::read as read_texture};
