//! Where on a model a pattern may lie.

use std::path::PathBuf;

use glam::DVec3;
use image::RgbaImage;
use rstar::RTree;
use rstar::primitives::{GeomWithData, Rectangle};
use serde::{Deserialize, Serialize};

use crate::import::image::open_image;
use crate::mesh::{Surface, SurfaceCurve, SurfacePoint, Wrap, texels};
use crate::{Error, Result, Setting};

/// The default keeps it off nothing.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
pub(crate) struct MaskRecipe {
    /// Between the surface's normal and the model's up.
    #[serde(rename = "max-slope")]
    pub max_slope_degrees: f64,
    /// In the model's own UVs. It is dark or clear where the model stays bare.
    #[serde(rename = "mask", skip_serializing_if = "Option::is_none")]
    pub image: Option<PathBuf>,
    /// Balls that stay bare, as their centres and radii.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub painted: Vec<[f64; 4]>,
}

impl Default for MaskRecipe {
    fn default() -> Self {
        Self { max_slope_degrees: 180.0, image: None, painted: Vec::new() }
    }
}

/// A centre and a radius, in its box.
type Ball = GeomWithData<Rectangle<[f64; 3]>, (DVec3, f64)>;

pub(crate) struct Mask<'a> {
    surface: &'a Surface,
    min_up_cosine: f64,
    image: Option<RgbaImage>,
    balls: RTree<Ball>,
}

impl<'a> Mask<'a> {
    pub fn new(recipe: &MaskRecipe, surface: &'a Surface) -> Result<Self> {
        let degrees = recipe.max_slope_degrees;
        if !(0.0..=180.0).contains(&degrees) {
            return Err(Error::Invalid(format!(
                "the slope is {degrees}; use a {} from 0 to 180",
                Setting::MaxSlope
            )));
        } else if !recipe.painted.as_flattened().iter().all(|number| number.abs() < 1e6) {
            return Err(Error::Invalid(
                "the painted mask has a number that is out of range; paint it again".into(),
            ));
        }
        if let Some(path) =
            recipe.image.as_ref().filter(|_| !surface.mesh.parts.iter().any(|part| part.has_own_uvs))
        {
            let cause = format!(
                "the model has no UVs for this mask to lie in; unwrap it, or use {}",
                Setting::MaxSlope
            );
            return Err(Error::read(path.display(), cause));
        }
        let ball = |&[x, y, z, radius]: &[f64; 4]| {
            let centre = DVec3::new(x, y, z);
            GeomWithData::new(
                Rectangle::from_corners((centre - radius).into(), (centre + radius).into()),
                (centre, radius),
            )
        };
        Ok(Self {
            surface,
            min_up_cosine: degrees.to_radians().cos() - 1e-6,
            image: recipe.image.as_deref().map(open_image).transpose()?.map(|image| image.into_rgba8()),
            balls: RTree::bulk_load(recipe.painted.iter().map(ball).collect()),
        })
    }

    pub fn allows(&self, point: SurfacePoint) -> bool {
        let hit = self.surface.hit(point);
        let is_light = |image: &RgbaImage| {
            let texel = texels::sample(image, [Wrap::Repeat; 2], hit.uv.as_vec2());
            texel.truncate().element_sum() * texel.w > 1.5
        };
        let mut balls = self.balls.locate_all_at_point(point.position.into());
        hit.normal.y >= self.min_up_cosine
            && self.image.as_ref().is_none_or(is_light)
            && balls.all(|ball| ball.data.0.distance(point.position) > ball.data.1)
    }

    /// The parts of a curve that it allows.
    pub fn cut(&self, points: &[SurfacePoint]) -> Vec<SurfaceCurve> {
        let runs = points.split(|&point| !self.allows(point));
        runs.map(|run| SurfaceCurve::new(run.iter().map(|point| point.position)))
            .filter(|curve| curve.points.len() > 1)
            .collect()
    }
}
