//! The readers and the curve network, checked against closed forms and brute force.

mod dxf_files;
mod dxf_geometry;
mod fills;
mod fitting;
mod mutations;
mod pdf;
mod properties;
mod support;
mod svg_files;
mod svg_picture;
mod text;
