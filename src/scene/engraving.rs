//! A scene together with everything that is slow to make from it.

use std::io::{self, Write};
use std::sync::Arc;
use std::time::{Duration, Instant};

use glam::{BVec2, Vec2};
use kurbo::Size;

use super::curves::Curves;
use super::{Edits, Fills, Model, Scene, gvm};
use crate::curves::Network;
use crate::encode::{Edit, encode_watched};
use crate::import::image::{open_environment, open_normal_map, read_normal_map};
use crate::map::decode::slopes::{Params, Section};
use crate::map::pyramid::Pyramid;
use crate::mesh::{Mesh, shapes};
use crate::{FeatureMap, Progress, Result, Settings, import};

/// A scene that is loaded and encoded, ready to be drawn or baked. Clones share the heavy parts.
#[derive(Clone, Debug)]
pub struct Engraving {
    pub(crate) scene: Scene,
    /// The scene from which the parts below were made.
    built_from: Scene,
    /// The drawing as it was read, and with the scene's edits.
    source: Arc<Network>,
    network: Arc<Network>,
    import_warnings: Vec<String>,
    pub(crate) map: Arc<FeatureMap>,
    /// What the map was encoded with.
    settings: Settings,
    encode_time: Duration,
    pub(crate) mesh: Arc<Mesh>,
    mesh_warnings: Vec<String>,
    pub(crate) base_normal: Option<Arc<Pyramid>>,
    pub(crate) environment: Option<Arc<Pyramid>>,
}

impl Engraving {
    /// Reads what the scene names and encodes its curves.
    pub fn new(scene: Scene) -> Result<Self> {
        Self::build(scene, None, &Progress::default())
    }

    /// Opens a `.gvm` file from memory, with the cut that it was stored with and without encoding anything.
    /// `name` stands for the file in messages.
    pub fn from_gvm(bytes: &[u8], name: &str) -> Result<Self> {
        let (scene, curves) = gvm::read(bytes, name)?;
        Self::build_from(scene, None, Some(curves), &Progress::default())
    }

    /// Writes the map, its cut and its curves as a `.gvm` file.
    pub fn write_gvm(&self, file: impl Write) -> io::Result<()> {
        gvm::write(self, &self.settings, file)
    }

    /// Changes to another scene, and reuses whatever still serves. Where only the [`Edits`]
    /// differ, just the tiles that they touch are encoded again. After an error nothing has changed.
    pub fn update(&mut self, scene: Scene) -> Result<()> {
        *self = Self::build(scene, Some(self), &Progress::default())?;
        Ok(())
    }

    /// The same on a copy.
    pub fn updated(&self, scene: Scene) -> Result<Self> {
        Self::build(scene, Some(&mut self.clone()), &Progress::default())
    }

    /// On success `old` is spent: its map may have been edited in place.
    pub(crate) fn build(scene: Scene, old: Option<&mut Self>, progress: &Progress) -> Result<Self> {
        Self::build_from(scene, old, None, progress)
    }

