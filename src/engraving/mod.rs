//! A scene together with everything that is slow to make from it.
//!
//! ```text
//! for each layer   source -> text on its path -> edited and moved -> maps
//! for each page      '-> size -> mesh -> surface -> chart -> cut ------^
//! for the scene    overlay of the charts, base normal, environment
//! ```
//! Each is a stage, which keeps its result until its own inputs change.

mod covering;
mod curves;
#[cfg(feature = "gpu")]
mod depth;
mod grow;
mod layer;
#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only rendering aims a camera at the mesh"))]
mod mapping;
mod maps;
mod model;
mod new_label;
#[cfg(feature = "viewer")]
mod picking;
mod placed;
mod shading;
mod source;
mod split;
mod stacks;
mod stage;
mod stored;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use kurbo::Size;

use crate::base::Green;
use crate::curves::Network;
use crate::encode::Edit;
use crate::import::environment::open_environment;
use crate::import::image::{open_normal_map, read_normal_map};
use crate::map::pyramid::Pyramid;
use crate::map::stack::Stack;
use crate::mesh::{Atlas, Chart, Overlay};
use crate::scene::{Grain, Layer, Placement, Scene, clips_of, layer_title};
use crate::{CutPx, Error, FeatureMap, Progress, ReliefSampler, Result, Setting};
use curves::{ReadLayer, SourceStage};
pub(crate) use layer::EngravedLayer;
use layer::Site;
use model::LoadedModel;
#[cfg(feature = "viewer")]
pub(crate) use picking::Parallax;
pub(crate) use placed::PlacedPage;
use placed::{PageRequest, page_charts, unused_label_settings};
pub(crate) use shading::LayerFinish;
pub use split::Split;
use stage::{Budget, Shared, Stage};

type Image = Option<Arc<Pyramid>>;
type BaseNormalInputs = (Option<PathBuf>, Green, Option<Grain>, Option<Shared<Atlas>>);

/// A scene that is loaded and encoded, ready to be drawn or baked. Clones share the heavy parts.
#[derive(Clone, Debug)]
pub struct Engraving {
    scene: Scene,
    layers: Vec<EngravedLayer>,
    /// That of the scene's `page_layer`.
    page_source: Option<SourceStage>,
    /// The scene's, then one for each label of its own, and an atlas if anything covers the model.
    pages: Vec<PlacedPage>,
    overlay: Stage<Vec<Shared<Chart>>, Option<Arc<Overlay>>>,
    model: LoadedModel,
    base_normal: Stage<BaseNormalInputs, Image>,
    environment: Stage<Option<PathBuf>, Image>,
}

impl Engraving {
    /// Reads what the scene names and encodes its curves.
    pub fn new(scene: Scene) -> Result<Self> {
        Self::with_progress(scene, &Progress::default())
    }

    /// As [`Self::new`], for work that another thread watches or cancels.
    pub fn with_progress(scene: Scene, progress: &Progress) -> Result<Self> {
        scene.check()?;
        Ok(Self::run_stages(scene, None, Vec::new(), Budget::Unlimited(progress))?.0)
    }

    /// Changes to another scene, and reuses whatever still serves. Where only the
    /// [`Edits`](crate::scene::Edits) differ, just the tiles that they touch are encoded again. After an error
    /// nothing has changed.
    pub fn update(&mut self, scene: Scene) -> Result<()> {
        self.update_with_progress(scene, &Progress::default())
    }

    /// As [`Self::update`], for work that another thread watches or cancels.
    pub fn update_with_progress(&mut self, scene: Scene, progress: &Progress) -> Result<()> {
        self.update_within(scene, Budget::Unlimited(progress))
    }

    /// As [`Self::update`], on a copy.
    pub fn updated(&self, scene: Scene) -> Result<Self> {
        let mut copy = self.clone();
        copy.update(scene).map(|()| copy)
    }

    /// Whether [`update`](Self::update) would return at once, with nothing to read or encode.
    pub fn serves(&self, scene: &Scene) -> bool {
        scene.check().is_ok()
            && Self::run_stages(scene.clone(), Some(self), Vec::new(), Budget::Nothing).is_ok()
    }

