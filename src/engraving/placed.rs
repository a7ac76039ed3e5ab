//! The stage that puts a page on the model and finds its true size there, and how its px lie in the model's UVs.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{BVec2, DAffine2, DMat2, DVec2, DVec3};
use kurbo::Size;

use super::model::LoadedModel;
use super::stage::{Budget, Shared, Stage};
use crate::base::{Length, PX_PER_MM};
use crate::curves::Network;
use crate::import::FONT_SIZE_PX;
use crate::mesh::{Anchor, Atlas, Chart, Hit, Label, LabelRequest, MODEL_PAGE, Mesh, PageChart, Surface};
use crate::scene::{Place, Placement, Source};
use crate::{Error, FeatureMap, Result, Setting, Settings, encode};

/// A label's longer side, in radii of the model, outside which its unit is surely wrong.
const LABEL_SIZES: std::ops::RangeInclusive<f64> = 1e-4..=1e3;
/// How far cuts may reach across the borders of an atlas's islands, in radii of the model.
const ATLAS_REACHES: std::ops::RangeInclusive<f64> = 1.0 / 128.0..=0.25;
const MAX_ATLAS_GRID: u32 = 8192;
/// Less of a page than this on the surface gets a warning.
pub(super) const WHOLE_PAGE: f64 = 0.99;

#[derive(Clone, Debug, PartialEq)]
enum Inputs {
    /// The model's UVs as they are.
    Uvs,
    /// The same as a chart: with true widths if there is no turn, on the surface if labels lie on that. The matrix
    /// takes a step in UV to one on the page.
    ChartedUvs {
        mesh: Shared<Mesh>,
        surface: Option<Shared<Surface>>,
        page_from_uv: DMat2,
        turn_radians: Option<f64>,
    },
    /// With the page, and whether its widths are true.
    Label(Shared<Surface>, LabelRequest, Size, bool),
    /// With how far its cuts may reach.
    Atlas(Shared<Surface>, f64),
}

#[derive(Clone, Debug, Default)]
struct Charted {
    chart: Option<Arc<Chart>>,
    label: Option<Label>,
    atlas: Option<Shared<Atlas>>,
    /// At the page's nominal size.
    px_per_unit: Option<f64>,
    time: Option<Duration>,
}

/// The scene's page, that of a layer which is a label of its own, or the atlas of what covers the model.
#[derive(Clone, Debug)]
pub(crate) struct PlacedPage {
    stage: Stage<Inputs, Charted>,
    pub size: Size,
    pub placement: Placement,
    pub tile: bool,
    /// The length on the model of a millimetre of the page, where lengths are true on the model.
    pub magnification: Option<f64>,
    /// The axes along which the mesh has several copies of the unit square of UVs.
    mesh_repeats: BVec2,
    /// A map of one empty cell, which stands in where all layers on the page are hidden.
    pub(super) blank: Arc<FeatureMap>,
}

/// A page, and how it is to lie on the model.
#[derive(Clone, Copy)]
pub(super) struct PageRequest<'a> {
    pub size: Size,
    pub placement: Placement,
    /// What gave the page. A label of text may be sized by its letters.
    pub source: &'a Source,
    pub tile: bool,
}

impl PlacedPage {
    pub(super) fn new(
        request: PageRequest,
        model: &LoadedModel,
        old: &[Self],
        budget: Budget,
    ) -> Result<Self> {
        let PageRequest { size, placement, tile, .. } = request;
        let is_true = placement.has_true_width();
        let inputs = match placement.place.zip(model.surface()) {
            Some((place, surface)) => {
                Inputs::Label(surface.clone(), label_request(request, place, model)?, size, is_true)
            }
            None if is_true || model.surface().is_some() => Inputs::ChartedUvs {
                mesh: model.mesh().clone(),
                surface: model.surface().cloned(),
                page_from_uv: placement.page_from_uv(size).matrix2,
                turn_radians: (!is_true).then(|| placement.turn_degrees.to_radians()),
            },
            None => Inputs::Uvs,
        };
        Self::lay(inputs, (size, placement, tile), model, old, budget)
    }

