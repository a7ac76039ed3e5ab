//! The flags that choose and shape a field.

use graver::generate::field::{FieldRecipe, Symmetry, Waver};
use graver::kurbo::Size;
use graver::scene::Length;

#[derive(clap::Args)]
#[command(next_help_heading = "Field")]
pub struct FieldFlags {
    /// uniform:DEG, radial:X,Y, circular:X,Y, turn:DEG; poles joined by +, each source, sink, saddle,
    /// vortex, loop or delta with :X,Y; a drawing; a flow-map image; or fibres:FILE. X,Y are shares of the page
    #[arg(long, value_name = "FIELD")]
    field: Option<FieldRecipe>,
    /// Turn every direction clockwise; 90 runs across the field
    #[arg(long, value_name = "DEG", default_value_t = 0.0, allow_hyphen_values = true)]
    rotate: f64,
    /// directed, unsigned or cross; a cross also runs at right angles [default: the field's own]
    #[arg(long, value_name = "NAME")]
    symmetry: Option<Symmetry>,
    /// The distance over which the tangents of a drawing or of fibres are evened out [default: 0.4% or 1.2%]
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    smoothing: Option<Length>,
    /// Bend the lines at random, by about this angle
    #[arg(long, value_name = "DEG", default_value_t = 0.0, allow_hyphen_values = true)]
    waver: f64,
    /// The longest wave of those bends [default: 50%]
    #[arg(long, value_name = "L", allow_hyphen_values = true)]
    wavelength: Option<Length>,
}

impl FieldFlags {
    /// The field as `--field` names it, before the other flags.
    pub fn named(&self) -> Option<FieldRecipe> {
        self.field.clone()
    }

    pub fn shape(&self, field: &mut FieldRecipe, page: Size) {
        (field.rotate_degrees, field.symmetry, field.smoothing_px) =
            (self.rotate, self.symmetry, self.smoothing_px(page));
    }

    pub fn smoothing_px(&self, page: Size) -> Option<f64> {
        self.smoothing.map(|smoothing| smoothing.to_px(page))
    }

    /// Whether a flag is given that only a named field can take.
    pub fn needs_field(&self) -> bool {
        self.rotate != 0.0 || self.symmetry.is_some()
    }

    pub fn waver(&self, page: Size) -> Waver {
        let mut waver = Waver::default();
        waver.degrees = self.waver;
        waver.wavelength = self.wavelength.map_or(waver.wavelength, |length| share_of(page, length));
        waver
    }
}

/// A length as a share of the page's longer side. Rounding keeps a percentage at a limit within it.
pub fn share_of(page: Size, length: Length) -> f64 {
    (1e12 * length.to_px(page) / page.max_side()).round() / 1e12
}
