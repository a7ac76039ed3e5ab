//! What a field is made from.

use std::path::{Path, PathBuf};

use kurbo::{Point, Size};

use super::Symmetry;
use crate::import::image::open_image;
use crate::{Error, Result};

/// The settings of a [`Field`](super::Field), apart from its page. It parses from the text of `--field`.
///
/// In TOML it is that text, or a table with the text as `kind` beside `rotate`, `symmetry` and `smoothing`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct FieldRecipe {
    /// Where the directions come from.
    pub kind: FieldKind,
    /// Turns every direction clockwise, on the spot.
    pub rotate_degrees: f64,
    /// `None` keeps the kind's own. A symmetry can be raised, but not lowered.
    pub symmetry: Option<Symmetry>,
    /// For the kinds that are made from curves, the distance over which their tangents are evened out.
    pub smoothing_px: Option<f64>,
}

/// Where a field's directions come from. Angles run clockwise from the right, and places are shares of
/// the page's width and height.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FieldKind {
    /// The same direction everywhere, in degrees.
    Uniform(f64),
    /// Away from a place.
    Radial([f64; 2]),
    /// Clockwise around a place.
    Circular([f64; 2]),
    /// To the right at the page's left edge, and turning steadily by this many degrees up to its right edge.
    Turn(f64),
    /// The flow among singular points.
    Poles(Vec<Pole>),
    /// The tangents of a drawing's curves, unsigned.
    Drawing(PathBuf),
    /// An image whose red and green are (v + 1) / 2, with green pointing up.
    FlowMap(PathBuf),
    /// The cross field of the fibres in a drawing.
    Fibres(PathBuf),
    /// Polylines in page px, each directed from its first point to its last.
    Combed(Vec<Vec<Point>>),
    /// On a model, along a direction in its file's coordinates, or else its up.
    Axis(Option<[f64; 3]>),
    /// On a model, in rings about such a direction.
    Rings([f64; 3]),
    /// On a model, along its greatest curvature.
    Curvature,
    /// On a model, along polylines in its file's coordinates.
    CombedOnModel(Vec<Vec<[f64; 3]>>),
    /// The flow around a drawing's filled areas, which far from them runs at this angle.
    Flow(PathBuf, f64),
    /// The level lines of a height map.
    Contours(PathBuf),
}

/// A singular point of a field.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Pole {
    /// How the field runs around it.
    pub kind: PoleKind,
    /// Its place, as shares of the page's width and height.
    pub at: [f64; 2],
}

/// How a field runs around a [`Pole`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PoleKind {
    /// Outwards.
    Source,
    /// Inwards.
    Sink,
    /// Inwards from above and below, and outwards to the sides.
    Saddle,
    /// Clockwise.
    Vortex,
    /// In a hairpin, as at the core of a fingerprint. It makes the field unsigned.
    Loop,
    /// Three ways, as at the delta of a fingerprint. It makes the field unsigned.
    Delta,
}

named_choices!(PoleKind, "pole", {
    Source => "source", Sink => "sink", Saddle => "saddle", Vortex => "vortex", Loop => "loop", Delta => "delta"
});

impl Pole {
    /// A pole at shares of the page's width and height.
    pub fn new(kind: PoleKind, at: [f64; 2]) -> Self {
        Self { kind, at }
    }
}

impl Default for FieldKind {
    fn default() -> Self {
        Self::Uniform(0.0)
    }
}

impl FieldKind {
    /// Two loops and two deltas, as in a fingerprint.
    pub(crate) fn whorl() -> Self {
        let loops = [[0.5, 0.4], [0.5, 0.5]].map(|at| Pole::new(PoleKind::Loop, at));
        let deltas = [[0.15, 0.8], [0.85, 0.85]].map(|at| Pole::new(PoleKind::Delta, at));
        Self::Poles([loops, deltas].concat())
    }

    /// The field that runs both along this one and across it.
    pub(crate) fn crossed(self) -> FieldRecipe {
        FieldRecipe { symmetry: Some(Symmetry::Cross), ..self.into() }
    }

    /// On a model, or else on a page.
    pub(crate) fn can_lie_on(&self, model: bool) -> bool {
        match self {
            Self::Uniform(_) | Self::Radial(_) | Self::Circular(_) => true,
            Self::Axis(_) | Self::Rings(_) | Self::Curvature | Self::CombedOnModel(_) => model,
            _ => !model,
        }
    }

