//! A scene together with everything that is slow to make from it.
//!
//! ```text
//! for each layer   source -> network -> map
//!                    '-> page -> mesh
//! for the scene    base normal, environment
//! ```
//! Each is a stage, which keeps its result until its own inputs change.

mod layer;
mod shading;
mod source;
mod stage;

use std::io::{self, Cursor, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use glam::BVec2;
use kurbo::Size;

use crate::base::Green;
use crate::curves::Network;
use crate::encode::Edit;
use crate::import::image::{open_environment, open_normal_map, read_normal_map};
use crate::map::gvm;
use crate::map::pyramid::Pyramid;
use crate::mesh::{Mesh, Projection};
use crate::scene::{Grain, Model, Scene, Source};
use crate::{CutPx, FeatureMap, Progress, ReliefSampler, Result};
pub(crate) use layer::EngravedLayer;
pub(crate) use shading::MaterialParams;
use source::{Loaded, read_mesh};
use stage::{Budget, Stage};

type Image = Option<Arc<Pyramid>>;

/// A scene that is loaded and encoded, ready to be drawn or baked. Clones share the heavy parts.
#[derive(Clone, Debug)]
pub struct Engraving {
    scene: Scene,
    layers: Vec<EngravedLayer>,
    mesh: Stage<(Model, Projection, Size), Loaded<Arc<Mesh>>>,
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
        gvm::write(self.map(), self.network(), &self.scene.cut(), file)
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
            (engraved.cut, engraved.placement) = (layer.cut.to_px(engraved.page()), layer.placement);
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
        let engrave = |(index, layer)| {
            EngravedLayer::new(
                layer,
                &scene,
                old.and_then(|old| old.layers.get(index)),
                stored.take(),
                budget,
            )
        };
        let (layers, edits): (Vec<_>, _) =
            scene.layers().into_iter().enumerate().map(engrave).collect::<Result<_>>()?;
        let inputs = (scene.model.clone(), scene.projection, layers[0].page());
        let mesh = Stage::run(old.map(|old| &old.mesh), inputs, |(model, projection, page)| {
            read_mesh(model, *projection, *page, budget.for_slow_work()?)
        })?;
        Ok((Self { scene, layers, mesh, base_normal, environment }, edits))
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
        let of_reading =
            self.layers.iter().flat_map(EngravedLayer::warnings).chain(&self.mesh.output.warnings);
        let of_layers =
            self.layers.iter().flat_map(|layer| [layer.fills_warning(), layer.map().density_warning()]);
        of_reading.cloned().chain(of_layers.flatten()).collect()
    }

    pub(crate) fn first_layer(&self) -> &EngravedLayer {
        &self.layers[0]
    }

    pub(crate) fn mesh(&self) -> &Arc<Mesh> {
        &self.mesh.output.value
    }

    pub(crate) fn base_normal(&self) -> Option<&Arc<Pyramid>> {
        self.base_normal.output.as_ref()
    }

    #[cfg(feature = "gpu")]
    pub(crate) fn environment(&self) -> Option<&Arc<Pyramid>> {
        self.environment.output.as_ref()
    }

    /// The camera in space, for a picture `aspect` times as wide as it is high.
    #[cfg(feature = "gpu")]
    pub(crate) fn pose(&self, aspect: f64) -> crate::scene::Pose {
        self.scene.camera.pose(self.mesh(), self.first_layer().page_from_uv().inverse(), aspect)
    }

    /// The axes along which each unit of UV holds its own copy of a page that does not wrap.
    pub(crate) fn uv_copies(&self) -> BVec2 {
        self.mesh().repeats & BVec2::splat(!self.first_layer().wraps())
    }

    /// The UV at which the copy of the page that holds `uv` starts.
    #[cfg(feature = "gpu")]
    pub(crate) fn copy_origin(&self, uv: glam::DVec2) -> glam::DVec2 {
        glam::DVec2::from(self.uv_copies()) * uv.floor()
    }

    /// The point of the page that lies at a UV of the mesh, if any does.
    #[cfg(feature = "viewer")]
    pub(crate) fn page_point(&self, uv: glam::DVec2) -> Option<kurbo::Point> {
        let (layer, page) = (self.first_layer(), self.first_layer().page());
        let point = layer.page_from_uv().transform_point2(uv - self.copy_origin(uv));
        let point =
            if layer.wraps() { point.rem_euclid(glam::DVec2::new(page.width, page.height)) } else { point };
        let point = kurbo::Point::new(point.x, point.y);
        (page.to_rect().contains(point) && !self.mesh().is_blank_at(uv)).then_some(point)
    }
}
