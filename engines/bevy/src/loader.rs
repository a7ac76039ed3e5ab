//! Reads a drawing, a scene or a feature map as a [`Relief`].

use std::path::PathBuf;

use bevy::asset::io::{AssetSourceId, Reader};
use bevy::asset::{AssetLoader, LoadContext};
use bevy::prelude::*;
use graver::scene::{Engraving, Scene, Source};
use graver::{Error, has_extension, import};

use crate::Relief;

pub(crate) const EXTENSIONS: &[&str] = &["svg", "svgz", "gvm", "graver.toml"];

#[derive(TypePath)]
pub(crate) struct ReliefLoader {
    /// The default asset source. Graver opens a scene's files itself.
    pub folder: PathBuf,
    /// Of a texture on this device.
    pub max_side: u32,
}

impl AssetLoader for ReliefLoader {
    type Asset = Relief;
    type Settings = ();
    type Error = BevyError;

    async fn load(&self, reader: &mut dyn Reader, _: &(), context: &mut LoadContext<'_>) -> Result<Relief> {
        let (path, name) = (context.path().path().to_owned(), context.path().to_string());
        let mut bytes = Vec::new();
        reader.read_to_end(&mut bytes).await?;
        let mut warnings = Vec::new();
        let engraving = if has_extension(&path, &["gvm"]) {
            Engraving::from_gvm(&bytes, &name)?
        } else if has_extension(&path, &["toml"]) {
            Engraving::new(self.scene(context).await?)?
        } else {
            let drawing = import::read_svg(&bytes, &name, &default())?;
            warnings = drawing.warnings;
            Engraving::new(Scene::new(Source::Network(drawing.network.into())))?
        };
        for warning in warnings.into_iter().chain(engraving.warnings()).chain(engraving.flat_page_warning()) {
            warn!("{name}: {warning}");
        }

        let relief = Relief::new(&engraving)?;
        let (side, max_side) = (relief.longest_side(), self.max_side);
        if side > max_side {
            let cause = format!(
                "it needs a texture {side} wide, and this device has {max_side}; use a smaller `grid`"
            );
            return Err(Error::Read { name, cause }.into());
        }
        Ok(relief)
    }

    fn extensions(&self) -> &[&str] {
        EXTENSIONS
    }
}

impl ReliefLoader {
    async fn scene(&self, context: &mut LoadContext<'_>) -> Result<Scene> {
        if *context.path().source() != AssetSourceId::Default {
            let cause = "a scene is read only from the assets folder; make a .gvm of it with graver encode";
            return Err(Error::Read { name: context.path().to_string(), cause: cause.into() }.into());
        }
        let scene = Scene::open(&self.folder.join(context.path().path()))?;
        let folder = self.folder.canonicalize()?;
        for file in scene.files().iter().filter_map(|file| file.canonicalize().ok()) {
            // Bevy reloads an asset when a file that its loader has read changes.
            if let Ok(inside) = file.strip_prefix(&folder) {
                context.read_asset_bytes(inside.to_owned()).await?;
            }
        }
        Ok(scene)
    }
}
