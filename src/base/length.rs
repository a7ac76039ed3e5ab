//! Lengths on the page, as users write them.

use std::fmt;
use std::str::FromStr;

use kurbo::Size;

use crate::{Error, Result};

/// CSS has 96 px to the inch.
pub(crate) const PX_PER_MM: f64 = 96.0 / 25.4;

/// Each unit's suffix and its size in CSS px. A percentage has no fixed size.
const UNITS: [(&str, Option<f64>); 7] = [
    ("px", Some(1.0)),
    ("%", None),
    ("mm", Some(PX_PER_MM)),
    ("cm", Some(96.0 / 2.54)),
    ("in", Some(96.0)),
    ("pt", Some(96.0 / 72.0)),
    // After the suffixes that end with it.
    ("m", Some(1000.0 * PX_PER_MM)),
];

/// A length such as `3`, `3px`, `0.5mm`, `0.1in`, or `1%` of the page's longer side.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Length {
    value: f64,
    /// An index into `UNITS`.
    unit: usize,
}

impl Length {
    /// In CSS px, 96 to the inch.
    pub const fn px(value: f64) -> Self {
        Self { value, unit: 0 }
    }

    /// In hundredths of the page's longer side.
    pub const fn percent(value: f64) -> Self {
        Self { value, unit: 1 }
    }

    /// In millimetres.
    pub const fn mm(value: f64) -> Self {
        Self { value, unit: 2 }
    }

    /// The length in px on a page of the given size.
    pub fn to_px(self, page: Size) -> f64 {
        self.value * UNITS[self.unit].1.unwrap_or(page.max_side() / 100.0)
    }

    /// The length on a page that lies `magnification` times as large on a model, on which this one is true.
    /// Px and percentages are the page's already.
    pub(crate) fn on_page(self, magnification: f64) -> Self {
        if self.is_physical() { Self { value: self.value / magnification, ..self } } else { self }
    }

    /// Whether it is in neither px nor a percentage.
    pub(crate) fn is_physical(self) -> bool {
        self.unit >= 2
    }

    /// Another length in the same unit.
    #[cfg(feature = "viewer")]
    pub(crate) fn with_value(self, value: f64) -> Self {
        Self { value, ..self }
    }

    pub(crate) fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, ..self }
    }

    /// To four digits.
    pub(crate) fn rounded(self) -> Self {
        Self { value: format!("{:.3e}", self.value).parse().unwrap_or(self.value), ..self }
    }

    pub(crate) fn is_finite(self) -> bool {
        self.value.is_finite()
    }

    /// Finite and above zero.
    pub(crate) fn is_positive(self) -> bool {
        self.is_finite() && self.value > 0.0
    }

    /// Finite and not negative.
    pub(crate) fn is_zero_or_more(self) -> bool {
        self.is_finite() && self.value >= 0.0
    }
}

impl fmt::Display for Length {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.value, UNITS[self.unit].0)
    }
}

impl FromStr for Length {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let suffixed = UNITS
            .iter()
            .enumerate()
            .find_map(|(unit, (suffix, _))| Some((lower.strip_suffix(suffix)?, unit)));
        let (number, unit) = suffixed.unwrap_or((&lower, 0));
        match number.trim_end().parse::<f64>() {
            Ok(value) if value.is_finite() => Ok(Self { value, unit }),
            _ => Err(Error::Invalid(format!(
                "{text:?} is not a finite length; write one like 3, 3px, 0.5mm, 0.1in or 1%"
            ))),
        }
    }
}

super::stored::stored_as_text!(Length);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn units_give_css_pixels() {
        let page = Size::new(300.0, 800.0);
        for (text, px) in [
            ("3", 3.0),
            (" -3 PX", -3.0),
            ("25.4mm", 96.0),
            ("0.0127m", 48.0),
            ("0.5in", 48.0),
            ("2%", 16.0),
            ("72pt", 96.0),
        ] {
            let length: Length = text.parse().unwrap();
            assert!((length.to_px(page) - px).abs() < 1e-12, "{text}");
            assert_eq!(length.to_string().parse::<Length>().unwrap(), length);
        }
    }

    #[test]
    fn what_is_not_a_finite_length_is_refused() {
        for text in ["", "px", "nan", "inf", "infin", "1e999", "3em", "1,5mm"] {
            assert!(text.parse::<Length>().is_err(), "{text}");
        }
    }
}
