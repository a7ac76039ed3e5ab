//! All that decides a picture: the one type behind the flags, scene files and the viewer's panels.

#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only rendering aims a camera at the mesh"))]
mod camera;
mod curves;
mod edits;
mod engraving;
mod examples;
mod file;
pub(crate) mod finishes;
pub(crate) mod generated;
mod gvm;
mod length;
mod material;
mod placement;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use kurbo::Size;

#[cfg(feature = "gpu")]
pub(crate) use camera::Pose;
pub use camera::{Aim, Camera};
pub use edits::{Edits, Stroke};
pub use engraving::Engraving;
pub use examples::Example;
pub use generated::{Generated, Grain};
pub use length::Length;
pub use material::{Material, ToneMap};
pub use placement::Placement;

use crate::curves::Network;
use crate::files::extension;
use crate::{Error, Method, Profile, Result, Settings, import};

pub(crate) const BLANK_PAGE: Size = Size::new(512.0, 512.0);

/// Where the curves come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Source {
    /// A built-in drawing.
    Example(Example),
    /// A drawing or a feature map on disk.
    File(PathBuf),
    /// Text, in an installed family or a font file, or else in a sans serif.
    Text {
        /// One or more lines.
        text: String,
        /// See [`import::set_text`].
        font: Option<String>,
    },
    /// An empty page of this size in px, to draw on.
    Blank(Size),
    /// Curves that were traced or grown in the viewer.
    Generated(Generated),
    /// Curves made by the caller.
    Network(Arc<Network>),
}

impl PartialEq for Source {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Example(one), Self::Example(other)) => one == other,
            (Self::File(one), Self::File(other)) => one == other,
            (Self::Text { text, font }, Self::Text { text: other_text, font: other_font }) => {
                (text, font) == (other_text, other_font)
            }
            (Self::Blank(one), Self::Blank(other)) => one == other,
            (Self::Generated(one), Self::Generated(other)) => one == other,
            (Self::Network(one), Self::Network(other)) => Arc::ptr_eq(one, other),
            _ => false,
        }
    }
}

/// A short name for titles.
impl std::fmt::Display for Source {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Example(example) => example.fmt(formatter),
            Self::File(path) => path.file_name().unwrap_or_default().display().fmt(formatter),
            Self::Text { .. } => formatter.write_str("text"),
            Self::Blank(_) => formatter.write_str("blank page"),
            Self::Generated(generated) => generated.fmt(formatter),
            Self::Network(_) => formatter.write_str("curves"),
        }
    }
}

/// What becomes of filled areas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fills {
    /// Their boundaries are engraved like any other curve.
    #[default]
    Outline,
    /// They rise to a plateau, with a bevel inside the boundary.
    Raise,
    /// They sink to a floor, with a bevel inside the boundary.
    Sink,
}

named_choices!(Fills, "way to treat fills", { Outline => "outline", Raise => "raise", Sink => "sink" });

/// Which way a normal map's green channel points.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Green {
    /// Up the image.
    #[default]
    OpenGl,
    /// Down the image.
    DirectX,
}

named_choices!(Green, "green convention", { OpenGl => "opengl", DirectX => "directx" });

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
    /// An OBJ, glTF, GLB or STL file.
    File(PathBuf),
}

named_choices!(Model, "mesh", {
    Plane => "plane", Sphere => "sphere", Cylinder => "cylinder", Torus => "torus", Plate => "plate",
}, _ => "file");

/// Where a model from a file gets its UVs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Projection {
    /// Its own, or failing that the projection that suits its proportions.
    #[default]
    Auto,
    /// From the front, or onto the face of a slab.
    Planar,
    /// Around the upright axis.
    Cylindrical,
    /// Around the upright axis and over the poles.
    Spherical,
}

named_choices!(Projection, "projection", {
    Auto => "auto", Planar => "planar", Cylindrical => "cylindrical", Spherical => "spherical",
});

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

/// A drawing, how it is cut, and how it is shown.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scene {
    /// The curves.
    pub source: Source,
    /// Which parts of a drawing give curves.
    pub import: import::Options,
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
    /// Where the drawing lies on it.
    pub placement: Placement,
    /// What it is made of.
    pub material: Material,
    /// How far from a curve an inlay or a wire reaches, up to the width. The width if `None`.
    pub inlay: Option<Length>,
    /// The share of light that is lost at the bottom of a groove, from 0 to 1.
    pub darkening: f64,
    /// An equirectangular image in place of the built-in studio.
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
        Self {
            fills: if matches!(source, Source::Text { .. }) { Fills::Raise } else { Fills::Outline },
            source,
            import: import::Options::default(),
            edits: Edits::default(),
            profile: Profile::default(),
            width: Length::percent(1.0),
            depth: None,
            core: None,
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
            placement: Placement::default(),
            material: Material::default(),
            inlay: None,
            darkening: 0.4,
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
        match extension(path).as_str() {
            "toml" => Self::open(path),
            "gvm" => gvm::open_scene(path),
            "obj" | "gltf" | "glb" | "stl" => {
                Ok(Self { model: Model::File(path.into()), ..Self::new(Source::Blank(BLANK_PAGE)) })
            }
            _ => Ok(Self::new(Source::File(path.into()))),
        }
    }

    /// The depth in px on a page of the given size.
    pub(crate) fn depth_px(&self, page: Size) -> f64 {
        self.depth.map_or(0.5 * self.width.to_px(page), |depth| depth.to_px(page))
    }

    /// Refuses values that no picture can have. The encoder checks its own settings.
    pub(crate) fn check(&self) -> Result<()> {
        let positive = |value: f64| value.is_finite() && value > 0.0;
        let fault = if !positive(self.width.value()) {
            format!("the width is {}; use a finite --width above zero, such as 1%", self.width)
        } else if let Some(depth) = self.depth.filter(|depth| !depth.value().is_finite()) {
            format!("the depth is {depth}; use a finite --depth")
        } else if let Some(core) = self.core.filter(|core| !positive(core.value()) && core.value() != 0.0) {
            format!("the core is {core}; use a finite --core of zero or more")
        } else if let Some(reach) = self.reach.filter(|reach| !positive(reach.value())) {
            format!("the reach is {reach}; use a finite --reach above zero")
        } else if let Some(inlay) =
            self.inlay.filter(|inlay| !positive(inlay.value()) && inlay.value() != 0.0)
        {
            format!("the inlay is {inlay}; use a finite --inlay of zero or more")
        } else if !(0.0..=1.0).contains(&self.darkening) {
            format!("the darkening is {}; use a --darkening from 0 to 1", self.darkening)
        } else if !(-20.0..=20.0).contains(&self.exposure_stops) {
            format!("the exposure is {}; use an --exposure from -20 to 20", self.exposure_stops)
        } else if !self.light_degrees.iter().all(|angle| angle.is_finite()) {
            "the light's angles are not finite; use a --light such as -40,35".to_owned()
        } else {
            return self.camera.check().and(self.placement.check()).and(self.edits.check());
        };
        Err(Error::Invalid(fault))
    }
}
