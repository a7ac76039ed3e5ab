//! Reads models: OBJ, glTF, GLB and STL.

mod gltf;
mod obj;
mod stl;

use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use image::RgbaImage;
use kurbo::Size;

use crate::base::files;
use crate::base::guard;
use crate::base::message::{Outcome, Warnings, one_line};
use crate::mesh::{Mesh, Primitive, Projection};
use crate::{Error, Progress, Result};

const MAX_TRIANGLES: usize = 5_000_000;

type Reader = fn(&[u8], &Path, &mut Warnings) -> Outcome<Vec<Primitive>>;

/// The model at `path`, ready for a page of the given size, and a warning for each thing left out.
pub(crate) fn open(
    path: &Path,
    projection: Projection,
    page: Size,
    progress: &Progress,
) -> Result<(Mesh, Vec<String>)> {
    let refuse = |cause: String| Error::read(path.display(), one_line(&cause));
    let reader: Reader = match files::extension(path).as_str() {
        "obj" => obj::read,
        "gltf" | "glb" => gltf::read,
        "stl" => stl::read,
        _ => {
            return Err(refuse(
                "it is not a kind of model that can be read; give an .obj, .gltf, .glb or .stl file".into(),
            ));
        }
    };
    let bytes = files::read_file(path).map_err(refuse)?;
    if bytes.is_empty() {
        return Err(refuse("the file is empty; export the model again".into()));
    }
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut warnings = Warnings::default();
    let primitives = guard::catch_on_deep_stack(|| reader(&bytes, folder, &mut warnings))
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
    let mesh =
        guard::catch_on_deep_stack(|| Mesh::assemble(primitives, projection, page.width / page.height))
            .ok_or_else(|| refuse(damaged("its data do not fit together")))?
            .ok_or_else(|| {
                refuse("it has no triangles with an area; export the model with its faces".into())
            })?;
    Ok((mesh, warnings.0.into_iter().map(|warning| format!("{}: {warning}", path.display())).collect()))
}

fn damaged(cause: impl std::fmt::Display) -> String {
    format!("it is damaged ({cause}); export the model again")
}

fn check_triangles(count: usize) -> Outcome<()> {
    if count > MAX_TRIANGLES {
        return Err(format!("it passes the limit of {MAX_TRIANGLES} triangles; decimate it"));
    }
    Ok(())
}

/// A file that a model names, relative to its folder. Devices and pipes, which may never end, are refused.
fn read_beside(folder: &Path, name: &str) -> Outcome<Vec<u8>> {
    let name = name.replace('\\', "/");
    // Exporters write paths of their own machine, and the file then travels beside the model.
    let places = [name.as_str(), name.rsplit('/').next().unwrap_or_default()].map(|name| folder.join(name));
    let path =
        places.iter().find(|path| path.is_file()).ok_or("there is no such file; put it beside the model")?;
    files::read_file(path)
}

/// Textures, each decoded once.
#[derive(Default)]
struct Textures(HashMap<String, Option<Arc<RgbaImage>>>);

impl Textures {
    /// A texture that cannot be read is left out with a warning: the shape is still worth showing.
    fn get(
        &mut self,
        name: &str,
        bytes: impl FnOnce() -> Outcome<Vec<u8>>,
        warnings: &mut Warnings,
    ) -> Option<Arc<RgbaImage>> {
        let decode = || match bytes().and_then(|bytes| super::image::decode(&bytes)) {
            Ok(image) => Some(Arc::new(image.into_rgba8())),
            Err(cause) => {
                warnings.add(format!("the texture {name} is left out: {cause}"));
                None
            }
        };
        self.0.entry(name.to_owned()).or_insert_with(decode).clone()
    }
}