    /// The page of all that covers the model. The widest cut on it has this radius.
    pub(super) fn of_model(
        radius_px: f64,
        model: &LoadedModel,
        old: &[Self],
        budget: Budget,
    ) -> Result<Self> {
        let surface = model.surface().expect("a model under an atlas is welded");
        // In doublings, so that most changes of width keep the atlas.
        let reach = (1.25 * radius_px / surface.mesh.model_px_per_unit()).log2().ceil().exp2();
        let inputs =
            Inputs::Atlas(surface.clone(), reach.max(*ATLAS_REACHES.start()).min(*ATLAS_REACHES.end()));
        let placement = Placement { true_width: Some(true), ..Placement::default() };
        Self::lay(inputs, (MODEL_PAGE, placement, false), model, old, budget)
    }

    fn lay(
        inputs: Inputs,
        (size, placement, tile): (Size, Placement, bool),
        model: &LoadedModel,
        old: &[Self],
        budget: Budget,
    ) -> Result<Self> {
        let stage = Stage::run(old.iter().map(|old| &old.stage), inputs, |inputs| {
            // The last time is the best guess at the next.
            budget.for_edit(old.iter().flat_map(|old| old.stage.output.time).max())?;
            let start = Instant::now();
            let charted = chart(inputs, budget)?;
            Ok(Charted { time: Some(start.elapsed()), ..charted })
        })?;
        let size = stage.output.atlas.as_ref().map_or(size, |atlas| atlas.page);
        let px_per_unit =
            stage.output.px_per_unit.filter(|_| placement.has_true_width() || placement.place.is_some());
        let magnification = px_per_unit.map(|px| model.mm_per_unit * PX_PER_MM / px);
        let kept = old.iter().find(|old| old.size == size).map(|old| Ok(old.blank.clone()));
        let settings = Settings { grid: 1, ..Settings::new(size.max_side()) };
        let blank = kept
            .unwrap_or_else(|| encode(&Network::from_strokes(size, Vec::new()), &settings).map(Arc::new))?;
        Ok(Self { stage, size, placement, tile, magnification, mesh_repeats: model.mesh().repeats, blank })
    }

    /// A length in the page's px. One in a physical unit is true on the model, where the placement asks for that.
    pub fn px(&self, length: Length) -> f64 {
        self.on_page(length).to_px(self.size)
    }

    /// The same as a length. On an atlas, a percentage is of the model's longest side.
    pub fn on_page(&self, length: Length) -> Length {
        let length = length.on_page(self.magnification.unwrap_or(1.0));
        if self.is_atlas() { Length::px(length.to_px(MODEL_PAGE)) } else { length }
    }

    /// The px of `other` that one of this page's spans on the model.
    pub(super) fn scale_on(&self, other: &Self) -> f64 {
        other.px_per_unit().zip(self.px_per_unit()).map_or(1.0, |(other, own)| other / own)
    }

    /// At its nominal size, if it has a chart.
    pub(super) fn px_per_unit(&self) -> Option<f64> {
        self.stage.output.px_per_unit
    }

    /// Whether copies of the page fill the surface.
    pub fn wraps(&self) -> bool {
        self.placement.repeat || self.tile
    }

    /// The axes along which it wraps around on the model. A label that tiles is a band.
    pub fn wrapped_axes(&self) -> BVec2 {
        BVec2::new(self.wraps(), if self.label().is_some() { self.placement.repeat } else { self.wraps() })
    }

    /// From its UV on the model, less its [`Self::copy_origin`], to px.
    pub fn px_from_uv(&self) -> DAffine2 {
        match self.has_own_uvs() {
            true => DAffine2::from_scale(DVec2::new(self.size.width, self.size.height)),
            false => self.placement.page_from_uv(self.size),
        }
    }

    /// The axes along which each unit of UV holds its own copy of a page that does not wrap.
    pub fn uv_copies(&self) -> BVec2 {
        self.mesh_repeats & BVec2::splat(!self.wraps() && !self.has_own_uvs())
    }

    /// The UV at which the copy of the page that holds `uv` starts.
    pub fn copy_origin(&self, uv: DVec2) -> DVec2 {
        DVec2::from(self.uv_copies()) * uv.floor()
    }

    /// Its UV at a point of the model. `None` outside a label.
    #[cfg_attr(not(feature = "gpu"), expect(dead_code, reason = "only a camera looks at the model"))]
    pub fn uv_at(&self, hit: &Hit) -> Option<DVec2> {
        self.chart().filter(|_| self.has_own_uvs()).map_or(Some(hit.uv), |chart| chart.page_uv_at(hit))
    }

