//! A scene together with everything that is slow to make from it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::Vec2;
use kurbo::Size;

use super::{Fills, Model, Scene, Source};
use crate::curves::Network;
use crate::map::decode::slopes::{Params, Section};
use crate::map::pyramid::Pyramid;
use crate::mesh::{Mesh, shapes};
use crate::{FeatureMap, Result, Settings, encode, import};

/// A scene that is loaded and encoded, ready to be drawn or baked. Clones share the heavy parts.
#[derive(Clone, Debug)]
pub struct Engraving {
    pub(crate) scene: Scene,
    /// The scene from which the parts below were made.
    built_from: Scene,
    network: Arc<Network>,
    import_warnings: Vec<String>,
    pub(crate) map: Arc<FeatureMap>,
    encode_time: Duration,
    pub(crate) mesh: Arc<Mesh>,
    mesh_warnings: Vec<String>,
    pub(crate) base_normal: Option<Arc<Pyramid>>,
}

impl Engraving {
    /// Reads what the scene names and encodes its curves.
    pub fn new(scene: Scene) -> Result<Self> {
        Self::build(scene, None)
    }

    /// The engraving of another scene, which reuses whatever still serves.
    pub fn updated(&self, scene: Scene) -> Result<Self> {
        Self::build(scene, Some(self))
    }

    fn build(scene: Scene, old: Option<&Self>) -> Result<Self> {
        scene.check()?;
        let (network, import_warnings) = match old.filter(|old| old.has_curves_of(&scene)) {
            Some(old) => (old.network.clone(), old.import_warnings.clone()),
            None => read_curves(&scene)?,
        };
        let base_normal = match (old.filter(|old| old.has_base_normal_of(&scene)), &scene.base_normal) {
            (Some(old), _) => old.base_normal.clone(),
            (None, Some(path)) => Some(Arc::new(import::image::open_normal_map(path, scene.base_green)?)),
            (None, None) => None,
        };
        let (mesh, mesh_warnings) = match old
            .filter(|old| old.has_mesh_of(&scene) && old.network.page() == network.page())
        {
            Some(old) => (old.mesh.clone(), old.mesh_warnings.clone()),
            None => make_mesh(&scene, network.page()).map(|(mesh, warnings)| (Arc::new(mesh), warnings))?,
        };
        let (map, encode_time) = match old.filter(|old| old.has_map_of(&scene)) {
            Some(old) => (old.map.clone(), old.encode_time),
            None => {
                let start = Instant::now();
                (Arc::new(encode(&network, &settings(&scene, &network))?), start.elapsed())
            }
        };
        Ok(Self {
            built_from: scene.clone(),
            scene,
            network,
            import_warnings,
            map,
            encode_time,
            mesh,
            mesh_warnings,
            base_normal,
        })
    }

    fn has_curves_of(&self, scene: &Scene) -> bool {
        scene.source == self.built_from.source && scene.import == self.built_from.import
    }

    fn has_base_normal_of(&self, scene: &Scene) -> bool {
        scene.base_normal == self.built_from.base_normal && scene.base_green == self.built_from.base_green
    }

    fn has_mesh_of(&self, scene: &Scene) -> bool {
        scene.model == self.built_from.model && scene.projection == self.built_from.projection
    }

    fn has_map_of(&self, scene: &Scene) -> bool {
        let built = settings(&self.built_from, &self.network);
        self.has_curves_of(scene)
            && Settings { reach_px: built.reach_px, ..settings(scene, &self.network) } == built
            && scene.reach == self.built_from.reach
            && scene.width.to_px(self.network.page()) <= self.map.reach_px
    }

    /// Whether [`updated`](Self::updated) would return at once, with nothing to read or encode.
    pub fn serves(&self, scene: &Scene) -> bool {
        self.has_map_of(scene) && self.has_base_normal_of(scene) && self.has_mesh_of(scene)
    }

