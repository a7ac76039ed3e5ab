//! The flags and sliders that generators with a field share.

use kurbo::Size;

use super::form::Form;
use crate::base::Length;
use crate::generate::field::{FieldRecipe, Symmetry, Waver};

/// The values of the flags that choose and shape a field. Lengths among them wait for a page.
pub(crate) struct FieldFlags {
    pub field: Option<FieldRecipe>,
    pub rotate_degrees: Option<f64>,
    pub symmetry: Option<Symmetry>,
    pub smoothing: Option<Length>,
    pub wavelength: Option<Length>,
}

impl FieldFlags {
    /// Lists the flags, and the two sliders of `waver`.
    pub fn describe(form: &mut dyn Form, waver: &mut Waver) -> Self {
        form.help_heading("Field");
        let help = "uniform:DEG, radial:X,Y, circular:X,Y, turn:DEG; poles joined by +, each source, sink, \
            saddle, vortex, loop or delta with :X,Y; a drawing; a flow-map image; fibres:FILE; flow:FILE, around a drawing's areas; or contours:IMAGE. X,Y are \
            shares of the page. With --mesh: axis:X,Y,Z, circular:X,Y,Z or curvature";
        let field = form.flag("field", "FIELD", help).get();
        let help = "Turn every direction clockwise; 90 runs across the field [default: 0]";
        let rotate_degrees = form.flag("rotate", "DEG", help).get();
        let help =
            "directed, unsigned or cross; a cross also runs at right angles [default: the field's own]";
        let symmetry = form.flag("symmetry", "NAME", help).choices(Symmetry::ALL).get();
        let help = "The distance over which the tangents of a drawing or of fibres are evened out \
            [default: 0.4% or 1.2%]";
        let smoothing = form.flag("smoothing", "L", help).get();
        form.flag(
            "waver",
            "DEG",
            "Bend the lines at random, by about this angle [default: 0, or the preset's]",
        )
        .set(&mut waver.degrees)
        .slider("Waver", "How far lines stray from the field", 0.0..=30.0, "°");
        let wavelength = form.flag("wavelength", "L", "The longest wave of those bends [default: 50%]").get();
        let tip = "The longest of those bends, in the page's side";
        form.slider("Waves", tip, &mut waver.wavelength, 5.0..=100.0, "%");
        Self { field, rotate_degrees, symmetry, smoothing, wavelength }
    }

    pub fn apply_to_field(&self, form: &dyn Form, field: &mut FieldRecipe, page: Size) {
        field.rotate_degrees = self.rotate_degrees.unwrap_or(field.rotate_degrees);
        field.symmetry = self.symmetry.or(field.symmetry);
        field.smoothing_px = self.smoothing.map(|length| form.px(page, length)).or(field.smoothing_px);
    }

    pub fn apply_to_waver(&self, form: &dyn Form, waver: &mut Waver, page: Size) {
        waver.wavelength = self.wavelength.map_or(waver.wavelength, |length| form.share_of(page, length));
    }
}
