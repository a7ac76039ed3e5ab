//! The choices that decide what a drawing gives.

use crate::{Colour, Error, Progress, Result, Setting};

/// What becomes of curves that lie under a later opaque fill.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Hidden {
    /// They are cut away, as in the picture.
    #[default]
    Remove,
    /// They stay whole.
    Keep,
}

named_choices!(Hidden, "way to treat hidden curves", { Remove => "remove", Keep => "keep" });

/// Which curves to take from a drawing.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Options {
    /// What becomes of covered curves.
    pub hidden: Hidden,
    /// The layers to read, even if they are switched off: Inkscape labels, ids or DXF layer names.
    /// If empty, everything that is displayed is read.
    pub layers: Vec<String>,
}

/// A unit of length in a drawing or a model.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unit {
    /// `mm`
    Millimetre,
    /// `cm`
    Centimetre,
    /// `m`
    Metre,
    /// `in`
    Inch,
    /// `ft`
    Foot,
}

named_choices!(Unit, "unit", { Millimetre => "mm", Centimetre => "cm", Metre => "m", Inch => "in", Foot => "ft" });

impl Unit {
    pub(crate) fn mm(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Centimetre => 10.0,
            Self::Metre => 1000.0,
            Self::Inch => 25.4,
            Self::Foot => 304.8,
        }
    }
}

/// How a drawing is understood. Each choice is ignored by the formats that it does not name.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Interpretation {
    /// The filled areas are whatever looks unlike the paper, strokes at their full width included.
    pub ink: bool,
    /// How far the luma of ink lies from the paper's, from 0 to 1.
    pub threshold: f64,
    /// The px in an inch of an SVG whose size has no physical unit. 96 if `None`.
    pub dpi: Option<f64>,
    /// The unit of a DXF, in place of the one that it names.
    pub unit: Option<Unit>,
    /// Leaves out a DXF's Defpoints and other layers that do not plot.
    pub plotted_only: bool,
    /// The page of a PDF, or the layer of a feature map, from 1.
    pub page: u32,
    /// Only the strokes and fills of this colour are read. White fills still hide what they cover.
    pub colour: Option<Colour>,
    /// A DXF's page is that of all its layers, whichever are read.
    pub(crate) keeps_page: bool,
}

impl Default for Interpretation {
    fn default() -> Self {
        Self {
            ink: false,
            threshold: 0.3,
            dpi: None,
            unit: None,
            plotted_only: false,
            page: 1,
            colour: None,
            keeps_page: false,
        }
    }
}

impl Interpretation {
    pub(crate) fn check(&self) -> Result<()> {
        let fault = if !(self.threshold > 0.0 && self.threshold <= 1.0) {
            format!("the threshold is {}; use a {} above 0, up to 1", self.threshold, Setting::Threshold)
        } else if let Some(dpi) = self.dpi.filter(|dpi| !(1.0..=100_000.0).contains(dpi)) {
            format!("{dpi} px an inch is out of range; use a {} from 1 to 100000", Setting::Dpi)
        } else if self.page == 0 {
            format!("there is no page 0; use a {} from 1", Setting::Page)
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}

/// All that a reader is told, apart from the file.
#[derive(Clone, Copy)]
pub(super) struct Request<'a> {
    pub options: &'a Options,
    pub interpretation: &'a Interpretation,
    pub progress: &'a Progress,
}
