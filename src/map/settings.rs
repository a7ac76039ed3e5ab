//! What a map is encoded with.

use super::Method;
use crate::curves::Network;
use crate::{Error, Result, Setting};

/// The finest grid. Its corners fill the largest texture that GPUs offer.
const MAX_GRID: u32 = 16383;
/// With the grid, this keeps every segment's anchor within 16 bits.
const MAX_REACH_TEXELS: f64 = 16000.0;
const MAX_SMOOTHING: u32 = 1000;

/// What decides a feature map, apart from the curves.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Settings {
    /// How texels with curves are held.
    pub method: Method,
    /// Texels along the page's longer side.
    pub grid: u32,
    /// The widest profile that the map will serve, in px.
    pub reach_px: f64,
    /// Whether the page wraps around.
    pub tile: bool,
    /// Whether filled areas are kept as areas, to be raised or sunk, rather than as outlines.
    pub areas: bool,
    /// The largest error in gradient direction that [`Method::Hybrid`] leaves to interpolation.
    pub tolerance_degrees: f64,
    /// Passes over the gradient, for [`Method::Classic`] and [`Method::Linear`].
    pub smoothing: u32,
    /// For widths that vary and for patterns. The reach is then the largest radius, whatever is asked for.
    pub sweep: Option<Sweep>,
}

/// The radius along each curve of a swept map. Unlike a width it is fixed when the map is encoded.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Sweep {
    /// Of a curve that has none of its own.
    pub radius_px: f64,
    /// Whether a stroke's radius is half of the width that it was drawn with.
    pub stroke_widths: bool,
    /// The radius falls to zero over this much of each open end.
    pub taper_px: f64,
    /// Whether every cell knows its position along the curve, as patterns need.
    pub arc_lengths: bool,
}

impl Sweep {
    /// The same radius throughout.
    pub fn new(radius_px: f64) -> Self {
        Self { radius_px, stroke_widths: false, taper_px: 0.0, arc_lengths: false }
    }
}

impl Settings {
    /// The default settings for profiles up to `reach_px` wide.
    pub fn new(reach_px: f64) -> Self {
        let method = Method::default();
        Self {
            method,
            grid: 512,
            reach_px,
            tile: false,
            areas: false,
            tolerance_degrees: 0.5,
            smoothing: 10,
            sweep: None,
        }
    }

    pub(crate) fn check(&self, network: &Network) -> Result<()> {
        let (page, Self { grid, reach_px, tolerance_degrees, smoothing, .. }) = (network.page(), *self);
        let reach_texels = reach_px * f64::from(grid) / page.max_side();
        let fault = if !(page.is_finite() && page.min_side() > 0.0) {
            format!("the page is {} x {} px; give it a finite size above zero", page.width, page.height)
        } else if !network.strokes().iter().chain(network.outlines()).all(|s| s.to_quad().is_finite()) {
            "a curve has a coordinate that is not finite; remove it".to_owned()
        } else if !(1..=MAX_GRID).contains(&grid) {
            format!("a grid of {grid} is out of range; use a {} from 1 to {MAX_GRID}", Setting::Grid)
        } else if !(reach_px.is_finite() && reach_px > 0.0) {
            format!("the reach is {reach_px} px; use a finite {} above zero", Setting::Reach)
        } else if reach_texels > MAX_REACH_TEXELS {
            format!(
                "the reach spans more than {MAX_REACH_TEXELS} texels; use a smaller {}, {} or {}",
                Setting::Width,
                Setting::Reach,
                Setting::Grid
            )
        } else if !(tolerance_degrees > 0.0 && tolerance_degrees <= 45.0) {
            format!(
                "a tolerance of {tolerance_degrees} degrees is out of range; use a {} above 0, up to 45",
                Setting::Tolerance
            )
        } else if smoothing > MAX_SMOOTHING {
            format!(
                "{smoothing} smoothing passes are too many; use a {} up to {MAX_SMOOTHING}",
                Setting::Smoothing
            )
        } else if self
            .sweep
            .is_some_and(|sweep| !(sweep.radius_px > 0.0 && (0.0..f64::MAX).contains(&sweep.taper_px)))
        {
            format!(
                "the sweep is out of range; use a {} above zero and a finite {}",
                Setting::Width,
                Setting::Taper
            )
        } else if self.sweep.is_some() && self.areas {
            "a swept map holds no areas; encode them in a map of their own".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault))
    }
}
