//! Whether a picture has parallax and shadows, and how deep the relief is on the model.

use super::Engraving;
use crate::Method;
use crate::map::stack::Stack;
use crate::map::stack::bounds::Bounds;
use crate::scene::View;
use crate::scene::material::Transparency;

impl Engraving {
    /// That of the scene's material, or of the model's own.
    pub(crate) fn transparency(&self) -> Transparency {
        let appearance = self.scene.material.appearance();
        let is_glass = appearance.keeps_own_finish && self.mesh().is_glass();
        if is_glass { Transparency::Transmissive } else { appearance.transparency }
    }

    /// Wire has no ground between its strands for a ray to meet, and an ordinary normal map has no heights.
    pub(crate) fn has_parallax(&self) -> bool {
        self.scene.parallax
            && matches!(self.scene.view, View::Lit | View::Normal)
            && self.scene.method != Method::NormalMap
            && self.transparency() != Transparency::Cutout
    }

    pub(crate) fn has_shadows(&self) -> bool {
        self.scene.shadows
            && self.scene.view == View::Lit
            && self.scene.method != Method::NormalMap
            && self.transparency() == Transparency::Opaque
    }

    pub(crate) fn has_depth(&self) -> bool {
        self.has_parallax() || self.has_shadows()
    }

    /// From the lowest height to the highest, in units of the mesh.
    pub(crate) fn range_on_model(&self, stack: &Stack, bounds: Bounds) -> f64 {
        f64::from(bounds.high - bounds.low) * stack.grid().texel_px / self.px_per_unit()
    }
}
