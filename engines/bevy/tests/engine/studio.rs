//! Bevy without a window: a unit square under three coloured lamps, from whose picture its normals follow.

use std::path::Path;
use std::sync::{Arc, Mutex};

use bevy::app::PluginsState;
use bevy::asset::AssetLoadFailedEvent;
use bevy::camera::{Hdr, RenderTarget, ScalingMode};
use bevy::core_pipeline::tonemapping::{DebandDither, Tonemapping};
use bevy::log::LogPlugin;
use bevy::prelude::*;
use bevy::render::gpu_readback::{Readback, ReadbackComplete};
use bevy::render::pipelined_rendering::PipelinedRenderingPlugin;
use bevy::render::render_resource::{CachedPipelineState, PipelineCache, TextureFormat, TextureUsages};
use bevy::render::{RenderApp, RenderPlugin};
use bevy::window::ExitCondition;
use bevy_graver::{Engraved, EngravedMaterial, GraverPlugin, Relief};

pub const PIXELS: u32 = 256;
/// How far each lamp leans from the square's normal. Walls up to 65 degrees steep see them all.
const LAMP_RADIANS: f32 = 0.4;
/// A guard against waiting for ever, far above what any step takes.
const MAX_FRAMES: usize = 20_000;

pub struct Studio {
    pub app: App,
    pub camera: Entity,
    pub square: Entity,
    pub material: Handle<EngravedMaterial>,
    target: Handle<Image>,
}

/// A row for each of the red, green and blue lamps.
fn to_lamps() -> [Vec3; 3] {
    [0.0, 1.0, 2.0].map(|third| {
        (Vec2::from_angle(third * std::f32::consts::TAU / 3.0) * LAMP_RADIANS.sin())
            .extend(LAMP_RADIANS.cos())
    })
}

/// It reflects by Lambert's law: at this roughness, Burley's diffuse term is 1 for each lamp.
pub fn matt() -> StandardMaterial {
    let perceptual_roughness = 0.5 / (0.5 * LAMP_RADIANS).cos();
    StandardMaterial { reflectance: 0.0, perceptual_roughness, ..default() }
}

impl Studio {
    pub fn new(assets: &Path) -> Self {
        let mut app = App::new();
        let file_path = assets.to_str().unwrap().into();
        let plugins = DefaultPlugins
            .set(AssetPlugin { file_path, watch_for_changes_override: Some(true), ..default() })
            .set(WindowPlugin { primary_window: None, exit_condition: ExitCondition::DontExit, ..default() })
            .set(RenderPlugin { synchronous_pipeline_compilation: true, ..default() })
            .set(LogPlugin { filter: "error,bevy_asset=off,bevy_log=off".into(), ..default() })
            .disable::<PipelinedRenderingPlugin>();
        app.add_plugins((plugins, GraverPlugin)).insert_resource(GlobalAmbientLight::NONE);
        while app.plugins_state() == PluginsState::Adding {
            bevy::tasks::tick_global_task_pools_on_main_thread();
        }
        app.finish();
        app.cleanup();

        let world = app.world_mut();
        let mut image = Image::new_target_texture(PIXELS, PIXELS, TextureFormat::Rgba32Float, None);
        image.texture_descriptor.usage |= TextureUsages::COPY_SRC;
        let target = world.add_asset(image);
        let exact = (Hdr, Msaa::Off, Tonemapping::None, DebandDither::Disabled);
        let camera = world.spawn((Camera3d::default(), RenderTarget::from(target.clone()), exact)).id();
        for (to_lamp, colour) in to_lamps().into_iter().zip(Vec3::AXES) {
            let light = DirectionalLight {
                color: LinearRgba::from_vec3(colour).into(),
                illuminance: 3000.0,
                ..default()
            };
            world.spawn((light, Transform::default().looking_to(-to_lamp, Dir3::Y)));
        }
        let material =
            world.add_asset(EngravedMaterial { base: matt(), extension: Engraved::new(default()) });
        let square = world.spawn(MeshMaterial3d(material.clone())).id();
        let mut studio = Self { app, camera, square, material, target };
        studio.set_mesh(square_mesh().with_generated_tangents().unwrap());
        studio.look(Vec2::ZERO, 1.0, Vec3::Z);
        studio
    }

    pub fn set_mesh(&mut self, mesh: Mesh) {
        let mesh = Mesh3d(self.app.world_mut().add_asset(mesh));
        self.app.world_mut().entity_mut(self.square).insert(mesh);
    }

