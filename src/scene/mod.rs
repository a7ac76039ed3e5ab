//! All that decides a picture: the one type behind the flags, scene files and the viewer's panels.

#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only rendering aims a camera at the mesh"))]
mod camera;
mod edits;
mod examples;
mod file;

pub(crate) mod generated;
mod layer;
mod layers;
mod look;
pub(crate) mod material;
mod placement;
mod stroke;
mod studio;

use std::io::{Read, Seek};
use std::path::{Path, PathBuf};

use kurbo::Size;

pub(crate) use camera::Pose;
pub use camera::{Aim, Camera};
pub use edits::Edits;
pub(crate) use edits::ModelEdits;
pub use stroke::Stroke;
pub use studio::Studio;

pub use examples::Example;
pub use generated::{Generated, Grain};
pub use layer::{Clip, Layer, LayerOptions, Source, TextPath};
pub(crate) use layers::{clips_of, layer_title};
pub use material::{Material, ToneMap};
pub use placement::{Place, Placement};

// Released paths of items that are defined elsewhere.
pub use crate::base::{Green, Length};
pub use crate::engraving::Engraving;
pub use crate::mesh::Projection;
pub use crate::relief::Fills;

use crate::base::files::FileKind;
use crate::map::gvm;
use crate::{Cut, Error, Method, Profile, Result, Setting, Settings, Shaping, import};

pub(crate) const BLANK_PAGE: Size = Size::new(512.0, 512.0);

/// The surface that is engraved.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Model {
    /// The page itself.
    #[default]
    Plane,
    /// A ball with the page repeated around it, undistorted but shrinking toward the poles.
    Sphere,
    /// A drum with the page repeated around it.
    Cylinder,
    /// A ring with the page repeated along it.
    Torus,
    /// A round dish with the page laid on from above.
    Plate,
    /// An OBJ, glTF, GLB, STL, 3MF or PLY file.
    File(PathBuf),
    /// A coin with the page laid on its flat face.
    Disc,
}

named_choices!(Model, "mesh", {
    Plane => "plane", Sphere => "sphere", Cylinder => "cylinder", Torus => "torus", Plate => "plate", Disc => "disc",
}, _ => "file");

/// What is shown on the surface.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum View {
    /// The material under the lights.
    #[default]
    Lit,
    /// The normal, coloured as in a normal map.
    Normal,
    /// The distance to the nearest curve, up to the width.
    Distance,
    /// The direction away from the nearest curve.
    Gradient,
    /// The texel grid, the kinds of cell and the triangles of cut cells.
    Cells,
}

named_choices!(View, "view", {
    Lit => "lit", Normal => "normal", Distance => "distance", Gradient => "gradient", Cells => "cells",
});

