//! Stanford PLY: polygons or strips, with normals, UVs and textures.

mod records;

use std::collections::BTreeMap;
use std::path::Path;

use glam::{DVec2, DVec3, Vec2, Vec3};

use super::textures::Textures;
use super::{
    Outcome, POINTS_AND_LINES, VERTEX_COLOURS, Warnings, check_triangles, check_vertices, damaged, polygon,
    read_beside,
};
use crate::base::text;
use crate::mesh::{Origin, OwnMaterial, Primitive};
use records::{Body, Element};

const POSITION: [&[&str]; 3] = [&["x"], &["y"], &["z"]];
const NORMAL: [&[&str]; 3] = [&["nx", "normal_x"], &["ny", "normal_y"], &["nz", "normal_z"]];
const UV: [&[&str]; 2] = [&["s", "u", "texture_u", "texture_s"], &["t", "v", "texture_v", "texture_t"]];
const INDICES: [&[&str]; 1] = [&["vertex_indices", "vertex_index"]];

pub(super) fn read(bytes: &[u8], folder: &Path, warnings: &mut Warnings) -> Outcome<Vec<Primitive>> {
    let is_plain = bytes.get(..3).is_some_and(|start| start.eq_ignore_ascii_case(b"ply"));
    let text = (!is_plain).then(|| text::decode(bytes, None, &mut Warnings::default()));
    let bytes = text.as_deref().map_or(bytes, |text| text.trim_start_matches('\u{feff}').as_bytes());
    let (header, mut body) = records::split(bytes)?;
    let has_faces = |element: &Element| ["face", "tristrips"].contains(&&*element.name) && element.count > 0;
    if !header.elements.iter().any(has_faces) {
        return Err("it has points but no faces; reconstruct a surface from them first".into());
    }
    let mut ply = Ply::default();
    for element in
        header.elements.iter().filter(|element| element.count > 0 && !element.properties.is_empty())
    {
        if find(element, [&["red", "diffuse_red", "r"]]).is_some() {
            warnings.add(VERTEX_COLOURS);
        }
        match element.name.as_str() {
            "vertex" => ply.read_vertices(element, &mut body)?,
            "face" | "tristrips" => ply.read_faces(element, &mut body)?,
            name => {
                if name == "edge" {
                    warnings.add(POINTS_AND_LINES);
                }
                for_each_record(element, &mut body, |_| Ok(()))?;
            }
        }
    }
    if !body.is_finished() {
        warnings.add("it holds more than its header lists, and may be misread");
    }

    let primitives = ply.primitives(header.texture_files.len(), warnings)?;
    let mut textures = Textures::default();
    let with_texture = |((texture, _), primitive): ((usize, bool), Primitive)| {
        let file = header.texture_files.get(texture);
        let image = file.and_then(|file| textures.get(file, || read_beside(folder, file), warnings));
        let material =
            image.map(|image| OwnMaterial { colour_image: Some(image), ..OwnMaterial::plastic(Vec3::ONE) });
        let origin = Origin { material: material.as_ref().map(|_| texture), ..Origin::default() };
        Primitive { material, origin, ..primitive }
    };
    Ok(primitives.into_iter().map(with_texture).collect())
}

/// Where each of some properties is among those of `element`, under any of its names.
fn find<const N: usize>(element: &Element, wanted: [&[&str]; N]) -> Option<[usize; N]> {
    let position =
        |names: &[&str]| element.properties.iter().position(|property| names.contains(&&*property.name));
    wanted.into_iter().map(position).collect::<Option<Vec<_>>>()?.try_into().ok()
}

/// Calls `read` with the numbers of each property. Nothing is reserved for a count that the file only claims.
fn for_each_record(
    element: &Element,
    body: &mut Body,
    mut read: impl FnMut(&[Vec<f64>]) -> Outcome<()>,
) -> Outcome<()> {
    let mut record = vec![Vec::new(); element.properties.len()];
    for _ in 0..element.count {
        let mut total = 0usize;
        for (numbers, property) in record.iter_mut().zip(&element.properties) {
            let length = property.length.map_or(Ok(1.0), |scalar| body.number(scalar))? as usize;
            total = total.saturating_add(length);
            check_vertices(total)?;
            numbers.clear();
            for _ in 0..length {
                numbers.push(body.number(property.scalar)?);
            }
        }
        read(&record)?;
    }
    Ok(())
}

