//! Colours as users write them, and the sRGB transfer function (IEC 61966-2-1).

use std::fmt;
use std::str::FromStr;

use crate::{Error, Result};

/// An sRGB colour, written as in CSS: `#ff0000`, `#f00`, `red` or `rgb(255, 0, 0)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Colour(pub [u8; 3]);

impl Colour {
    pub(crate) const WHITE: Self = Self([255; 3]);

    /// Conversion from print colours leaves a colour a step or two off.
    pub(crate) fn is_like(self, other: Self) -> bool {
        self.0.iter().zip(other.0).all(|(one, other)| one.abs_diff(other) <= 2)
    }
}

impl fmt::Display for Colour {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl FromStr for Colour {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        // A shell takes # for a comment, so it may be left out.
        let colour = svgtypes::Color::from_str(text).or_else(|_| format!("#{text}").parse());
        colour
            .map(|colour| Self([colour.red, colour.green, colour.blue]))
            .map_err(|_| Error::Invalid(format!("{text:?} is not a colour; write one like #ff0000 or red")))
    }
}

super::stored::stored_as_text!(Colour);

/// From 0 to 1.
pub(crate) fn srgb_from_linear(linear: f32) -> f32 {
    if linear <= 0.0031308 { 12.92 * linear } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

pub(crate) fn linear_from_srgb(srgb: f32) -> f32 {
    if srgb <= 0.04045 { srgb / 12.92 } else { ((srgb + 0.055) / 1.055).powf(2.4) }
}
