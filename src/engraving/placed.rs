//! The stage that puts a layer's page on the model, and finds its true size there.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{BVec2, DMat2, DVec2, DVec3};
use kurbo::Size;

use super::model::LoadedModel;
use super::stage::{Budget, Shared, Stage};
use crate::base::{Length, PX_PER_MM};
use crate::import::FONT_SIZE_PX;
use crate::mesh::{Anchor, Chart, Label, LabelRequest, Mesh, Surface};
use crate::scene::{Layer, Place, Placement};
use crate::{Error, Result, Setting};

/// A label's longer side, in radii of the model, outside which its unit is surely wrong.
const LABEL_SIZES: std::ops::RangeInclusive<f64> = 1e-4..=1e3;
/// Less of a page than this on the surface gets a warning.
pub(super) const WHOLE_PAGE: f64 = 0.99;

#[derive(Clone, Debug, PartialEq)]
enum Inputs {
    /// The model's UVs as they are.
    Uvs,
    /// The same with true widths, and the matrix from a step in UV to one on the page.
    StretchedUvs(Shared<Mesh>, DMat2),
    /// With the page, and whether its widths are true.
    Label(Shared<Surface>, LabelRequest, Size, bool),
}

#[derive(Clone, Debug, Default)]
struct Charted {
    chart: Option<Arc<Chart>>,
    label: Option<Label>,
    /// At the page's nominal size. `None` where its lengths are its own.
    px_per_unit: Option<f64>,
    time: Option<Duration>,
}

#[derive(Clone, Debug)]
pub(super) struct PlacedPage {
    stage: Stage<Inputs, Charted>,
    /// The length on the model of a millimetre of the page, where lengths are true on the model. Otherwise 1.
    pub magnification: f64,
}

impl PlacedPage {
    pub fn new(
        layer: &Layer,
        page: Size,
        tile: bool,
        model: &LoadedModel,
        old: Option<&Self>,
        budget: Budget,
    ) -> Result<Self> {
        let placement = &layer.placement;
        let inputs = match placement.place.zip(model.surface()) {
            Some((place, surface)) => Inputs::Label(
                surface.clone(),
                label_request(layer, place, page, tile, model)?,
                page,
                placement.has_true_width(),
            ),
            None if placement.has_true_width() => {
                Inputs::StretchedUvs(model.mesh().clone(), placement.page_from_uv(page).matrix2)
            }
            None => Inputs::Uvs,
        };
        let stage = Stage::run(old.map(|old| &old.stage), inputs, |inputs| {
            // The last time is the best guess at the next.
            budget.for_edit(old.and_then(|old| old.stage.output.time))?;
            let start = Instant::now();
            let charted = chart(inputs);
            Ok(Charted { time: Some(start.elapsed()), ..charted })
        })?;
        let magnification = stage.output.px_per_unit.map_or(1.0, |px| model.mm_per_unit * PX_PER_MM / px);
        Ok(Self { stage, magnification })
    }

    pub fn chart(&self) -> Option<&Arc<Chart>> {
        self.stage.output.chart.as_ref()
    }

    pub fn label(&self) -> Option<&Label> {
        self.stage.output.label.as_ref()
    }

    /// How many widths the map must reach.
    pub fn max_stretch(&self) -> f64 {
        self.chart().map_or(1.0, |chart| chart.max_stretch.into())
    }

    /// What did not go as `placement` asks.
    pub fn warnings(&self, placement: &Placement) -> Vec<String> {
        let mut warnings = Vec::new();
        let Some(label) = self.label() else {
            let unused = [
                (placement.up.is_some(), Setting::Up),
                (placement.page_size.is_some(), Setting::PageSize),
                (placement.text_size.is_some(), Setting::TextSize),
            ];
            let unused = unused.into_iter().filter(|unused| unused.0);
            return unused
                .map(|(_, setting)| {
                    format!("{setting} is for a label, and does nothing without {}", Setting::Place)
                })
                .collect();
        };
        if label.lacks_up && placement.up.is_some() {
            warnings.push(format!("the label's up is along the surface's normal, so another stands in; give an {} that lies along the surface", Setting::Up));
        }
        if label.coverage < WHOLE_PAGE {
            let size = if placement.text_size.is_some() { Setting::TextSize } else { Setting::PageSize };
            warnings.push(format!(
                "only {:.0}% of the page fits on the surface there, and the rest is left out; use a smaller {size} or another {}",
                (100.0 * label.coverage).floor(),
                Setting::Place
            ));
        }
        warnings
    }
}

fn chart(inputs: &Inputs) -> Charted {
    let (chart, label, px_per_unit) = match inputs {
        Inputs::Uvs => return Charted::default(),
        Inputs::StretchedUvs(mesh, page_from_uv) => {
            let px_per_unit = mesh.typical_density(*page_from_uv);
            (Chart::of_stretched_uvs(mesh, *page_from_uv / px_per_unit), None, px_per_unit)
        }
        Inputs::Label(surface, request, page, has_true_width) => {
            let (label, chart) = Label::lay(surface, request);
            (
                if *has_true_width { chart } else { chart.unstretched() },
                Some(label),
                page.width / label.size.x,
            )
        }
    };
    Charted { chart: Some(chart.into()), label, px_per_unit: Some(px_per_unit), time: None }
}

/// A layer's placement in the mesh's space.
fn label_request(
    layer: &Layer,
    place: Place,
    page: Size,
    tile: bool,
    model: &LoadedModel,
) -> Result<LabelRequest> {
    let (placement, mesh) = (&layer.placement, model.mesh());
    let px_per_unit = model.mm_per_unit * PX_PER_MM;
    let (length, setting) = placement.label_size(&layer.source);
    let sized_px = if setting == Setting::TextSize { FONT_SIZE_PX } else { page.max_side() };
    let units_per_px = placement.scale * model.mm(length) / model.mm_per_unit / sized_px;
    let size = units_per_px * DVec2::new(page.width, page.height);
    if !LABEL_SIZES.contains(&size.max_element()) {
        let [page_mm, model_mm] =
            [size.max_element() * model.mm_per_unit, model.mm(Length::percent(100.0))].map(|mm| mm as f32);
        return Err(Error::Invalid(format!(
            "a page of {page_mm} mm cannot lie on a model of {model_mm} mm; check {setting} and {}",
            Setting::ModelUnit
        )));
    }
    let mesh_from_file = mesh.file.from_mesh.inverse();
    let anchor = match place {
        Place::Point(point) => Anchor::Near(mesh_from_file.transform_point3(point.into())),
        side => {
            Anchor::Side(Place::SIDES.iter().find(|known| known.0 == side).map_or(DVec3::Z, |known| known.2))
        }
    };
    Ok(LabelRequest {
        anchor,
        up: placement
            .up
            .map_or(DVec3::Y, |up| mesh_from_file.transform_vector3(DVec3::from(up).normalize()).normalize()),
        turn_radians: placement.turn_degrees.to_radians(),
        size,
        offset: placement
            .offset
            .map(|length| units_per_px * length.on_page(units_per_px * px_per_unit).to_px(page))
            .into(),
        repeats: BVec2::new(tile || placement.repeat, placement.repeat),
    })
}
