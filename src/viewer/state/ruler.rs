//! Converts between lengths as the scene holds them and as the controls show them.

use kurbo::Size;

use crate::base::{Length, PX_PER_MM};
use crate::engraving::Engraving;
use crate::mesh::MODEL_PAGE;

/// Measures in px on a page whose lengths are its own, and in mm wherever they are true on the model.
#[derive(Clone, Copy)]
pub struct Ruler {
    /// What a percentage is of, in px.
    page: Size,
    /// `None` if it measures in px.
    magnification: Option<f64>,
}

impl Ruler {
    /// For the cut and the offset.
    pub fn of_page(engraving: &Engraving) -> Self {
        let page = engraving.selected_page();
        Self { page: if page.is_atlas() { MODEL_PAGE } else { page.size }, magnification: page.magnification }
    }

    /// For an object whose longest side is `side_mm`.
    pub fn of_object(side_mm: f64) -> Self {
        Self { page: Size::new(side_mm * PX_PER_MM, 0.0), magnification: Some(1.0) }
    }

    pub fn unit(&self) -> &'static str {
        if self.magnification.is_some() { "mm" } else { "px" }
    }

    pub fn measure(&self, length: Length) -> f64 {
        match self.magnification {
            Some(magnification) => length.on_page(magnification).to_px(self.page) * magnification / PX_PER_MM,
            None => length.to_px(self.page),
        }
    }

    /// The length that measures `value`, in the unit of `like`.
    pub fn length(&self, value: f64, like: Length) -> Length {
        like.with_value(value / self.measure(like.with_value(1.0))).rounded()
    }

    /// A number without a unit is in the ruler's.
    pub fn parse(&self, text: &str) -> Option<Length> {
        let unit = if text.trim().parse::<f64>().is_ok() { self.unit() } else { "" };
        format!("{text}{unit}").parse().ok()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typed_units_are_true_on_the_model_and_px_stay_the_pages() {
        // A page of 96 px, an inch, that lies 254 mm long.
        let ruler = Ruler { page: Size::new(96.0, 48.0), magnification: Some(10.0) };
        for (text, mm) in [("2", 2.0), ("0.5 in", 12.7), ("10%", 25.4), ("48px", 127.0)] {
            let length = ruler.parse(text).unwrap();
            assert!((ruler.measure(length) - mm).abs() < 1e-9, "{text}");
            assert_eq!(ruler.length(mm, length), length);
        }
        assert_eq!(Ruler { magnification: None, ..ruler }.parse("2"), Some(Length::px(2.0)));
        assert_eq!(ruler.parse("2 cubits"), None);
    }
}