/// A list of [`Layer`]s, and how they are encoded and shown.
///
/// The fields from `source` to `layer_options` are those of the [selected](Self::select) layer, which is the first
/// in a scene that is new or was just opened.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The curves.
    pub source: Source,
    /// Which parts of a drawing give curves.
    pub import: import::Options,
    /// How the drawing is understood.
    pub interpretation: import::Interpretation,
    /// What is drawn, erased and grown.
    pub edits: Edits,

    /// The cross-section.
    pub profile: Profile,
    /// From the curve to the rim, so half of a groove.
    pub width: Length,
    /// The height scale, half the width if `None`. A negative depth turns the profile over.
    pub depth: Option<Length>,
    /// From here to the rim the profile fades into the base normal. The width if `None`.
    pub core: Option<Length>,
    /// What becomes of filled areas.
    pub fills: Fills,
    /// Widths that vary, patterns and V-carving.
    pub shaping: Shaping,
    /// How the layer lies among the others.
    pub layer_options: LayerOptions,
    pub(crate) below: Vec<Layer>,
    pub(crate) above: Vec<Layer>,

    /// A layer that is not cut, whose source gives the page in place of the first layer's.
    pub page_layer: Option<Box<Layer>>,
    /// The height that a height map holds as 1, with its negative as 0. All that the relief needs if `None`.
    pub height_range: Option<Length>,
    /// An ordinary normal map for the surface between curves.
    pub base_normal: Option<PathBuf>,
    /// That map's convention.
    pub base_green: Green,
    /// The surface between curves where there is no `base_normal`.
    pub grain: Option<Grain>,

    /// How texels with curves are encoded.
    pub method: Method,
    /// Texels along the page's longer side.
    pub grid: u32,
    /// The widest profile that needs no new encoding, twice the width if `None`.
    pub reach: Option<Length>,
    /// Whether the page wraps around.
    pub tile: bool,
    /// See [`Settings::tolerance_degrees`].
    pub tolerance_degrees: f64,
    /// See [`Settings::smoothing`].
    pub smoothing: u32,
    /// Whether creases and distant detail are filtered.
    pub antialias: bool,

    /// The surface.
    pub model: Model,
    /// Where it gets its UVs, if it is from a file.
    pub projection: Projection,
    /// The unit of its file. If `None`, metres for glTF, a 3MF's own, and otherwise millimetres.
    pub model_unit: Option<import::Unit>,
    /// Where the page lies on it.
    pub placement: Placement,
    /// What it is made of.
    pub material: Material,
    /// How far from a curve an inlay or a wire reaches, up to the width. The width if `None`.
    pub inlay: Option<Length>,
    /// The share of light that is lost at the bottom of a groove, from 0 to 1. `shadows` replaces it in pictures.
    pub darkening: f64,
    /// Whether the lamp casts shadows, and the relief hides the environment from itself.
    pub shadows: bool,
    /// Whether walls hide what lies behind them.
    pub parallax: bool,
    /// The built-in lights.
    pub studio: Studio,
    /// An equirectangular image in place of the studio.
    pub environment: Option<PathBuf>,
    /// Each stop doubles the light.
    pub exposure_stops: f64,
    /// How that light is displayed.
    pub tone_map: ToneMap,
    /// What is shown.
    pub view: View,
    /// From where.
    pub camera: Camera,
    /// The lamp's yaw and pitch as seen from the camera; 0, 0 is behind it.
    pub light_degrees: [f64; 2],
}

impl Scene {
    /// The default scene for `source`. Text is raised.
    pub fn new(source: Source) -> Self {
        let Settings { method, grid, tile, tolerance_degrees, smoothing, .. } = Settings::new(0.0);
        let Layer { source, import, interpretation, edits, cut, options } = Layer::new(source);
        let Cut { profile, width, depth, core, fills, shaping } = cut;
        Self {
            source,
            import,
            interpretation,
            edits,
            fills,
            shaping,
            layer_options: options,
            below: Vec::new(),
            above: Vec::new(),
            page_layer: None,
            height_range: None,
            profile,
            width,
            depth,
            core,
            base_normal: None,
            base_green: Green::default(),
            grain: None,
            method,
            grid,
            reach: None,
            tile,
            tolerance_degrees,
            smoothing,
            antialias: true,
            model: Model::default(),
            projection: Projection::default(),
            model_unit: None,
            placement: Placement::default(),
            material: Material::default(),
            inlay: None,
            darkening: 0.4,
            shadows: false,
            parallax: false,
            studio: Studio::default(),
            environment: None,
            exposure_stops: 0.0,
            tone_map: ToneMap::default(),
            view: View::default(),
            camera: Camera::default(),
            light_degrees: [-38.0, 36.0],
        }
    }

    /// The scene for any input: a scene file, a `.gvm` feature map with the cut that it was stored with,
    /// a drawing, or a model, which gets a blank page.
    pub fn for_input(path: &Path) -> Result<Self> {
        match FileKind::of(path) {
            Some(FileKind::Toml) => Self::open(path),
            Some(FileKind::FeatureMap) => {
                let mut scene = Self::of_stored_map(&mut gvm::Reader::open(path)?)?;
                scene.change_layers(|layer| layer.source = Source::File(path.into()));
                Ok(scene)
            }
            Some(FileKind::Model) => {
                Ok(Self { model: Model::File(path.into()), ..Self::new(Source::Blank(BLANK_PAGE)) })
            }
            _ => Ok(Self::new(Source::File(path.into()))),
        }
    }

