//! The decoder's source, for other programs' shaders.
//!
//! It defines `graver_sample(uv, dpdx(uv), dpdy(uv))`, which gives a `GraverSample` with `normal`, `height`,
//! `distance`, `inside` and `variance`. Every name in it starts with `graver`, in one case or another.

#[cfg(feature = "gpu")]
mod translate;

#[cfg(feature = "gpu")]
pub use translate::{Language, source};

/// The decoder, with its bindings in group 0.
pub(crate) const DECODER: [&str; 6] = [
    include_str!("../../shaders/field.wgsl"),
    include_str!("../../shaders/cut.wgsl"),
    include_str!("../../shaders/list.wgsl"),
    include_str!("../../shaders/slopes.wgsl"),
    include_str!("../../shaders/relief.wgsl"),
    include_str!("../../shaders/bindings.wgsl"),
];

/// WGSL to put before your own, with the feature map's ten bindings in `group`.
pub fn wgsl(group: u32) -> String {
    let parts = [&DECODER[..], &[include_str!("../../shaders/sample.wgsl")]].concat();
    parts.join("\n").replace("@group(0)", &format!("@group({group})"))
}