    /// The scene that is drawn.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The curves.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The encoded curves.
    pub fn map(&self) -> &FeatureMap {
        &self.map
    }

    /// How long the encoding took.
    pub fn encode_time(&self) -> Duration {
        self.encode_time
    }

    /// What was left out of the drawing, the model or the map, a line each.
    pub fn warnings(&self) -> Vec<String> {
        self.import_warnings
            .iter()
            .chain(&self.mesh_warnings)
            .cloned()
            .chain(self.map.density_warning())
            .collect()
    }

    /// The camera in space, for a picture `aspect` times as wide as it is high.
    #[cfg(feature = "gpu")]
    pub(crate) fn pose(&self, aspect: f64) -> super::Pose {
        self.scene.camera.pose(
            &self.mesh,
            self.scene.placement.page_from_uv(self.network.page()).inverse(),
            aspect,
        )
    }

    /// The scene's depth in px.
    pub(crate) fn depth_px(&self) -> f64 {
        let page = self.network.page();
        self.scene.depth.map_or(0.5 * self.scene.width.to_px(page), |depth| depth.to_px(page))
    }

    /// The cross-section for the decoder. The page wraps around if it `repeats` or tiles.
    pub(crate) fn section(&self, repeats: bool) -> Section {
        let (scene, map, page) = (&self.scene, &*self.map, self.network.page());
        let width_px = scene.width.to_px(page);
        // A width past the reach is drawn at the reach until its map is ready.
        let texels = |px: f64| (px.min(map.reach_px) / map.grid.texel_px).max(1e-12) as f32;
        let (floor, rim) = (scene.profile.height(0.0), scene.profile.height(1.0));
        let params = Params {
            extent: map.grid.extent.as_vec2(),
            wrap: Vec2::splat((repeats || map.tile).into()),
            width: texels(width_px),
            core: texels(scene.core.map_or(width_px, |core| core.to_px(page))),
            steepness: (self.depth_px() / width_px).clamp(-1e9, 1e9) as f32,
            fills: f32::from(map.has_fill_layer) * if scene.fills == Fills::Sink { -1.0 } else { 1.0 },
            bevel_floor: floor as f32,
            bevel_scale: (rim - floor).recip() as f32,
            unit_gradient: f32::from(!map.method.snaps()),
            padding: 0.0,
        };
        Section { params, table: scene.profile.table() }
    }
}

fn read_curves(scene: &Scene) -> Result<(Arc<Network>, Vec<String>)> {
    let drawing = match &scene.source {
        Source::Network(network) => return Ok((network.clone(), Vec::new())),
        Source::Example(example) => import::read_svg(example.svg(), example.name(), &scene.import)?,
        Source::Text { text, font } => import::set_text(text, font.as_deref())?,
        Source::File(path) => import::open_drawing(path, &scene.import)?,
    };
    Ok((Arc::new(drawing.network), drawing.warnings))
}

fn make_mesh(scene: &Scene, page: Size) -> Result<(Mesh, Vec<String>)> {
    let shape = match &scene.model {
        Model::File(path) => return import::mesh::open(path, scene.projection, page),
        Model::Plane => shapes::plane,
        Model::Sphere => shapes::sphere,
        Model::Cylinder => shapes::cylinder,
        Model::Torus => shapes::torus,
        Model::Plate => shapes::plate,
    };
    Ok((shape(page.width / page.height), Vec::new()))
}

fn settings(scene: &Scene, network: &Network) -> Settings {
    let width_px = scene.width.to_px(network.page());
    Settings {
        method: scene.method,
        grid: scene.grid,
        reach_px: scene.reach.map_or(2.0 * width_px, |reach| reach.to_px(network.page()).max(width_px)),
        tile: scene.tile,
        areas: scene.fills != Fills::Outline && network.has_fills(),
        tolerance_degrees: scene.tolerance_degrees,
        smoothing: scene.smoothing,
    }
}
