//! Where a drawing lies on a surface.

use std::fmt;
use std::str::FromStr;

use glam::{DAffine2, DVec2, DVec3};
use kurbo::{Affine, Rect, Size, Vec2};

use super::Source;
use crate::base::Length;
use crate::{Error, Result, Setting};

/// Where on a model a label is centred.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Place {
    /// The surface's nearest point to this one, which is in the model file's own coordinates.
    Point([f64; 3]),
    /// The middle of the side that faces +Z, or -Y where Z is up.
    Front,
    /// The middle of the opposite side.
    Back,
    /// The middle of the side that faces -X.
    Left,
    /// The middle of the side that faces +X.
    Right,
    /// The middle of the upper side.
    Top,
    /// The middle of the underside.
    Bottom,
}

impl Place {
    /// The sides, with their names and the directions that they face when Y is up.
    pub(crate) const SIDES: [(Self, &str, DVec3); 6] = [
        (Self::Front, "front", DVec3::Z),
        (Self::Back, "back", DVec3::NEG_Z),
        (Self::Left, "left", DVec3::NEG_X),
        (Self::Right, "right", DVec3::X),
        (Self::Top, "top", DVec3::Y),
        (Self::Bottom, "bottom", DVec3::NEG_Y),
    ];
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Point([x, y, z]) => write!(formatter, "{x},{y},{z}"),
            side => Self::SIDES
                .iter()
                .filter(|known| known.0 == *side)
                .try_for_each(|known| known.1.fmt(formatter)),
        }
    }
}

impl FromStr for Place {
    type Err = Error;

    /// A side's name, or three numbers with commas between them. Brackets around those are ignored.
    fn from_str(text: &str) -> Result<Self> {
        let side =
            Self::SIDES.iter().find(|side| side.1.eq_ignore_ascii_case(text.trim())).map(|side| side.0);
        let point = || {
            let numbers =
                text.trim().trim_matches(['[', ']']).split(',').map(|number| number.trim().parse().ok());
            numbers.collect::<Option<Vec<f64>>>()?.try_into().ok().map(Self::Point)
        };
        side.or_else(point).ok_or_else(|| {
            Error::Invalid(format!(
                "{text:?} is not a place; write X,Y,Z, or front, back, left, right, top or bottom"
            ))
        })
    }
}

/// By default the page is the mesh's unit UV square, and with a `place` it is a label. Either way it is scaled
/// and turned about its centre, then moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Right and down.
    pub offset: [Length; 2],
    /// Clockwise.
    pub turn_degrees: f64,
    /// 2 makes the drawing twice as large.
    pub scale: f64,
    /// Whether copies of the page fill the surface. A page that tiles always repeats: as a label, in a band.
    pub repeat: bool,
    /// Lays the page on the surface like a label, whatever the UVs.
    pub place: Option<Place>,
    /// A label's up, in the model file's own coordinates. The model's up if `None`.
    pub up: Option<[f64; 3]>,
    /// A label's longer side on the model, where a percentage is of the model's longest side. Half if `None`.
    pub page_size: Option<Length>,
    /// For text, in place of `page_size`: the font's size on the model, which holds as the text changes.
    pub text_size: Option<Length>,
    /// Whether widths and depths are measured on the surface. If `None`, they are for a label.
    pub true_width: Option<bool>,
}

impl Default for Placement {
    fn default() -> Self {
        Self {
            offset: [Length::percent(0.0); 2],
            turn_degrees: 0.0,
            scale: 1.0,
            repeat: false,
            place: None,
            up: None,
            page_size: None,
            text_size: None,
            true_width: None,
        }
    }
}

impl Placement {
    pub(super) fn check(&self) -> Result<()> {
        let bad_size = [(self.page_size, Setting::PageSize), (self.text_size, Setting::TextSize)]
            .into_iter()
            .find_map(|(size, setting)| Some((size.filter(|size| !size.is_positive())?, setting)));
        let fault = if !(1e-3..=1e3).contains(&self.scale) {
            format!("the scale is {}; use a {} from 0.001 to 1000", self.scale, Setting::Scale)
        } else if !(self.turn_degrees.is_finite() && self.offset.iter().all(|length| length.is_finite())) {
            format!("the drawing's place is not finite; check {} and {}", Setting::Offset, Setting::Rotate)
        } else if matches!(self.place, Some(Place::Point(point)) if !DVec3::from(point).length().is_finite())
        {
            format!("the label's point is not finite; check {}", Setting::Place)
        } else if self.up.is_some_and(|up| DVec3::from(up).try_normalize().is_none()) {
            format!(
                "the label's up has no direction; use a finite {} other than zero, such as 0,0,1",
                Setting::Up
            )
        } else if let Some((size, setting)) = bad_size {
            format!("a label cannot have a size of {size}; use a finite {setting} above zero")
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }

    /// The length that sizes a label of `source`, and the setting that holds it.
    pub(crate) fn label_size(&self, source: &Source) -> (Length, Setting) {
        match self.text_size.filter(|_| matches!(source, Source::Text { .. })) {
            Some(size) => (size, Setting::TextSize),
            None => (self.page_size.unwrap_or(Length::percent(50.0)), Setting::PageSize),
        }
    }

    /// Changes the length that [`Self::label_size`] gives.
    pub(crate) fn set_label_size(&mut self, source: &Source, size: Length) {
        match self.label_size(source).1 {
            Setting::TextSize => self.text_size = Some(size),
            _ => self.page_size = Some(size),
        }
    }

    pub(crate) fn has_true_width(&self) -> bool {
        self.true_width.unwrap_or(self.place.is_some())
    }

    /// From a source's px to the `page` that it lies on: once, or for each copy that may show there.
    pub(crate) fn on_page(&self, source: Size, page: Size, offset_px: Vec2) -> Result<Vec<Affine>> {
        const MAX_COPIES: f64 = 10_000.0;
        let centre = 0.5 * source.to_vec2();
        let turned = Affine::rotate(self.turn_degrees.to_radians()) * Affine::scale(self.scale);
        let placed = Affine::translate(centre + offset_px) * turned * Affine::translate(-centre);
        let in_copies = Affine::scale_non_uniform(source.width, source.height);
        let Rect { x0, y0, x1, y1 } =
            (placed * in_copies).inverse().transform_rect_bbox(page.to_rect()).inset(-1e-9).expand();
        if !self.repeat {
            return Ok(vec![placed]);
        } else if !(0.0..=MAX_COPIES).contains(&((x1 - x0) * (y1 - y0))) {
            return Err(Error::Invalid(format!(
                "it would repeat more than {MAX_COPIES} times; use a larger {}",
                Setting::Scale
            )));
        }
        let copy = |column: u32, row: u32| {
            placed
                * Affine::translate((
                    (x0 + f64::from(column)) * source.width,
                    (y0 + f64::from(row)) * source.height,
                ))
        };
        Ok((0..(y1 - y0) as u32)
            .flat_map(|row| (0..(x1 - x0) as u32).map(move |column| copy(column, row)))
            .collect())
    }

    /// From a mesh's own UV, with v down, to page px.
    pub(crate) fn page_from_uv(&self, page: Size) -> DAffine2 {
        let size = DVec2::new(page.width, page.height);
        let centre = 0.5 * size + DVec2::from(self.offset.map(|length| length.to_px(page)));
        let placed = DAffine2::from_scale_angle_translation(
            DVec2::splat(self.scale),
            self.turn_degrees.to_radians(),
            centre,
        );
        DAffine2::from_translation(0.5 * size) * placed.inverse() * DAffine2::from_scale(size)
    }
}
