//! Reads models: OBJ, glTF, GLB, STL, 3MF and PLY.

mod alignment;
mod atlas;
mod gltf;
mod ktx2;
mod obj;
mod placement;
mod ply;
mod polygon;
mod scalar;
mod stl;
#[cfg(test)]
mod tests;
mod textures;
mod threemf;

use std::path::{Path, PathBuf};

use glam::{DAffine3, DVec3};
use kurbo::Size;

use crate::base::files;
use crate::base::guard;
use crate::base::message::{Outcome, Warnings, listed, one_line};
use crate::mesh::{FileFrame, Mesh, Primitive, Projection};
use crate::{Error, Progress, Result};
pub(crate) use gltf::{Elements, GltfData, GltfFile};

const MAX_TRIANGLES: usize = 5_000_000;

const POINTS_AND_LINES: &str = "its points and lines are not shown";
const VERTEX_COLOURS: &str = "its vertex colours are not shown";
const EMISSION: &str = "its emission is not shown";
const TRANSPARENCY: &str = "its transparent materials are shown opaque";

type Reader = fn(&[u8], &Path, &mut Warnings) -> Outcome<Contents>;

/// What a reader gives: triangles with Y up, and how those relate to the file's own coordinates.
struct Contents {
    primitives: Vec<Primitive>,
    /// `from_mesh` starts from the primitives.
    file: FileFrame,
}

impl Contents {
    fn y_up(primitives: Vec<Primitive>, unit_mm: f64) -> Self {
        Self { primitives, file: FileFrame { unit_mm, ..FileFrame::MILLIMETRES } }
    }

    /// For primitives that were turned upright and converted to millimetres.
    fn z_up(primitives: Vec<Primitive>, unit_mm: f64) -> Self {
        let file = FileFrame { is_z_up: true, unit_mm, ..FileFrame::MILLIMETRES };
        let from_mesh = DAffine3::from_scale(DVec3::splat(unit_mm.recip())) * file.upright().inverse();
        Self { primitives, file: FileFrame { from_mesh, ..file } }
    }
}

/// The model at `path`, ready for any `page` that will lie in its UVs, and a warning for each thing left out.
pub(crate) fn open(
    path: &Path,
    projection: Projection,
    page: Option<Size>,
    progress: &Progress,
) -> Result<(Mesh, Vec<String>)> {
    let refuse = |cause: String| Error::read(path.display(), one_line(&cause));
    let reader = reader_for(path).map_err(refuse)?;
    let bytes = files::read_file(path).map_err(refuse)?;
    if bytes.is_empty() {
        return Err(refuse("the file is empty; export the model again".into()));
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut warnings = Warnings::default();
    let Contents { primitives, file } = guard::catch_on_deep_stack(|| reader(&bytes, folder, &mut warnings))
        .unwrap_or_else(|| Err(damaged("its data do not fit together")))
        .map_err(refuse)?;
    check_triangles(primitives.iter().map(|primitive| primitive.positions.len() / 3).sum())
        .map_err(refuse)?;
    let loses_textures = |primitive: &Primitive| {
        primitive.material.as_ref().is_some_and(|material| material.has_images())
            && (projection != Projection::Auto || primitive.uvs.is_none())
    };
    if primitives.iter().any(loses_textures) {
        warnings.add("its textures are left out where a projection stands in for its UVs");
    }
    progress.check()?;
    let mut mesh = guard::catch_on_deep_stack(|| {
        Mesh::assemble(primitives, projection, page.map(|page| page.width / page.height))
    })
    .ok_or_else(|| refuse(damaged("its data do not fit together")))?
    .ok_or_else(|| {
        let left_out =
            if warnings.0.is_empty() { String::new() } else { format!(" ({})", listed(&warnings.0)) };
        refuse(format!("it has no triangles with an area{left_out}; export the model with its faces"))
    })?;
    mesh.file_positions.iter_mut().for_each(|point| *point = file.from_mesh.transform_point3(*point));
    mesh.file = FileFrame { from_mesh: file.from_mesh * mesh.file.from_mesh, ..file };
    Ok((mesh, warnings.0.into_iter().map(|warning| format!("{}: {warning}", path.display())).collect()))
}

fn reader_for(path: &Path) -> Outcome<Reader> {
    match files::extension(path).as_str() {
        "obj" => Ok(|bytes, folder, warnings| Ok(Contents::y_up(obj::read(bytes, folder, warnings)?, 1.0))),
        "gltf" | "glb" => {
            Ok(|bytes, folder, warnings| Ok(Contents::y_up(gltf::read(bytes, folder, warnings)?, 1000.0)))
        }
        "stl" => Ok(|bytes, folder, warnings| Ok(Contents::z_up(stl::read(bytes, folder, warnings)?, 1.0))),
        "3mf" => Ok(threemf::read),
        "ply" => Ok(|bytes, folder, warnings| Ok(Contents::y_up(ply::read(bytes, folder, warnings)?, 1.0))),
        _ => Err(
            "it is not a kind of model that can be read; give an .obj, .gltf, .glb, .stl, .3mf or .ply file"
                .into(),
        ),
    }
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged ({cause}); export the model again")
}

fn too_many_triangles() -> String {
    format!("it passes the limit of {MAX_TRIANGLES} triangles; decimate it")
}

fn check_triangles(count: usize) -> Outcome<()> {
    if count > MAX_TRIANGLES { Err(too_many_triangles()) } else { Ok(()) }
}

fn check_vertices(count: usize) -> Outcome<()> {
    if count > 3 * MAX_TRIANGLES {
        return Err(format!("it passes the limit of {} vertices; decimate it", 3 * MAX_TRIANGLES));
    }
    Ok(())
}

/// A file that a model names, relative to its folder. Devices and pipes, which may never end, are refused.
fn read_beside(folder: &Path, name: &str) -> Outcome<Vec<u8>> {
    let name = name.replace('\\', "/");
    // Exporters write paths of their own machine, and the file then travels beside the model.
    let places = [name.as_str(), name.rsplit('/').next().unwrap_or_default()].map(|name| folder.join(name));
    let exact = places.iter().find(|path| path.is_file()).cloned();
    let path = exact.or_else(|| places.iter().find_map(|path| in_other_case(path)));
    files::read_file(&path.ok_or("there is no such file; put it beside the model")?)
}

/// Models made on Windows or macOS name their files in any letter case.
fn in_other_case(path: &Path) -> Option<PathBuf> {
    let (name, folder) = (path.file_name()?, Path::new(".").join(path.parent()?));
    let entries =
        folder.read_dir().ok()?.flatten().filter(|entry| entry.file_name().eq_ignore_ascii_case(name));
    entries.map(|entry| entry.path()).filter(|path| path.is_file()).min()
}
