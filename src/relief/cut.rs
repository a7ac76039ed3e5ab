//! How curves are cut: a profile at a width and a depth.

use kurbo::Size;

use super::{Pattern, Profile, Shaping};
use crate::base::Length;
use crate::{Error, Result, Setting};

/// What becomes of filled areas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Fills {
    /// Their boundaries are engraved like any other curve.
    #[default]
    Outline,
    /// They rise to a plateau, with a bevel inside the boundary.
    Raise,
    /// They sink to a floor, with a bevel inside the boundary.
    Sink,
}

named_choices!(Fills, "way to treat fills", { Outline => "outline", Raise => "raise", Sink => "sink" });

/// How curves are cut, in the lengths that users write.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Cut {
    /// The cross-section.
    pub profile: Profile,
    /// From the curve to the rim, so half of a groove.
    pub width: Length,
    /// The height scale, half the width if `None`. A negative depth turns the profile over.
    pub depth: Option<Length>,
    /// From here to the rim the profile fades into the base normal. The width if `None`.
    pub core: Option<Length>,
    /// What becomes of filled areas.
    pub fills: Fills,
    /// Widths that vary, patterns and V-carving.
    pub shaping: Shaping,
}

impl Default for Cut {
    fn default() -> Self {
        Self {
            profile: Profile::default(),
            width: Length::percent(1.0),
            depth: None,
            core: None,
            fills: Fills::default(),
            shaping: Shaping::default(),
        }
    }
}

/// A [`Cut`] on a page, with its lengths in px and its defaults filled in.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CutPx {
    /// The cross-section.
    pub profile: Profile,
    /// From the curve to the rim.
    pub width_px: f64,
    /// The height scale, with its sign.
    pub depth_px: f64,
    /// Where the profile starts to fade. It may lie past the rim.
    pub core_px: f64,
    /// What becomes of filled areas.
    pub fills: Fills,
    /// What repeats along the curves.
    pub pattern: Option<Pattern>,
    /// From one repeat to the next.
    pub pitch_px: f64,
    /// How strongly the pattern shows.
    pub amount: f64,
}

impl Cut {
    /// The cut on a page of the given size in px.
    pub fn to_px(&self, page: Size) -> CutPx {
        let width_px = self.width.to_px(page);
        let Shaping { pattern, pitch, amount, v_carve_degrees, .. } = self.shaping;
        let own_pitch_px = width_px * pattern.map_or(2.0, Pattern::pitch_widths);
        CutPx {
            profile: self.profile.clone(),
            width_px,
            depth_px: self.depth.map_or(0.5 * width_px, |depth| depth.to_px(page)),
            core_px: self.core.map_or(width_px, |core| core.to_px(page)),
            fills: if v_carve_degrees.is_some() && self.fills == Fills::Outline {
                Fills::Sink
            } else {
                self.fills
            },
            pattern,
            pitch_px: pitch.map_or(own_pitch_px, |pitch| pitch.to_px(page)),
            amount,
        }
    }

    /// Each length that is set.
    pub(crate) fn lengths_mut(&mut self) -> impl Iterator<Item = &mut Length> {
        let optional = [&mut self.depth, &mut self.core, &mut self.shaping.taper, &mut self.shaping.pitch];
        optional.into_iter().flatten().chain([&mut self.width])
    }

    pub(crate) fn check(&self) -> Result<()> {
        let fault = if !self.width.is_positive() {
            format!(
                "the width is {}, but a cut needs a width above zero; use a finite {} above zero, such as 1%",
                self.width,
                Setting::Width
            )
        } else if let Some(depth) = self.depth.filter(|depth| !depth.is_finite()) {
            format!("the depth is {depth}; use a finite {}", Setting::Depth)
        } else if let Some(core) = self.core.filter(|core| !core.is_zero_or_more()) {
            format!("the core is {core}; use a finite {} of zero or more", Setting::Core)
        } else {
            return self.shaping.check();
        };
        Err(Error::Invalid(fault))
    }
}
