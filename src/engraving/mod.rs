//! A scene together with everything that is slow to make from it.
//!
//! ```text
//! for each layer   source -> network ------------------------------.
//!                    '-> page -> mesh -> surface -> chart -> cut -> map
//! for the scene    base normal, environment
//! ```
//! Each is a stage, which keeps its result until its own inputs change.

mod layer;
#[cfg_attr(not(feature = "gpu"), allow(dead_code, reason = "only rendering aims a camera at the mesh"))]
mod mapping;
mod model;
mod new_label;
mod placed;
mod shading;
mod source;
mod stage;

use std::io::{self, Cursor, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use crate::base::Green;
use crate::curves::Network;
use crate::encode::Edit;
use crate::import::image::{open_environment, open_normal_map, read_normal_map};
use crate::map::gvm;
use crate::map::pyramid::Pyramid;
use crate::scene::{Grain, Scene, Source};
use crate::{CutPx, FeatureMap, Progress, ReliefSampler, Result};
pub(crate) use layer::EngravedLayer;
use layer::ReadLayer;
use model::LoadedModel;
pub(crate) use shading::MaterialParams;
use stage::{Budget, Stage};

type Image = Option<Arc<Pyramid>>;

/// A scene that is loaded and encoded, ready to be drawn or baked. Clones share the heavy parts.
#[derive(Clone, Debug)]
pub struct Engraving {
    scene: Scene,
    layers: Vec<EngravedLayer>,
    model: LoadedModel,
    base_normal: Stage<(Option<PathBuf>, Green, Option<Grain>), Image>,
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
        Ok(Self::run_stages(scene, None, None, Budget::Unlimited(progress))?.0)
    }

    /// Opens a `.gvm` file from memory, with the cut that it was stored with and without encoding anything.
    /// `name` stands for the file in messages.
    pub fn from_gvm(bytes: &[u8], name: &str) -> Result<Self> {
        let mut file = gvm::Reader::new(Cursor::new(bytes), name)?;
        let (map, network) = file.map()?;
        let scene = Scene::of_stored_map(Source::Network(network.into()), file.cut()?, file.settings);
        Ok(Self::run_stages(scene, None, Some(map), Budget::Unlimited(&Progress::default()))?.0)
    }

    /// Writes the map, its cut and its curves as a `.gvm` file.
    pub fn write_gvm(&self, file: impl Write) -> io::Result<()> {
        gvm::write(self.map(), self.network(), &self.scene.cut().on_page(self.magnification()), file)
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
        Self::run_stages(scene.clone(), Some(self), None, Budget::Nothing).is_ok()
    }

    /// Updates if that needs no more than an edit that should take less than `limit`, and says whether it did.
    #[cfg(feature = "viewer")]
    pub(crate) fn update_if_quick(&mut self, scene: Scene, limit: Duration) -> bool {
        self.update_within(scene, Budget::Edit(limit)).is_ok()
    }

    /// Shows as much of `scene` as the present maps, mesh and images can, while new ones are being made.
    #[cfg(feature = "viewer")]
    pub(crate) fn preview(&mut self, scene: Scene) {
        for (engraved, layer) in self.layers.iter_mut().zip(scene.layers()) {
            engraved.cut = layer.cut.on_page(engraved.placed.magnification).to_px(engraved.page());
            engraved.placement = layer.placement;
        }
        self.scene = scene;
    }

    fn update_within(&mut self, scene: Scene, budget: Budget) -> Result<()> {
        scene.check()?;
        let edits;
        // Edits come last: they cannot fail, and the old stages must be gone for a map to change in place.
        (*self, edits) = Self::run_stages(scene, Some(self), None, budget)?;
        for (layer, edit) in self.layers.iter_mut().zip(edits) {
            edit.into_iter().for_each(|edit| layer.apply(edit));
        }
        Ok(())
    }

    /// The engraving, and for each layer the edit that its map still needs. `stored` is the first layer's map.
    fn run_stages(
        scene: Scene,
        old: Option<&Self>,
        mut stored: Option<FeatureMap>,
        budget: Budget,
    ) -> Result<(Self, Vec<Option<Edit>>)> {
        let inputs = (scene.base_normal.clone(), scene.base_green, scene.grain.clone());
        let base_normal = Stage::run(old.map(|old| &old.base_normal), inputs, |inputs| {
            budget.for_slow_work()?;
            Ok(match inputs {
                (Some(path), green, _) => Some(open_normal_map(path, *green)?.into()),
                (None, _, Some(grain)) => Some(read_normal_map(grain.png(), "the scene's grain")?.into()),
                (None, _, None) => None,
            })
        })?;
        let environment = Stage::run(old.map(|old| &old.environment), scene.environment.clone(), |path| {
            budget.for_slow_work()?;
            path.as_deref().map(|path| open_environment(path).map(Arc::new)).transpose()
        })?;
        let old_layer = |index: usize| old.and_then(|old| old.layers.get(index));
        let read = |(index, layer)| ReadLayer::new(layer, old_layer(index), stored.take(), budget);
        let layers: Vec<ReadLayer> =
            scene.layers().into_iter().enumerate().map(read).collect::<Result<_>>()?;
        let model = LoadedModel::new(&scene, layers[0].page(), old.map(|old| &old.model), budget)?;
        let engrave = |(index, layer)| EngravedLayer::new(layer, &scene, &model, old_layer(index), budget);
        let (layers, edits): (Vec<_>, _) =
            layers.into_iter().enumerate().map(engrave).collect::<Result<_>>()?;
        Ok((Self { scene, layers, model, base_normal, environment }, edits))
    }

    /// The scene that is drawn.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The first layer's drawing before its edits.
    pub fn source_network(&self) -> &Network {
        self.first_layer().source_network()
    }

    /// The first layer's curves, as they are engraved.
    pub fn network(&self) -> &Network {
        self.first_layer().network()
    }

    /// The first layer's encoded curves.
    pub fn map(&self) -> &FeatureMap {
        self.first_layer().map()
    }

    /// The first layer's cut on its page.
    pub fn cut(&self) -> &CutPx {
        &self.first_layer().cut
    }

    /// Queries the height and the normal at points of the page. The base normal is left out.
    pub fn sampler(&self) -> ReliefSampler<'_> {
        let layer = self.first_layer();
        ReliefSampler::new(layer.map(), layer.cut.clone(), layer.placement.repeat)
    }

    /// How long the encoding took: no time for a stored map.
    pub fn encode_time(&self) -> Duration {
        self.layers.iter().map(EngravedLayer::encode_time).sum()
    }

    /// What was left out of the drawing, the model or the map, a line each. Some name a
    /// [`Setting`](crate::Setting).
    pub fn warnings(&self) -> Vec<String> {
        let of_reading = self.layers.iter().flat_map(EngravedLayer::warnings).chain(self.model.warnings());
        let of_layers =
            self.layers.iter().flat_map(|layer| [layer.fills_warning(), layer.map().density_warning()]);
        let of_placing = self.layers.iter().flat_map(|layer| layer.placed.warnings(&layer.placement));
        of_reading.cloned().chain(of_layers.flatten()).chain(of_placing).collect()
    }

    pub(crate) fn first_layer(&self) -> &EngravedLayer {
        &self.layers[0]
    }

    pub(crate) fn base_normal(&self) -> Option<&Arc<Pyramid>> {
        self.base_normal.output.as_ref()
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn environment(&self) -> Option<&Arc<Pyramid>> {
        self.environment.output.as_ref()
    }
}