    /// The scene that shows a `.gvm` file's maps as they were stored, with blank sources.
    pub(crate) fn of_stored_map(file: &mut gvm::Reader<impl Read + Seek>) -> Result<Self> {
        if let Some(text) = file.scene_text()? {
            return Self::from_text(&text).map_err(|cause| file.damaged(&cause));
        }
        let Settings { method, grid, tile, tolerance_degrees, smoothing, .. } = file.settings();
        let mut scene =
            Self { method, grid, tile, tolerance_degrees, smoothing, ..Self::new(Source::Blank(BLANK_PAGE)) };
        scene.set_cut(file.cut()?);
        Ok(scene)
    }

    /// Makes the choices that suit a drawing which was just opened: its plotted layers, its ink if it is
    /// raised or sunk, and a width that suits its detail unless another was chosen. They are not the defaults because the first release did not make them.
    pub fn suit_new_drawing(&mut self) {
        if self.source.is_drawing() {
            self.interpretation.plotted_only = true;
            self.shaping.auto_width |= self.width == Cut::default().width;
            self.interpretation.ink |= self.fills != Fills::Outline;
        }
    }

    /// With parallax, shadows and a studio that shows them, as the examples and new work in the viewer have.
    /// They are not the defaults because the first release did not have them.
    pub fn with_depth(self) -> Self {
        Self { parallax: true, shadows: true, studio: Studio::Jeweller, ..self }
    }

    pub(crate) fn has_grain_on_model(&self) -> bool {
        self.base_normal.is_none() && self.grain.as_ref().is_some_and(|grain| grain.on_model.is_some())
    }

    /// The selected layer's cut.
    pub fn cut(&self) -> Cut {
        Cut {
            profile: self.profile.clone(),
            width: self.width,
            depth: self.depth,
            core: self.core,
            fills: self.fills,
            shaping: self.shaping,
        }
    }

    /// Replaces the selected layer's cut.
    pub fn set_cut(&mut self, cut: Cut) {
        Cut {
            profile: self.profile,
            width: self.width,
            depth: self.depth,
            core: self.core,
            fills: self.fills,
            shaping: self.shaping,
        } = cut;
    }

    /// Refuses values that no picture can have. The encoder checks its own settings.
    pub(crate) fn check(&self) -> Result<()> {
        let layers = self.layers();
        match layers::fault(&layers) {
            Some((index, fault)) if self.is_layered() => {
                return Err(Error::Invalid(format!("{}: {fault}", layer_title(index, &layers[index]))));
            }
            Some((_, fault)) => return Err(fault),
            None => self.placement.check()?,
        }
        let fault = if let Some(range) = self.height_range.filter(|range| !range.is_positive()) {
            format!("the height range is {range}; use a finite {} above zero", Setting::HeightRange)
        } else if let Some(reach) = self.reach.filter(|reach| !reach.is_positive()) {
            format!("the reach is {reach}; use a finite {} above zero", Setting::Reach)
        } else if let Some(inlay) = self.inlay.filter(|inlay| !inlay.is_zero_or_more()) {
            format!("the inlay is {inlay}; use a finite {} of zero or more", Setting::Inlay)
        } else if !(0.0..=1.0).contains(&self.darkening) {
            format!("the darkening is {}; use a {} from 0 to 1", self.darkening, Setting::Darkening)
        } else if !(-20.0..=20.0).contains(&self.exposure_stops) {
            format!("the exposure is {}; use an {} from -20 to 20", self.exposure_stops, Setting::Exposure)
        } else if !self.light_degrees.iter().all(|angle| angle.is_finite()) {
            format!("the light's angles are not finite; use a {} such as -40,35", Setting::Light)
        } else {
            return self.camera.check();
        };
        Err(Error::Invalid(fault))
    }
}
