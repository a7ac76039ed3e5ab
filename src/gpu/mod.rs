//! Drawing and baking with wgpu.

mod baker;
mod device;
mod frame;
mod model;
mod pipelines;
mod renderer;
mod shaders;
#[cfg(test)]
mod tests;
mod textures;
mod upload;

pub(crate) use baker::Baker;
pub use device::Gpu;
pub use renderer::{Renderer, Route};
