//! Wavefront OBJ, with the colours and textures of its MTL library.

use std::cell::RefCell;
use std::path::Path;

use glam::{DVec3, Vec2, Vec3};

use super::{Outcome, Textures, Warnings, damaged, read_beside};
use crate::base::text::decode;
use crate::mesh::{OwnMaterial, Primitive};

pub(super) fn read(bytes: &[u8], folder: &Path, warnings: &mut Warnings) -> Outcome<Vec<Primitive>> {
    let text = plain_text(bytes);
    let missing = RefCell::new(Vec::new());
    let library = |name: &Path| {
        let bytes = read_beside(folder, &name.to_string_lossy());
        let parsed =
            bytes.and_then(|bytes| tobj::load_mtl_buf(&mut plain_text(&bytes).as_bytes()).map_err(damaged));
        parsed.or_else(|cause| {
            missing.borrow_mut().push(format!("the materials in {} are left out: {cause}", name.display()));
            Ok(Default::default())
        })
    };
    let options = tobj::LoadOptions {
        triangulate: false,
        ignore_points: true,
        ignore_lines: true,
        single_index: false,
    };
    let (models, materials) = tobj::load_obj_buf(&mut text.as_bytes(), &options, library).map_err(damaged)?;
    missing.into_inner().iter().for_each(|warning| warnings.add(warning));

    let mut textures = Textures::default();
    let materials = materials.unwrap_or_default();
    let primitive = |tobj::Model { mesh, .. }: tobj::Model| {
        let corners = triangle_corners(&mesh)?;
        let flip_v = |[u, v]: [f32; 2]| Vec2::new(u, 1.0 - v);
        let material = mesh.material_id.and_then(|index| materials.get(index));
        Some(Primitive {
            positions: gather(&mesh.positions, &mesh.indices, &corners, |point| {
                Vec3::from(point).as_dvec3()
            })?,
            normals: gather(&mesh.normals, &mesh.normal_indices, &corners, Vec3::from),
            uvs: gather(&mesh.texcoords, &mesh.texcoord_indices, &corners, flip_v),
            tangents: None,
            material: material.map(|material| own_material(material, folder, &mut textures, warnings)),
        })
    };
    let primitives = models
        .into_iter()
        .filter(|model| !model.mesh.indices.is_empty())
        .map(primitive)
        .collect::<Option<_>>();
    primitives.ok_or_else(|| damaged("a face names a vertex that is not there"))
}

/// One statement a line, whatever the encoding and the line ends.
fn plain_text(bytes: &[u8]) -> String {
    // Only names hold anything but ASCII, so a guess at the code page needs no warning.
    let text = decode(bytes, None, &mut Warnings::default());
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", " ")
}

fn gather<T, const N: usize>(
    values: &[f32],
    indices: &[u32],
    corners: &[usize],
    make: impl Fn([f32; N]) -> T,
) -> Option<Vec<T>> {
    corners
        .iter()
        .map(|&corner| Some(make(*values.as_chunks().0.get(*indices.get(corner)? as usize)?)))
        .collect()
}

/// Three positions in the index lists for each triangle. Polygons may be concave, so ears are cut.
fn triangle_corners(mesh: &tobj::Mesh) -> Option<Vec<usize>> {
    let all: Vec<usize> = (0..mesh.indices.len()).collect();
    if mesh.face_arities.is_empty() {
        return Some(all);
    }
    let points = gather(&mesh.positions, &mesh.indices, &all, |point| Vec3::from(point).as_dvec3())?;
    let (mut corners, mut first) = (Vec::new(), 0);
    for &arity in &mesh.face_arities {
        cut_ears(all.get(first..first + arity as usize)?.to_vec(), &points, &mut corners);
        first += arity as usize;
    }
    Some(corners)
}

