//! The readers and the curve network, checked against closed forms and brute force.

mod css;
mod css_values;
mod dxf_areas;
mod dxf_files;
mod dxf_geometry;
mod dxf_lines;
mod dxf_sheet;
mod dxf_text;
mod fills;
mod fitting;
mod font_files;
mod fonts;
mod ink;
mod mutations;
mod pdf;
mod properties;
mod support;
mod svg_files;
mod svg_limits;
mod svg_picture;
mod svg_size;
mod text;
