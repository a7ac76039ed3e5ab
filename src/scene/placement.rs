//! Where a drawing lies on a surface.

use glam::{DAffine2, DVec2};
use kurbo::Size;

use crate::base::Length;
use crate::{Error, Result, Setting};

/// By default the page is the mesh's unit UV square. It is scaled and turned about its centre, then moved.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Placement {
    /// Right and down.
    pub offset: [Length; 2],
    /// Clockwise.
    pub turn_degrees: f64,
    /// 2 makes the drawing twice as large.
    pub scale: f64,
    /// Whether copies of the page fill the surface. A page that tiles always repeats.
    pub repeat: bool,
}

impl Default for Placement {
    fn default() -> Self {
        Self { offset: [Length::percent(0.0); 2], turn_degrees: 0.0, scale: 1.0, repeat: false }
    }
}

impl Placement {
    pub(super) fn check(&self) -> Result<()> {
        if !(1e-3..=1e3).contains(&self.scale) {
            return Err(Error::Invalid(format!(
                "the scale is {}; use a {} from 0.001 to 1000",
                self.scale,
                Setting::Scale
            )));
        }
        if !(self.turn_degrees.is_finite() && self.offset.iter().all(|length| length.is_finite())) {
            return Err(Error::Invalid(format!(
                "the drawing's place is not finite; check {} and {}",
                Setting::Offset,
                Setting::Rotate
            )));
        }
        Ok(())
    }

    /// From a mesh's UV, with v down, to page px.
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
