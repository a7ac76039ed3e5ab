//! Getting the engraving out: flat maps, models, carved solids, curves, feature maps and pictures.

mod bake;
mod dds;
mod glb;
mod image_file;
mod looks;
mod model;
mod solid;

use std::path::Path;

use crate::base::Length;
pub use crate::base::atomic::check_output;
use crate::base::atomic::{write_atomically, write_error};
use crate::base::files::{extension, require_extension};
pub use crate::base::png::save_picture;
use crate::base::svg::write_layers;
use crate::carve::{self, PlateRequest, Request};
pub use crate::carve::{Plate, PlateShape, Solid};
pub use crate::curves::save_curves;
use crate::curves::svg_strokes;
use crate::engraving::Engraving;
use crate::scene::Model;
use crate::{Error, MapFormat, Progress, Result, Setting};
pub use bake::{Bake, BakedMap, Device, Engine};
pub use model::{ModelBake, Space};

/// A model's maps are whole in memory.
const MAX_SIDE: u32 = 8192;

/// How an engraving is written as a model or a solid.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Export {
    /// Pixels along the longer side of a model's maps, unless its own are larger.
    pub size: u32,
    /// Samples for each pixel of a model's maps.
    pub samples: u32,
    /// The page's longer side on a plate. The relief scales with it. The page's own if `None`.
    pub plate_size: Option<Length>,
    /// The plate's thickness under its lowest point.
    pub thickness: Length,
    /// How far a solid's triangles may stray from the relief. If `None`, a fiftieth of the shallowest layer's depth,
    /// and at least a hundredth of the deepest's.
    pub deviation: Option<Length>,
    /// Of a `.gvm` file. The oldest that holds the scene if `None`.
    pub map_format: Option<MapFormat>,
    /// Whether the relief is cut into the scene's model as real geometry. The flat page gives a plate.
    pub carve: bool,
    /// The form of a plate.
    pub plate: Plate,
    /// Coarser levels of detail in a carved `.glb`, up to 6. Each strays four times as far as the one before.
    pub lods: u32,
    /// Whether a `.glb` with baked maps also carries the feature map, in the extension `GRAVER_relief`.
    pub live: bool,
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
            carve: false,
            plate: Plate::default(),
            lods: 0,
            live: false,
        }
    }
}

impl Export {
    /// Writes what the extension names, atomically, and returns a warning for each thing left out.
    ///
    /// An `.stl`, `.3mf` or `.obj` is the [solid](Self::solid). So is a `.glb` if it is to be carved, and otherwise
    /// that is the model with baked maps. An `.svg` is the curves, and a `.gvm` the feature map. None needs a device.
    pub fn save(
        &self,
        engraving: &Engraving,
        _device: &Device,
        path: &Path,
        progress: &Progress,
    ) -> Result<Vec<String>> {
        require_extension(path, &["glb", "stl", "3mf", "obj", "svg", "gvm"])?;
        check_output(path, engraving.scene().files())?;
        if !(2..=MAX_SIDE).contains(&self.size) {
            let size = self.size;
            return Err(Error::Invalid(format!(
                "a size of {size} is out of range; use a {} from 2 to {MAX_SIDE}",
                Setting::Size
            )));
        }
        let kind = extension(path);
        let is_solid = matches!(kind.as_str(), "stl" | "3mf" | "obj") || (kind == "glb" && self.carve);
        let mut warnings = self.unused_settings(engraving, &kind, is_solid);
        warnings.extend(match kind.as_str() {
            _ if is_solid => self.save_solid(engraving, path, progress)?,
            "glb" => glb::save(engraving, self, path, progress)?,
            "svg" => save_outlines(engraving, path)?,
            _ => save_map(engraving, self.map_format.unwrap_or(engraving.map_format()), path)?,
        });
        warnings.extend(engraving.flat_page_warning().filter(|_| !is_solid && kind != "glb"));
        Ok(warnings)
    }

    /// The model with the relief cut into it if that is [asked for](Self::carve), and otherwise the page as a plate.
    ///
    /// ```
    /// use graver::export::{Export, PlateShape};
    /// use graver::scene::{Engraving, Example, Length};
    ///
    /// let mut export = Export::default();
    /// (export.plate_size, export.plate.shape) = (Some(Length::mm(40.0)), PlateShape::Disc);
    /// let coin = export.solid(&Engraving::new(Example::Star.scene())?, &Default::default())?;
    /// assert!((coin.size_mm()[0] - 40.0).abs() < 0.02);
    /// # Ok::<(), graver::Error>(())
    /// ```
    pub fn solid(&self, engraving: &Engraving, progress: &Progress) -> Result<Solid> {
        carve::carve(engraving, &self.request(engraving), progress)
    }

    /// Whether its solid is a plate.
    pub(crate) fn is_plate(&self, engraving: &Engraving) -> bool {
        !self.carve || engraving.scene().model == Model::Plane
    }

    fn request(&self, engraving: &Engraving) -> Request {
        let plate = PlateRequest { form: self.plate, size: self.plate_size, thickness: self.thickness };
        let plate = self.is_plate(engraving).then_some(plate);
        Request { plate, deviation: self.deviation, lods: 0, shades: true, parts_inlays: false }
    }

    fn save_solid(&self, engraving: &Engraving, path: &Path, progress: &Progress) -> Result<Vec<String>> {
        let kind = extension(path);
        let lods = if kind == "glb" { self.lods } else { 0 };
        let request =
            Request { lods, shades: kind != "stl", parts_inlays: kind == "3mf", ..self.request(engraving) };
        let solid = carve::carve(engraving, &request, progress)?;
        let of_file = match kind.as_str() {
            "glb" => glb::save_solid(&solid, engraving, self, path),
            _ => solid::save(&solid, engraving, path),
        };
        Ok([solid.warnings, of_file?].concat())
    }

    /// A warning for each thing asked for that a file of this `kind` will not show.
    fn unused_settings(&self, engraving: &Engraving, kind: &str, is_solid: bool) -> Vec<String> {
        let (scene, carve) = (engraving.scene(), Setting::Carve);
        let is_plate = is_solid && self.is_plate(engraving);
        let Plate { shape, corner_radius, .. } = self.plate;
        let shapes_plate = self.plate != Plate::default() || (is_solid && self.plate_size.is_some());
        let unused = [
            (
                is_plate && scene.model != Model::Plane,
                format!(
                    "the mesh is not used, and this is the page as a plate; {carve} cuts the relief into the mesh"
                ),
            ),
            (!is_plate && shapes_plate, "this is no plate, so the options of one do nothing".into()),
            (
                is_plate && corner_radius.is_some() && shape != PlateShape::Rectangle,
                format!("only a rectangle has a {}", Setting::CornerRadius),
            ),
            (
                self.lods > 0 && !(is_solid && kind == "glb"),
                format!("{} are for a .glb with {carve}", Setting::Lods),
            ),
            (
                self.live && (is_solid || kind != "glb"),
                format!("{} is for a .glb without {carve}", Setting::Live),
            ),
            (self.carve && !is_solid, format!("{carve} is for an .stl, .3mf, .obj or .glb")),
        ];
        unused.into_iter().filter(|unused| unused.0).map(|unused| unused.1).collect()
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