    /// The scene's source is not read if its `curves` are given.
    fn build_from(
        scene: Scene,
        old: Option<&mut Self>,
        curves: Option<Curves>,
        progress: &Progress,
    ) -> Result<Self> {
        scene.check()?;
        let kept = |has: fn(&Self, &Scene) -> bool| old.as_deref().filter(|old| has(old, &scene));
        let Curves { network: source, warnings: mut import_warnings, stored } =
            match kept(Self::has_source_of) {
                Some(old) => Curves {
                    network: old.source.clone(),
                    warnings: old.import_warnings.clone(),
                    stored: None,
                },
                None => curves.map_or_else(|| Curves::read(&scene), Ok)?,
            };
        let stored = stored.filter(|_| scene.edits == Edits::default()).filter(|(_, stored)| {
            let shortfall = shortfall(stored, &scene, &source);
            import_warnings
                .extend(shortfall.iter().map(|cause| format!("{cause}, so its curves are encoded again")));
            shortfall.is_none()
        });
        let network =
            kept(Self::has_network_of).map_or_else(|| scene.edits.apply(&source), |old| old.network.clone());
        let base_normal = match kept(Self::has_base_normal_of) {
            Some(old) => old.base_normal.clone(),
            None => match (&scene.base_normal, &scene.grain) {
                (Some(path), _) => Some(open_normal_map(path, scene.base_green)?.into()),
                (None, Some(grain)) => Some(read_normal_map(grain.png(), "the scene's grain")?.into()),
                (None, None) => None,
            },
        };
        let environment = match kept(Self::has_environment_of) {
            Some(old) => old.environment.clone(),
            None => {
                scene.environment.as_deref().map(|path| open_environment(path).map(Arc::new)).transpose()?
            }
        };
        let (mesh, mesh_warnings) = match kept(Self::has_mesh_of)
            .filter(|old| old.source.page() == source.page())
        {
            Some(old) => (old.mesh.clone(), old.mesh_warnings.clone()),
            None => make_mesh(&scene, source.page()).map(|(mesh, warnings)| (Arc::new(mesh), warnings))?,
        };
        let edited = old.filter(|old| old.has_settings_of(&scene)).and_then(|old| {
            if !old.has_network_of(&scene) {
                Edit::plan(&old.map, &old.network, &network, &old.settings)?
                    .apply(Arc::make_mut(&mut old.map));
            }
            Some((old.map.clone(), old.settings, old.encode_time))
        });
        let stored = stored.map(|(map, settings)| (Arc::new(map), settings, Duration::ZERO));
        let (map, settings, encode_time) = match edited.or(stored) {
            Some(edited) => edited,
            None => {
                let (start, settings) = (Instant::now(), settings(&scene, &network));
                (Arc::new(encode_watched(&network, &settings, progress)?), settings, start.elapsed())
            }
        };
        let built_from = scene.clone();
        Ok(Self {
            scene,
            built_from,
            source,
            network,
            import_warnings,
            map,
            settings,
            encode_time,
            mesh,
            mesh_warnings,
            base_normal,
            environment,
        })
    }

    fn has_source_of(&self, scene: &Scene) -> bool {
        scene.source == self.built_from.source && scene.import == self.built_from.import
    }

    fn has_network_of(&self, scene: &Scene) -> bool {
        self.has_source_of(scene) && scene.edits == self.built_from.edits
    }

    fn has_base_normal_of(&self, scene: &Scene) -> bool {
        let old = &self.built_from;
        (&scene.base_normal, scene.base_green, &scene.grain) == (&old.base_normal, old.base_green, &old.grain)
    }

    fn has_environment_of(&self, scene: &Scene) -> bool {
        scene.environment == self.built_from.environment
    }

    fn has_mesh_of(&self, scene: &Scene) -> bool {
        scene.model == self.built_from.model && scene.projection == self.built_from.projection
    }

    fn has_settings_of(&self, scene: &Scene) -> bool {
        self.has_source_of(scene)
            && Settings { reach_px: self.settings.reach_px, ..settings(scene, &self.source) } == self.settings
            && scene.reach == self.built_from.reach
            && scene.width.to_px(self.source.page()) <= self.settings.reach_px
    }

    fn has_all_but_edits_of(&self, scene: &Scene) -> bool {
        self.has_settings_of(scene)
            && self.has_base_normal_of(scene)
            && self.has_environment_of(scene)
            && self.has_mesh_of(scene)
    }

    /// Whether [`update`](Self::update) would return at once, with nothing to read or encode.
    pub fn serves(&self, scene: &Scene) -> bool {
        self.has_all_but_edits_of(scene) && self.has_network_of(scene)
    }

    /// About how long an update would take, if it needs no more than an edit of the map.
    #[cfg(feature = "viewer")]
    pub(crate) fn edit_time(&self, scene: &Scene) -> Option<Duration> {
        let is_timed = !self.encode_time.is_zero();
        let network =
            (is_timed && self.has_all_but_edits_of(scene)).then(|| scene.edits.apply(&self.source))?;
        Some(
            self.encode_time.mul_f64(Edit::plan(&self.map, &self.network, &network, &self.settings)?.share()),
        )
    }

