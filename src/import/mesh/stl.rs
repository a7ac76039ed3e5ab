//! STL, text and binary.

use std::io::Cursor;
use std::path::Path;

use glam::Vec3;

use super::placement::y_up_from_z_up;
use super::{Outcome, Warnings, damaged};
use crate::mesh::Primitive;

const HEADER_BYTES: usize = 80;
const TRIANGLE_BYTES: usize = 50;

pub(super) fn read(bytes: &[u8], _: &Path, warnings: &mut Warnings) -> Outcome<Vec<Primitive>> {
    // Some CAD programs start a binary file with "solid" too, so its length decides.
    let count =
        bytes.get(HEADER_BYTES..).and_then(|rest| rest.first_chunk()).map(|&count| u32::from_le_bytes(count));
    let is_whole_binary =
        count.is_some_and(|count| bytes.len() == HEADER_BYTES + 4 + TRIANGLE_BYTES * count as usize);
    let text = (!is_whole_binary).then(|| crate::base::text::decode(bytes, None, &mut Warnings::default()));
    let plain = match text
        .as_deref()
        .map(|text| text.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']).to_ascii_lowercase())
    {
        Some(text) if text.starts_with("solid") && text.contains("facet") => {
            // The parser takes a single solid with a name, on lines that end in a line feed.
            let is_facet = |line: &&str| {
                !line.trim_start().starts_with("solid") && !line.trim_start().starts_with("endsolid")
            };
            if !text.contains("endsolid") {
                warnings.add("it has no endsolid line and may be cut short");
            }
            let facets: Vec<&str> = text.split(['\r', '\n']).filter(is_facet).collect();
            format!("solid model\n{}\nendsolid model\n", facets.join("\n")).into_bytes()
        }
        _ => [&[0; HEADER_BYTES], bytes.get(HEADER_BYTES..).unwrap_or_default()].concat(),
    };
    let mut cursor = Cursor::new(plain);
    let mut positions = Vec::new();
    for triangle in stl_io::create_stl_reader(&mut cursor).map_err(damaged)? {
        let upright = |vertex: stl_io::Vertex| y_up_from_z_up(Vec3::from(vertex.0).as_dvec3());
        positions.extend(triangle.map_err(damaged)?.vertices.map(upright));
    }
    Ok(vec![Primitive { positions, ..Primitive::default() }])
}
