//! What a cut does beyond one profile at one width.

use super::Pattern;
use crate::base::Length;
use crate::{Error, Result, Setting};

/// How a cut's size follows the drawing, and what repeats along it. The default changes nothing.
///
/// Where the radius is r, the height is depth x (r / width) x p(d / r).
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Shaping {
    /// In place of the cut's width: the widest that leaves the drawing's detail legible, up to 1% of the page.
    pub auto_width: bool,
    /// Each stroke is cut as wide as it is drawn. Other curves take the width.
    pub stroke_widths: bool,
    /// The radius falls to zero over this much of each open end.
    pub taper: Option<Length>,
    /// What repeats along the curves.
    pub pattern: Option<Pattern>,
    /// From one repeat to the next, as nearly as a whole number of them allows. The pattern's own if `None`.
    pub pitch: Option<Length>,
    /// How strongly the pattern shows, from 0 to 1.
    pub amount: f64,
    /// Lets a shader ask for the position along a curve even without a pattern.
    pub arc_lengths: bool,
    /// The full angle of a cutter that carves filled areas down to their spines, or to the depth if there is one.
    pub v_carve_degrees: Option<f64>,
}

impl Default for Shaping {
    fn default() -> Self {
        Self {
            auto_width: false,
            stroke_widths: false,
            taper: None,
            pattern: None,
            pitch: None,
            amount: 1.0,
            arc_lengths: false,
            v_carve_degrees: None,
        }
    }
}

impl Shaping {
    pub(super) fn check(&self) -> Result<()> {
        let fault = if let Some(taper) = self.taper.filter(|taper| !taper.is_zero_or_more()) {
            format!("the taper is {taper}; use a finite {} of zero or more", Setting::Taper)
        } else if let Some(pitch) = self.pitch.filter(|pitch| !pitch.is_positive()) {
            format!("the pitch is {pitch}; use a finite {} above zero", Setting::Pitch)
        } else if !(0.0..=1.0).contains(&self.amount) {
            format!("the amount is {}; use an {} from 0 to 1", self.amount, Setting::Amount)
        } else if let Some(angle) = self.v_carve_degrees.filter(|angle| !(5.0..=175.0).contains(angle)) {
            format!("no cutter has an angle of {angle} degrees; use a {} from 5 to 175", Setting::VCarve)
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}

/// How a layer's heights combine with those of the layers before it. Where it has no cut, its height is zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blend {
    /// Their sum.
    #[default]
    Add,
    /// The lower of the two.
    Lowest,
    /// The higher of the two.
    Highest,
}

named_choices!(Blend, "blend", { Add => "add", Lowest => "lowest", Highest => "highest" });
