//! Getting the engraving out: flat maps, models, relief plates, curves, feature maps and pictures.

mod bake;
mod glb;
mod image_file;
mod model;
mod stl;

use std::path::Path;

use crate::base::Length;
pub use crate::base::atomic::check_output;
use crate::base::atomic::{write_atomically, write_error};
use crate::base::files::{extension, require_extension};
pub use crate::base::png::save_picture;
use crate::base::svg::write_layers;
pub use crate::curves::save_curves;
use crate::curves::svg_strokes;
use crate::engraving::Engraving;
use crate::{Error, MapFormat, Progress, Result, Setting};
pub use bake::{Bake, BakedMap, Device, Engine};
pub use model::{ModelBake, Space};

/// A model's maps and a plate's heights are whole in memory.
const MAX_SIDE: u32 = 8192;

/// How an engraving is written as a model or a relief plate.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Export {
    /// Pixels along the longer side of a model's maps, unless its own are larger, or heights along that of a plate.
    pub size: u32,
    /// Samples for each pixel of a model's maps.
    pub samples: u32,
    /// A plate's longer side, to which the page and its relief are scaled. The page's own if `None`.
    pub plate_size: Option<Length>,
    /// The plate's thickness under its lowest point.
    pub thickness: Length,
    /// How far the plate's triangles may stray from the relief. A fiftieth of the depth if `None`.
    pub deviation: Option<Length>,
    /// Of a `.gvm` file. The oldest that holds the scene if `None`.
    pub map_format: Option<MapFormat>,
}

impl Default for Export {
    fn default() -> Self {
        Self {
            size: 2048,
            samples: 1,
            plate_size: None,
            thickness: Length::mm(2.0),
            deviation: None,
            map_format: None,
        }
    }
}

impl Export {
    /// Writes what the extension names, atomically, and returns a warning for each thing left out.
    ///
    /// A `.glb` is the model with baked maps, an `.stl` the page as a plate in millimetres, an `.svg` the
    /// curves, and a `.gvm` the feature map. Only a plate uses the `device`.
    pub fn save(
        &self,
        engraving: &Engraving,
        device: &Device,
        path: &Path,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        require_extension(path, &["glb", "stl", "svg", "gvm"])?;
        check_output(path, engraving.scene().files())?;
        if !(2..=MAX_SIDE).contains(&self.size) {
            let size = self.size;
            return Err(Error::Invalid(format!(
                "a size of {size} is out of range; use a {} from 2 to {MAX_SIDE}",
                Setting::Size
            )));
        }
        let mut warnings = match extension(path).as_str() {
            "glb" => return glb::save(engraving, self, path, progress),
            "stl" => stl::save(engraving, self, device, path, progress).map(|()| Vec::new()),
            "svg" => save_outlines(engraving, path),
            _ => save_map(engraving, self.map_format.unwrap_or(engraving.map_format()), path),
        }?;
        warnings.extend(engraving.flat_page_warning());
        Ok(warnings)
    }
}

fn save_outlines(engraving: &Engraving, path: &Path) -> Result<Vec<String>> {
    let layers =
        || engraving.layers().iter().filter(|layer| layer.page == 0 && layer.layer.options.is_visible);
    let named = layers().map(|layer| {
        let name = engraving.scene().is_layered().then(|| layer.layer.name());
        (name, svg_strokes(layer.network(), layer.layer.cut.shaping.stroke_widths))
    });
    write_layers(path, engraving.page(), named)?;
    let left_out =
        "an SVG of the curves holds filled areas only as outlines; a .gvm or a scene keeps them whole";
    Ok(Vec::from_iter(layers().any(|layer| layer.map().settings.areas).then(|| left_out.to_owned())))
}

fn save_map(engraving: &Engraving, format: MapFormat, path: &Path) -> Result<Vec<String>> {
    engraving.check_format(format)?;
    write_atomically(path, |file| {
        engraving.write_gvm_as(format, file).map_err(|cause| write_error(path, cause))
    })?;
    let left_out =
        || format!("a feature map holds no base normal or grain; bake that alone with {} 0", Setting::Growth);
    Ok(Vec::from_iter(engraving.base_normal().is_some().then(left_out)))
}