    /// The point of the page that lies at a UV of the mesh, if any does.
    #[cfg(feature = "viewer")]
    pub(crate) fn page_point(&self, uv: glam::DVec2) -> Option<kurbo::Point> {
        let (page, wraps) = (self.source.page(), self.wraps());
        let size = glam::DVec2::new(page.width, page.height);
        let copy = glam::DVec2::from(self.uv_copies()) * uv.floor();
        let point = self.scene.placement.page_from_uv(page).transform_point2(uv - copy);
        let point =
            kurbo::Point::from(<(f64, f64)>::from(if wraps { point.rem_euclid(size) } else { point }));
        (page.to_rect().contains(point) && !self.mesh.is_blank_at(uv)).then_some(point)
    }

    /// The drawing before the scene's edits.
    pub fn source_network(&self) -> &Network {
        &self.source
    }

    /// The scene that is drawn.
    pub fn scene(&self) -> &Scene {
        &self.scene
    }

    /// The curves that are engraved.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The encoded curves.
    pub fn map(&self) -> &FeatureMap {
        &self.map
    }

    /// How long the encoding took: no time for a stored map.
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
        self.scene.depth_px(self.network.page())
    }

    /// Whether copies of the page fill the surface.
    pub(crate) fn wraps(&self) -> bool {
        self.scene.placement.repeat || self.map.tile
    }

    /// The axes along which each unit of UV holds its own copy of a page that does not wrap.
    pub(crate) fn uv_copies(&self) -> BVec2 {
        self.mesh.repeats & BVec2::splat(!self.wraps())
    }

    /// The cross-section for the decoder. The page wraps around if it `repeats` or tiles.
    pub(crate) fn section(&self, repeats: bool) -> Section {
        let (scene, map, page) = (&self.scene, &*self.map, self.network.page());
        let width_px = scene.width.to_px(page);
        // A width past the reach is drawn at the reach until its map is ready.
        let texels = |px: f64| (px.min(map.reach_px) / map.grid.texel_px).max(1e-12) as f32;
        let (floor, rim) = (scene.profile.height(0.0), scene.profile.height(1.0));
        // A profile that ends about as high as it starts cannot be rescaled to rise by 1, so it rides on a ramp.
        let bevel_scale = if (rim - floor).abs() > 0.2 { (rim - floor).recip() } else { 0.5 };
        let params = Params {
            extent: map.grid.extent.as_vec2(),
            wrap: Vec2::splat((repeats || map.tile).into()),
            width: texels(width_px),
            core: texels(scene.core.map_or(width_px, |core| core.to_px(page))),
            steepness: (self.depth_px() / width_px).clamp(-1e9, 1e9) as f32,
            fills: f32::from(map.has_fill_layer) * if scene.fills == Fills::Sink { -1.0 } else { 1.0 },
            bevel_floor: floor as f32,
            bevel_scale: bevel_scale as f32,
            bevel_ramp: (1.0 - bevel_scale * (rim - floor)) as f32,
            unit_gradient: f32::from(!map.method.snaps()),
        };
        Section { params, table: scene.profile.table() }
    }
}

/// Why a map that was stored with these settings cannot serve the scene, if it cannot.
fn shortfall(stored: &Settings, scene: &Scene, network: &Network) -> Option<String> {
    let (wanted, reach_px) = (settings(scene, network), stored.reach_px);
    let needed_px = scene.reach.map_or(scene.width.to_px(network.page()), |_| wanted.reach_px);
    if needed_px > reach_px {
        return Some(format!(
            "the stored map has a reach of {} px, less than the {} px asked for",
            reach_px as f32, needed_px as f32
        ));
    }
    (Settings { reach_px, ..wanted } != *stored)
        .then(|| "the stored map was made with other settings".to_owned())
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
