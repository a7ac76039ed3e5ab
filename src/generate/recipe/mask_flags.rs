//! The flags and controls of the mask that generators on a model share.

use super::form::{Control, Form};
use crate::generate::surface::MaskRecipe;

impl MaskRecipe {
    /// Lists its flags and controls, as a generator does.
    pub fn describe(&mut self, form: &mut dyn Form) {
        let help = "Leave bare what faces more than this far from up; 135 spares undersides [default: 180]";
        let tip = "Leaves bare what faces farther from up; 135° spares undersides";
        let slope = form.flag("max-slope", "DEG", help).requires("mesh");
        slope.set(&mut self.max_slope_degrees).slider("Slope", tip, 0.0..=180.0, "°");
        let help = "An image in the model's UVs, black where it stays bare";
        self.image = form.flag("mask", "IMAGE", help).requires("mesh").input().or(self.image.take());
        form.control(
            "Mask",
            help,
            Control::Image {
                path: &mut self.image,
                title: "Open a mask",
                when_none: "none",
                is_optional: true,
            },
        );
    }
}
