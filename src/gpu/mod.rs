//! Drawing and baking with wgpu.

mod baker;
mod binding;
mod device;
mod frame;
mod model;
mod passes;
mod pipelines;
mod pools;
mod renderer;
mod shaders;
#[cfg(feature = "viewer")]
mod solid;
mod studios;
mod targets;
#[cfg(test)]
mod tests;
mod textures;
mod upload;

pub(crate) use baker::Baker;
pub use binding::{Binding, constants};
pub use device::Gpu;
pub use passes::Route;
pub use renderer::Renderer;
#[cfg(feature = "viewer")]
pub(crate) use solid::{SolidRenderer, SolidView};
pub use wgpu;
