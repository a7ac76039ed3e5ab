//! Files of carved models and plates.

mod obj;
mod threemf;

use std::path::Path;

use crate::Result;
use crate::base::atomic::{write_atomically, write_error};
use crate::base::files::extension;
use crate::carve::Solid;
use crate::engraving::Engraving;

/// Writes an STL, 3MF or OBJ file, and returns a warning for each thing that it cannot hold.
pub(super) fn save(solid: &Solid, engraving: &Engraving, path: &Path) -> Result<Vec<String>> {
    match extension(path).as_str() {
        "3mf" => return threemf::save(solid, engraving, path).map(|()| Vec::new()),
        "obj" => obj::save(solid, engraving, path),
        _ => save_stl(solid, path),
    }?;
    let unit = format!(
        "the file keeps the model's unit of {} mm, and cannot name it; a .3mf does",
        solid.mm_per_unit as f32
    );
    Ok(Vec::from_iter(((solid.mm_per_unit - 1.0).abs() > 1e-6).then_some(unit)))
}

fn save_stl(solid: &Solid, path: &Path) -> Result<()> {
    let triangles = solid.levels[0].triangles.with_normals().map(|(corners, normal)| stl_io::Triangle {
        normal: stl_io::Normal::new(normal.as_vec3().into()),
        vertices: corners.map(|corner| stl_io::Vertex::new(corner.as_vec3().into())),
    });
    write_atomically(path, |file| {
        stl_io::write_stl(file, triangles).map_err(|cause| write_error(path, cause))
    })
}

/// Written with the digits that it was read with, or if it was computed, with those of f32.
struct Coordinate(f64);

impl std::fmt::Display for Coordinate {
    fn fmt(&self, out: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const MOST_WRITTEN: usize = 14;
        let whole = (self.0 + 0.0).to_string();
        if whole.len() <= MOST_WRITTEN { out.write_str(&whole) } else { (self.0 as f32).fmt(out) }
    }
}