    /// Updates if that needs no more than an edit that should take less than `limit`, or no work at all without
    /// one, and says whether it did.
    #[cfg(feature = "viewer")]
    pub(crate) fn update_if_quick(&mut self, scene: Scene, limit: Option<Duration>) -> bool {
        self.update_within(scene, limit.map_or(Budget::Nothing, Budget::Edit)).is_ok()
    }

    /// Shows as much of `scene` as the present maps, mesh and images can, while new ones are being made.
    #[cfg(feature = "viewer")]
    pub(crate) fn preview(&mut self, scene: Scene) {
        let layers = scene.layers();
        let has_same_source =
            |(engraved, layer): (&EngravedLayer, &Layer)| engraved.layer.source == layer.source;
        if layers.len() != self.layers.len() || !self.layers.iter().zip(&layers).all(has_same_source) {
            return;
        }
        for (engraved, layer) in self.layers.iter_mut().zip(layers) {
            engraved.layer.cut = layer.cut;
            engraved.resolve_cut(&self.pages[engraved.page]);
        }
        if self.pages[0].chart().is_none() {
            self.pages[0].placement = scene.placement;
        }
        self.scene = scene;
    }

    fn update_within(&mut self, scene: Scene, budget: Budget) -> Result<()> {
        scene.check()?;
        let edits;
        // Edits come last: they cannot fail, and the old stages must be gone for a map to change in place.
        (*self, edits) = Self::run_stages(scene, Some(self), Vec::new(), budget)?;
        for (layer, edit) in self.layers.iter_mut().zip(edits) {
            layer
                .maps
                .iter_mut()
                .zip(edit)
                .for_each(|(map, edit)| edit.into_iter().for_each(|edit| map.apply(edit)));
        }
        Ok(())
    }

    /// The engraving, and the edit that each map of each layer still needs. `stored` has maps for the first layers.
    fn run_stages(
        scene: Scene,
        old: Option<&Self>,
        stored: Vec<Vec<FeatureMap>>,
        budget: Budget,
    ) -> Result<(Self, Vec<Vec<Option<Edit>>>)> {
        let environment = Stage::run(old.map(|old| &old.environment), scene.environment.clone(), |path| {
            budget.for_slow_work()?;
            path.as_deref().map(|path| open_environment(path).map(Arc::new)).transpose()
        })?;
        let (layers, is_layered) = (scene.layers(), scene.is_layered());
        let in_layer = |index: usize, error: Error| {
            if is_layered { error.within(&layer_title(index, &layers[index])) } else { error }
        };
        let (old_layers, old_pages) = old.map_or((&[][..], &[][..]), |old| (&old.layers, &old.pages));
        let old_sources = old_layers
            .iter()
            .map(|old| &old.curves.source)
            .chain(old.and_then(|old| old.page_source.as_ref()));
        let old_sources = Vec::from_iter(old_sources);
        let read = |layer: &Layer| ReadLayer::new(layer.clone(), is_layered, &old_sources, budget);
        let page_layer = scene.page_layer.as_deref().map(read).transpose()?;
        let read = |(index, layer)| read(layer).map_err(|error| in_layer(index, error));
        let mut read: Vec<ReadLayer> = layers.iter().enumerate().map(read).collect::<Result<_>>()?;
        read.iter_mut().zip(stored).for_each(|(layer, stored)| layer.stored = stored);

        let (requests, layer_pages) = page_requests(&scene, page_layer.as_ref(), &read);
        let in_uvs = requests[0].filter(|page| page.placement.place.is_none()).map(|page| page.size);
        let model = LoadedModel::new(
            &scene,
            in_uvs,
            in_uvs.is_none() || requests.len() > 1,
            old.map(|old| &old.model),
            budget,
        )?;
        let place = |(page, &request): (usize, &Option<PageRequest>)| {
            let Some(request) = request else {
                let covering = layers.iter().filter(|layer| layer.source.covers_model());
                let radius_px = covering.map(|layer| covering::radius_px(layer, &model)).fold(0.0, f64::max);
                return PlacedPage::of_model(radius_px, &model, old_pages, budget);
            };
            let owner = layer_pages.iter().position(|&own| own == page).filter(|_| page > 0);
            PlacedPage::new(request, &model, old_pages, budget)
                .map_err(|error| owner.into_iter().fold(error, |error, index| in_layer(index, error)))
        };
        let pages: Vec<PlacedPage> = requests.iter().enumerate().map(place).collect::<Result<_>>()?;
        let grain_page = pages.iter().find(|page| page.is_atlas() && scene.has_grain_on_model());
        let atlas = grain_page.and_then(PlacedPage::atlas).cloned();
        let inputs = (scene.base_normal.clone(), scene.base_green, scene.grain.clone(), atlas);
        let base_normal = Stage::run(old.map(|old| &old.base_normal), inputs, |inputs| {
            let progress = budget.for_slow_work()?;
            Ok(match inputs {
                (Some(path), green, ..) => Some(open_normal_map(path, *green)?.into()),
                (None, _, Some(grain), _) => match grain.on_model.as_ref().zip(grain_page) {
                    Some((mask, page)) => covering::grain_on_atlas((grain, mask), page, &model, progress)?,
                    None => Some(read_normal_map(grain.png(), "the scene's grain")?.into()),
                },
                (None, _, None, _) => None,
            })
        })?;
        let charts = page_charts(&pages);
        let inputs = charts.iter().flatten().map(|(chart, _)| Shared(chart.clone())).collect();
        let overlay = Stage::run(old.map(|old| &old.overlay), inputs, |_| {
            Ok(charts
                .zip(model.surface())
                .map(|(charts, surface)| Overlay::new(&surface.mesh, &charts, false).into()))
        })?;

        let clippers = Vec::from_iter(
            (0..layers.len()).flat_map(|index| clips_of(&layers, index)).flatten().map(|clip| clip.0),
        );
        let engrave = |(index, (read, page)): (usize, (ReadLayer, usize))| {
            let site = Site {
                scene: &scene,
                page,
                placed: &pages[page],
                model: &model,
                clips_others: clippers.contains(&index),
            };
            EngravedLayer::new(read, &site, old_layers, budget).map_err(|error| in_layer(index, error))
        };
        let (layers, edits): (Vec<_>, _) =
            read.into_iter().zip(layer_pages).enumerate().map(engrave).collect::<Result<_>>()?;
        let page_source = page_layer.map(|read| read.source);
        Ok((Self { scene, layers, page_source, pages, overlay, model, base_normal, environment }, edits))
    }

