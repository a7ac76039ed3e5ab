//! The decoder's source, for other programs' shaders.
//!
//! It defines `graver_sample(uv, dpdx(uv), dpdy(uv))`, which gives a `GraverSample` with `normal`, `height`,
//! `distance`, `inside` and `variance`; `graver_trace`, for parallax; and `graver_shadow`. Every name in it
//! starts with `graver`, in one case or another.

#[cfg(feature = "gpu")]
mod bevy;
#[cfg(feature = "gpu")]
mod embedded;
#[cfg(feature = "gpu")]
mod glsl_es;
#[cfg(feature = "gpu")]
mod godot;
#[cfg(feature = "gpu")]
mod text;
#[cfg(feature = "gpu")]
mod translate;

#[cfg(feature = "gpu")]
pub use translate::{Language, source, source_as};

use crate::MapFormat;

/// The decoder, with its bindings in group 0.
pub(crate) const DECODER: [&str; 14] = [
    include_str!("../../shaders/field.wgsl"),
    include_str!("../../shaders/map.wgsl"),
    include_str!("../../shaders/tiles.wgsl"),
    include_str!("../../shaders/cut.wgsl"),
    include_str!("../../shaders/list.wgsl"),
    include_str!("../../shaders/slopes.wgsl"),
    include_str!("../../shaders/pattern.wgsl"),
    include_str!("../../shaders/sweep.wgsl"),
    include_str!("../../shaders/relief.wgsl"),
    include_str!("../../shaders/distant.wgsl"),
    include_str!("../../shaders/stack.wgsl"),
    include_str!("../../shaders/probe.wgsl"),
    include_str!("../../shaders/march.wgsl"),
    BINDINGS,
];
const BINDINGS: &str = include_str!("../../shaders/bindings.wgsl");
/// What a host adds to it whose maps all lie on one page.
pub(crate) const ONE_PAGE: &str = include_str!("../../shaders/one_page.wgsl");
/// The renderer shares these three with engines.
#[cfg(feature = "gpu")]
pub(crate) const PAGES: &str = include_str!("../../shaders/pages.wgsl");
#[cfg(feature = "gpu")]
pub(crate) const MARKS: &str = include_str!("../../shaders/marks.wgsl");
#[cfg(feature = "gpu")]
pub(crate) const PREFILTER: &str = include_str!("../../shaders/prefilter.wgsl");
/// Ends each line of `sample.wgsl` that format 1 lacks, so that its `GraverSample` keeps its size.
const SINCE_FORMAT_2: &str = "Since format 2.";

/// WGSL to put before your own, with the feature map's ten bindings in `group`. It reads maps of either format.
pub fn wgsl(group: u32) -> String {
    wgsl_as(MapFormat::V1, group)
}

/// The same with the `GraverSample` of a format. That of the second also has `layer` and `along`.
pub fn wgsl_as(format: MapFormat, group: u32) -> String {
    let lines = include_str!("../../shaders/sample.wgsl").lines();
    let sample =
        Vec::from_iter(lines.filter(|line| format > MapFormat::V1 || !line.ends_with(SINCE_FORMAT_2)))
            .join("\n");
    let trace = include_str!("../../shaders/trace.wgsl");
    format!("{}\n{ONE_PAGE}\n{sample}\n\n{trace}", DECODER.join("\n"))
        .replace("@group(0)", &format!("@group({group})"))
}
