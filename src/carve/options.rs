//! What is asked of a solid.

use crate::base::Length;

/// The outline of a plate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum PlateShape {
    /// The page.
    #[default]
    Rectangle,
    /// As wide as the page's longer side.
    Disc,
    /// Around the drawing and its cuts.
    Outline,
}

named_choices!(PlateShape, "plate shape", { Rectangle => "rectangle", Disc => "disc", Outline => "outline" });

/// The form of a plate. The default is the page as it is.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Plate {
    /// Its outline.
    pub shape: PlateShape,
    /// Added all round. If `None`, an outline gets 3% of the page and the other shapes get none.
    pub margin: Option<Length>,
    /// Of a rectangle.
    pub corner_radius: Option<Length>,
    /// The diameter of a hole to hang it by, in a lug at the top.
    pub hole: Option<Length>,
    /// Swaps left and right, as a stamp or a mould needs.
    pub mirror: bool,
    /// Turns the relief over, so that grooves stand up.
    pub negative: bool,
}

impl Plate {
    pub(crate) fn margin_or_default(&self) -> Length {
        self.margin.unwrap_or(Length::percent(if self.shape == PlateShape::Outline { 3.0 } else { 0.0 }))
    }
}

/// A plate with its size.
#[derive(Clone, Copy)]
pub(crate) struct PlateRequest {
    pub form: Plate,
    /// Of the page's longer side.
    pub size: Option<Length>,
    pub thickness: Length,
}

#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// The model is carved if `None`.
    pub plate: Option<PlateRequest>,
    pub deviation: Option<Length>,
    /// How many coarser levels of detail to add.
    pub lods: u32,
    /// Whether to find each face's normals, UVs and inlay.
    pub shades: bool,
    /// Whether to make each inlay a solid of its own.
    pub parts_inlays: bool,
}
