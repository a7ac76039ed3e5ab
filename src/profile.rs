//! The cross-section of an engraving.

use std::f64::consts::PI;

use glam::{DVec2, Vec4};

/// Steps in a profile's table.
pub(crate) const PROFILE_STEPS: usize = 1024;

/// A height p(t), in units of the depth, from the curve at t = 0 to the rim at t = 1.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Profile {
    /// t - 1
    #[default]
    VGroove,
    /// t² - 1
    UGroove,
    /// -(1 + cos πt) / 2
    Ditch,
    /// 1 - t
    Ridge,
    /// √(1 - t²)
    Bead,
}

named_choices!(Profile, "profile", {
    VGroove => "v-groove", UGroove => "u-groove", Ditch => "ditch", Ridge => "ridge", Bead => "bead",
});

impl Profile {
    /// p(t), with t clamped to 0..1.
    pub fn height(&self, t: f64) -> f64 {
        self.height_and_slope(t.clamp(0.0, 1.0)).x
    }

    fn height_and_slope(&self, t: f64) -> DVec2 {
        match self {
            Self::VGroove => DVec2::new(t - 1.0, 1.0),
            Self::UGroove => DVec2::new(t * t - 1.0, 2.0 * t),
            Self::Ditch => DVec2::new(-0.5 * (1.0 + (PI * t).cos()), 0.5 * PI * (PI * t).sin()),
            Self::Ridge => DVec2::new(1.0 - t, -1.0),
            Self::Bead => {
                let height = (1.0 - t * t).sqrt();
                // The rim is upright; the table ends on the mean slope of its last step instead.
                DVec2::new(height, -t / height.max((0.5 / PROFILE_STEPS as f64).sqrt()))
            }
        }
    }

    /// For each step: height and slope at its start, then at its end.
    pub(crate) fn table(&self) -> Vec<Vec4> {
        let at = |step: usize| self.height_and_slope(step as f64 / PROFILE_STEPS as f64).as_vec2();
        (0..PROFILE_STEPS).map(|step| (at(step), at(step + 1)).into()).collect()
    }
}