    pub fn change(&mut self, change: impl FnOnce(&mut EngravedMaterial)) {
        change(
            &mut self
                .app
                .world_mut()
                .resource_mut::<Assets<EngravedMaterial>>()
                .get_mut(&self.material)
                .unwrap(),
        );
    }

    /// Fills the picture with a square of this `side` about `middle`. `to_eye` leans only along x.
    pub fn look(&mut self, middle: Vec2, side: f32, to_eye: Vec3) {
        let scaling_mode = ScalingMode::Fixed { width: side * to_eye.normalize().z.abs(), height: side };
        let lens = OrthographicProjection { scaling_mode, ..OrthographicProjection::default_3d() };
        let place = Transform::from_translation(middle.extend(0.0) + to_eye).looking_to(-to_eye, Dir3::Y);
        self.app.world_mut().entity_mut(self.camera).insert((Projection::from(lens), place));
    }

    /// Gives the material this asset, and waits for it or for Bevy's error.
    pub fn load(&mut self, name: &str) -> Result<(), String> {
        let handle: Handle<Relief> = self.app.world().load_asset(name.to_owned());
        self.change(|material| material.extension.relief = handle.clone());
        self.wait_for_other_than(None)
    }

    /// Saves a file, and waits for Bevy to notice.
    pub fn save(&mut self, path: &Path, contents: impl AsRef<[u8]>) -> Result<(), String> {
        let before = self.relief();
        let draft = path.with_extension("draft");
        std::fs::write(&draft, contents).unwrap();
        std::fs::rename(draft, path).unwrap();
        self.wait_for_other_than(before)
    }

    fn relief(&self) -> Option<Relief> {
        let world = self.app.world();
        let material = world.resource::<Assets<EngravedMaterial>>().get(&self.material).unwrap();
        world.resource::<Assets<Relief>>().get(&material.extension.relief).cloned()
    }

    fn wait_for_other_than(&mut self, before: Option<Relief>) -> Result<(), String> {
        type Failures = Messages<AssetLoadFailedEvent<Relief>>;
        let mut failures = self.app.world().resource::<Failures>().get_cursor_current();
        self.run_until(|studio| {
            let messages = studio.app.world().resource::<Failures>();
            let failure = failures.read(messages).last().map(|failure| failure.error.to_string());
            failure.map(Err).or_else(|| (studio.relief() != before).then_some(Ok(())))
        })
    }

    fn run_until<T>(&mut self, mut done: impl FnMut(&mut Self) -> Option<T>) -> T {
        let frame = |_| {
            self.app.update();
            assert!(self.app.should_exit().is_none(), "Bevy has stopped");
            done(self)
        };
        (0..MAX_FRAMES).find_map(frame).expect("Bevy never finished")
    }

    fn is_compiled(&self) -> bool {
        let cache = self.app.sub_app(RenderApp).world().resource::<PipelineCache>();
        for (pipeline, id) in cache.pipelines().zip(0..) {
            if let CachedPipelineState::Err(cause) = &pipeline.state {
                assert!(cache.waiting_pipelines().any(|waiting| waiting == id), "{cause}");
            }
        }
        cache.waiting_pipelines().next().is_none()
    }

    /// Row by row from the top, once every change has reached the picture.
    pub fn colours(&mut self) -> Vec<Vec3> {
        let mut calm_frames = 0;
        self.run_until(|studio| {
            calm_frames = if studio.is_compiled() { calm_frames + 1 } else { 0 };
            (calm_frames == 4).then_some(())
        });
        let bytes = Arc::new(Mutex::new(None));
        let sent = bytes.clone();
        let keep = move |read: On<ReadbackComplete>| *sent.lock().unwrap() = Some(read.data.clone());
        let reader = self.app.world_mut().spawn(Readback::texture(self.target.clone())).observe(keep).id();
        let bytes: Vec<u8> = self.run_until(|_| bytes.lock().unwrap().take());
        self.app.world_mut().despawn(reader);
        let numbers = Vec::from_iter(bytes.as_chunks().0.iter().map(|number| f32::from_le_bytes(*number)));
        numbers.chunks(4).map(Vec3::from_slice).collect()
    }

    /// By photometric stereo (Woodham 1980).
    pub fn normals(&mut self) -> Vec<Vec3> {
        let [red, green, blue] = to_lamps();
        let normal_from_colour = Mat3::from_cols(red, green, blue).transpose().inverse();
        self.colours().into_iter().map(|colour| (normal_from_colour * colour).normalize()).collect()
    }
}

pub fn square_mesh() -> Mesh {
    Rectangle::new(1.0, 1.0).into()
}
