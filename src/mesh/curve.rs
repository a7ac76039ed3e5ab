//! Curves that lie on a model.

use std::fmt;
use std::str::FromStr;

use glam::DVec3;

use super::Mesh;
use crate::{Error, Result};

/// The px along a model's longest side, for work that covers the model and so has no page of its own.
pub(crate) const MODEL_SIDE_PX: f64 = 700.0;
/// What percentages are of in such work.
pub(crate) const MODEL_PAGE: kurbo::Size = kurbo::Size::new(MODEL_SIDE_PX, MODEL_SIDE_PX);

/// A smooth curve: the quadratic B-spline of its points, which passes through its ends. It is closed if those are
/// equal. As text it is `x,y,z x,y,z ...`, and then perhaps a semicolon and its widths.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct SurfaceCurve {
    /// In the mesh's space.
    pub points: Vec<DVec3>,
    /// None, one for all points, or one for each.
    pub widths_px: Vec<f32>,
}

impl SurfaceCurve {
    /// Rounds the points to five decimals, which keeps scene files small.
    pub fn new(points: impl IntoIterator<Item = DVec3>) -> Self {
        let mut points = Vec::from_iter(points.into_iter().map(|point| (1e5 * point).round() / 1e5 + 0.0));
        points.dedup();
        Self { points, widths_px: Vec::new() }
    }

    pub fn is_closed(&self) -> bool {
        self.points.len() > 3 && self.points.first() == self.points.last()
    }

    /// Half of its width at a point, or NaN if it has none.
    pub fn radius_px(&self, point: usize) -> f32 {
        0.5 * self.widths_px.get(point).or(self.widths_px.first()).unwrap_or(&f32::NAN)
    }

    #[cfg(feature = "viewer")]
    pub fn passes_within(&self, radius: f64, point: DVec3) -> bool {
        self.points.array_windows().any(|&span| super::nearest_on(span, point).distance(point) <= radius)
    }
}

impl Mesh {
    /// See [`MODEL_SIDE_PX`].
    pub fn model_px_per_unit(&self) -> f64 {
        MODEL_SIDE_PX / (2.0 * f64::from(self.half_extent))
    }

    pub fn area(&self) -> f64 {
        (0..self.triangle_count()).map(|triangle| super::area_of(self.positions(triangle))).sum()
    }
}

impl fmt::Display for SurfaceCurve {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, DVec3 { x, y, z }) in self.points.iter().enumerate() {
            write!(formatter, "{}{x},{y},{z}", if index > 0 { " " } else { "" })?;
        }
        formatter.write_str(if self.widths_px.is_empty() { "" } else { ";" })?;
        self.widths_px.iter().try_for_each(|width| write!(formatter, " {width}"))
    }
}

impl FromStr for SurfaceCurve {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (points, widths) = text.split_once(';').unwrap_or((text, ""));
        let point = |text: &str| {
            let numbers: Vec<f64> =
                text.split(',').map(|number| number.parse().ok()).collect::<Option<_>>()?;
            Some(DVec3::from_array(numbers.try_into().ok()?)).filter(|point| point.length() < 1e6)
        };
        let width = |text: &str| text.parse().ok().filter(|width| (0.0..f32::MAX).contains(width));
        let points: Option<Vec<DVec3>> = points.split_whitespace().map(point).collect();
        let widths: Option<Vec<f32>> = widths.split_whitespace().map(width).collect();
        match points.zip(widths) {
            Some((points, widths_px)) if !points.is_empty() && [0, 1, points.len()].contains(&widths_px.len()) => {
                Ok(Self { points, widths_px })
            }
            _ => Err(Error::Invalid(
                "a curve on the model is not a list of points; write it as in \"0,0,1 0.1,0,0.99\", with one width \
                or one for each point after a semicolon"
                    .into(),
            )),
        }
    }
}

crate::base::stored::stored_as_text!(SurfaceCurve);
