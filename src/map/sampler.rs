//! The relief at single points, on the CPU.

use glam::{DVec2, DVec3, Vec3};
use kurbo::Point;

use super::decode::slopes::{Section, facets, mean_normal};
use super::decode::{Pixel, Relief};
use super::stack::Stack;
use super::stack::decoder::Decoder;
use super::{FeatureMap, Settings};
use crate::relief::Cut;
use crate::{Error, Result, Setting};

/// The relief at one point of the page.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReliefSample {
    /// Above the bare surface, so negative in a groove.
    pub height_px: f64,
    /// A unit vector in tangent space: +X right, +Y up the page and +Z out.
    pub normal: [f32; 3],
    /// To the nearest curve, up to the cut's width. With several widths, in proportion to the first.
    pub distance_px: f64,
    /// Whether the point is within a raised or sunken area.
    pub inside: bool,
    /// The index of the topmost layer that cuts the point.
    pub layer: Option<usize>,
    /// From 0 to 1 along the curve, in a layer with a pattern or [arc lengths](crate::Shaping::arc_lengths).
    pub along: f64,
}

/// A map with a cut, ready to be queried. Make one for many points: it tabulates the profile.
pub struct ReliefSampler<'a> {
    decoder: Decoder<'a>,
    depth_px: f64,
}

impl<'a> ReliefSampler<'a> {
    pub(crate) fn new(stack: Stack<'a>) -> Self {
        Self { depth_px: stack.depth_px(), decoder: Decoder::new(stack, None) }
    }

    /// The unfiltered relief at a point in page px, over a flat base. Off a page that does not wrap,
    /// and at a point that is not finite, the surface is bare.
    pub fn at(&self, point: Point) -> ReliefSample {
        let relief = self.pixel(point).map_or(Relief::bare(), |pixel| self.decoder.relief(&pixel, &[]));
        let texel_px = self.decoder.stack.grid().texel_px;
        let width_px = self.decoder.stack.maps[0].section.width_px;
        ReliefSample {
            height_px: f64::from(relief.height) * self.depth_px,
            normal: mean_normal(facets(relief.slopes, Vec3::Z)).into(),
            distance_px: (f64::from(relief.distance) * texel_px).min(width_px),
            inside: relief.slopes.filled > 0.5,
            layer: relief.layer,
            along: relief.along.into(),
        }
    }

    /// The first point of the relief that is met by a ray from `to_eye` through `point` at height 0: the twin of
    /// `graver_trace`. The direction is in tangent space and need not be unit. One that is zero or not finite moves nothing.
    pub fn trace(&self, point: Point, to_eye: [f64; 3]) -> Point {
        let Some((pixel, to_eye)) = self.pixel(point).zip(DVec3::from(to_eye).try_normalize()) else {
            return point;
        };
        let step =
            self.decoder.trace(&pixel, to_eye.as_vec3()).as_dvec2() * self.decoder.stack.grid().texel_px;
        point + (step.x, step.y)
    }

    /// The share of a light that reaches the relief at `point`: the twin of `graver_shadow`. `radius_radians` is the light's,
    /// and 0 gives a hard shadow. No light comes from a direction that is zero, not finite or below the surface.
    pub fn shadow(&self, point: Point, to_light: [f64; 3], radius_radians: f64) -> f64 {
        let Some((pixel, to_light)) = self.pixel(point).zip(DVec3::from(to_light).try_normalize()) else {
            return 0.0;
        };
        self.decoder.shadow(&pixel, to_light.as_vec3(), (radius_radians as f32).max(0.0)).into()
    }

    fn pixel(&self, point: Point) -> Option<Pixel> {
        let texel = DVec2::new(point.x, point.y) / self.decoder.stack.grid().texel_px;
        texel.as_vec2().is_finite().then(|| Pixel::at(self.decoder.params(), texel))
    }
}

impl FeatureMap {
    /// Queries the height and the normal that `cut` gives. Areas are raised unless it sinks them.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the cut is out of range or wider than the map's reach.
    pub fn sampler(&self, cut: &Cut) -> Result<ReliefSampler<'_>> {
        self.stack(cut).map(ReliefSampler::new)
    }

    /// This map alone with a cut, if it can serve that.
    pub(crate) fn stack(&self, cut: &Cut) -> Result<Stack<'_>> {
        cut.check()?;
        let (cut, Settings { reach_px, sweep, .. }) = (cut.to_px(self.page()), self.settings);
        let fault = if cut.width_px > reach_px && sweep.is_none() {
            format!(
                "the cut is wider than the map's reach of {reach_px} px; use a smaller {} or a larger {}",
                Setting::Width,
                Setting::Reach
            )
        } else if cut.pattern.is_some() && !sweep.is_some_and(|sweep| sweep.arc_lengths) {
            format!("the map has no arc lengths; encode it with them, or leave out the {}", Setting::Pattern)
        } else {
            return Ok(Stack::of_map(self, Section::new(self, &cut, false)));
        };
        Err(Error::Invalid(fault))
    }
}
