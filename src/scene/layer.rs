//! One set of curves with its cut and its place.

use std::path::PathBuf;
use std::sync::Arc;

use kurbo::Size;

use super::{Edits, Example, Generated, Placement};
use crate::base::files::{FileKind, has_extension};
use crate::curves::Network;
use crate::{Cut, Result, import};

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
    /// Where they lie on the surface.
    pub placement: Placement,
}

impl Layer {
    pub(super) fn check(&self) -> Result<()> {
        self.interpretation.check().and(self.cut.check()).and(self.placement.check()).and(self.edits.check())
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

impl Source {
    /// Whether it is a picture, whose [ink](import::Interpretation::ink) may differ from its fills.
    pub(crate) fn is_picture(&self) -> bool {
        matches!(self, Self::File(path) if FileKind::of(path) == Some(FileKind::Drawing) && !has_extension(path, &["dxf"]))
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
