//! The settings of a set of streamlines.

use std::path::Path;

use kurbo::Size;
use serde::{Deserialize, Serialize};

use crate::generate::fibres::{Model, Preset};
use crate::generate::field::{Domain, FieldRecipe, Waver};
use crate::generate::recipe::within;
use crate::{Error, Result};

/// The page of the fibre presets.
pub(super) const DEFAULT_PAGE: Size = Size::new(700.0, 700.0);
/// Up to 500 curves across the page, which take seconds to place.
const MIN_SEPARATION: f64 = 0.002;

/// What to place streamlines along, and how. The default is the thesis's skin furrows.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub struct Recipe {
    /// The width and height in px. `None` takes those of the guide's model or file, or else 700 x 700.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub page: Option<[f64; 2]>,
    /// Whether curves that leave by one edge come back by the opposite one.
    pub tile: bool,
    /// The least distance between curves of one family, as a share of the page's longer side.
    pub separation: f64,
    /// A curve is added wherever a point is this many separations from its family: 1 or more. Curves
    /// start about 1.4 times that apart.
    pub saturation: f64,
    /// From 0, for even gaps, to 1.
    pub irregularity: f64,
    /// For two families, the context radius of the second pass, in separations. 0 leaves that pass out.
    pub context: f64,
    /// For two families, the chance that a curve ends on one that it meets, as a crack does.
    pub stopping: f64,
    /// For two families, whether hanging ends are joined, or stretched or cut back to a crossing.
    pub clean_up: bool,
    /// Random bends.
    pub waver: Waver,
    /// What the curves follow.
    pub guide: Guide,
}

/// What streamlines follow.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Guide {
    /// Two families, along a fibre system that is sampled with the same seed.
    Fibres {
        /// The distance over which the fibres' directions are evened out. `None` is 1.2% of the page.
        #[serde(default, rename = "smoothing", skip_serializing_if = "Option::is_none")]
        smoothing_px: Option<f64>,
        /// Its domain takes the page's shape, and it tiles if the recipe does.
        model: Box<Model>,
    },
    /// Two families along a cross field, and one along any other.
    Field(FieldRecipe),
}

impl From<Model> for Guide {
    fn from(model: Model) -> Self {
        Self::Fibres { smoothing_px: None, model: Box::new(model) }
    }
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            page: None,
            tile: false,
            separation: 0.012,
            saturation: 1.2,
            irregularity: 0.0,
            context: 3.0,
            stopping: 0.0,
            clean_up: true,
            waver: Waver::default(),
            guide: Preset::Cross.model().into(),
        }
    }
}

impl Recipe {
    /// The default settings along a field.
    pub fn along(field: FieldRecipe) -> Self {
        Self { guide: Guide::Field(field), ..Self::default() }
    }

    /// The page that the curves will have.
    ///
    /// # Errors
    /// If that is the page of a file which cannot be read.
    pub fn page_size(&self) -> Result<Size> {
        Ok(match (self.page, &self.guide) {
            (Some([width, height]), _) => Size::new(width, height),
            (None, Guide::Fibres { model, .. }) => model.page(),
            (None, Guide::Field(field)) => field.own_page()?.unwrap_or(DEFAULT_PAGE),
        })
    }

    /// The file that it reads, if any.
    pub fn file(&self) -> Option<&Path> {
        match &self.guide {
            Guide::Fibres { model, .. } => model.alignment.as_ref()?.field.file(),
            Guide::Field(field) => field.file(),
        }
    }

    pub(super) fn check(&self, domain: Domain) -> Result<()> {
        // Beyond a quarter, a curve's neighbourhood would wrap round onto itself.
        let max = 0.25 * domain.page.min_side() / domain.page.max_side();
        if max < MIN_SEPARATION {
            return Err(Error::Invalid(
                "the page is too narrow for streamlines; keep it within 125 to 1".into(),
            ));
        }
        if !(MIN_SEPARATION..=max).contains(&self.separation) {
            let [given, min, max] =
                [self.separation, MIN_SEPARATION, max].map(|share| (share * domain.page.max_side()) as f32);
            return Err(Error::Invalid(format!(
                "the separation is {given} px; on this page give a {} from {min} to {max} px",
                crate::Setting::Separation
            )));
        }
        within("saturation", self.saturation, 1.0, 10.0)?;
        within("irregularity", self.irregularity, 0.0, 1.0)?;
        within("chance of stopping", self.stopping, 0.0, 1.0)?;
        if self.context != 0.0 {
            within("context radius, unless it is 0,", self.context, 1.0, 100.0)?;
        }
        self.waver.check()
    }
}
