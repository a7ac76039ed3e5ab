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
pub use wgpu;