    /// The scene that is drawn.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The size of the scene's page, in px.
    pub fn page(&self) -> Size {
        self.pages[0].size
    }

    /// The selected layer's drawing before its edits.
    pub fn source_network(&self) -> &Network {
        self.selected_layer().curves.unedited()
    }

    /// The selected layer's curves, as they are engraved.
    pub fn network(&self) -> &Network {
        self.selected_layer().network()
    }

    /// The selected layer's encoded curves: the first of [`Self::maps`].
    pub fn map(&self) -> &FeatureMap {
        self.selected_layer().map()
    }

    /// All the selected layer's maps. Its areas have their own where they are carved, clip others, or lie beside
    /// swept curves.
    pub fn maps(&self) -> impl Iterator<Item = &FeatureMap> {
        self.selected_layer().maps.iter().map(|encoded| &*encoded.map)
    }

    /// The selected layer's cut on its page.
    pub fn cut(&self) -> &CutPx {
        &self.selected_layer().cut
    }

    /// Selects another layer, as [`Scene::select`] does.
    pub fn select(&mut self, index: usize) {
        self.scene.select(index);
    }

    /// Queries the height and the normal of all layers at points of the page. The base normal is left out.
    pub fn sampler(&self) -> ReliefSampler<'_> {
        ReliefSampler::new(self.flat_stack(0))
    }

    /// The height, in px, that a height map of the page holds as 1. It holds the negative of that as 0.
    pub fn height_range_px(&self) -> f64 {
        self.height_range_of(&self.flat_stack(0))
    }

    /// How long the encoding took: no time for a stored map.
    pub fn encode_time(&self) -> Duration {
        self.layers.iter().map(EngravedLayer::encode_time).sum()
    }

    /// What was left out of the drawings, the model or the maps, a line each. Some name a
    /// [`Setting`](crate::Setting).
    pub fn warnings(&self) -> Vec<String> {
        let layers = self.scene.layers();
        let of_layer = |(index, (engraved, layer)): (usize, (&EngravedLayer, &Layer))| {
            let own = (engraved.page > 0).then(|| self.pages[engraved.page].warnings());
            let unused = unused_label_settings(&Placement { text_size: None, ..layer.options.placement });
            let clipper = clips_of(&layers, index).ok().and_then(|clips| self.layers.get(clips.first()?.0));
            let lacks_areas = clipper
                .filter(|other| !other.network().has_fills())
                .map(|other| format!("{:?} has no filled area to clip it by", other.layer.name()));
            let title =
                if self.scene.is_layered() { layer_title(index, layer) + ": " } else { String::new() };
            Vec::from_iter(
                engraved
                    .warnings()
                    .chain(own.unwrap_or(unused))
                    .chain(lacks_areas)
                    .map(|warning| format!("{title}{warning}")),
            )
        };
        let of_layers = self.layers.iter().zip(&layers).enumerate().flat_map(of_layer);
        of_layers.chain(self.model.warnings().iter().cloned()).chain(self.pages[0].warnings()).collect()
    }

    /// What is missing from a bake, plate or feature map of the flat page, if anything.
    pub fn flat_page_warning(&self) -> Option<String> {
        if self.pages[0].is_atlas() {
            return Some(format!(
                "the curves cover the model, and lie on this page only in pieces; bake with {} model, or export the model",
                Setting::Space
            ));
        }
        let labels = self.layers.iter().filter(|layer| layer.page > 0 && layer.layer.options.is_visible);
        let names = crate::base::message::listed(labels.map(|layer| layer.layer.name()));
        (!names.is_empty()).then(|| {
            format!("layers that are labels of their own or cover the model do not lie on the page, and are left out: {names}")
        })
    }

    pub(crate) fn selected_layer(&self) -> &EngravedLayer {
        &self.layers[self.scene.selected()]
    }

    pub(crate) fn layers(&self) -> &[EngravedLayer] {
        &self.layers
    }

    /// The scene's page, and then one for each label of its own.
    pub(crate) fn pages(&self) -> &[PlacedPage] {
        &self.pages
    }

    pub(crate) fn base_normal(&self) -> Option<&Arc<Pyramid>> {
        self.base_normal.output.as_ref()
    }

    /// The index of the page that the base normal lies on.
    pub(crate) fn base_normal_page(&self) -> usize {
        self.pages.iter().position(|page| page.is_atlas() && self.base_normal.inputs.3.is_some()).unwrap_or(0)
    }

    /// The base normal, and the map of one of its stacks whose page that lies on.
    pub(crate) fn base_normal_in(&self, stack: &Stack) -> Option<(&Arc<Pyramid>, usize)> {
        self.base_normal().zip(stack.maps.iter().position(|cut| cut.page as usize == self.base_normal_page()))
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn environment(&self) -> Option<&Arc<Pyramid>> {
        self.environment.output.as_ref()
    }
}

