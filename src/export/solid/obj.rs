//! OBJ, with its materials in an MTL file and their textures in PNG files beside it.

use std::fmt::Write as _;
use std::io::{self, Write};
use std::path::Path;

use image::RgbaImage;

use super::Coordinate;
use crate::Result;
use crate::base::atomic::{check_output, write_atomically, write_error};
use crate::base::png;
use crate::carve::{Level, Solid};
use crate::engraving::Engraving;
use crate::export::glb::weld;
use crate::export::looks::{Look, Looks};
use crate::mesh::texels;

/// A texture to be written: its file's name, its image, and the one channel that it takes from that, if not all.
type Texture<'a> = (String, &'a RgbaImage, Option<usize>);

pub(super) fn save(solid: &Solid, engraving: &Engraving, path: &Path) -> Result<()> {
    let looks = Looks::new(solid, engraving);
    // The names in these files end at a space, for most readers.
    let stem = word(&path.file_stem().unwrap_or_default().to_string_lossy());
    let (mut library, mut textures) = (String::new(), Vec::new());
    for (index, look) in looks.all.iter().enumerate() {
        describe(look, &format!("{stem}_{}", index + 1), &mut library, &mut textures);
    }
    let library_path = path.with_file_name(format!("{stem}.mtl"));
    // The model's own library is an input too, and is most likely named after it.
    let inputs = Vec::from_iter(
        engraving.scene().files().into_iter().flat_map(|file| [file.to_owned(), file.with_extension("mtl")]),
    );
    let outputs = textures.iter().map(|texture| path.with_file_name(&texture.0));
    outputs.chain([library_path.clone()]).try_for_each(|output| check_output(&output, &inputs))?;
    write_atomically(path, |file| {
        write_mesh(file, &stem, &solid.levels[0], &looks).map_err(|cause| write_error(path, cause))?;
        textures.iter().try_for_each(|(name, image, channel)| {
            save_texture(&path.with_file_name(name), image, *channel)
        })?;
        write_atomically(&library_path, |file| {
            file.write_all(library.as_bytes()).map_err(|cause| write_error(&library_path, cause))
        })
    })
}

fn word(name: &str) -> String {
    name.replace(|letter: char| letter.is_whitespace() || letter.is_control() || "#\\".contains(letter), "_")
}

fn describe<'a>(look: &Look<'a>, prefix: &str, library: &mut String, textures: &mut Vec<Texture<'a>>) {
    let ([red, green, blue, metalness], roughness) = (look.finish.colour.to_array(), look.finish.roughness);
    // Writing to a string cannot fail.
    let _ = writeln!(
        library,
        "newmtl {}\nKd {red} {green} {blue}\nPr {roughness}\nPm {metalness}",
        word(&look.name)
    );
    let Some(own) = look.own else { return };
    let maps = [
        ("map_Kd", "colour", &own.colour_image, None),
        ("norm", "normal", &own.normal_image, None),
        ("map_Pr", "roughness", &own.finish_image, Some(1)),
        ("map_Pm", "metalness", &own.finish_image, Some(2)),
    ];
    for (keyword, kind, image, channel) in maps {
        let Some(image) = image.as_deref() else { continue };
        let known = textures.iter().position(|known| std::ptr::eq(known.1, image) && known.2 == channel);
        textures.extend(known.is_none().then(|| (format!("{prefix}_{kind}.png"), image, channel)));
        let _ = writeln!(library, "{keyword} {}", textures[known.unwrap_or(textures.len() - 1)].0);
    }
}

fn save_texture(path: &Path, image: &RgbaImage, channel: Option<usize>) -> Result<()> {
    let colour = channel.map_or(::png::ColorType::Rgba, |_| ::png::ColorType::Grayscale);
    let format = png::Format { size: texels::size(image).into(), colour, depth: ::png::BitDepth::Eight };
    png::write(path, format, |rows| match channel {
        Some(channel) => rows(&Vec::from_iter(image.pixels().map(|pixel| pixel[channel]))),
        None => rows(image.as_raw()),
    })
}

fn write_mesh(out: &mut dyn Write, name: &str, level: &Level, looks: &Looks) -> io::Result<()> {
    writeln!(out, "mtllib {name}.mtl\no {name}")?;
    for point in &level.triangles.positions {
        let [x, y, z] = point.to_array().map(Coordinate);
        writeln!(out, "v {x} {y} {z}")?;
    }
    let (mut uv_count, mut normal_count) = (1, 1);
    for (look, faces) in looks.groups(&level.shadings) {
        let (look, shadings) = (&looks.all[look], || faces.iter().map(|&face| &level.shadings[face]));
        // MTL cannot turn a texture, so the UVs take the transform.
        let texture_from_uv = look.own.map_or_else(Default::default, |own| own.texture_from_uv);
        let uvs = shadings()
            .flat_map(|shading| shading.uvs)
            .filter(|_| look.part.is_none_or(|part| part.has_own_uvs));
        let (uvs, uv_of) =
            weld(uvs.map(|uv| texture_from_uv.transform_point2(uv).to_array().map(f32::to_bits)));
        let (normals, normal_of) = weld(
            shadings().flat_map(|shading| shading.normals).map(|normal| normal.to_array().map(f32::to_bits)),
        );
        uvs.iter()
            .map(|uv| uv.map(f32::from_bits))
            .try_for_each(|[u, v]| writeln!(out, "vt {u} {}", 1.0 - v))?;
        normals
            .iter()
            .map(|normal| normal.map(f32::from_bits))
            .try_for_each(|[x, y, z]| writeln!(out, "vn {x} {y} {z}"))?;
        writeln!(out, "usemtl {}", word(&look.name))?;
        for (corner, point) in faces.iter().flat_map(|&face| level.triangles.faces[face]).enumerate() {
            let uv = uv_of.get(corner).map_or(String::new(), |uv| (uv + uv_count).to_string());
            let [start, end] = [["f ", ""], [" ", ""], [" ", "\n"]][corner % 3];
            write!(out, "{start}{}/{uv}/{}{end}", point + 1, normal_of[corner] + normal_count)?;
        }
        (uv_count, normal_count) = (uv_count + uvs.len() as u32, normal_count + normals.len() as u32);
    }
    Ok(())
}