/// PLY has v up.
fn to_uv([u, v]: [f64; 2]) -> Vec2 {
    DVec2::new(u, 1.0 - v).as_vec2()
}

struct Face {
    vertices: Vec<u32>,
    /// Empty, or one for each corner.
    uvs: Vec<Vec2>,
    texture: usize,
}

#[derive(Default)]
struct Ply {
    positions: Vec<DVec3>,
    normals: Vec<Vec3>,
    uvs: Vec<Vec2>,
    faces: Vec<Face>,
    triangle_count: usize,
}

impl Ply {
    fn read_vertices(&mut self, element: &Element, body: &mut Body) -> Outcome<()> {
        check_vertices(self.positions.len().saturating_add(element.count))?;
        let position = find(element, POSITION).ok_or_else(|| damaged("its vertices lack x, y or z"))?;
        let (normal, uv) = (find(element, NORMAL), find(element, UV));
        for_each_record(element, body, |record| {
            let number = |property: usize| record[property].first().copied().unwrap_or(f64::NAN);
            self.positions.push(position.map(number).into());
            self.normals.extend(normal.map(|normal| DVec3::from(normal.map(number)).as_vec3()));
            self.uvs.extend(uv.map(|uv| to_uv(uv.map(number))));
            Ok(())
        })
    }

    fn read_faces(&mut self, element: &Element, body: &mut Body) -> Outcome<()> {
        let [indices] = find(element, INDICES).ok_or_else(|| damaged("its faces lack vertex_indices"))?;
        let (uvs, texture) = (find(element, [&["texcoord"]]), find(element, [&["texnumber"]]));
        for_each_record(element, body, |record| {
            let texture =
                texture.and_then(|[texture]| record[texture].first()).map_or(0, |&number| number as usize);
            if element.name == "face" {
                let uvs = uvs.map(|[uvs]| &record[uvs]).filter(|uvs| uvs.len() == 2 * record[indices].len());
                let uvs = uvs.into_iter().flat_map(|uvs| uvs.as_chunks().0).copied().map(to_uv).collect();
                return self.add_face(&record[indices], uvs, texture);
            }
            // An index of -1 starts a new strip.
            for (at, run) in
                record[indices].split(|&index| index < 0.0).flat_map(|strip| strip.windows(3).enumerate())
            {
                self.add_face(&[run[0], run[1 + at % 2], run[2 - at % 2]], Vec::new(), texture)?;
            }
            Ok(())
        })
    }

    fn add_face(&mut self, indices: &[f64], uvs: Vec<Vec2>, texture: usize) -> Outcome<()> {
        if indices.len() >= 3 {
            self.triangle_count += indices.len() - 2;
            // What is no index becomes one that no vertex has.
            let index =
                |&number: &f64| if f64::from(number as u32) == number { number as u32 } else { u32::MAX };
            self.faces.push(Face { vertices: indices.iter().map(index).collect(), uvs, texture });
        }
        check_triangles(self.triangle_count)
    }

    /// The triangles by their texture and by whether they have UVs.
    fn primitives(
        &self,
        texture_count: usize,
        warnings: &mut Warnings,
    ) -> Outcome<BTreeMap<(usize, bool), Primitive>> {
        fn gather<T: Copy>(values: &[T], face: &Face) -> Option<Vec<T>> {
            face.vertices.iter().map(|&index| values.get(index as usize).copied()).collect()
        }
        let mut primitives = BTreeMap::<_, Primitive>::new();
        for face in &self.faces {
            let points = gather(&self.positions, face)
                .ok_or_else(|| damaged("a face names a vertex that is not there"))?;
            let uvs = if face.uvs.is_empty() { gather(&self.uvs, face) } else { Some(face.uvs.clone()) };
            let primitive = primitives.entry((face.texture.min(texture_count), uvs.is_some())).or_default();
            for rank in polygon::triangulate(&points, warnings) {
                let normal = self.normals.get(face.vertices[rank] as usize).copied().unwrap_or_default();
                primitive.push_corner(points[rank], normal, uvs.as_ref().map(|uvs| uvs[rank]));
            }
        }
        Ok(primitives)
    }
}
