//! The relief at single points, on the CPU.

use glam::{DVec2, Vec2, Vec3};
use kurbo::Point;

use super::FeatureMap;
use super::decode::slopes::{Section, facets, mean_normal};
use super::decode::{Decoder, Pixel};
use crate::relief::{Cut, CutPx};
use crate::{Error, Result, Setting};

/// The relief at one point of the page.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct ReliefSample {
    /// Above the bare surface, so negative in a groove.
    pub height_px: f64,
    /// A unit vector in tangent space: +X right, +Y up the page and +Z out.
    pub normal: [f32; 3],
    /// To the nearest curve, up to the cut's width.
    pub distance_px: f64,
    /// Whether the point is within a raised or sunken area.
    pub inside: bool,
}

/// A map with a cut, ready to be queried. Make one for many points: it tabulates the profile.
pub struct ReliefSampler<'a> {
    decoder: Decoder<'a>,
    texel_px: f64,
    cut: CutPx,
}

impl<'a> ReliefSampler<'a> {
    pub(crate) fn new(map: &'a FeatureMap, cut: CutPx, repeats: bool) -> Self {
        let decoder = Decoder::new(map, Section::new(map, &cut, repeats), None);
        Self { decoder, texel_px: map.grid.texel_px, cut }
    }

    /// The unfiltered relief at a point in page px, over a flat base. Off a page that does not wrap,
    /// and at a point that is not finite, the surface is bare.
    pub fn at(&self, point: Point) -> ReliefSample {
        let CutPx { width_px, depth_px, .. } = self.cut;
        let texel = DVec2::new(point.x, point.y) / self.texel_px;
        // The whole part is kept apart, so that f32 holds the fraction on any grid.
        let (origin, offset) = (texel.floor().as_vec2(), texel.fract_gl().as_vec2());
        if !origin.is_finite() {
            return ReliefSample {
                height_px: 0.0,
                normal: Vec3::Z.into(),
                distance_px: width_px,
                inside: false,
            };
        }
        let pixel = Pixel::new(&self.decoder.section.params, origin, offset, Vec2::ZERO, Vec2::ZERO);
        let relief = self.decoder.relief(&pixel);
        ReliefSample {
            height_px: f64::from(relief.height) * depth_px,
            normal: mean_normal(facets(relief.slopes, Vec3::Z)).into(),
            distance_px: (f64::from(relief.distance) * self.texel_px).min(width_px),
            inside: relief.slopes.filled > 0.5,
        }
    }
}

impl FeatureMap {
    /// Queries the height and the normal that `cut` gives. Areas are raised unless it sinks them.
    ///
    /// # Errors
    /// [`Error::Invalid`] if the cut is out of range or wider than the map's reach.
    pub fn sampler(&self, cut: &Cut) -> Result<ReliefSampler<'_>> {
        Ok(ReliefSampler::new(self, self.resolve(cut)?, false))
    }

    /// The cut on this map's page, if the map can serve it.
    pub(crate) fn resolve(&self, cut: &Cut) -> Result<CutPx> {
        cut.check()?;
        let (cut, reach_px) = (cut.to_px(self.page()), self.settings.reach_px);
        if cut.width_px > reach_px {
            return Err(Error::Invalid(format!(
                "the cut is wider than the map's reach of {reach_px} px; use a smaller {} or a larger {}",
                Setting::Width,
                Setting::Reach
            )));
        }
        Ok(cut)
    }
}
