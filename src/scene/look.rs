//! The material and the cut that a generator suggests for its curves.

use kurbo::Size;

use super::Scene;
use crate::Shaping;
use crate::base::Length;
use crate::generate::recipe::Look;

/// A tilt at which the lamp shows a flat page's relief well.
const ORBIT_DEGREES: [f64; 2] = [4.0, -6.0];

impl Scene {
    /// Generated networks are dense, and a finer grid keeps their lists short.
    pub(crate) const GENERATED_GRID: u32 = 1024;

    /// For the selected layer, whose curves have this `page`.
    pub(crate) fn set_look(&mut self, look: Look, page: Size) {
        // The percentages of a layer among others are of the scene's page.
        let is_alone = !self.is_layered();
        let own = |length: Length| if is_alone { length } else { Length::px(length.to_px(page)).rounded() };
        (self.profile, self.width, self.depth, self.core) =
            (look.profile, own(look.width), look.depth.map(own), None);
        self.shaping = Shaping { stroke_widths: look.stroke_widths, ..Shaping::default() };
        if is_alone {
            (self.material, self.inlay, self.reach, self.darkening) =
                (look.material.parse().unwrap_or_default(), None, None, 0.6);
            if self.camera == Default::default() {
                (self.camera.orbit_degrees, self.camera.zoom) = (ORBIT_DEGREES, 0.95);
            }
        }
    }
}
