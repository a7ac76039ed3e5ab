#![doc = include_str!("../README.md")]

mod loader;
mod material;
mod relief;

use bevy::asset::io::file::FileAssetReader;
use bevy::asset::{AssetEventSystems, embedded_asset};
use bevy::prelude::*;
use bevy::render::renderer::RenderDevice;
use bevy::shader::load_shader_library;

pub use graver;
use loader::ReliefLoader;
pub use material::{Engraved, EngravedMaterial};
pub use relief::Relief;

/// Adds [`Relief`], its loader and [`EngravedMaterial`]. Add it after `DefaultPlugins`.
#[derive(Default)]
pub struct GraverPlugin;

impl Plugin for GraverPlugin {
    fn build(&self, app: &mut App) {
        load_shader_library!(app, "decoder.wgsl");
        load_shader_library!(app, "engrave.wgsl");
        embedded_asset!(app, "material.wgsl");
        app.init_asset::<Relief>()
            .preregister_asset_loader::<ReliefLoader>(loader::EXTENSIONS)
            .add_plugins(MaterialPlugin::<EngravedMaterial>::default())
            .add_systems(PostUpdate, material::follow_reliefs.before(AssetEventSystems));
    }

    // The device exists only now.
    fn finish(&self, app: &mut App) {
        let assets = app.get_added_plugins::<AssetPlugin>();
        let folder = assets.first().map(|plugin| FileAssetReader::get_base_path().join(&plugin.file_path));
        let device = app.world().get_resource::<RenderDevice>();
        let max_side = device.map_or(u32::MAX, |device| device.limits().max_texture_dimension_2d);
        app.register_asset_loader(ReliefLoader { folder: folder.unwrap_or_default(), max_side });
    }
}
