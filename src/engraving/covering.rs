//! The stages of what covers the whole model: curves and grain are laid on its atlas.

use std::sync::Arc;

use super::model::LoadedModel;
use super::placed::PlacedPage;
use super::stage::{Budget, Shared, Stage};
use crate::curves::Network;
use crate::generate::grain::{self, Map};
use crate::generate::surface::{Mask, MaskRecipe};
use crate::import::image::to_normals;
use crate::map::pyramid::Pyramid;
use crate::mesh::{Atlas, MODEL_PAGE, MODEL_SIDE_PX, Surface};
use crate::scene::generated::ModelCurves;
use crate::scene::{Grain, Green, Layer, ModelEdits};
use crate::{Cut, Error, Progress, Result};

/// A model whose area differs by more than this share has changed.
const SAME_AREA: f64 = 1e-4;
const MAX_GRAIN_SIDE: f64 = 2048.0;

pub(super) type AtlasStage = Stage<(Shared<Atlas>, Option<Shared<ModelCurves>>, ModelEdits), OnAtlas>;

#[derive(Clone, Debug)]
pub(super) struct OnAtlas {
    pub network: Shared<Network>,
    pub has_changed_model: bool,
}

/// The radius of a layer's widest cut, if it covers the model.
pub(super) fn radius_px(layer: &Layer, model: &LoadedModel) -> f64 {
    let width = if layer.cut.shaping.auto_width { Cut::default().width } else { layer.cut.width };
    let grown = layer.source.model_curves().into_iter().flat_map(|grown| &grown.curves);
    let curves = grown.chain(&layer.edits.on_model.drawn).filter(|_| layer.cut.shaping.stroke_widths);
    let radii = curves.flat_map(|curve| &curve.widths_px).map(|&width| 0.5 * f64::from(width));
    radii.fold(width.on_page(model.magnification()).to_px(MODEL_PAGE), f64::max)
}

pub(super) fn lay_on_atlas<'a>(
    layer: &Layer,
    atlas: &Shared<Atlas>,
    surface: &Surface,
    old: impl Iterator<Item = &'a AtlasStage>,
    budget: Budget,
) -> Result<AtlasStage> {
    let inputs =
        (atlas.clone(), layer.source.model_curves().cloned().map(Shared), layer.edits.on_model.clone());
    Stage::run(old, inputs, |(atlas, grown, edits)| {
        budget.for_slow_work()?;
        let laid = atlas.lay(surface, &edits.apply(grown.as_ref().map_or(&[], |grown| &grown.curves)));
        let has_other_area =
            grown.as_ref().is_some_and(|grown| (grown.area / atlas.surface_area - 1.0).abs() > SAME_AREA);
        Ok(OnAtlas {
            network: Shared(laid.network.into()),
            has_changed_model: laid.is_off_surface || has_other_area,
        })
    })
}

/// The normal map of grain that covers the model, on the `page` of its atlas.
pub(super) fn grain_on_atlas(
    (grain, mask): (&Grain, &MaskRecipe),
    page: &PlacedPage,
    model: &LoadedModel,
    progress: &Progress,
) -> Result<Option<Arc<Pyramid>>> {
    let Some((surface, chart)) = model.surface().zip(page.chart()) else { return Ok(None) };
    let side = (1024.0 * page.size.width / MODEL_SIDE_PX).min(MAX_GRAIN_SIDE) as u32;
    let recipe = grain::Recipe { map: Map::Normal, ..(*grain.recipe).clone() };
    let image = grain::on_model::to_image(
        &recipe,
        (surface, chart, side),
        &Mask::new(mask, surface)?,
        grain.seed.into(),
        progress,
    )?;
    to_normals(image, Green::OpenGl).map(|normals| Some(normals.into())).map_err(Error::Invalid)
}