    /// `None` where the page lies in the model's UVs, its cuts stretch with it, and no label lies beside it.
    pub fn chart(&self) -> Option<&Arc<Chart>> {
        self.stage.output.chart.as_ref()
    }

    pub fn label(&self) -> Option<&Label> {
        self.stage.output.label.as_ref()
    }

    pub(super) fn atlas(&self) -> Option<&Shared<Atlas>> {
        self.stage.output.atlas.as_ref()
    }

    pub fn is_atlas(&self) -> bool {
        self.atlas().is_some()
    }

    /// Whether it lies on the model whatever the model's UVs are.
    pub fn has_own_uvs(&self) -> bool {
        self.label().is_some() || self.is_atlas()
    }

    /// The grid that gives it the texels of a page with the scene's `grid`. An atlas has gaps, and needs more.
    pub(super) fn grid(&self, grid: u32) -> u32 {
        self.atlas()
            .map_or(grid, |atlas| ((f64::from(grid) * atlas.spread) as u32).min(MAX_ATLAS_GRID).max(grid))
    }

    /// How many widths the map must reach.
    pub fn max_stretch(&self) -> f64 {
        self.chart().map_or(1.0, |chart| chart.max_stretch.into())
    }

    /// What did not go as its placement asks.
    pub(super) fn warnings(&self) -> Vec<String> {
        let (placement, mut warnings) = (&self.placement, Vec::new());
        let Some(label) = self.label() else { return unused_label_settings(placement) };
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

/// A warning for each setting of a label that a placement has without being one.
pub(super) fn unused_label_settings(placement: &Placement) -> Vec<String> {
    let unused = [
        (placement.up.is_some(), Setting::Up),
        (placement.page_size.is_some(), Setting::PageSize),
        (placement.text_size.is_some(), Setting::TextSize),
    ];
    let warning =
        |(_, setting)| format!("{setting} is for a label, and does nothing without {}", Setting::Place);
    unused.into_iter().filter(|unused| unused.0 && placement.place.is_none()).map(warning).collect()
}

fn chart(inputs: &Inputs, budget: Budget) -> Result<Charted> {
    let (chart, label, px_per_unit) = match inputs {
        Inputs::Uvs => return Ok(Charted::default()),
        Inputs::Atlas(surface, reach) => {
            let (atlas, chart) = Atlas::new(surface, *reach, budget.for_slow_work()?)?;
            let (atlas, px_per_unit) = (Some(Shared(atlas.into())), Some(surface.mesh.model_px_per_unit()));
            return Ok(Charted { chart: Some(chart.into()), atlas, px_per_unit, ..Charted::default() });
        }
        Inputs::ChartedUvs { mesh, surface, page_from_uv, turn_radians } => {
            let (px_per_unit, mesh) =
                (mesh.typical_density(*page_from_uv), surface.as_ref().map_or(&mesh.0, |it| &it.mesh));
            let chart = turn_radians.map_or_else(
                || Chart::of_stretched_uvs(mesh, *page_from_uv / px_per_unit),
                |turn| Chart::of_uvs(mesh, turn),
            );
            (
                chart.with_sources(|piece| surface.as_ref().map_or(piece, |surface| surface.source(piece))),
                None,
                px_per_unit,
            )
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
    Ok(Charted { chart: Some(chart.into()), label, px_per_unit: Some(px_per_unit), ..Charted::default() })
}

/// A page's placement in the mesh's space.
fn label_request(request: PageRequest, place: Place, model: &LoadedModel) -> Result<LabelRequest> {
    let (PageRequest { size: page, placement, source, tile }, mesh) = (request, model.mesh());
    let px_per_unit = model.mm_per_unit * PX_PER_MM;
    let (length, setting) = placement.label_size(source);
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

/// The charts of `pages`, if there are several.
pub(super) fn page_charts(pages: &[PlacedPage]) -> Option<Vec<PageChart>> {
    let charts =
        pages.iter().map(|page| Some((page.chart()?.clone(), page.wrapped_axes() | page.uv_copies())));
    charts.collect::<Option<Vec<_>>>().filter(|charts| charts.len() > 1)
}
