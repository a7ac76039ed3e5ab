//! One set of curves with its cut and its place.

use std::path::PathBuf;
use std::sync::Arc;

use kurbo::Size;

use super::generated::ModelCurves;
use super::{Edits, Example, Generated, Material, Placement, Stroke};
use crate::base::Length;
use crate::base::files::{FileKind, has_extension};
use crate::curves::Network;
use crate::relief::Fills;
use crate::{Blend, Cut, Error, Result, Setting, import};

/// The areas of another layer, which is named, as a mask.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Clip {
    /// The layer shows only within them.
    Within(String),
    /// It shows only outside them.
    Outside(String),
}

impl std::fmt::Display for Clip {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} {}", self.setting().key(), self.name())
    }
}

impl Clip {
    /// The other layer's.
    pub fn name(&self) -> &str {
        let (Self::Within(name) | Self::Outside(name)) = self;
        name
    }

    pub(crate) fn setting(&self) -> Setting {
        if matches!(self, Self::Within(_)) { Setting::Within } else { Setting::Outside }
    }
}

/// What a line of text follows. The middle of its letters lies on that.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum TextPath {
    /// The top of a circle of this radius around the page's centre, or its bottom for a negative radius.
    Circle(Length),
    /// The middle of a curve on the page.
    Curve(Stroke),
}

/// How a layer lies among the others.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LayerOptions {
    /// What the layer is called. Its source's name if `None`.
    pub name: Option<String>,
    /// A hidden layer cuts nothing, but may still clip others.
    pub is_visible: bool,
    /// How its heights combine with those below.
    pub blend: Blend,
    /// Where it shows.
    pub clip: Option<Clip>,
    /// Of its cuts and areas. The surface's if `None`.
    pub material: Option<Material>,
    /// On the scene's page, or with a `place` as a label of its own on the model. On the page, a `text_size`
    /// also centres the text there.
    pub placement: Placement,
    /// For text.
    pub text_path: Option<TextPath>,
}

impl Default for LayerOptions {
    fn default() -> Self {
        let (blend, placement) = Default::default();
        Self { name: None, is_visible: true, blend, clip: None, material: None, placement, text_path: None }
    }
}

/// A source of curves, how they are cut, and where they lie.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Layer {
    /// The curves.
    pub source: Source,
    /// Which parts of a drawing give curves.
    pub import: import::Options,
    /// How the drawing is understood.
    pub interpretation: import::Interpretation,
    /// What is drawn, erased and grown.
    pub edits: Edits,
    /// How the curves are cut.
    pub cut: Cut,
    /// Its name, its place and its blend.
    pub options: LayerOptions,
}

impl Layer {
    /// The default layer for `source`. Text is raised.
    pub fn new(source: Source) -> Self {
        let (import, interpretation, edits, mut cut, options): (_, _, _, Cut, _) = Default::default();
        if matches!(source, Source::Text { .. }) {
            cut.fills = Fills::Raise;
        }
        Self { source, import, interpretation, edits, cut, options }
    }

    /// Its own name, or else its source's.
    pub fn name(&self) -> String {
        self.options.name.clone().unwrap_or_else(|| self.source.to_string())
    }

    /// Whether it lies on the model as a label of its own.
    pub(crate) fn is_label(&self) -> bool {
        self.options.placement.place.is_some() && !self.source.covers_model()
    }

    /// Whether its page is made to fit it, so that it is not moved on that.
    pub(crate) fn fills_page(&self) -> bool {
        self.is_label() || self.source.covers_model()
    }

    pub(super) fn check(&self) -> Result<()> {
        if let Some(TextPath::Circle(radius)) = self.options.text_path
            && !radius.is_positive()
            && !radius.times(-1.0).is_positive()
        {
            return Err(Error::Invalid(format!(
                "a circle cannot have a radius of {radius}; use a {} other than zero",
                Setting::TextCircle
            )));
        }
        self.interpretation
            .check()
            .and(self.cut.check())
            .and(self.options.placement.check())
            .and(self.edits.check())
    }
}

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
    /// No curves yet, and no page but the whole of the model, to draw on.
    WholeModel,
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
            (Self::WholeModel, Self::WholeModel) => true,
            _ => false,
        }
    }
}

impl Source {
    /// Whether its curves lie on the model itself, and not on a page.
    pub(crate) fn covers_model(&self) -> bool {
        matches!(self, Self::WholeModel) || self.model_curves().is_some()
    }

    /// Those that were grown there.
    pub(crate) fn model_curves(&self) -> Option<&Arc<ModelCurves>> {
        if let Self::Generated(generated) = self { generated.model_curves() } else { None }
    }

    pub(crate) fn is_drawing(&self) -> bool {
        matches!(self, Self::File(path) if FileKind::of(path) == Some(FileKind::Drawing))
    }

    /// Whether it is a picture, whose [ink](import::Interpretation::ink) may differ from its fills.
    pub(crate) fn is_picture(&self) -> bool {
        self.is_drawing() && !matches!(self, Self::File(path) if has_extension(path, &["dxf"]))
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
            Self::WholeModel => formatter.write_str("whole model"),
        }
    }
}