fn cut_ears(mut ring: Vec<usize>, points: &[DVec3], corners: &mut Vec<usize>) {
    /// Finding an ear is quadratic; a larger polygon is cut as a fan.
    const MAX_SEARCHED: usize = 512;
    let turn = |[a, b, c]: [usize; 3]| (points[b] - points[a]).cross(points[c] - points[a]);
    let normal: DVec3 = ring.windows(2).map(|side| turn([ring[0], side[0], side[1]])).sum();
    while ring.len() >= 3 {
        let triangle = |tip: usize| [ring.len() - 1, 0, 1].map(|step| ring[(tip + step) % ring.len()]);
        let is_ear = |&tip: &usize| {
            let [a, b, c] = triangle(tip);
            let holds = |&p: &usize| {
                [[a, b, p], [b, c, p], [c, a, p]].into_iter().all(|side| turn(side).dot(normal) >= 0.0)
            };
            let others =
                ring.iter().filter(|&&p| ![a, b, c].iter().any(|&corner| points[corner] == points[p]));
            turn([a, b, c]).dot(normal) > 0.0 && !others.into_iter().any(holds)
        };
        let last = ring.len() - 1;
        let tip =
            (ring.len() <= MAX_SEARCHED).then(|| (0..=last).rev().find(is_ear)).flatten().unwrap_or(last);
        corners.extend(triangle(tip));
        ring.remove(tip);
    }
}

fn own_material(
    material: &tobj::Material,
    folder: &Path,
    textures: &mut Textures,
    warnings: &mut Warnings,
) -> OwnMaterial {
    let extra = |key: &str| material.unknown_param.get(key);
    let number = |key: &str| extra(key).and_then(|value| value.trim().parse::<f32>().ok());
    let mut image = |statement: Option<&String>| {
        let name = file_name(statement?);
        textures.get(&name, || read_beside(folder, &name), warnings)
    };
    let colour_image = image(material.diffuse_texture.as_ref());
    // Bump statements hold normal maps as often as height maps; only the first kind has colour.
    let has_colour =
        |image: &std::sync::Arc<image::RgbaImage>| image.pixels().any(|pixel| pixel[0] != pixel[2]);
    let normal_image = image(extra("norm").or(material.normal_texture.as_ref())).filter(has_colour);
    let [roughness_image, metalness_image] = ["map_Pr", "map_Pm"].map(|key| image(extra(key)));
    let phong_roughness = material.shininess.map(|exponent| (2.0 / (exponent.max(0.0) + 2.0)).powf(0.25));
    OwnMaterial {
        // Exporters write a placeholder colour beside a texture.
        colour: material.diffuse.filter(|_| colour_image.is_none()).map_or(Vec3::ONE, Vec3::from),
        metalness: if metalness_image.is_some() { 1.0 } else { number("Pm").unwrap_or(0.0) },
        roughness: if roughness_image.is_some() {
            1.0
        } else {
            number("Pr").or(phong_roughness).unwrap_or(0.4)
        },
        finish_image: pack_finish(roughness_image.as_deref(), metalness_image.as_deref()).map(Into::into),
        colour_image,
        normal_image,
        ..OwnMaterial::default()
    }
}

/// A texture statement without its options, such as `-bm 0.5` or `-clamp on`.
fn file_name(statement: &str) -> String {
    let is_option =
        |word: &&str| word.starts_with('-') || word.parse::<f32>().is_ok() || ["on", "off"].contains(word);
    statement
        .split(' ')
        .skip_while(is_option)
        .collect::<Vec<_>>()
        .join(" ")
        .trim_matches(['"', ' '])
        .to_owned()
}

/// Two grey images as the green and blue of one.
fn pack_finish(
    roughness: Option<&image::RgbaImage>,
    metalness: Option<&image::RgbaImage>,
) -> Option<image::RgbaImage> {
    let (width, height) = roughness.or(metalness)?.dimensions();
    Some(image::RgbaImage::from_fn(width, height, |x, y| {
        let grey = |image: Option<&image::RgbaImage>| {
            image.map_or(255, |image| image[(x * image.width() / width, y * image.height() / height)][0])
        };
        image::Rgba([255, grey(roughness), grey(metalness), 255])
    }))
}