    /// The lowest symmetry that the kind can have.
    pub(super) fn symmetry(&self) -> Symmetry {
        let is_half = |pole: &Pole| matches!(pole.kind, PoleKind::Loop | PoleKind::Delta);
        match self {
            Self::Fibres(_) => Symmetry::Cross,
            Self::Drawing(_) | Self::Curvature | Self::CombedOnModel(_) => Symmetry::Unsigned,
            Self::Poles(poles) if poles.iter().any(is_half) => Symmetry::Unsigned,
            _ => Symmetry::Directed,
        }
    }

    pub(super) fn is_finite(&self) -> bool {
        match self {
            Self::Uniform(degrees) | Self::Turn(degrees) | Self::Flow(_, degrees) => degrees.is_finite(),
            Self::Radial(at) | Self::Circular(at) => at.iter().all(|share| share.is_finite()),
            Self::Poles(poles) => poles.iter().flat_map(|pole| pole.at).all(f64::is_finite),
            // Squared distances to these must be finite too.
            Self::Combed(strokes) => strokes.iter().flatten().all(|point| point.to_vec2().hypot2() < 1e100),
            Self::CombedOnModel(strokes) => {
                strokes.iter().flatten().flatten().all(|number| number.abs() < 1e30)
            }
            Self::Axis(Some(axis)) | Self::Rings(axis) => axis.iter().all(|number| number.is_finite()),
            Self::Drawing(_)
            | Self::FlowMap(_)
            | Self::Fibres(_)
            | Self::Contours(_)
            | Self::Axis(None)
            | Self::Curvature => true,
        }
    }
}

impl From<FieldKind> for FieldRecipe {
    fn from(kind: FieldKind) -> Self {
        Self { kind, ..Self::default() }
    }
}

impl FieldRecipe {
    /// The file that the field is read from, if any.
    pub fn file(&self) -> Option<&Path> {
        match &self.kind {
            FieldKind::Drawing(path)
            | FieldKind::FlowMap(path)
            | FieldKind::Fibres(path)
            | FieldKind::Flow(path, _)
            | FieldKind::Contours(path) => Some(path),
            _ => None,
        }
    }

    /// Visits each path, so that a file can store it relative to itself.
    pub(crate) fn visit_paths(&mut self, visit: &mut dyn FnMut(&mut PathBuf)) {
        if let FieldKind::Drawing(path)
        | FieldKind::FlowMap(path)
        | FieldKind::Fibres(path)
        | FieldKind::Flow(path, _)
        | FieldKind::Contours(path) = &mut self.kind
        {
            visit(path);
        }
    }

    /// The page of the drawing that the field is read from, or the size of its image.
    pub(crate) fn own_page(&self) -> Result<Option<Size>> {
        Ok(match &self.kind {
            FieldKind::Drawing(path) | FieldKind::Fibres(path) | FieldKind::Flow(path, _) => {
                Some(super::open_curves(path)?.page())
            }
            FieldKind::FlowMap(path) | FieldKind::Contours(path) => {
                let image = open_image(path)?;
                Some(Size::new(image.width().into(), image.height().into()))
            }
            _ => None,
        })
    }

    pub(crate) fn check(&self) -> Result<()> {
        if !(self.kind.is_finite() && self.rotate_degrees.is_finite()) {
            return Err(Error::Invalid(
                "the field has an angle or a place that is not finite; give a number".into(),
            ));
        }
        let own = self.kind.symmetry();
        if let Some(asked) = self.symmetry.filter(|&asked| asked < own) {
            let cause = format!(
                "this field's own symmetry is {own}, so it cannot be {asked}; leave the symmetry out"
            );
            return Err(Error::Invalid(cause));
        }
        check_smoothing(self.smoothing_px)
    }
}

pub(super) fn check_smoothing(smoothing_px: Option<f64>) -> Result<()> {
    match smoothing_px {
        Some(px) if !(px.is_finite() && px >= 0.0) => Err(Error::Invalid(format!(
            "the field's smoothing is {px} px; give a finite length of 0 or more"
        ))),
        _ => Ok(()),
    }
}