/// The scene's page, one for each label of its own and `None` for an atlas, and the index of each layer's. If no
/// layer lies on the scene's page, the atlas or else the first label stands in for it.
fn page_requests<'a>(
    scene: &Scene,
    page_layer: Option<&'a ReadLayer>,
    layers: &'a [ReadLayer],
) -> (Vec<Option<PageRequest<'a>>>, Vec<usize>) {
    let request = |read: &'a ReadLayer, placement, tile| {
        Some(PageRequest { size: read.own_page(), placement, source: &read.layer.source, tile })
    };
    let covers_model = |read: &ReadLayer| read.layer.source.covers_model();
    let mut requests = Vec::new();
    if !layers.iter().all(|read| read.layer.fills_page()) {
        let first = layers.iter().find(|read| !covers_model(read));
        requests.extend(page_layer.or(first).map(|read| request(read, scene.placement, scene.tile)));
    }
    let atlas = requests.len();
    requests.extend(layers.iter().any(covers_model).then_some(None));
    let page = |read: &'a ReadLayer| {
        if !read.layer.is_label() {
            return if covers_model(read) { atlas } else { 0 };
        }
        requests.push(request(read, read.layer.options.placement, scene.tile && requests.is_empty()));
        requests.len() - 1
    };
    let pages = layers.iter().map(page).collect();
    requests.extend((scene.has_grain_on_model() && !layers.iter().any(covers_model)).then_some(None));
    (requests, pages)
}
