//! The readers and the curve network, checked against closed forms and brute force.

mod dxf_areas;
mod dxf_files;
mod dxf_geometry;
mod dxf_lines;
mod dxf_sheet;
mod dxf_text;
mod fills;
mod fitting;
mod ink;
mod mutations;
mod properties;
mod support;
mod svg_files;
mod svg_picture;
mod text;
